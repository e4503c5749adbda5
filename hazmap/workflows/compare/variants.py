"""A study's variants, each set against it, and ranked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from hazmap.api.results import Results, assessed
from hazmap.errors import InputError
from hazmap.outputs.folder import deliver, refuse_run
from hazmap.outputs.products import Table
from hazmap.outputs.spreadsheets import write_csv, write_workbook
from hazmap.progress import Progress, silent
from hazmap.schema import listed
from hazmap.text import Text, file_name
from hazmap.workflows.compare.accidents import MEASURES, measures
from hazmap.workflows.compare.comparison import Comparison, between
from hazmap.workflows.compare.stored import Side, open_results

LABELS = {"rank": Text("Rank"), "variant": Text("Variant")} | MEASURES


@dataclass
class Variants:
    """Variants against their study. `compare_variants` makes one.

    Attributes
    ----------
    comparisons : dict
        A `Comparison` for each variant, by its id.
    """

    comparisons: dict[str, Comparison]

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The [best first](what-if.md#comparing). The study itself has no id."""
        sides = {"": next(iter(self.comparisons.values())).before} | {k: c.after for k, c in self.comparisons.items()}
        frame = pd.DataFrame([{"variant": name} | measures(side) for name, side in sides.items()])
        keys = frame[list(MEASURES)[:5]].fillna(0)
        keys["lethal_residents"] = np.ceil(keys["lethal_residents"] - 1e-6)
        keys["escalations_per_year"] = keys["escalations_per_year"].map(lambda value: float(f"{value:.1e}"))
        frame.insert(0, "rank", keys.round({"restricted_m2": -1}).apply(tuple, axis=1).rank(method="min").astype(int))
        return frame.sort_values("rank", kind="stable", ignore_index=True)

    def table(self) -> Table:
        return Table("ranking", Text("Ranking"), self.ranking, LABELS, {"variant": {"": Text("the study as it is")}})

    def write(self, folder: str | PathLike[str]) -> list[str]:
        """Write ranking.csv, ranking.xlsx and each comparison, in a folder of its own if there are several."""
        refuse_run(Path(folder))
        language, used = next(iter(self.comparisons.values())).after.language, set[str]()
        with deliver(Path(folder), lambda name: False) as delivery:
            write_csv(self.table(), delivery.path / "ranking.csv", language)
            write_workbook([self.table()], delivery.path / "ranking.xlsx", language)
            for name, comparison in self.comparisons.items():
                own = file_name(name)
                while own in used:
                    own += "_"
                used.add(own)
                comparison.write_in(delivery.path / own if len(self.comparisons) > 1 else delivery.path)
            return sorted(path.name + "/" * path.is_dir() for path in delivery.path.iterdir())


def compare_variants(study: Side, variants: str | Sequence[str] = (), progress: Progress = silent) -> Variants:
    """Set variants against their study, and rank them.

    Parameters
    ----------
    study : Results, Study, str, Path or dict
    variants : str or list of str, optional
        Their ids. By default, all that the study has.
    progress : callable, optional
        As for `Study.run`.

    Returns
    -------
    Variants

    Examples
    --------
    >>> study = hazmap.copy_example("chlorine", folder)
    >>> _ = study.write_text(study.read_text("utf-8") + "[[variant]]\\nid = 'same'", "utf-8")
    >>> hazmap.compare_variants(study).ranking["rank"].to_list()
    [1, 1]
    """
    base = study if isinstance(study, Results) else Results(assessed(study, progress))
    if not (names := listed(variants) or [variant.id for variant in base.study.spec.variant]):
        raise InputError(
            "the study has no variant", "Add a [[variant]], or name a second study to compare.", base.study.path
        )
    others, before = {name: base.variant(name) for name in names}, open_results(base)
    return Variants({name: between(before, open_results(results)) for name, results in others.items()})
