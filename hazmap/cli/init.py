"""`hazmap init`."""

from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write the study.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One workbook instead of a study file.")] = False,
    layer: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", help="A table of phenomena, a layer of tanks, an OpenStreetMap file, or a folder. Repeatable."
        ),
    ] = None,
    crs: Annotated[str | None, typer.Option(help="Of the layers and coordinates that have none.")] = None,
) -> None:
    """Write a starter study: blank, or from your own files."""
    from hazmap.outputs import starter

    started = starter.start(folder, layer or [], xlsx=xlsx, crs=crs)
    for note in started.notes:
        typer.echo(note)
    then = f"Fill in {started.to_fill}, then: hazmap check" if started.to_fill else "Now: hazmap run"
    typer.echo(f"Wrote {started.study}. {then} {started.study}")


COMMANDS = (init,)
