"""`hazmap init`."""

from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write the study.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One workbook instead of a study file.")] = False,
    layer: Annotated[Path | None, typer.Option("--from", help="A layer of tanks to draft the study from.")] = None,
    crs: Annotated[str | None, typer.Option(help="Of that layer, if it has none.")] = None,
) -> None:
    """Write a commented starter study."""
    from hazmap.outputs import starter

    study = starter.init(folder, xlsx=xlsx, layer=layer, crs=crs)
    typer.echo(f"Wrote {study}. Fill in the equipment, then: hazmap check {study}")


COMMANDS = (init,)
