"""`hazmap query` and `compare`."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hazmap
from hazmap.cli.language import follow, spoken
from hazmap.cli.run import WRITTEN, StudyPath
from hazmap.cli.terminal import echo, people, progress_bar, rounded_up, show_table, warn
from hazmap.errors import InputError
from hazmap.text import COLON, Language, Text, joined, number

if TYPE_CHECKING:
    from hazmap.analysis.assessment import Assessment
    from hazmap.outputs.products import Layer

_LAYER_FORMATS = (".gpkg", ".geojson", ".csv", ".xlsx", ".pdf")


def query(
    study: StudyPath,
    point: Annotated[
        str | None, typer.Option(help="lon,lat or x,y. Write --point=-1.2,46.1 if it starts with -.")
    ] = None,
    parcel: Annotated[str | None, typer.Option(help="A parcel's id, in the study's parcels or in --layer.")] = None,
    layer: Annotated[Path | None, typer.Option(help="A layer of parcels or projects.")] = None,
    crs: Annotated[str | None, typer.Option(help="Of the point or layer. Default: degrees, or the study's.")] = None,
    language: Annotated[str | None, typer.Option(hidden=True)] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A new .gpkg, .geojson, .csv or .xlsx; or .pdf for notices.")
    ] = None,
) -> None:
    """May one build here? Zone, hazard levels, governing phenomena and the rule, for a point or parcels."""
    from hazmap.analysis.land_use.asked import asked_features
    from hazmap.outputs.topics.parcels import answer_layer

    follow(study)
    where = None if point is None else _coordinates(point)
    if output and output.suffix.lower() not in _LAYER_FORMATS:
        raise InputError(
            "unknown kind of file",
            Text("Give a new file that ends in {names}.", names=", ".join(_LAYER_FORMATS)),
            output,
        )
    with progress_bar() as progress:
        assessment = hazmap.load(study).run(progress).assessment
        answers = answer_layer(assessment, asked := asked_features(assessment, where, parcel, layer, crs))
        if output and output.suffix.lower() == ".pdf":
            from hazmap.outputs.paper.notice import write_notices

            write_notices(assessment, asked, output, language or spoken.language)
        elif output:
            _write(answers, output, assessment, language or spoken.language)
    language = language or spoken.language
    if output:
        count = len(answers.frame)
        echo(
            Text.plural("{n} answer written in {path}", "{n} answers written in {path}", count, path=output),
            err=as_json,
        )
    if as_json:
        records = json.loads(answers.as_table().plain(language).to_json(orient="records", date_format="iso"))
        for record in records:
            record |= {key: record[key].split("; ") if record[key] else [] for key in ("governing", "unrated")}
        typer.echo(json.dumps(records, indent=1))
    elif not output:
        _show(answers, language)
    for line in assessment.journal.lines("warning", most=3):
        warn(line, err=True)


def _coordinates(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.replace(";", ",").split(",") if "," in text or ";" in text else text.split())
    except ValueError:
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(
            Text("{text!r} is not a point", text=text), "Write lon,lat or x,y, with decimal points.", place="--point"
        )
    return x, y


def _show(answers: "Layer", language: Language) -> None:
    import pandas as pd

    from hazmap.outputs.topics.parcels import percent

    own = list(answers.frame)[1 : list(answers.frame).index("zone")]
    for row, bounded in zip(
        answers.as_table().worded(language).to_dict("records"), answers.frame["at_least"], strict=True
    ):
        zone = f"{answers.heading('zone', language)} {row.pop('zone') or '-'}"
        echo(joined(COLON, (row.pop("id"), zone)), bold=True)
        typer.echo(f"  {row.pop('rule')}")
        del row["slow"], row["at_least"]  # the rule and the signs say it
        for key, value in row.items():
            if isinstance(value, float) and key not in own:
                share, bound = key.startswith("share_"), "≥ " * (key.removeprefix("max_") in bounded.split(", "))
                value = "" if not value > 0 else percent(value)(language) if share else bound + number(value, language)
            if pd.notna(value) and value:
                echo(joined(COLON, (f"  {answers.heading(key, language)}", value)))


def _write(answers: "Layer", path: Path, assessment: "Assessment", language: Language) -> None:
    from hazmap.outputs import geopackage, spreadsheets
    from hazmap.outputs.folder import new_file

    site = assessment.study.site
    with new_file(path) as draft:
        match path.suffix.lower():
            case ".gpkg":
                geopackage.write_layers([answers], draft, site.frame, site.crs, language, assessment.journal)
            case ".geojson":
                draft.write_text(
                    geopackage.exported(answers, site.frame, site.crs, language).to_json(to_wgs84=True), "utf-8"
                )
            case ".csv":
                spreadsheets.write_csv(answers.as_table(), draft, language)
            case _:
                spreadsheets.write_workbook([answers.as_table()], draft, language)


def compare(
    a: Annotated[Path, typer.Argument(help="A study, or a folder of results.", show_default=False)],
    b: Annotated[Path, typer.Argument(help="The same, after the change.", show_default=False)],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write in.")] = Path("comparison"),
) -> None:
    """What changes from A to B: distances, land, buildings and people."""
    from hazmap.outputs.vocabulary import COLUMNS
    from hazmap.workflows.compare.comparison import CHANGES

    follow(b)
    with progress_bar() as progress:
        comparison = hazmap.compare(a, b, progress)
        comparison.write(output)
    changes = comparison.distances["change"].value_counts()
    counts = joined(", ", (Text("{change} ({n})", change=CHANGES[change], n=n) for change, n in changes.items()))
    echo(Text("Zones: {counts}", counts=counts if len(changes) else Text("no change")) + "\n")
    rows = [
        (CHANGES[row.change], rounded_up(row.area_m2 / 1e4, 2), rounded_up(row.buildings), people(row.residents))
        for row in comparison.land.itertuples()
    ]
    show_table([Text("Land"), Text("Area (ha)"), COLUMNS["buildings"], COLUMNS["residents"]], rows)
    for warning in comparison.warnings:
        warn(warning)
    echo()
    echo(WRITTEN.format(folder=output, names="map.html, comparison.gpkg, comparison.xlsx, tables/"))


COMMANDS = (query, compare)
