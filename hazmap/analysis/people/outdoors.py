"""People on roads, paths, railways and open land. They count by the share of a length or of an area."""

from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, of_the_ground
from hazmap.analysis.overlay.receptors import inside, outside
from hazmap.analysis.people.rows import name_replaced, rows
from hazmap.physics.constants import Array
from hazmap.rules.people import ASSUMED_TRAFFIC, LAND, TRAFFIC
from hazmap.zones.field import Geometries
from hazmap.zones.region import polygonal


def outdoors(assessment: Assessment) -> Iterator[pd.DataFrame]:
    around = assessment.surroundings
    if around.roads is not None:
        yield from _roads(around.roads, assessment)
    if around.railways is not None:
        yield from _railways(around.railways, assessment)
    if around.land is not None:
        shapes, density = land_cover(assessment)
        name_replaced(assessment, around.land, np.full(len(shapes), assessment.rule(LAND).field), density)
        people, default = shapely.area(shapes) / 1e4 * density, around.land["people_per_ha"].isna()
        yield from _on_each_side("land", around.land, shapes, "open_land", people, default, assessment, assumed=False)


def vehicles_per_day(roads: gpd.GeoDataFrame, assessment: Assessment) -> pd.Series:
    """As given, else assumed from the road's class; 0 on a path."""
    missing = roads["vehicles_per_day"].isna() & (roads["road_class"] != "path")
    assumed = assessment.rule(ASSUMED_TRAFFIC).vehicles if missing.any() else {}
    return roads["vehicles_per_day"].mask(missing, roads["road_class"].map(assumed).astype(float)).fillna(0.0)


def _roads(roads: gpd.GeoDataFrame, assessment: Assessment) -> Iterator[pd.DataFrame]:
    rates, defaults = assessment.rule(TRAFFIC), assessment.study.rules[ASSUMED_TRAFFIC].values
    shapes, usual_walkers = roads.geometry.to_numpy(), (roads["road_class"] == "path") * defaults.walkers
    km, vehicles = shapely.length(shapes) / 1000, vehicles_per_day(roads, assessment)
    walkers = roads["walkers_per_day"].fillna(usual_walkers)
    usual = roads["road_class"].map(defaults.vehicles).fillna(0)
    for estimate, taken in ((usual, vehicles), (usual_walkers, walkers)):
        name_replaced(assessment, roads, estimate.to_numpy(float), taken.to_numpy(float))
    flowing = vehicles / 100 * rates.per_100_vehicles_a_day
    queued = roads["jammed"] * roads["lanes"].fillna(defaults.jammed_lanes) * rates.per_jammed_lane
    default = roads["vehicles_per_day"].isna().mask(queued > flowing, roads["lanes"].isna())
    yield from _on_each_side("roads", roads, shapes, "on_roads", km * np.maximum(flowing, queued), default, assessment)
    walking = km * walkers / 100 * rates.per_100_walkers_a_day
    yield from _on_each_side("roads", roads, shapes, "on_paths", walking, roads["walkers_per_day"].isna(), assessment)


def _railways(railways: gpd.GeoDataFrame, assessment: Assessment) -> Iterator[pd.DataFrame]:
    shapes, default = railways.geometry.to_numpy(), railways["trains_per_day"].isna()
    defaults = assessment.rule(ASSUMED_TRAFFIC) if default.any() else assessment.study.rules[ASSUMED_TRAFFIC].values
    usual = np.where(railways["passenger"], defaults.passenger_trains, defaults.goods_trains)
    trains = np.where(default, usual, railways["trains_per_day"])
    name_replaced(assessment, railways, usual, trains)
    people = shapely.length(shapes) / 1000 * trains * assessment.rule(TRAFFIC).per_daily_train
    yield from _on_each_side("railways", railways, shapes, "on_railways", people, default, assessment)


@of_the_ground
def land_cover(assessment: Assessment) -> tuple[Geometries, Array]:
    """Each polygon of the layer `land` less the denser ones over it, and its people per hectare."""
    land = assessment.surroundings.land
    assert land is not None
    by_kind = land["kind"].map(assessment.rule(LAND).model_dump()).astype(float)
    density, drawn = land["people_per_ha"].fillna(by_kind).to_numpy(float), land.geometry.to_numpy()
    shapes = drawn.copy()
    for under, over in shapely.STRtree(drawn).query(drawn, predicate="intersects").T:
        if (density[over], -over) > (density[under], -under):
            shapes[under] = polygonal(shapes[under].difference(drawn[over]))
    return shapes, density


def _on_each_side(
    layer: str,
    features: gpd.GeoDataFrame,
    shapes: Geometries,
    category: str,
    people: Any,
    default: pd.Series,
    assessment: Assessment,
    *,
    assumed: bool = True,
) -> Iterator[pd.DataFrame]:
    """The rows off site, then those on site. `assumed` says that the default is hazmap's own, not a rule's."""
    boundary, guessed = assessment.study.site.boundary, default.to_numpy(bool)
    beyond, kept = outside(shapes, boundary)
    within = shapes.copy()
    if boundary is not None:
        within[kept < 1] = inside(shapes[kept < 1], boundary)
    for on_site, parts, share in ((False, beyond, kept), (True, within, 1 - kept)):
        count = np.asarray(people, float) * share * (share > 1e-9)  # less is rounding
        keys = {"category": category, "count": count, "basis": np.where(guessed, "default", "given")}
        yield rows(layer, features, parts, on_site=on_site, assumed=count * guessed * assumed, **keys)
