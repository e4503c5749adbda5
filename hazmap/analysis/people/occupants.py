"""The table of occupants: a row for each feature, category of people and side of the fence."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hazmap.analysis.assessment import Assessment, of_the_ground
from hazmap.analysis.people.buildings import Buildings, own_figures
from hazmap.analysis.people.census import census
from hazmap.analysis.people.outdoors import outdoors
from hazmap.analysis.people.places import Places, find_places
from hazmap.analysis.people.rows import name_replaced, rows
from hazmap.physics.constants import Array
from hazmap.text import Text

_NOT_WORKERS = Text(
    "These homes or public places lie wholly inside the boundary, so their people count with the site's workers and "
    "not off site: check the boundary."
)


@dataclass
class Indoors:
    buildings: Buildings | None
    places: Places | None


@of_the_ground
def indoors(assessment: Assessment) -> Indoors:
    around = assessment.surroundings
    buildings = None if around.buildings is None else own_figures(around.buildings, assessment)
    return Indoors(buildings, None if around.places is None else find_places(around.places, buildings, assessment))


def residents_basis(assessment: Assessment) -> Literal["population", "estimated", "unknown"]:
    around = assessment.surroundings
    return "population" if around.population is not None else "unknown" if around.buildings is None else "estimated"


@of_the_ground
def occupants(assessment: Assessment) -> pd.DataFrame:
    """Everyone in the layers as read, each once, with the columns of `rows.rows`, and two more.

    A `whole` row counts in full if any part of its geometry is reached; another by the share of it that is. `worker`
    marks the site's own people: all those indoors on site, and those on land whose density is given.
    """
    inside, cells = indoors(assessment), assessment.surroundings.population
    nothing = pd.DataFrame({"id": [], "name": []}, dtype="str")
    parts = [rows("", nothing, np.empty(0, object), category="", count=0, basis="")]
    homes = np.empty(0)
    if (buildings := inside.buildings) is not None:
        homes, visitors = _in_buildings(buildings, inside.places, assessment)
        if cells is None:
            keys = {"count": homes, "basis": buildings.residents_basis, "on_site": buildings.on_site}
            parts.append(rows("buildings", buildings.layer, buildings.shapes, category="residents", **keys))
        parts.append(visitors)
    if inside.places is not None:
        parts.append(inside.places.rows(buildings))
    if cells is not None:
        parts += census(cells, buildings, homes, assessment)
    parts += outdoors(assessment)
    table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    table["whole"] = table["layer"].isin(["buildings", "places"])
    table["worker"] = table["on_site"] & (table["whole"] | ((table["layer"] == "land") & (table["basis"] == "given")))
    if len(odd := table[table["on_site"] & table["category"].isin(["residents", "in_public_buildings"])]):
        names = odd["name"].where(odd["name"] != "", odd["feature"])
        assessment.journal.warn("public-on-site", _NOT_WORKERS, *names)
    return table


def _in_buildings(buildings: Buildings, places: Places | None, assessment: Assessment) -> tuple[Array, pd.DataFrame]:
    """What their places leave them: the residents of each, and the rows of those who visit or work there."""
    homes, capacity, public = buildings.residents, buildings.capacity, buildings.use == "public"
    if places is not None:
        homes, capacity, replaced = places.left_in(buildings, estimated=True)
        if assessment.surroundings.population is not None:  # the guessed residents only share out a cell's
            capacity = places.left_in(buildings, estimated=False)[1]
        else:
            name_replaced(assessment, places.layer, replaced, places.people, replaced > 0)
        open_to_all = np.isin(np.arange(len(public)), places.building[~places.work[places.place]])
        public = public | (open_to_all & (buildings.use != "workplace"))
    return homes, rows(
        "buildings",
        buildings.layer,
        buildings.shapes,
        category=np.where(public, "in_public_buildings", "at_work"),
        count=capacity,
        basis=np.where(buildings.capacity_given, "given", "floor_area"),
        on_site=buildings.on_site,
        assumed=capacity * ~buildings.capacity_given,
    )
