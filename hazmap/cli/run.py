"""`hazmap run`, `check` and `demo`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hazmap
from hazmap.cli.terminal import progress_bar, rounded_up, show_notices, show_table

if TYPE_CHECKING:
    from hazmap.analysis.assessment import Assessment

StudyPath = Annotated[Path, typer.Argument(help="The study file, or its folder.", show_default=False)]
Only = Annotated[str | None, typer.Option(help="Some of layers,tables,figures,map,atlas,report. Default: all.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Compute everything afresh, and keep nothing for later.")]


def run(
    study: StudyPath,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: `results` beside the study.")] = None,
    only: Only = None,
    no_cache: NoCache = False,
) -> None:
    """Compute a study; write its layers, tables, maps and report."""
    with progress_bar() as progress:
        from hazmap.analysis.cache import user_cache
        from hazmap.outputs.writer import chosen_outputs

        outputs, loaded = chosen_outputs(only), hazmap.load(study)
        folder = output or loaded.folder / "results"
        results = loaded.run(progress, None if no_cache else user_cache(loaded.path.resolve()))
        written = results.write(folder, outputs)
    _summarise(results.assessment)
    for path in written.set_aside:
        typer.echo(f"An earlier result had been edited: it is kept as {path}")
    names = dict.fromkeys(name.partition("/")[0] + name.partition("/")[1] for name in written.files)
    typer.echo(f"\nWritten in {written.folder}: {', '.join(names)}")


def _phenomena(count: int) -> str:
    return "1 phenomenon" if count == 1 else f"{count} phenomena"


def _summarise(assessment: "Assessment") -> None:
    from hazmap.analysis.people.occupants import residents_basis
    from hazmap.outputs.products import topics
    from hazmap.outputs.topics.exposure import envelope_table

    typer.secho(f"{assessment.study.name}: {_phenomena(len(assessment.phenomena))}\n", bold=True)
    longest: dict[tuple[str, str, str], float] = {}
    for zone in assessment.zones:
        key = zone.effect, zone.phenomenon.kinetics, zone.level
        longest[key] = max(longest.get(key, 0.0), zone.distance_m)
    rows = [
        (*key, *map(rounded_up, (longest[key], row.buildings, row.road_m, row.residents)))
        for row in envelope_table(assessment).frame.itertuples()
        if (key := (row.effect, row.kinetics, row.level))
    ]
    people = "Residents (estimated)" if residents_basis(assessment) == "estimated" else "Residents"
    show_table(["Effect", "Kinetics", "Level", "Longest (m)", "Buildings off site", "Roads (m)", people], rows)
    typer.echo()
    for line in [line for topic in topics() for line in topic.summary(assessment)]:
        typer.echo(line)
    show_notices(assessment.journal)


def check(study: StudyPath) -> None:
    """Read a study and its layers, list every problem at once, and say what was read as what."""
    from hazmap.outputs.accounts import summary

    checked = hazmap.check(study)
    warnings = len(checked.journal.lines("warning"))
    verdict = f"it can run, with {warnings} warning{'s' * (warnings > 1)}" if warnings else "no problem found"
    typer.secho(f"{checked.study.name}: {verdict}.", bold=True)
    typer.echo(f"{_phenomena(len(checked.jobs))}; equipment: {len(checked.study.equipment)}")
    for role, layer in vars(checked.surroundings).items():
        if hasattr(layer, "geometry"):
            typer.echo(f"{role}: {len(layer)} features")
    typer.echo()
    for account in checked.journal.accounts.values():
        typer.echo("\n    ".join(line.en for line in summary(account)))
    show_notices(checked.journal)


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to copy the example.")] = Path("hazmap-demo"),
    example: Annotated[str, typer.Option("--example", "-e", help="Which one; --list shows them.")] = "arzew",
    listing: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    only: Only = None,
) -> None:
    """Copy an example study into a folder and run it."""
    from hazmap.study.examples import copy_example, examples

    if listing:
        show_table(["Example", "Study"], examples().items())
        return
    study = copy_example(example, folder)
    run(study, folder / "results", only)
    typer.echo(f"Open {folder / 'results' / 'map.html'}; then edit {study} and run it with `hazmap run`.")


COMMANDS = (demo, check, run)
