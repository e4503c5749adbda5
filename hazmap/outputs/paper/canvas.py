"""A map frame on paper, at a true round scale, with its background, grid, scale bar and north arrow."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from hazmap.analysis.assessment import Assessment
from hazmap.io.source import Bounds
from hazmap.outputs import palette
from hazmap.outputs.paper import background
from hazmap.outputs.paper.labels import Labeller
from hazmap.outputs.products import Layer, Symbol
from hazmap.text import Language, Text, number
from hazmap.zones.wind import downwind

MM = 1 / 25.4  # inches
_POINTS = 72 * MM
STYLE: Any = {"text.parse_math": False, "font.family": "DejaVu Sans", "pdf.fonttype": 42, "hatch.linewidth": 0.25}
PLACE = Symbol(Text("sensitive place"), "#ffffff", "#00441b", 1)
_MOST_NAMED = 45  # places on one map
_MOST_VECTORS = 4000  # shapes of one symbol: more are drawn as a picture, or the file would be too heavy to print


def round_up(value: float, steps: Iterable[float] = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)) -> float:
    """The first round number that is at least `value`."""
    decade = 10 ** math.floor(math.log10(value))
    return float(next(step * decade for step in steps if step * decade >= value))


def scale_for(bounds: Bounds, width_mm: float, height_mm: float) -> int:
    """The largest round scale at which a frame holds the bounds, with a margin."""
    return round(
        round_up(max(1080 * (bounds[2] - bounds[0]) / width_mm, 1080 * (bounds[3] - bounds[1]) / height_mm, 200))
    )


def patch_style(symbol: Symbol) -> dict[str, Any]:
    fill = (symbol.fill, symbol.opacity) if symbol.fill else "none"
    dashes = (0, (5, 2.5)) if symbol.dashed else "solid"
    return {
        "facecolor": fill,
        "edgecolor": symbol.stroke or "none",
        "linewidth": symbol.width * _POINTS,
        "linestyle": dashes,
    }


def _path(lines: np.ndarray) -> Path:
    points, owner = shapely.get_coordinates(lines, return_index=True)
    return Path(points, np.where(np.diff(owner, prepend=-1), Path.MOVETO, Path.LINETO))


class Canvas:
    """`box` is left, bottom, width and height on the page, in mm. The scale is the largest that holds `bounds`."""

    def __init__(
        self,
        figure: Figure,
        box: Bounds,
        assessment: Assessment,
        bounds: Bounds,
        language: Language | None = None,
        *,
        grid: bool = True,
    ) -> None:
        self.assessment, page = assessment, figure.get_size_inches() / MM
        self.language = language or assessment.study.language
        self.scale = scale_for(bounds, box[2], box[3])
        self.unit = self.scale / 1000
        x, y, dx, dy = (
            (bounds[0] + bounds[2]) / 2,
            (bounds[1] + bounds[3]) / 2,
            box[2] * self.unit / 2,
            box[3] * self.unit / 2,
        )
        self.window = (x - dx, y - dy, x + dx, y + dy)
        self.axes = figure.add_axes((box[0] / page[0], box[1] / page[1], box[2] / page[0], box[3] / page[1]))
        self.axes.set(xlim=(x - dx, x + dx), ylim=(y - dy, y + dy), xticks=[], yticks=[], autoscale_on=False)
        self.labels = Labeller(self.axes, self.unit)
        self.legend: dict[Symbol, str | None] = {}
        background.draw(self)
        self.backdrop = set(self.legend)
        if grid:
            self._grid()
        self._furniture()
        if assessment.one_wind:
            self.wind(assessment.study.spec.stated_winds)

    def draw(self, shapes: Any, symbol: Symbol, order: float, hatch: str | None = None, *, listed: bool = True) -> None:
        """A point is a disc, or a speck if its symbol has no outline."""
        shapes, sheet = np.asarray(shapes, dtype=object), shapely.box(*self.window)
        shapely.prepare(sheet)
        parts = shapely.get_parts(shapes[shapely.intersects(sheet, shapes)])
        dimensions = shapely.get_dimensions(parts)
        style = patch_style(symbol) | {"zorder": order, "rasterized": len(parts) > _MOST_VECTORS}
        if (dimensions == 2).any():
            outline = _path(shapely.get_rings(shapely.orient_polygons(parts[dimensions == 2])))
            self.axes.add_artist(PathPatch(outline, hatch=hatch, hatchcolor="#333333", **style))
        if (dimensions == 1).any():
            self.axes.add_artist(PathPatch(_path(parts[dimensions == 1]), **style | {"facecolor": "none"}))
        if len(points := shapely.get_coordinates(parts[dimensions == 0])) and not symbol.stroke:
            side = float(np.clip(10 / self.unit, 0.15, 1.2)) * _POINTS
            self.axes.plot(*points.T, "s", ms=side, mfc=symbol.fill, mew=0, alpha=symbol.opacity, zorder=order)
        elif len(points):
            self.axes.plot(*points.T, "o", ms=4.5, mfc=symbol.fill or "none", mec=symbol.stroke, mew=0.9, zorder=15)
            for x, y in points:
                self.labels.reserve(x, y, 0.9, 0.9)
        if len(parts) and listed:
            discs = (dimensions == 0).all() and symbol.stroke
            self.legend[symbol] = "o" if discs else "-" if (dimensions == 1).all() else hatch

    def layer(self, layer: Layer, order: float = 2, hatches: dict[str, str] | None = None) -> None:
        codes = layer.frame[layer.column].where(lambda c: c.isin(list(layer.symbols)), "") if layer.column else None
        for code, symbol in layer.symbols.items():
            shapes = layer.frame.geometry if codes is None else layer.frame.geometry[codes == code]
            self.draw(shapes.to_numpy(), symbol, order, (hatches or {}).get(code))

    def site(self, *, places: bool = True) -> None:
        """The boundary, the equipment, the places, and then the names of as many places and streets as have room."""
        site, around = self.assessment.study.site, self.assessment.surroundings
        self.draw([site.boundary], palette.BOUNDARY, 7)
        symbols = palette.EQUIPMENT | {"bund": replace(palette.EQUIPMENT["bund"], fill=None)}  # it would pale the zones
        self.layer(Layer("", PLACE.label, site.equipment, column="kind", symbols=symbols), 6)
        if places and around.places is not None:
            points = shapely.point_on_surface(around.places.geometry.to_numpy())
            shown = shapely.intersects(self.labels.frame, points)
            if shown.sum() > _MOST_NAMED:  # the PPI sheets number them
                self.draw(points, replace(PLACE, fill=PLACE.stroke, stroke=None, opacity=1), 8)
            else:
                self.draw(points, PLACE, 8)
                for name, point in zip(around.places["name"][shown], points[shown], strict=True):
                    self.labels.write(point.x, point.y, name, 6, beside=True, color="#00441b")
        background.name_streets(self)

    def name_equipment(self, ids: Iterable[str]) -> None:
        chosen = set(ids)
        for item in sorted(
            self.assessment.study.equipment, key=lambda item: (item.kind == "bund", -item.geometry.area)
        ):
            if item.id in chosen:
                x, y = shapely.get_coordinates(item.geometry)[0] if item.kind == "bund" else item.centre.coords[0]
                self.labels.write(x, y, item.name, 6, beside=item.kind == "bund" or not item.geometry.area)

    def arrow(self, start: Any, end: Any, colour: str) -> None:
        style = {
            "arrowstyle": "-|>",
            "color": colour,
            "lw": 1.0,
            "shrinkA": 3,
            "shrinkB": 7,
            "connectionstyle": "arc3,rad=0.15",
        }
        self.axes.annotate("", end, start, arrowprops=style | {"mutation_scale": 8}, zorder=12)

    def wind(self, directions: Iterable[float]) -> None:
        for rank, direction in enumerate(sorted(set(directions))):
            centre = np.array([self.window[0] + (16 + 26 * rank) * self.unit, self.window[3] - 12 * self.unit])
            step = 8 * self.unit * np.array(downwind(direction))
            self.axes.annotate(
                "",
                tuple(centre + step),
                tuple(centre - step),
                arrowprops={"arrowstyle": "simple", "color": "#0072b2"},
                zorder=22,
            )
            words = Text("wind from {d}°", d=direction)(self.language)
            self.labels.write(centre[0], centre[1] - abs(step[1]) - 4 * self.unit, words, 7)

    def _grid(self) -> None:
        """Of the study's own system, so its lines may lean: the sheet is set to true north."""
        site, sheet = self.assessment.study.site, shapely.box(*self.window)
        box = np.array(site.frame.bounds_in(self.window, site.crs)).reshape(2, 2)
        step = round_up((box[1, 0] - box[0, 0]) / 7, (1, 2, 5, 10))
        for index, axis in enumerate((self.axes.xaxis, self.axes.yaxis)):
            ticks = {}
            for value in np.arange(math.ceil(box[0, index] / step), box[1, index] / step) * step:
                ends = box.copy()
                ends[:, index] = value
                line = site.frame.to_local([shapely.LineString(ends)], site.crs)[0]
                self.axes.plot(*line.xy, color="#4a6fa5", lw=0.2, alpha=0.6, zorder=5)
                for point in shapely.get_coordinates(line.intersection(sheet.buffer(-1e-3).boundary)):
                    if abs(point[1 - index] - self.window[1 - index]) < 0.01:
                        ticks[point[index]] = number(float(value), self.language, 4 * site.crs.is_geographic)
            axis.set_ticks(
                list(ticks), list(ticks.values()), size=6, rotation=90 * index, va="center" if index else "top"
            )

    def _furniture(self) -> None:
        (west, south, east, north), unit = self.window, self.unit
        length, x, y = round_up(min(30 * unit, (east - west) / 10), (1, 2, 4, 10)), west + 7 * unit, south + 5 * unit
        self.axes.add_artist(
            Rectangle(
                (x - 4 * unit, y - 2 * unit), length + 12 * unit, 9 * unit, fc="white", lw=0, alpha=0.9, zorder=21
            )
        )
        for rank in range(4):
            self.axes.add_artist(
                Rectangle(
                    (x + rank * length / 4, y), length / 4, 1.5 * unit, fc="kw"[rank % 2], ec="k", lw=0.5, zorder=22
                )
            )
        for share, unit_name in ((0, ""), (0.5, ""), (1, " m")):
            self.axes.text(
                x + share * length,
                y + 2.5 * unit,
                number(share * length, self.language) + unit_name,
                size=7,
                ha="center",
                zorder=22,
            )
        self.labels.reserve(x + length / 2, y + 2 * unit, length / unit / 2 + 8, 5)
        tip, pointer = (east - 9 * unit, north - 5 * unit), {"width": 2, "headwidth": 8, "color": "k"}
        self.axes.annotate(
            "N", tip, (tip[0], tip[1] - 15 * unit), arrowprops=pointer, ha="center", size=10, weight="bold", zorder=22
        )
        self.labels.reserve(tip[0], tip[1] - 8 * unit, 4, 10)
