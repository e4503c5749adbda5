"""A grid of lettered columns and numbered rows, by which people in the field name a spot."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from hazmap.io.source import Bounds
from hazmap.outputs.paper.canvas import Canvas, round_up
from hazmap.outputs.products import Symbol
from hazmap.text import Text


@dataclass(frozen=True)
class Squares:
    """A1 is at the north-west."""

    west: float
    north: float
    side: float
    columns: int
    rows: int

    @classmethod
    def over(cls, bounds: Bounds) -> "Squares":
        side = round_up(max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / 16, (1, 2, 2.5, 5, 10))
        west, south = (math.floor(value / side) for value in bounds[:2])
        east, north = (math.ceil(value / side) for value in bounds[2:])
        return cls(west * side, north * side, side, east - west, north - south)

    def name(self, point: shapely.Point) -> str:
        """
        >>> Squares.over((0, 0, 1600, 1600)).name(shapely.Point(250, 1450))
        'C2'
        """
        column, row = int((point.x - self.west) // self.side), int((self.north - point.y) // self.side)
        return f"{chr(ord('A') + column)}{row + 1}" if 0 <= column < self.columns and 0 <= row < self.rows else "–"

    def draw(self, canvas: Canvas) -> None:
        xs, ys = self.west + self.side * np.arange(self.columns + 1), self.north - self.side * np.arange(self.rows + 1)
        lines = [[(x, ys[0]), (x, ys[-1])] for x in xs] + [[(xs[0], y), (xs[-1], y)] for y in ys]
        label = Text("squares of {side:,.0f} m", side=self.side)
        canvas.draw(shapely.linestrings(lines), Symbol(label, None, "#4a6fa5", width=0.12), 5)
        names = [chr(ord("A") + rank) for rank in range(self.columns)], [str(rank + 1) for rank in range(self.rows)]
        for index, (axis, edges) in enumerate(((canvas.axes.xaxis, xs), (canvas.axes.yaxis, ys))):
            edges = np.clip(edges, canvas.window[index], canvas.window[index + 2])
            shown = np.flatnonzero(abs(np.diff(edges)) > 3 * canvas.unit)
            middles = (edges[shown] + edges[shown + 1]) / 2
            axis.set_ticks(middles, [names[index][rank] for rank in shown], size=8, weight="bold")
        canvas.axes.tick_params(length=0, pad=2)
