"""What a query asks about: a point, a parcel of the study, or a layer."""

from os import PathLike
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.errors import InputError, suggest
from hazmap.io.frame import WGS84, parse_crs
from hazmap.io.limits import MAX_DISTANCE_M
from hazmap.study.layers import LayerSpec
from hazmap.study.site import read_features
from hazmap.text import Text, fold


def asked_features(
    assessment: Assessment,
    point: tuple[float, float] | None,
    parcel: str | None,
    layer: str | PathLike[str] | None,
    crs: str | None,
) -> gpd.GeoDataFrame:
    """In the local frame, each with an `id`."""
    site = assessment.study.site
    if (point is None) == (parcel is None and layer is None):
        raise InputError("there is nothing to answer, or too much", "Give one of a point, a parcel id and a layer.")
    if point is not None:
        return gpd.GeoDataFrame(
            {"id": [f"{point[0]}, {point[1]}"]}, geometry=[_point(assessment, point, crs)], crs=site.frame.crs
        )
    if layer is None:
        found = assessment.surroundings.parcels
        if found is None:
            raise InputError("the study has no parcels", 'Add parcels = "…" under [layers].', assessment.study.path)
    else:
        found = read_features(LayerSpec(path=str(layer), crs=crs), Path.cwd(), site, assessment.journal, "parcels")
        found["id"] = found["id"].where(found["id"] != "", found.get("name", found.index.astype(str)))
    if parcel is not None:
        ids = found["id"]
        found = found[ids.map(lambda name: fold(name).replace("_", "")) == fold(parcel).replace("_", "")]
        if found.empty:
            raise InputError(Text("there is no parcel {parcel!r}", parcel=parcel), suggest(parcel, ids))
    return found[["id", "geometry"]].reset_index(drop=True)


def _point(assessment: Assessment, point: tuple[float, float], crs: str | None) -> shapely.Point:
    site, (x, y) = assessment.study.site, point
    system = parse_crs(crs) if crs else WGS84 if abs(x) <= 180 and abs(y) <= 180 else site.crs
    given, swapped = site.frame.to_local(shapely.points([(x, y), (y, x)]), system, "query", assessment.journal)
    if not np.hypot(*shapely.get_coordinates(given)[0]) <= MAX_DISTANCE_M:
        near = np.hypot(*shapely.get_coordinates(swapped)[0]) <= MAX_DISTANCE_M
        remedy = (
            Text("Its coordinates look swapped: give longitude, or x, first.")
            if near
            else Text("Check its system (--crs).")
        )
        raise InputError(
            Text(
                "the point ({x}, {y}) is over {max_distance_m:g} km from the site",
                x=x,
                y=y,
                max_distance_m=MAX_DISTANCE_M / 1000,
            ),
            remedy,
        )
    return given
