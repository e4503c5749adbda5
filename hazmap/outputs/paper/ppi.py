"""The sheets of the PPI: the whole perimeter, then detail sheets wherever its numbers would crowd."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.emergency.perimeter import closure, perimeter, sectors
from hazmap.io.source import Bounds
from hazmap.outputs.paper.canvas import PLACE, Canvas, round_up, scale_for
from hazmap.outputs.paper.layout import Sheet, map_box
from hazmap.outputs.paper.squares import Squares
from hazmap.outputs.products import Symbol
from hazmap.outputs.topics import emergency
from hazmap.text import Text

_CROWD, _CROWD_MM = 4, 6.0  # more marks than this, within this distance of one, leave no room for its number
_MOST_DETAILS, _LARGEST_SCALE = 16, 2000
_METHOD = Text("Around all phenomena, slow ones included. Numbers are those of the index, in ppi.pdf.")
_DETAIL = Symbol(Text("detail sheet"), None, "#000000", width=0.25)
_SECTOR = Symbol(Text("limit of a sector"), None, "#b10026", width=0.3, dashed=True)


@dataclass
class Plan:
    """`marks` are the roadblocks, then the places. `windows` are the whole, then each detail."""

    marks: np.ndarray
    names: list[str]
    roadblocks: int
    squares: Squares
    windows: list[Bounds]
    holds: list[np.ndarray]
    """For each window, the marks whose numbers it has room for."""

    def sheet_of(self, rank: int) -> int:
        """The first that numbers a mark."""
        return next((number for number, held in enumerate(self.holds) if held[rank]), 0)


@once
def plan(assessment: Assessment) -> Plan | None:
    if (area := perimeter(assessment)) is None:
        return None
    closed, places = closure(assessment), emergency.numbered_places(assessment)
    blocks = [] if closed is None else list(closed.roadblocks["geometry"])
    marks = np.array([*blocks, *places.geometry], object)
    names = [f"R{rank + 1}" for rank in range(len(blocks))] + [str(number) for number in places["number"]]
    whole = area.buffer(60).bounds
    size, xy = np.array(map_box(assessment.study.spec.paper)[2:]), shapely.get_coordinates(marks)
    scale, windows = scale_for(whole, *size), [whole]
    holds = [_roomy(xy, scale)]
    while (left := ~np.any(holds, axis=0)).any() and scale > _LARGEST_SCALE and len(windows) <= _MOST_DETAILS:
        scale = round(round_up(max(scale / 3.2, _LARGEST_SCALE)))
        half, roomy = size * scale / 2000 / 1.081, _roomy(xy, scale)
        while (wanted := ~np.any(holds, axis=0) & (roomy | (scale <= _LARGEST_SCALE))).any():
            covers = (abs(xy[wanted, None] - xy[wanted]) <= half).all(axis=2)
            group = xy[wanted][covers[covers.sum(axis=1).argmax()]]
            centre = (group.min(axis=0) + group.max(axis=0)) / 2
            windows.append((*(centre - half), *(centre + half)))
            holds.append((abs(xy - centre) <= 1.001 * half).all(axis=1) & (roomy | wanted))
            if len(windows) > _MOST_DETAILS:
                break
    holds[0] = holds[0] | left  # each is tried somewhere, and counted if it has no room
    return Plan(marks, names, len(blocks), Squares.over(whole), windows, holds)


def _roomy(xy: np.ndarray, scale: float) -> np.ndarray:
    if not len(xy):
        return np.empty(0, bool)
    return np.asarray(KDTree(xy).query_ball_point(xy, _CROWD_MM * scale / 1000, return_length=True) <= _CROWD)


def sheets(assessment: Assessment) -> Iterator[Sheet]:
    if found := plan(assessment):
        for rank, window in enumerate(found.windows):
            title = Text("PPI, detail {n}", n=rank) if rank else emergency.TITLE
            yield Sheet(
                f"ppi-{rank}" if rank else "ppi", title, window, partial(_draw, found, rank), _METHOD, lettered=True
            )


def _draw(found: Plan, rank: int, canvas: Canvas) -> None:
    assessment = canvas.assessment
    found.squares.draw(canvas)
    for layer in emergency.ppi_layers(assessment):
        canvas.layer(layer)
    canvas.draw(found.marks[found.roadblocks :], PLACE, 8)
    for index in np.flatnonzero(found.holds[rank] | _roomy(shapely.get_coordinates(found.marks), canvas.scale)):
        point, colour = found.marks[index], "#08306b" if index < found.roadblocks else PLACE.stroke
        canvas.labels.write(point.x, point.y, found.names[index], 6.5, beside=True, weight="bold", color=colour)
    for number, window in list(enumerate(found.windows))[rank + 1 :]:
        if window[2] - window[0] < 0.6 * (canvas.window[2] - canvas.window[0]):
            canvas.draw([shapely.box(*window).exterior], _DETAIL, 9)
            title = Text("detail {n}", n=number)(canvas.language)
            canvas.labels.write(window[0] + 8 * canvas.unit, window[3] - 3 * canvas.unit, title, 8, weight="bold")
    if (area := perimeter(assessment)) and assessment.study.spec.ppi.sectors > 1:
        wedges, centre = sectors(assessment, area), (assessment.study.site.boundary or area).centroid
        canvas.draw(
            [shapely.union_all(shapely.boundary(list(wedges.values())), grid_size=0.5).intersection(area.buffer(-1))],
            _SECTOR,
            5,
        )
        for name, wedge in wedges.items():
            if (seen := wedge.intersection(canvas.labels.frame)).area > (25 * canvas.unit) ** 2:
                outer = seen.difference(centre.buffer(0.6 * seen.hausdorff_distance(centre)))
                at = (outer if outer.area else seen).point_on_surface()
                canvas.labels.write(at.x, at.y, name, 8, color="#b10026", weight="bold")
    canvas.site(places=False)
