"""`hazmap batch`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from hazmap.cli.run import WRITTEN, NoCache
from hazmap.cli.terminal import echo, progress_bar
from hazmap.text import Text, joined

_STATES = {"done": Text("{n} done"), "kept": Text("{n} kept"), "failed": Text("{n} failed")}


def batch(
    studies: Annotated[list[Path], typer.Argument(help="Study files, or their folders.", show_default=False)],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write in.")] = Path("region"),
    only: Annotated[
        str, typer.Option(help="Outputs of each site; layers and tables are always written.")
    ] = "layers,tables",
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")] = None,
    no_cache: NoCache = False,
) -> None:
    """Run many studies and merge their results. Run it again to resume."""
    from hazmap.workflows.batch import sites as batches

    with progress_bar() as progress:
        outcomes = batches.batch(studies, output, only, scheduler, workers, progress, cache=not no_cache)
    for outcome in (outcome for outcome in outcomes if outcome.error):
        echo(Text("Error in {study}: {error}", study=outcome.study, error=outcome.error), err=True)
    states = Counter(outcome.state for outcome in outcomes)
    counts = joined(", ", (_STATES[state].format(n=count) for state, count in states.items()))
    names = "ranking.csv, domino.csv, domino_chains.csv, region.gpkg, sites/"
    echo(counts + ". " + WRITTEN.format(folder=output, names=names))
    raise typer.Exit(2 if states["failed"] else 0)


COMMANDS = (batch,)
