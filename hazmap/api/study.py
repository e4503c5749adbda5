"""A study, as Python holds it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hazmap.analysis.review import whole_study
from hazmap.analysis.review.whole_study import Checked
from hazmap.analysis.what_if.variants import varied
from hazmap.api.results import Results
from hazmap.progress import Progress, silent
from hazmap.study import reading
from hazmap.study.reading import Source, StudyData


class Study(StudyData):
    """A site and its scenarios, read and checked. `load` makes one.

    Attributes
    ----------
    name, language : str
    equipment : list
        Each piece has `id`, `name`, `kind`, `attributes`, and a `geometry` in metres from the site's centre.
    spec
        The study's keys, as attributes: `study.spec.scenario[0].model`.
    path, folder : Path
        Its file, and the folder from which its paths go.
    """

    def run(self, progress: Progress = silent, cache: Path | None = None) -> Results:
        """Compute the zones. Each analysis follows when its result is first asked for.

        Parameters
        ----------
        progress : callable, optional
            Called with the name of a step, the items done and their total.
        cache : Path, optional
            A file in which `Results.write` keeps what a later run can reuse.

        Returns
        -------
        Results

        Examples
        --------
        >>> results = hazmap.load(hazmap.copy_example("chlorine", folder)).run()
        >>> results.phenomena[0].effects
        ['toxic']
        """
        return Results.of(self, progress, cache)

    def variant(self, variant: str | Mapping[str, Any]) -> "Study":
        """The study as a variant has it. This one stays as it is.

        Parameters
        ----------
        variant : str or dict
            The id of one of its variants, or the [keys of a variant](what-if.md#variants).

        Returns
        -------
        Study

        Examples
        --------
        >>> study = hazmap.load(hazmap.copy_example("arzew", folder))
        >>> len(study.equipment) - len(study.variant({"remove": ["801", "802"]}).equipment)
        2
        """
        return varied(self, variant)


def load(path: Source) -> Study:
    """Read a study and its site.

    Parameters
    ----------
    path : str, Path or dict
        A study file, a workbook or their folder. Or the [keys of a study](study.md) as a dict, in which a GeoDataFrame
        or a DataFrame may stand for any file; other paths then go from the working folder.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        With every problem found.

    Examples
    --------
    >>> import geopandas as gpd
    >>> tanks = gpd.GeoDataFrame({"id": ["T1"]}, geometry=gpd.points_from_xy([2.0], [47.0]), crs=4326)
    >>> fire = {"id": "fire", "model": "distances", "equipment": "T1", "effect": "thermal", "sei_m": 60}
    >>> study = hazmap.load({"layers": {"equipment": tanks}, "scenario": [fire]})
    >>> study.run().zones["distance_m"].round().to_list()
    [60.0]
    """
    return Study(**vars(reading.load(path)))


def check(path: Source) -> Checked:
    """Read a study with all its layers and try each model's inputs, without computing a zone.

    Parameters
    ----------
    path : str, Path or dict
        As for `load`.

    Returns
    -------
    Checked

    Raises
    ------
    InputError
        With all that is wrong in the study, where `load` and `run` would stop at the first stage that fails.

    Examples
    --------
    >>> len(hazmap.check(hazmap.copy_example("chlorine", folder)).jobs)
    1
    """
    found = whole_study.check(path)
    return replace(found, study=Study(**vars(found.study)))
