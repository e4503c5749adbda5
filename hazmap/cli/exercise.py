"""`hazmap exercise`."""

from pathlib import Path
from typing import Annotated

import typer

import hazmap
from hazmap.cli.language import follow
from hazmap.cli.run import WRITTEN, StudyPath, Variant, load
from hazmap.cli.terminal import echo, show_notices


def exercise(
    study: StudyPath,
    phenomenon: Annotated[str, typer.Option(help="As scenario/equipment, such as leak/NH3.")],
    wind_from: Annotated[float, typer.Option(help="Where the wind comes from, in degrees: 270 is a west wind.")],
    wind_speed: Annotated[float | None, typer.Option(help="In m/s. Default: that of the worst weather.")] = None,
    stability: Annotated[str | None, typer.Option(help="A to F. Default: that of the worst weather.")] = None,
    swing: Annotated[float, typer.Option(help="How far the wind may swing each way, in degrees.")] = 15,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write in.")] = Path("exercise"),
    variant: Variant = None,
) -> None:
    """One accident in one wind: its cloud, arrival times, places, roadblocks and clear approaches."""
    from hazmap.workflows.exercise.sheet import headline

    follow(study)
    drill = hazmap.exercise(load(study, variant), phenomenon, wind_from, wind_speed, stability, swing)
    names = drill.write(output)
    echo(headline(drill.situation))
    show_notices(drill.situation.assessment.journal)
    echo(WRITTEN.format(folder=output, names=", ".join(names)))


COMMANDS = (exercise,)
