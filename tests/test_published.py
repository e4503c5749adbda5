import math

import pytest

from hazmap.models.describe import markdown
from tests.published import all_cases, trials
from tests.published.__main__ import DOCS


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.title)
def test_case_matches_its_publication_and_is_on_the_validation_page(case):
    page = (DOCS / "validation.md").read_text(encoding="utf-8")
    for row in case.rows():
        assert math.isfinite(row.computed), row
        assert f"| {row.quantity} | {row.published:.5g} |" in page, "run `make docs`"
        if row.tolerance is not None:
            assert row.computed == pytest.approx(row.published, rel=row.tolerance), row.quantity


@pytest.mark.parametrize("on_the_ground", [False, True])
def test_the_dense_gas_trials_meet_the_fields_usual_bar_and_none_is_lost(on_the_ground):
    arcs = trials.dense(on_the_ground)
    assert trials.within_two(arcs) >= len(arcs) / 2
    assert all(trials.within_two([arc for arc in arcs if arc.trial == name]) for name, *_ in arcs)


@pytest.mark.parametrize("on_the_ground", [False, True])
def test_seven_arcs_in_ten_are_within_a_factor_of_two(on_the_ground):
    arcs = trials.passive() + trials.dense(on_the_ground)
    assert len(arcs) == 58
    assert trials.within_two(arcs) >= 0.7 * len(arcs)


def test_the_models_page_is_up_to_date():
    assert (DOCS / "models.md").read_text(encoding="utf-8") == markdown(), "run `make docs`"
