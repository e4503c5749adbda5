"""What each building holds by its own figures, before any place or population layer is looked at."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.overlay import outside
from hazmap.analysis.people.rows import name_replaced
from hazmap.physics.constants import Array
from hazmap.rules.people import ASSUMED_CAPACITY
from hazmap.rules.residents import DWELLINGS, HOUSEHOLD
from hazmap.text import Text
from hazmap.zones.field import Geometries

_ESTIMATED = Text(
    "There is no population layer, so residents are estimated from buildings: {people} people a dwelling. Where "
    "dwellings are not given, a building counts one for each {area} m² of floor and at least one; one of unknown use "
    "counts as housing from {least} m² on the ground.",
    "Sans couche de population, les habitants sont estimés d'après le bâti : {people} personnes par logement. Sans "
    "nombre de logements, un bâtiment en compte un par {area} m² de plancher et au moins un ; un bâtiment d'usage "
    "inconnu compte comme habitation à partir de {least} m² au sol.",
)


@dataclass
class Buildings:
    """Arrays by row of the layer. `shapes` are the parts off site, or the whole of a building that is `on_site`."""

    layer: gpd.GeoDataFrame
    shapes: Geometries
    on_site: np.ndarray
    use: np.ndarray
    floors: Array
    residents: Array
    residents_basis: np.ndarray
    capacity: Array
    capacity_given: np.ndarray


def by_the_fence(shapes: Geometries, assessment: Assessment) -> tuple[Geometries, np.ndarray]:
    """For features that count in full: each one's part off site if it has any, else all of it; and which have none."""
    parts, kept = outside(shapes, assessment.study.site.boundary)
    on_site = kept < 1e-6  # less is a wall drawn on the fence
    return np.where(on_site, shapes, parts), on_site


def own_figures(layer: gpd.GeoDataFrame, assessment: Assessment) -> Buildings:
    """Nobody lives on site, so a building of unknown use there is a workplace."""
    rules, use = assessment.study.rules, layer["use"].to_numpy(str)
    rule, each = rules[DWELLINGS].values, rules[HOUSEHOLD].values.people_per_dwelling
    shapes, on_site = by_the_fence(layer.geometry.to_numpy(), assessment)
    footprint, by_height = shapely.area(layer.geometry.to_numpy()), layer["height_m"] // rule.storey_height_m
    floors = np.fmax(layer["floors"].where(layer["floors"] > 0, by_height).to_numpy(float), 1)
    counted, dwellings, capacity = (layer[key].to_numpy(float) for key in ("residents", "dwellings", "capacity"))
    unknown = (use == "unknown") & (footprint >= rule.least_footprint_m2 * (1 - 1e-6))

    housing = (use == "residential") | (unknown & ~on_site)
    by_area = housing * each * np.maximum(footprint * floors / rule.floor_area_m2, 1)
    known = [~np.isnan(counted), ~np.isnan(dwellings)]
    residents = np.select([*known, unknown & ~np.isnan(capacity)], [counted, each * dwellings, 0.0], by_area)
    basis = np.select(known, ["given", "dwellings"], "floor_area")

    visited = (use == "public") | (use == "workplace") | (unknown & on_site & (residents == 0))
    guessed = visited * footprint * floors / rules[ASSUMED_CAPACITY].values.floor_area_m2
    taken = np.where(np.isnan(capacity), guessed, capacity)
    if (visited & np.isnan(capacity)).any():
        assessment.rule(ASSUMED_CAPACITY)

    if assessment.surroundings.population is None:
        if np.isnan(counted).any():
            assessment.rule(HOUSEHOLD)
            text = _ESTIMATED.format(people=each, area=rule.floor_area_m2, least=rule.least_footprint_m2)
            assessment.journal.warn("residents-estimated", text)
        estimate = np.where(known[0], np.fmax(by_area, each * dwellings), by_area)
        lowered = (residents < estimate * (1 - 1e-6)) | (taken < guessed)
        name_replaced(assessment, layer, estimate + guessed, residents + taken, lowered)
    else:
        name_replaced(assessment, layer, guessed, taken)
    if (residents[basis == "floor_area"] > 0).any():
        assessment.rule(DWELLINGS)
    return Buildings(layer, shapes, on_site, use, floors, residents, basis, taken, ~np.isnan(capacity))
