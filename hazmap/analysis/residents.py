"""Where people live: a population layer, by area or spread onto buildings, or an estimate from the buildings."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import numpy as np
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.overlay import outside
from hazmap.physics.constants import Array
from hazmap.rules.residents import DWELLINGS, HOUSEHOLD
from hazmap.text import Text
from hazmap.zones.field import Geometries

OCCUPIED = ("school", "hospital", "care_home", "public", "fire_station")
"""The kinds of place that hold people even when no capacity is given."""

_ESTIMATED = Text(
    "There is no population layer, so residents are estimated from buildings: {people} people a dwelling. Where "
    "dwellings are not given, a building counts one for each {area} m² of floor and at least one; one of unknown use "
    "counts as housing from {least} m² on the ground.",
    "Sans couche de population, les habitants sont estimés d'après le bâti : {people} personnes par logement. Sans "
    "nombre de logements, un bâtiment en compte un par {area} m² de plancher et au moins un ; un bâtiment d'usage "
    "inconnu compte comme habitation à partir de {least} m² au sol.",
)


@dataclass
class Residents:
    """Each resident is either in a building (`in_buildings`, by row of the layer) or in a cell, never in both."""

    basis: Literal["population", "estimated", "unknown"]
    in_buildings: Array
    cells: Geometries
    in_cells: Array


@once
def residents(assessment: Assessment) -> Residents:
    buildings, population = assessment.surroundings.buildings, assessment.surroundings.population
    nobody, no_cells = np.zeros(0 if buildings is None else len(buildings)), np.empty(0, dtype=object)
    if population is None:
        if buildings is None:
            return Residents("unknown", nobody, no_cells, np.empty(0))
        return Residents("estimated", _estimate(buildings, assessment), no_cells, np.empty(0))
    cells, people = population.geometry.to_numpy(), population["people"].to_numpy(float)
    spread = (population["spread"] == "buildings").to_numpy()
    if buildings is None or not spread.any():
        return Residents("population", nobody, cells, people)
    housed, left = _spread(buildings, cells, people, spread, assessment)
    return Residents("population", housed, cells[left], people[left])


@once
def hosts(assessment: Assessment) -> np.ndarray:
    """For each building, the row of the school, hospital or other place that it belongs to; -1 for none."""
    buildings, places = assessment.surroundings.buildings, assessment.surroundings.places
    found = np.full(0 if buildings is None else len(buildings), -1)
    if buildings is not None and places is not None:
        rows = np.flatnonzero(
            places["kind"].isin(OCCUPIED) | (places["capacity"].notna() & (places["kind"] != "assembly_point"))
        )
        grounds, shapes = places.geometry.to_numpy()[rows], buildings.geometry.to_numpy()
        place, building = shapely.STRtree(shapes).query(grounds, predicate="intersects")
        inside = (shapely.area(grounds[place]) == 0) | shapely.intersects(
            grounds[place], shapely.point_on_surface(shapes[building])
        )
        found[building[inside]] = rows[place[inside]]
    return found


def floor_areas(buildings: gpd.GeoDataFrame, assessment: Assessment) -> Array:
    """Footprint times floors [m²], which come from the height if they are not given."""
    by_height = np.floor(buildings["height_m"] / assessment.study.rules[DWELLINGS].values.storey_height_m)
    floors = np.fmax(buildings["floors"].where(buildings["floors"] > 0, by_height).to_numpy(float), 1)
    return np.asarray(shapely.area(buildings.geometry.to_numpy()) * floors)


def dwellings(buildings: gpd.GeoDataFrame, assessment: Assessment) -> Array:
    """Of each building: as given, else from its floor area if it may be housing."""
    rule = assessment.study.rules[DWELLINGS]
    footprint = shapely.area(buildings.geometry.to_numpy())
    use = buildings["use"].to_numpy()
    housing = (use == "residential") | ((use == "unknown") & (footprint >= rule.values.least_footprint_m2))
    housing &= (use == "residential") | ((hosts(assessment) < 0) & buildings["capacity"].isna().to_numpy())
    given = buildings["dwellings"].to_numpy(float)
    if (housing & np.isnan(given)).any():
        assessment.journal.cite(rule.source)
    guessed = np.where(housing, np.maximum(floor_areas(buildings, assessment) / rule.values.floor_area_m2, 1), 0)
    return np.where(np.isnan(given), guessed, given)


def _estimate(buildings: gpd.GeoDataFrame, assessment: Assessment) -> Array:
    household, rule = assessment.study.rules[HOUSEHOLD], assessment.study.rules[DWELLINGS].values
    each, given = household.values.people_per_dwelling, buildings["residents"].to_numpy(float)
    if np.isnan(given).any():
        assessment.journal.cite(household.source)
        text = _ESTIMATED.format(people=each, area=rule.floor_area_m2, least=rule.least_footprint_m2)
        assessment.journal.warn("residents-estimated", text)
    return np.where(np.isnan(given), each * dwellings(buildings, assessment), given)


def _spread(
    buildings: gpd.GeoDataFrame, cells: Geometries, people: Array, spread: np.ndarray, assessment: Assessment
) -> tuple[Array, Array]:
    """People by building, in proportion to dwellings, and which cells keep theirs."""
    shapes = buildings.geometry.to_numpy()
    weights = dwellings(buildings, assessment) * (outside(shapes, assessment.study.site.boundary)[1] > 0)
    cell, building = shapely.STRtree(shapely.point_on_surface(shapes)).query(cells, predicate="intersects")
    totals = np.bincount(cell, weights[building], len(cells))
    # Buildings are read in the window only: a cell that runs out of it would crowd all its people into a few.
    housed = spread & (totals > 0) & shapely.covered_by(cells, shapely.box(*assessment.window))
    if (spread & ~housed & (people > 0) & shapely.intersects(cells, shapely.box(*assessment.extent))).any():
        text = Text(
            "Population cells with no housing in the buildings layer, or far larger than the zones, count by area.",
            "Les mailles de population sans habitation dans le bâti, ou bien plus grandes que les zones, comptent au "
            "prorata de leur surface.",
        )
        assessment.journal.assume("population-by-area", text)
    rate = np.divide(people, totals, out=np.zeros(len(cells)), where=housed)
    return np.bincount(building, weights[building] * rate[cell], len(shapes)).astype(float), ~housed
