"""Who is where off site, each once: at home, in public buildings, at work, on the move, or on open land."""

from collections.abc import Iterator
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.residents import OCCUPIED, floor_areas, hosts, residents
from hazmap.physics.constants import Array
from hazmap.rules.people import ASSUMED_CAPACITY, ASSUMED_TRAFFIC, LAND, TRAFFIC
from hazmap.text import Text
from hazmap.zones.field import Geometries
from hazmap.zones.region import polygonal

CATEGORIES = {
    "residents": Text("Residents", "Habitants"),
    "in_public_buildings": Text("In public buildings", "Dans les ERP"),
    "at_work": Text("At work", "Au travail"),
    "on_roads": Text("On roads", "Sur les routes"),
    "on_railways": Text("On railways", "Sur les voies ferrées"),
    "on_paths": Text("On paths", "Sur les chemins"),
    "open_land": Text("On open land", "Terrains non bâtis"),
}


@dataclass
class Group:
    """Features, and what each counts for in some columns. With `whole`, one counts in full if any part is reached."""

    geometries: Geometries
    weights: pd.DataFrame
    whole: bool = False

    @property
    def people(self) -> Array:
        return self.weights[[name for name in CATEGORIES if name in self.weights]].sum(axis=1).to_numpy(float)


@once
def groups(assessment: Assessment) -> list[Group]:
    """The column `assumed` repeats the people who come from a default, not from the study's data."""
    around, homes = assessment.surroundings, residents(assessment)
    found = [*_indoors(assessment)]
    if homes.basis == "population":
        found.append(Group(homes.cells, pd.DataFrame({"residents": homes.in_cells})))
    if around.roads is not None:
        found.append(_roads(around.roads, assessment))
    if around.railways is not None:
        found.append(_railways(around.railways, assessment))
    if around.land is not None:
        found.append(_land(around.land, assessment))
    for group in found:  # a column of zeros would only cost time
        group.weights = group.weights.loc[:, group.weights.any()]
    return found


def _indoors(assessment: Assessment) -> Iterator[Group]:
    """A place counts its capacity, and the buildings on its grounds count only what they hold beyond it."""
    buildings, places, host = assessment.surroundings.buildings, assessment.surroundings.places, hosts(assessment)
    housed = np.zeros(0 if places is None else len(places))
    if buildings is not None:
        given, use = buildings["capacity"].to_numpy(float), buildings["use"].to_numpy()
        guessed = np.isnan(given) & np.isin(use, ["public", "workplace"]) & (host < 0)
        capacity = np.nan_to_num(given)
        if guessed.any():
            capacity[guessed] = (
                floor_areas(buildings[guessed], assessment) / assessment.rule(ASSUMED_CAPACITY).floor_area_m2
            )
        np.add.at(housed, host[host >= 0], capacity[host >= 0])
        public = (use == "public") | (host >= 0)
        weights = {"buildings": 1.0, "residents": residents(assessment).in_buildings, "assumed": capacity * guessed}
        weights |= {"in_public_buildings": capacity * public, "at_work": capacity * ~public}
        yield Group(buildings.geometry.to_numpy(), pd.DataFrame(weights), whole=True)
    if places is None:
        return
    shapes, kinds = places.geometry.to_numpy().copy(), places["kind"]
    if buildings is not None:  # a point stands for the building that it is in
        hosted = np.flatnonzero(host >= 0)
        hosted = hosted[shapely.area(shapes[host[hosted]]) == 0]
        shapes[host[hosted]] = buildings.geometry.to_numpy()[hosted]
    capacity = places["capacity"].where(kinds != "assembly_point", 0.0)
    guessed = capacity.isna() & kinds.isin(OCCUPIED) & (housed == 0)
    if guessed.any():
        capacity = capacity.mask(guessed, kinds.map(assessment.rule(ASSUMED_CAPACITY).places))
    if (unknown := capacity.isna() & (housed == 0) & kinds.isin(["workplace", "other"])).any():
        text = Text(
            "These places have no capacity, so only the buildings in them are counted.",
            "Ces lieux n'ont pas d'effectif : seuls les bâtiments qui s'y trouvent sont comptés.",
        )
        assessment.journal.assume("capacity-unknown", text, *places["name"][unknown])
    capacity, work = (
        (capacity.fillna(0) - housed).clip(lower=0),
        kinds.isin(["workplace", "control_room", "fire_station"]),
    )
    weights = {"in_public_buildings": capacity * ~work, "at_work": capacity * work, "assumed": capacity * guessed}
    yield Group(
        shapes, pd.DataFrame(weights | {"sensitive_places": 1.0 * (~work & (kinds != "assembly_point"))}), whole=True
    )


def vehicles_per_day(roads: gpd.GeoDataFrame, assessment: Assessment) -> pd.Series:
    """As given, else assumed from the road's class; 0 on a path."""
    missing = roads["vehicles_per_day"].isna() & (roads["road_class"] != "path")
    assumed = assessment.rule(ASSUMED_TRAFFIC).vehicles if missing.any() else {}
    return roads["vehicles_per_day"].mask(missing, roads["road_class"].map(assumed).astype(float)).fillna(0.0)


def _roads(roads: gpd.GeoDataFrame, assessment: Assessment) -> Group:
    rates, defaults = assessment.rule(TRAFFIC), assessment.study.rules[ASSUMED_TRAFFIC].values
    shapes, path = roads.geometry.to_numpy(), roads["road_class"] == "path"
    km = shapely.length(shapes) / 1000
    flowing = vehicles_per_day(roads, assessment) / 100 * rates.per_100_vehicles_a_day
    driving = km * flowing.mask(roads["jammed"], roads["lanes"].fillna(defaults.jammed_lanes) * rates.per_jammed_lane)
    walking = km * roads["walkers_per_day"].fillna(path * defaults.walkers) / 100 * rates.per_100_walkers_a_day
    guessed = roads["vehicles_per_day"].isna().mask(roads["jammed"], roads["lanes"].isna())
    assumed = driving * guessed + walking * roads["walkers_per_day"].isna()
    return Group(
        shapes, pd.DataFrame({"road_m": 1000 * km, "on_roads": driving, "on_paths": walking, "assumed": assumed})
    )


def _railways(railways: gpd.GeoDataFrame, assessment: Assessment) -> Group:
    shapes, trains = railways.geometry.to_numpy(), railways["trains_per_day"]
    if trains.isna().any():
        defaults = assessment.rule(ASSUMED_TRAFFIC)
        trains = trains.fillna(
            railways["passenger"].map({True: defaults.passenger_trains, False: defaults.goods_trains})
        )
    people = shapely.length(shapes) / 1000 * trains * assessment.rule(TRAFFIC).per_daily_train
    return Group(shapes, pd.DataFrame({"on_railways": people, "assumed": people * railways["trains_per_day"].isna()}))


def _land(land: gpd.GeoDataFrame, assessment: Assessment) -> Group:
    """Where polygons overlap, the densest counts."""
    density = (
        land["people_per_ha"].fillna(land["kind"].map(assessment.rule(LAND).model_dump()).astype(float)).to_numpy()
    )
    order = np.argsort(-density, kind="stable")
    drawn = land.geometry.to_numpy()[order]
    shapes = drawn.copy()
    for under, over in shapely.STRtree(drawn).query(drawn, predicate="intersects").T:
        if over < under:
            shapes[under] = polygonal(shapes[under].difference(drawn[over]))
    area = shapely.area(shapes)
    return Group(shapes[area > 0], pd.DataFrame({"land_m2": area, "open_land": area / 1e4 * density[order]})[area > 0])
