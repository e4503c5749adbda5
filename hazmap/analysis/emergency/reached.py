"""The places that one phenomenon reaches, in the order that it reaches them."""

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.overlay.envelopes import nested
from hazmap.analysis.overlay.intensity import worst_levels
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.physics.constants import Array

_ON_SITE = ("control_room", "assembly_point")


def arrival(phenomenon: Phenomenon, x: Array, y: Array) -> Array:
    """[s] until its cloud gets to these points, in its fastest weather; NaN if it is no cloud."""
    times = [hazard.details(x, y).get("arrival_time_s") for hazard in phenomenon.hazards if hazard.details]
    return np.fmin.reduce([np.full(len(x), np.nan), *(each for each in times if each is not None)])


def reached_places(phenomenon: Phenomenon, assessment: Assessment) -> pd.DataFrame:
    """Every place: name, kind, capacity, geometry, on_site, level ("" for none), distance_m and arrival_time_s.

    That time is for the wind that blows towards the place.
    """
    columns, boundary = ["name", "kind", "capacity", "geometry"], assessment.study.site.boundary
    layer = assessment.surroundings.places
    places = pd.DataFrame(columns=columns) if layer is None else pd.DataFrame(layer[columns])
    shapes, source = places["geometry"].to_numpy(), phenomenon.equipment.geometry
    nearest = shapely.get_coordinates(shapely.shortest_line(shapes, source))[::2]
    places["on_site"] = places["kind"].isin(_ON_SITE) | shapely.covers(boundary, shapes)
    places["level"] = worst_levels(nested(phenomenon.zones), shapes)
    places["distance_m"] = shapely.distance(shapes, source)
    places["arrival_time_s"] = np.where(
        places["distance_m"] <= max(phenomenon.reaches), arrival(phenomenon, *nearest.T), np.nan
    )
    return places.sort_values("distance_m", kind="stable").reset_index(drop=True)
