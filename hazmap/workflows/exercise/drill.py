"""An exercise, as Python holds it."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

import geopandas as gpd

from hazmap.api.results import Results
from hazmap.outputs.folder import deliver
from hazmap.outputs.geopackage import exported, write_layers
from hazmap.study.reading import Source, StudyData, load
from hazmap.workflows.exercise.sheet import layers, write_sheet
from hazmap.workflows.exercise.situation import Situation, situation

_FILES = ("exercise.pdf", "exercise.gpkg")


@dataclass
class Exercise:
    """One phenomenon in one wind. `exercise` makes one."""

    situation: Situation

    @cached_property
    def layers(self) -> dict[str, gpd.GeoDataFrame]:
        """`exercise` (the zones), `cordon`, `arrival_lines`, `places`, `approaches`, `roadblocks` and `cut_off`."""
        study = self.situation.assessment.study
        made = layers(self.situation).items()
        return {name: exported(layer, study.site.frame, study.site.crs, study.language) for name, layer in made}

    @property
    def warnings(self) -> list[str]:
        """In English."""
        return [line.en for line in self.situation.assessment.journal.lines("warning")]

    def write(self, folder: str | PathLike[str]) -> list[str]:
        """Write exercise.pdf and exercise.gpkg into a folder, and nothing else there; it returns their names."""
        assessment = self.situation.assessment
        site, made = assessment.study.site, layers(self.situation).values()
        with deliver(Path(folder), lambda name: name in _FILES) as delivery:
            write_sheet(self.situation, delivery.path / _FILES[0])
            path = delivery.path / _FILES[1]
            write_layers(made, path, site.frame, site.crs, assessment.study.language, assessment.journal)
        return list(_FILES)


def exercise(
    study: Source | StudyData | Results,
    phenomenon: str,
    wind_from_deg: float,
    wind_speed_ms: float | None = None,
    stability: str | None = None,
    swing_deg: float = 15,
) -> Exercise:
    """One accident of a study in one wind: where its cloud goes and when, whom it reaches, and which roads to close.

    Parameters
    ----------
    study : Results, Study, str, Path or dict
        It is left as it is.
    phenomenon : str
        As "scenario/equipment".
    wind_from_deg : float
        Where the wind comes from [°]: 270 is a west wind.
    wind_speed_ms, stability : optional
        The speed at 10 m [m/s], and the class from "A" to "F". By default, those of the phenomenon's worst weather.
    swing_deg : float
        How far the wind may swing each way [°]. Roadblocks stand around all that the zones then cover.

    Returns
    -------
    Exercise

    Examples
    --------
    >>> drill = hazmap.exercise(hazmap.copy_example("chlorine", folder), "*", 270)
    >>> drill.layers["exercise"]["level"].to_list()
    ['SEI', 'SEL', 'SELS']
    """
    air = {"wind_from_deg": wind_from_deg, "wind_speed_ms": wind_speed_ms, "stability": stability and stability.upper()}
    study = study.study if isinstance(study, Results) else study
    loaded = study if isinstance(study, StudyData) else load(study)
    return Exercise(situation(loaded, phenomenon, {k: v for k, v in air.items() if v is not None}, swing_deg))
