"""`hazmap serve`, and the launcher that a double click starts."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hazmap.cli.language import follow, spoken
from hazmap.cli.terminal import echo
from hazmap.text import Text


def serve(
    study: Annotated[Path, typer.Argument(help="A study, or a folder in which to start one.")] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="Default: any that is free.", show_default=False)] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in your browser: build a study on the map, with no network."""
    from hazmap.workbench.server import run

    follow(study)

    def announce(address: str) -> None:
        echo(Text("The workbench is at {address}", address=address))
        echo(Text("Keep this window open. Close it, or press Ctrl+C, to stop."))

    run(study, port, spoken.language, announce, browser=not no_browser)


def launch() -> None:
    """With no study, it opens on the user's folder of studies."""
    from hazmap.cli import main
    from hazmap.workbench.home import LIBRARY

    main(["serve", *(sys.argv[1:] or [str(LIBRARY)])])


COMMANDS = (serve,)
