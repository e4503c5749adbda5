import math

import pytest

from hazmap.models.describe import markdown
from tests.published import all_cases, releases
from tests.published.__main__ import DOCS


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.title)
def test_case_matches_its_publication_and_is_on_the_validation_page(case):
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    for row in case.rows():
        assert math.isfinite(row.computed), row
        assert f"| {row.quantity} | {row.published:.5g} |" in page, "run `make docs`"
        if row.tolerance is not None:
            assert row.computed == pytest.approx(row.published, rel=row.tolerance), row.quantity


def test_the_dense_gas_trials_meet_the_fields_usual_bar_and_none_is_lost():
    arcs = [arc for arc in releases.trials() if "Prairie" not in arc[0]]
    assert releases.within_two(arcs) >= len(arcs) / 2
    assert all(releases.within_two([arc for arc in arcs if arc[0] == trial]) for trial, *_ in arcs)


@pytest.mark.xfail(strict=True, reason="40 of 58 arcs, 69 %: one short of the target, and nothing is tuned to reach it")
def test_seven_arcs_in_ten_are_within_a_factor_of_two():
    assert releases.within_two(releases.trials()) >= 0.7 * len(releases.trials())


def test_the_models_page_is_up_to_date():
    assert (DOCS / "models.md").read_text(encoding="utf-8") == markdown(), "run `make docs`"
