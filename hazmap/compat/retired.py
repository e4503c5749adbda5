"""Released names that hazmap no longer uses, each in terms of what replaced it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from hazmap import text
from hazmap.analysis.assessment import Assessment
from hazmap.analysis.overlay import exposure as overlay
from hazmap.analysis.people.buildings import own_figures
from hazmap.analysis.people.occupants import indoors, occupants, residents_basis
from hazmap.analysis.people.rows import CATEGORIES
from hazmap.api.study import Study
from hazmap.models.engine.base import Context
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.rules.residents import HOUSEHOLD
from hazmap.study import reading
from hazmap.study.spec import StudySpec
from hazmap.text import Text
from hazmap.workflows.batch import regional
from hazmap.zones.region import Region


class Tongue(StrEnum):
    fr = "fr"
    en = "en"


def build(path: Path, spec: StudySpec) -> Study:
    return Study(**vars(reading.build(path, spec)))


def show(context: Context, key: str, en: str, fr: str, value: float | str | Text, unit: str = "") -> None:
    context.record(key, Text(en, fr), value, unit)


def kept(assessment: Assessment, phenomenon: Phenomenon, what: object, work: Callable[[], Any]) -> Any:
    return assessment.cached(phenomenon, "other", what, work)


surroundings_key = property(overlay.counted_key)


def exposure(assessment: Assessment, regions: Sequence[Region | None], *, kept: bool = False) -> pd.DataFrame:
    return overlay.exposure(assessment, regions, cached=kept)


def upward(metres: float) -> int:
    return text.upward(metres)


def summarise(assessment: Assessment, folder: Path) -> Path:
    (folder / "summary.json").write_text(json.dumps(regional.summarise(assessment)), encoding="utf-8")
    return folder / "summary.json"


def merge(sites: Sequence[tuple[str, Path, str]], folder: Path) -> None:
    found = {Path(s): json.loads((place / "summary.json").read_bytes()) for s, place, error in sites if not error}
    between = [regional.between(group) for group in regional.neighbourhoods(found)]
    regional.merge([(*site, found.get(Path(site[0]))) for site in sites], between, folder)


def stated_winds(phenomena: Sequence[Phenomenon]) -> list[float]:
    winds = [hazard.weather.wind_from_deg for p in phenomena for hazard in p.hazards if hazard.weather]
    return [wind for wind in winds if wind is not None]


@dataclass
class Group:
    geometries: np.ndarray
    weights: pd.DataFrame
    whole: bool = False

    @property
    def people(self) -> np.ndarray:
        return self.weights.filter(items=list(CATEGORIES)).sum(axis=1).to_numpy(float)


def groups(assessment: Assessment) -> list[Group]:
    """The occupants off site."""
    parts = occupants(assessment).query("not on_site").groupby(["category", "whole"])
    return [
        Group(rows["geometry"].to_numpy(), rows[["count", "assumed"]].rename(columns={"count": category}), whole)
        for (category, whole), rows in parts
    ]


@dataclass
class Residents:
    basis: str
    in_buildings: np.ndarray
    cells: np.ndarray
    in_cells: np.ndarray


def residents(assessment: Assessment) -> Residents:
    homes = occupants(assessment).query("category == 'residents'")
    cells, housed = (homes[homes["layer"] == name] for name in ("population", "buildings"))
    counts = np.bincount(housed["row"].to_numpy(int), housed["count"], len(hosts(assessment))).astype(float)
    return Residents(residents_basis(assessment), counts, cells["geometry"].to_numpy(), cells["count"].to_numpy())


def hosts(assessment: Assessment) -> np.ndarray:
    inside = indoors(assessment)
    found = np.full(len(inside.buildings.layer) if inside.buildings else 0, -1)
    if inside.places:
        found[inside.places.building] = inside.places.place
    return found


def floor_areas(buildings: Any, assessment: Assessment) -> np.ndarray:
    return np.asarray(shapely.area(buildings.geometry.to_numpy()) * own_figures(buildings, assessment).floors)


def dwellings(buildings: Any, assessment: Assessment) -> np.ndarray:
    figures = own_figures(buildings.assign(residents=np.nan), assessment)
    return figures.residents / assessment.rule(HOUSEHOLD).people_per_dwelling


def inset(document: Any, assessment: Any, bounds: Any, draw: Any, height: float = 125) -> None:
    document.map(assessment, bounds, draw, height)
