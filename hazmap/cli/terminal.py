"""Text, tables and progress in a terminal. Nothing that a user typed is read as markup."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import typer

from hazmap.journal import Journal
from hazmap.progress import Progress
from hazmap.text import number


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns as wide as they need, never cut; numbers to the right."""
    values = [list(row) for row in rows]
    lines = [list(headings), *([number(v, "en") if isinstance(v, float) else str(v) for v in row] for row in values)]
    numeric = [any(isinstance(row[rank], int | float | Figure) for row in values) for rank in range(len(headings))]
    widths = [max(len(line[rank]) for line in lines) for rank in range(len(headings))]
    for rank, line in enumerate(lines):
        cells = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(line, widths, numeric, strict=True))
        typer.secho("  ".join(cells).rstrip(), bold=rank == 0)


class Figure(str):
    """A number already written out."""


def rounded_up(value: float, decimals: int = 0) -> Figure:
    """A distance or a count, never shown smaller than it is.

    >>> rounded_up(12.01), rounded_up(12.01, 1), rounded_up(float("nan"))
    ('13', '12.1', '-')
    """
    if math.isnan(value):
        return Figure("-")
    return Figure(f"{math.ceil(value * 10**decimals * (1 - 1e-6)) / 10**decimals:.{decimals}f}")


def show_notices(journal: Journal, kinds: Sequence[str] = ("warning",)) -> None:
    for kind in kinds:
        for line in journal.lines(kind, most=3):
            typer.secho(f"{kind.capitalize()}: {line}", fg="yellow" if kind == "warning" else None)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line for each step."""
    if not sys.stderr.isatty():
        steps: set[str] = set()

        def name_step(step: str, done: int, total: int) -> None:
            if step not in steps:
                steps.add(step)
                typer.echo(f"{step}...", err=True)

        yield name_step
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Bar(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading the study", total=None)
        yield lambda step, done, total: bar.update(task, description=step, completed=done, total=total)
