"""Draws a figure, with no screen."""

from pathlib import Path
from typing import TYPE_CHECKING

from hazmap.outputs.products import Figure
from hazmap.text import Language

if TYPE_CHECKING:
    import matplotlib.figure

_CM_PER_INCH = 2.54
_DPI = 160


def drawn(figure: Figure, language: Language, *, titled: bool = True) -> "matplotlib.figure.Figure":
    import matplotlib.figure

    width, height = figure.size_cm
    canvas = matplotlib.figure.Figure((width / _CM_PER_INCH, height / _CM_PER_INCH), layout="constrained")
    figure.draw(canvas, language)
    if titled:
        canvas.suptitle(figure.title(language), fontsize=11, parse_math=False)
    return canvas


def save_figure(figure: Figure, path: Path, language: Language, *, titled: bool = True) -> None:
    """In the format that the file's ending names."""
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas = drawn(figure, language, titled=titled)
    canvas.set_dpi(_DPI)
    if engine := canvas.get_layout_engine():  # left to `savefig`, the layout costs a whole drawing more
        engine.execute(canvas)
        canvas.set_layout_engine(None)
    canvas.savefig(path, dpi=_DPI)
