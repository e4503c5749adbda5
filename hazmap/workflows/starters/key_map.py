"""A map with each tank's number, to fill in their table from."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from hazmap.outputs.figures import save_figure
from hazmap.outputs.products import Figure
from hazmap.text import Language, Text

_APART_M = 150.0  # between tanks of two panels


def groups(equipment: gpd.GeoDataFrame) -> np.ndarray:
    """The panel of each, the fullest first."""
    shapes = equipment.geometry.to_numpy()
    blobs = shapely.get_parts(shapely.union_all(shapely.buffer(shapes, _APART_M / 2)))
    own = shapely.STRtree(blobs).nearest(shapes)
    return np.asarray(np.argsort(np.argsort(-np.bincount(own), kind="stable"))[own])


def draw_key_map(equipment: gpd.GeoDataFrame, path: Path, language: Language) -> None:
    """An overview, then each group of tanks. `equipment` has `map_no`, and is in the local frame."""
    group = groups(equipment)
    count = int(group.max()) + 1 + bool(group.max())
    across = int(np.ceil(np.sqrt(count)))
    down = -(-count // across)

    def draw(figure: Any, language: Language) -> None:
        panels = list(figure.subplots(down, across, squeeze=False).ravel())
        for axes in panels[count:]:
            axes.set_visible(False)
        if group.max():
            overview = panels.pop(0)
            _panel(overview, equipment.iloc[:0], "")
            for rank in range(group.max() + 1):
                centre = equipment[group == rank].union_all().centroid
                overview.plot(centre.x, centre.y, "o", color="#fdd49e", markersize=16)
                overview.text(centre.x, centre.y, _letter(rank), ha="center", va="center", weight="bold")
        for rank in range(group.max() + 1):
            _panel(panels[rank], equipment[group == rank], _letter(rank) * bool(group.max()))

    title = Text("Key map: map_no in the table (metres, north up)")
    side = min(20.0, 60.0 / across)
    save_figure(Figure("", title, draw, (side * across + 6, side * down)), path, language)


def _letter(rank: int) -> str:
    return chr(ord("A") + rank % 26) + (str(rank // 26) if rank > 25 else "")


def _panel(axes: Any, tanks: gpd.GeoDataFrame, title: str) -> None:
    for number, shape in zip(tanks["map_no"], tanks.geometry, strict=True):
        outline = shape.convex_hull if shape.area else shape.buffer(3)
        axes.fill(*shapely.get_coordinates(outline).T, facecolor="#fdd49e", edgecolor="#7f2704", linewidth=0.6)
        axes.text(shape.centroid.x, shape.centroid.y, str(number), ha="center", va="center", fontsize=9)
    axes.set_title(title, loc="left", weight="bold")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.15)
    axes.tick_params(labelsize=7)
