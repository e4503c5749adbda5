"""A sheet of the atlas, and the room that the paper gives it."""

from collections.abc import Callable
from dataclasses import dataclass

from hazmap.io.source import Bounds
from hazmap.outputs.paper.canvas import Canvas
from hazmap.text import Text

PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
MARGIN, PANEL = 12, 76  # mm


@dataclass
class Sheet:
    name: str
    title: Text
    bounds: Bounds
    draw: Callable[[Canvas], None]
    method: Text
    note: Text | None = None
    lettered: bool = False
    """Whether it draws a grid of letters in place of that of coordinates."""


def map_box(paper: str) -> Bounds:
    """Left, bottom, width and height [mm]."""
    width, height = PAPERS[paper]
    return MARGIN, MARGIN, width - 2 * MARGIN - PANEL - 4, height - 2 * MARGIN
