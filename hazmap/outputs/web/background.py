"""The map's own background: the study's buildings and roads, within a budget of points."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.errors import InputError, suggest
from hazmap.outputs import palette
from hazmap.outputs.topics.exposure import building_levels, worst_of
from hazmap.outputs.water import water
from hazmap.outputs.web.encoding import packed
from hazmap.rules.effects import LEVELS
from hazmap.text import Text
from hazmap.zones.field import Geometries

BUILDING_POINTS = 1_500_000  # about 7 bytes each
ROAD_POINTS = 400_000

_ROAD_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 1, "tertiary": 2, "track": 4, "path": 4}
_LOCAL_ROAD, _RAILWAY = 3, 5

_IGN = (
    "https://data.geopf.fr/wmts?SERVICE=WMTS&REQUEST=GetTile&VERSION=1.0.0&STYLE=normal&TILEMATRIXSET=PM"
    "&TILEMATRIX={z}&TILEROW={y}&TILECOL={x}"
)
_TILES = {
    "osm": ("OpenStreetMap", "https://tile.openstreetmap.org/{z}/{x}/{y}.png", Text("© OpenStreetMap contributors")),
    "ign": (Text("IGN map"), f"{_IGN}&FORMAT=image/png&LAYER=GEOGRAPHICALGRIDSYSTEMS.PLANIGNV2", "© IGN"),
    "ign_ortho": (Text("IGN photographs"), f"{_IGN}&FORMAT=image/jpeg&LAYER=ORTHOIMAGERY.ORTHOPHOTOS", "© IGN"),
}


def background(assessment: Assessment) -> dict[str, Any]:
    """`simplified` says, in words, all that was given up to keep the page light."""
    around = assessment.surroundings
    simplified: list[Text] = []
    return {
        "buildings": None
        if around.buildings is None
        else buildings(around.buildings, building_levels(assessment), simplified),
        "roads": roads(around.roads, around.railways, simplified),
        "water": None if assessment.study.spec.background else list(shapely.simplify(water(assessment), 1.0)),
        "waterSymbol": vars(palette.WATER),
        "tiles": _tiles(assessment),
        "simplified": simplified,
    }


def _points(shapes: Geometries) -> int:
    return int(shapely.get_num_coordinates(shapes).sum())


def buildings(layer: gpd.GeoDataFrame, levels: pd.DataFrame, simplified: list[Text]) -> dict[str, Any]:
    shapes = layer.geometry.to_numpy()
    ranks = {name: _ranks(column.to_numpy()) for name, column in levels.items()} | {"all": _ranks(worst_of(levels))}
    kept = np.arange(len(shapes))
    if _points(shapes) > BUILDING_POINTS:
        kept = np.flatnonzero(ranks["all"] < len(LEVELS))
        simplified.append(Text("Buildings outside the zones are not drawn."))
    shapes = shapes[kept]
    if _points(shapes) > BUILDING_POINTS:  # the mildest levels lose their outlines first
        order = np.argsort(ranks["all"][kept], kind="stable")
        extra = np.cumsum(shapely.get_num_coordinates(shapes[order]) - 2)
        dots = order[extra > BUILDING_POINTS - 2 * len(shapes)]
        shapes[dots] = shapely.centroid(shapes[dots])
        text = Text("{n} buildings are drawn as dots.")
        simplified.append(text.format(n=len(dots)))
        if len(shapes) > (most := BUILDING_POINTS // 2):
            text = Text("{n} buildings at the mildest levels are not drawn.")
            simplified.append(text.format(n=len(shapes) - most))
            kept, shapes = kept[np.sort(order[:most])], shapes[np.sort(order[:most])]
    digits = {name: (values[kept] + ord("0")).astype(np.uint8).tobytes().decode() for name, values in ranks.items()}
    return packed(shapes, 0.2) | {"levels": digits}


def _ranks(levels: Geometries) -> np.ndarray:
    """0 for the worst level, and one more than the mildest for none."""
    return np.select([levels == level for level in LEVELS], list(range(len(LEVELS))), len(LEVELS))


def roads(roads: gpd.GeoDataFrame | None, railways: gpd.GeoDataFrame | None, simplified: list[Text]) -> dict[str, Any]:
    shapes = np.array([shape for layer in (roads, railways) if layer is not None for shape in layer.geometry], object)
    ranks = np.full(len(shapes), _RAILWAY)
    names = np.full(len(shapes), "", object)
    if roads is not None:
        names[: len(roads)] = roads["name"]
        ranks[: len(roads)] = [_ROAD_RANKS.get(name, _LOCAL_ROAD) for name in roads["road_class"]]
    if _points(shapes) > ROAD_POINTS:
        shapes = shapely.simplify(shapes, 3.0)
        simplified.append(Text("Roads are drawn to within 3 m."))
    if _points(shapes) > ROAD_POINTS:
        order = np.lexsort([shapely.distance(shapes, shapely.Point(0, 0)), np.isin(ranks, (3, 4))])
        kept = np.sort(order[np.cumsum(shapely.get_num_coordinates(shapes[order])) <= ROAD_POINTS])
        text = Text("{n} roads, the least and farthest, are not drawn.")
        simplified.append(text.format(n=len(shapes) - len(kept)))
        shapes, ranks, names = shapes[kept], ranks[kept], names[kept]
    named = [(name, own) for name, own in pd.Series(names).groupby(names).indices.items() if name]
    return packed(shapes, 0.2) | {"ranks": ranks, "named": named}


def _tiles(assessment: Assessment) -> list[dict[str, Any]]:
    keys, tiles = assessment.study.spec.map, []
    for name in keys.tiles:
        if name not in _TILES and not name.startswith(("https://", "http://")):
            raise InputError(
                Text("unknown background {name!r}", name=name),
                suggest(name, _TILES),
                assessment.study.path,
                Text("map, tiles"),
            )
        title, address, credit = _TILES.get(name) or (name.split("/")[2], name, keys.tiles_credit)
        tiles.append({"title": title, "address": address, "credit": credit})
    return tiles
