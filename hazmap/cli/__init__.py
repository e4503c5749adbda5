"""The command line. Each module that defines `COMMANDS` adds them; none imports a GIS library until it runs."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys

import typer

from hazmap.errors import InputError
from hazmap.version import __version__

_MOST_PROBLEMS = 200

app = typer.Typer(
    help="Industrial hazard zoning. Start with `hazmap demo`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"hazmap {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, is_eager=True, help="Show the version."),
) -> None:
    pass


for _module in pkgutil.iter_modules(__path__):
    for _command in getattr(importlib.import_module(f"{__name__}.{_module.name}"), "COMMANDS", ()):
        app.command()(_command)


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 on success, and with 2 and no traceback for wrong input."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small: more threads only spin
    gc.set_threshold(100_000)  # a run keeps most of what it makes: frequent searches for garbage find none
    atexit.register(gc.freeze)  # nor is the last one, at exit, of any use
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page cannot show every name
    try:
        app(arguments, prog_name="hazmap")
    except InputError as error:
        for problem in error.problems[:_MOST_PROBLEMS]:
            typer.echo(f"Error: {problem}", err=True)
        if len(error.problems) > 1:
            typer.echo(
                f"{len(error.problems)} problems{', the first ones shown' * (len(error.problems) > _MOST_PROBLEMS)}.",
                err=True,
            )
        sys.exit(2)
