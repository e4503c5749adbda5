"""Labels that never overlap: each takes the first free spot near its point, with a leader if it had to move."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.patheffects import withStroke

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MM_PER_POINT = 25.4 / 72
_SPOTS = [
    (radius * np.cos(a), radius * np.sin(a))
    for radius in (1, 1.8, 2.8, 4, 5.5)
    for a in np.radians([90, 270, 0, 180, 45, 135, 315, 225])
]


class Labeller:
    """`left_out` counts the labels for which there was no room."""

    def __init__(self, axes: "Axes", metres_per_mm: float) -> None:
        self.axes, self.unit, self.left_out = axes, metres_per_mm, 0
        (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
        self.frame, self.taken = shapely.box(west, south, east, north), list[Any]()

    def reserve(self, x: float, y: float, half_width_mm: float, half_height_mm: float) -> None:
        dx, dy = half_width_mm * self.unit, half_height_mm * self.unit
        self.taken.append(shapely.box(x - dx, y - dy, x + dx, y + dy))

    def write(
        self, x: float, y: float, text: str, size: float, *, beside: bool = False, moves: bool = True, **style: Any
    ) -> None:
        if not shapely.contains_xy(self.frame, x, y):
            return
        text = text if len(text) <= 40 else f"{text[:39]}…"
        halo = [withStroke(linewidth=1.8, foreground="white")]
        label = self.axes.text(x, y, text, size=size, ha="center", va="center", zorder=20, path_effects=halo, **style)
        dx = (label.get_window_extent().width / self.axes.figure.dpi * 25.4 / 2 + 0.3) * self.unit
        dy = 0.62 * size * _MM_PER_POINT * self.unit
        for u, v in [(0.0, 0.0)] * (not beside) + _SPOTS * moves:
            at = (
                x + np.sign(round(u, 6)) * dx + u * 1.6 * self.unit,
                y + np.sign(round(v, 6)) * dy + v * 1.6 * self.unit,
            )
            box = shapely.box(at[0] - dx, at[1] - dy, at[0] + dx, at[1] + dy)
            if self.frame.contains(box) and not shapely.intersects(box, self.taken).any():
                label.set_position(at)
                self.taken.append(box)
                if np.hypot(u, v) > beside:
                    self.axes.plot(
                        *shapely.shortest_line(shapely.Point(x, y), box).xy, color="#333333", lw=0.3, zorder=19
                    )
                return
        label.remove()
        self.left_out += moves
