"""Each phenomenon's severity, and its cell in the grid of probability against severity."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.envelopes import nested
from hazmap.analysis.exposure import exposure, zone_exposure
from hazmap.models.base import Hazard
from hazmap.models.phenomenon import Phenomenon
from hazmap.progress import tracked
from hazmap.rules.severity import GRIDS, SCALE, Grid
from hazmap.text import Text
from hazmap.zones.region import Region, union

COUNTED = ("SELS", "SEL", "SEI")
_STEPS_DEG = 2.0, 30.0  # between wind directions: the least, for a thin plume, and the most, for a flame

_INCOMPLETE = Text(
    "A lethal or irreversible level has no zone, so the severity is a lower bound.",
    "Un niveau létal ou irréversible n'a pas de zone : la gravité est un minimum.",
)


@dataclass
class Severity:
    """`people` by level, NaN where unknown; `wind_from_deg` is the worst direction, if several were tried."""

    phenomenon: Phenomenon
    people: dict[str, float]
    severity: int | None
    wind_from_deg: float | None = None


def grid(assessment: Assessment) -> Grid:
    """The study's grid. On a new site, the French grid refuses a disastrous phenomenon even in class E."""
    keys = assessment.study.spec.land_use
    values = assessment.rule(GRIDS[keys.grid])
    if keys.new_site and keys.grid == "mmr" and not assessment.study.rules[GRIDS["mmr"]].overridden:
        return values.model_copy(update={"rows": (("NON",) * 5, *values.rows[1:])})
    return values


@once
def severities(assessment: Assessment) -> list[Severity]:
    counts = zone_exposure(assessment)[["people", "area_m2"]].to_numpy()
    known = {id(zone.region): row for zone, row in zip(assessment.zones, counts, strict=True)}
    found = []
    for phenomenon in tracked(assessment.phenomena, "Rating severity", assessment.progress):
        zones = [zone for zone in phenomenon.zones if zone.level in COUNTED]
        defined, regions = {zone.level for zone in zones}, nested(zones)
        wanted = [regions.get(level) for level in COUNTED]
        rows = np.array([known.get(id(region), (0.0, 0.0)) for region in wanted])
        if any(region and id(region) not in known for region in wanted):  # several effects, none within another
            rows = _counts(assessment, wanted)
        rated = _rated(assessment, phenomenon, rows, defined)
        if rows[:, 0].any() and rated.severity and any(hazard.field.turns for hazard in phenomenon.hazards):
            work = partial(_worst_direction, assessment, phenomenon, rows[:, 1] > 0, defined)
            rated = Severity(phenomenon, *assessment.kept(phenomenon, assessment.surroundings_key, work))
        if len(defined) < len(COUNTED):
            assessment.journal.warn("severity-at-least", _INCOMPLETE, phenomenon.label)
        found.append(rated)
    return found


def _counts(assessment: Assessment, regions: Sequence[Region | None]) -> np.ndarray:
    return exposure(assessment, regions)[["people", "area_m2"]].to_numpy()


def _rated(assessment: Assessment, phenomenon: Phenomenon, rows: np.ndarray, defined: set[str]) -> Severity:
    """From (people, area off site) at each level. Where no ground off site is reached, nobody is."""
    people = {level: float(row[0]) if row[1] else 0.0 for level, row in zip(COUNTED, rows, strict=True)}
    severity = None
    if not any(pd.isna(count) for count in people.values()):
        lethal_off_site = rows[:2, 1].any()
        severity = max(assessment.rule(SCALE).severity(people), 2 if lethal_off_site else 1)
    return Severity(phenomenon, {level: people[level] if level in defined else math.nan for level in COUNTED}, severity)


def _worst_direction(
    assessment: Assessment, phenomenon: Phenomenon, off_site: np.ndarray, defined: set[str]
) -> tuple[dict[str, float], int | None, float]:
    """One wind blows at a time, so the people are those of the worst single weather and direction."""
    cases = [(wind, regions) for hazards in by_weather(phenomenon) for wind, regions in _turned(hazards, off_site)]
    counts = _counts(assessment, [region for _, regions in cases for region in regions]).reshape(len(cases), -1, 2)
    rated = [_rated(assessment, phenomenon, rows, defined) for rows in counts]
    worst = max(range(len(cases)), key=lambda rank: (rated[rank].severity, *counts[rank, :, 0].round(3)))
    return rated[worst].people, rated[worst].severity, cases[worst][0]


def by_weather(phenomenon: Phenomenon) -> list[list[Hazard]]:
    """Its hazards that happen together."""
    together: dict[object, list[Hazard]] = {}
    for hazard in phenomenon.hazards:
        together.setdefault(hazard.weather, []).append(hazard)
    return list(together.values())


def _turned(hazards: list[Hazard], wanted: np.ndarray) -> Iterator[tuple[float, list[Region | None]]]:
    def facing(wind: float) -> list[Region | None]:
        fields = [(hazard.field.facing(wind), hazard.thresholds or {}) for hazard in hazards]
        return [
            union(
                field.region(levels[level])
                for field, levels in fields
                if level in levels and field.defines(levels[level])
            )
            if off_site
            else None
            for level, off_site in zip(COUNTED, wanted, strict=True)
        ]

    first, source = facing(0.0), hazards[0].field.source.centroid
    widths = [math.degrees(region.area / region.reach(source) ** 2) for region in first if region]
    step = float(np.clip(min(widths, default=360) / 2, *_STEPS_DEG))
    yield 0.0, first
    for wind in np.linspace(0, 360, math.ceil(360 / step), endpoint=False)[1:]:
        yield float(wind), facing(float(wind))
