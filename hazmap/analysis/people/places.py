"""Schools, hospitals and other places, and the buildings that belong to them.

A place counts its whole figure as soon as its grounds or one of its buildings is reached. Its buildings keep, in
proportion, only what they hold beyond that figure. So nobody counts twice, and neither a place nor a building, once
added, can lower the people in any zone.
"""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.people.buildings import Buildings, by_the_fence
from hazmap.analysis.people.rows import in_reach, labels, name_replaced, rows
from hazmap.physics.constants import Array
from hazmap.rules.people import ASSUMED_CAPACITY
from hazmap.study.places import as_one
from hazmap.text import Text
from hazmap.zones.field import Geometries

OCCUPIED = ("school", "hospital", "care_home", "public", "fire_station")
"""The kinds of place that hold people even when no capacity is given."""

_WORK = ("workplace", "control_room", "fire_station")

_NO_CAPACITY = Text("These places have no capacity, so only the buildings in them are counted: give one.")


@dataclass
class Places:
    """Arrays by row of the layer; then by pair of a `place` and a `building` of its own."""

    layer: gpd.GeoDataFrame
    shapes: Geometries
    on_site: np.ndarray
    people: Array
    default: np.ndarray
    work: np.ndarray
    place: np.ndarray
    building: np.ndarray

    @property
    def sensitive(self) -> Geometries:
        return np.asarray(self.shapes[~self.work & ~self.on_site & (self.layer["kind"] != "assembly_point").to_numpy()])

    def left_in(self, buildings: Buildings, *, estimated: bool) -> tuple[Array, Array, Array]:
        """The residents and the capacity left in each building, and the residents that each place stands for.

        A place stands for the capacity of a building of its own sort, and, if residents are `estimated`, for those
        guessed in a building of unknown use; but a point in a block of several floors may have homes above it.
        """
        use, at = buildings.use[self.building], self.building
        same_sort = use != np.where(self.work[self.place], "public", "workplace")
        tenant = (shapely.area(self.layer.geometry.to_numpy()[self.place]) == 0) & (buildings.floors[at] > 1)
        guessed = (use == "unknown") & (buildings.residents_basis[at] == "floor_area") & ~tenant & estimated
        homes = buildings.residents[at] * guessed
        held = np.bincount(self.place, homes + buildings.capacity[at] * same_sort, len(self.layer))
        share = np.minimum(np.divide(self.people, held, out=np.ones(len(held)), where=held > 0), 1)[self.place]
        residents, capacity = (
            figures * np.maximum(1 - np.bincount(at, share * taken, len(figures)), 0)
            for figures, taken in ((buildings.residents, guessed), (buildings.capacity, same_sort))
        )
        return residents, capacity, np.bincount(self.place, homes * share, len(self.layer)).astype(float)

    def rows(self, buildings: Buildings | None) -> pd.DataFrame:
        known = self.layer["parts_capacity"].to_numpy(float)
        if buildings is not None:
            given = (buildings.capacity * buildings.capacity_given)[self.building]
            known = np.maximum(known, np.bincount(self.place, given, len(known)))
        assumed = self.default * np.maximum(self.people - known, 0)
        return rows(
            "places",
            self.layer,
            self.shapes,
            category=np.where(self.work, "at_work", "in_public_buildings"),
            count=self.people,
            basis=np.where(assumed > 0, "default", "given"),
            on_site=self.on_site,
            assumed=assumed,
        )


def find_places(layer: gpd.GeoDataFrame, buildings: Buildings | None, assessment: Assessment) -> Places:
    kinds, capacity = layer["kind"], layer["capacity"].to_numpy(float)
    usual = kinds.map(assessment.study.rules[ASSUMED_CAPACITY].values.places).fillna(0).to_numpy(float)
    default, stays = np.isnan(capacity), (kinds != "assembly_point").to_numpy()  # those who gather are counted at work
    people = np.maximum(np.where(default, usual, capacity), layer["parts_capacity"].to_numpy(float)) * stays
    if (default & (usual > 0)).any():
        assessment.rule(ASSUMED_CAPACITY)
    if len(unknown := in_reach(assessment, layer, default & stays & (people == 0))):
        assessment.journal.warn("capacity-unknown", _NO_CAPACITY, *labels(layer.iloc[unknown]))
    name_replaced(assessment, layer, usual * layer["parts"].to_numpy(float), people)
    shapes, on_site = by_the_fence(layer.geometry.to_numpy(), assessment)
    place = building = np.empty(0, int)
    if buildings is not None:
        place, building = shapely.STRtree(buildings.shapes).query(shapes, predicate="intersects")
        grounds, built = shapes[place], buildings.shapes[building]
        shared = shapely.area(shapely.intersection(grounds, built))
        mostly = shared >= 0.5 * np.minimum(shapely.area(grounds), shapely.area(built))
        own = mostly & (people[place] > 0) & (on_site[place] == buildings.on_site[building])
        place, building = place[own], building[own]
        for rank in np.unique(place):
            parts = np.array([shapes[rank], *buildings.shapes[building[place == rank]]], object)
            shapes[rank] = as_one(parts)
    return Places(layer, shapes, on_site, people, default, kinds.isin(_WORK).to_numpy(), place, building)
