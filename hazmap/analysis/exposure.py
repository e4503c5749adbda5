"""What lies in a region and outside the site: area, buildings, road length and residents."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.overlay import Receptors
from hazmap.analysis.residents import residents
from hazmap.text import Text
from hazmap.zones.region import Region

_ROLES = {
    "buildings": Text("buildings", "bâtiments"),
    "roads": Text("roads", "routes"),
    "population": Text("population", "population"),
}


def exposure(assessment: Assessment, regions: Sequence[Region | None]) -> pd.DataFrame:
    """A row for each region: area_m2, buildings, road_m, residents. What no layer tells is NaN."""
    layers, boundary = receptors(assessment), assessment.study.site.boundary
    area = np.array([region.geometry.area if region else 0.0 for region in regions])
    if boundary is not None:
        left = area - Receptors([boundary], [boundary.area]).totals(regions)
        area = np.where(left > 1e-9 * area, left, 0.0)  # less than that is rounding
    table = pd.DataFrame({"area_m2": area, "buildings": np.nan, "road_m": np.nan, "residents": 0.0})
    if "buildings" in layers:
        table[["buildings", "residents"]] = layers["buildings"].totals(regions)
    if "roads" in layers:
        table["road_m"] = layers["roads"].totals(regions)
    if "cells" in layers:
        table["residents"] += layers["cells"].totals(regions)
    if residents(assessment).basis == "unknown":
        table["residents"] = np.nan
    return table


@once
def receptors(assessment: Assessment) -> dict[str, Receptors]:
    """Those of "buildings" (count, residents), "roads" (length) and "cells" (residents) that the study has."""
    around, boundary, people = assessment.surroundings, assessment.study.site.boundary, residents(assessment)
    layers = {}
    if around.buildings is not None:
        weights = np.column_stack([np.ones(len(around.buildings)), people.in_buildings])
        layers["buildings"] = Receptors(around.buildings.geometry.to_numpy(), weights, whole=True, without=boundary)
    if around.roads is not None:
        lines = around.roads.geometry.to_numpy()
        layers["roads"] = Receptors(lines, shapely.length(lines), without=boundary)
    if len(people.cells):
        layers["cells"] = Receptors(people.cells, people.in_cells, without=boundary)
    return layers


@once
def zone_exposure(assessment: Assessment) -> pd.DataFrame:
    """The exposure of each of `assessment.zones`, with `past_data`: the layers whose edge the zone runs past."""
    zones = assessment.zones
    receptors(assessment)
    assessment.progress("Counting what is exposed", 0, 1)
    table = exposure(assessment, [zone.region for zone in zones])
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
    if assessment.study.site.boundary is None:
        text = Text(
            "The study has no boundary: all that the zones reach is counted as off site.",
            "L'étude n'a pas de limite de site : tout ce que les zones atteignent est compté hors site.",
        )
        assessment.journal.assume("no-boundary", text)
    return table.assign(past_data=[", ".join(roles) for roles in past])
