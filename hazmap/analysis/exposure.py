"""What lies in a region and outside the site: area, buildings, road length and people."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.cache import digest, from_region
from hazmap.analysis.overlay import Receptors
from hazmap.analysis.people import CATEGORIES, groups
from hazmap.analysis.residents import residents
from hazmap.rules.people import LAND
from hazmap.text import Text
from hazmap.zones.region import Region

COUNTS = ("buildings", "road_m", *CATEGORIES, "assumed", "sensitive_places", "site_m2", "land_m2")

_ASSUMED = Text(
    "Some traffic counts or capacities are not given, so defaults are assumed. The table of people shows their share.",
    "Des trafics ou des effectifs manquent : des valeurs par défaut sont supposées. Le tableau des personnes en "
    "donne la part.",
)
_NO_RESIDENTS = Text(
    "The study has neither population nor buildings: residents are unknown, and left out of any count of people.",
    "L'étude n'a ni population ni bâti : les habitants sont inconnus, et absents de tout décompte de personnes.",
)
_ROLES = {
    "buildings": Text("buildings", "bâtiments"),
    "roads": Text("roads", "routes"),
    "population": Text("population", "population"),
}


def exposure(assessment: Assessment, regions: Sequence[Region | None], *, kept: bool = False) -> pd.DataFrame:
    """A row for each region: area_m2, buildings, road_m, `people` and their breakdown. What no layer tells is NaN.

    With `kept`, a region that an earlier run counted on the same surroundings is not counted again.
    """
    around, boundary = assessment.surroundings, assessment.study.site.boundary

    def count(ranks: Sequence[int]) -> list[list[float]]:
        totals = np.zeros((len(ranks), len(COUNTS)))
        for layer, columns in receptors(assessment):
            totals[:, [COUNTS.index(column) for column in columns]] += layer.totals(
                [regions[r] for r in ranks], regions
            )
        return list(totals.tolist())

    if kept and assessment.cache.path:
        rows = assessment.cache.get_all([digest(assessment.surroundings_key, from_region(r)) for r in regions], count)
    else:
        rows = count(range(len(regions)))
    counts = dict(zip(COUNTS, np.reshape(rows, (-1, len(COUNTS))).T, strict=True))
    whole = np.array([region.area if region else 0.0 for region in regions])
    left = whole - counts.pop("site_m2")
    area = whole if boundary is None else np.where(left > 1e-9 * whole, left, 0.0)  # less than that is rounding
    fields = np.maximum(area - counts.pop("land_m2"), 0) * assessment.rule(LAND).field / 1e4
    table = pd.DataFrame({"area_m2": area, **counts, "open_land": counts["open_land"] + fields})
    table["people"] = table[list(CATEGORIES)].sum(axis=1)
    unknown = ["buildings"] * (around.buildings is None) + ["road_m", "on_roads", "on_paths"] * (around.roads is None)
    unknown += ["on_railways"] * (around.railways is None) + ["sensitive_places"] * (around.places is None)
    if residents(assessment).basis == "unknown":
        unknown += ["residents"] + ["people"] * (len(receptors(assessment)) == (boundary is not None))
        assessment.journal.warn("residents-unknown", _NO_RESIDENTS)
    table[unknown] = np.nan
    return table


@once
def receptors(assessment: Assessment) -> list[tuple[Receptors, list[str]]]:
    """Each layer of things to count, with the columns that its weights add to."""
    boundary = assessment.study.site.boundary
    layers = [
        (
            Receptors(group.geometries, group.weights.to_numpy(), whole=group.whole, without=boundary),
            list(group.weights),
        )
        for group in groups(assessment)
    ]
    return layers if boundary is None else [*layers, (Receptors([boundary], [[boundary.area]]), ["site_m2"])]


@once
def zone_exposure(assessment: Assessment) -> pd.DataFrame:
    """The exposure of each of `assessment.zones`, with `past_data`: the layers whose edge the zone runs past."""
    zones = assessment.zones
    receptors(assessment)
    assessment.progress("Counting what is exposed", 0, 1)
    table = exposure(assessment, [zone.region for zone in zones], kept=True)
    past: list[list[str]] = [[] for _ in zones]
    for role, covered in assessment.surroundings.coverage.items():
        if assessment.study.site.boundary is not None:  # nothing is counted on the site, so no data is needed there
            covered = covered.union(assessment.study.site.boundary)
        shapely.prepare(covered)
        text = Text(
            "Zones run past the edge of the {role} data: counts there may be too low.",
            "Des zones dépassent l'emprise des données « {role} » : les décomptes peuvent y être trop faibles.",
        ).format(role=_ROLES.get(role, role))
        for zone, roles in zip(zones, past, strict=True):
            if zone.region and not covered.covers(zone.geometry):
                roles.append(role)
                assessment.journal.warn("data-edge", text, zone.phenomenon.label)
    _warn_of_coarse_cells(assessment, table)
    if table["assumed"].any():
        assessment.journal.warn("people-assumed", _ASSUMED)
    if assessment.study.site.boundary is None:
        text = Text(
            "The study has no boundary: all that the zones reach is counted as off site.",
            "L'étude n'a pas de limite de site : tout ce que les zones atteignent est compté hors site.",
        )
        assessment.journal.assume("no-boundary", text)
    return table.assign(past_data=[", ".join(roles) for roles in past])


def _warn_of_coarse_cells(assessment: Assessment, table: pd.DataFrame) -> None:
    cells = residents(assessment).cells
    size = float(np.median(shapely.area(cells))) if len(cells) else 0.0
    text = Text(
        "Population cells of {size} ha are far larger than these zones: their residents are an even share of a cell, "
        'and may be far off. Use finer data, or spread = "buildings".',
        "Les mailles de population de {size} ha sont bien plus grandes que ces zones : leurs habitants sont un prorata "
        'de maille, peut-être très faux. Prenez des données plus fines, ou spread = "buildings".',
    ).format(size=round(size / 1e4, 1))
    for zone, area in zip(assessment.zones, table["area_m2"], strict=True):
        if zone.region and area and zone.region.area < size / 4:
            assessment.journal.warn("coarse-population", text, zone.phenomenon.label)
