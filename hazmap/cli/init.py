"""`hazmap init`."""

from pathlib import Path
from typing import Annotated

import typer

from hazmap.cli.language import spoken
from hazmap.cli.terminal import echo
from hazmap.text import Text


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
    from hazmap.workflows import starters as starter

    started = starter.start(folder, layer or [], xlsx=xlsx, crs=crs, language=spoken.known)
    for note in started.notes:
        echo(note)
    if started.to_fill:
        echo(Text("Wrote {study}. Fill in the equipment, then: hazmap check {study}", study=started.study))
    else:
        echo(Text("Wrote {study}. Now: hazmap run {study}", study=started.study))


COMMANDS = (init,)
