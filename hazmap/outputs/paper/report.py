"""report.pdf: from a one-page summary down to what it takes to redo each number."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from hazmap.analysis.assessment import Assessment
from hazmap.io.frame import crs_name
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.models.engine.wording import shown, weather_text
from hazmap.outputs import products
from hazmap.outputs.accounts import INPUTS, summary
from hazmap.outputs.curves import curves_figure
from hazmap.outputs.manifest import input_checksums, versions
from hazmap.outputs.paper.document import Document
from hazmap.outputs.paper.poi import NOT_REACHED, inset, largest
from hazmap.outputs.paper.sheets import methods_of, sheets
from hazmap.outputs.topics.severity import cell_name
from hazmap.outputs.vocabulary import COLUMNS, KINDS, zone_name
from hazmap.rules.effects import EFFECTS, KINETICS
from hazmap.text import SEMICOLON, Text, joined, upward, verbatim

_COUNTS = "area_m2 buildings road_m residents people"
_SECTIONS = {  # each with its figures, and its tables with their columns
    Text("What is exposed"): (
        "",
        {
            "envelopes": f"effect kinetics level {_COUNTS} residents_basis",
            "occupants": "category basis on_site features count",
            "exposure": f"scenario scenario_name equipment_name effect level {_COUNTS}",
        },
    ),
    Text("Probability and severity"): (
        "severity",
        {
            "severity": "number scenario scenario_name equipment_name "
            "people_sels people_sel people_sei severity probability mmr"
        },
    ),
    Text("Frequencies"): (
        "register",
        {
            "lopa": "id initiating_per_year barriers modifiers frequency_per_year tolerable reduction_needed",
            "trees": "id label frequency_per_year probability",
            "register": "row equipment description probability severity mmr without_scenario",
        },
    ),
    Text("Domino effects"): (
        "domino",
        {
            "domino_ranking": "equipment_name threatens reaches "
            "expected_failures threatened_by struck_per_year deluge_cuts",
            "domino": "scenario scenario_name source_name target_name "
            "intensity unit time_to_failure_s escalation_probability "
            "required_spacing_m",
            "domino_fragments": "scenario source_name target_name label distance_m range_m",
        },
    ),
    Text("Land use"): (
        "",
        {
            "zoning": f"zone label {_COUNTS} status",
            "land_measures": "level measure buildings residents",
            "pac_zones": f"rule {_COUNTS} status",
            "urbanisation": "kind id name scenario scenario_name equipment required_m actual_m shortfall_m",
        },
    ),
    Text("Risk"): (
        "fn",
        {"risk": "per_year area_m2 residents", "risk_places": "place scenario scenario_name equipment per_year share"},
    ),
    Text("Emergency plan"): (
        "",
        {
            "ppi": "part name buildings residents people place",
            "roadblocks": "number road road_class crossings lat lon",
            "ppi_cut_off": _COUNTS,
        },
    ),
    Text("Methods compared"): (
        "methods",
        {"methods": "scenario equipment effect level threshold method retained distance_m ratio"},
    ),
}
_ACROSS = 7  # phenomena side by side in one table


def write_report(assessment: Assessment, folder: Path) -> None:
    tables, figures = products.tables(assessment), products.figures(assessment)
    document = Document(assessment.study.name, assessment.study.language)
    _summary(document, assessment)
    _site(document, assessment)
    document.heading(Text("Scenarios"))
    for example in largest(assessment):
        _scenario(document, example, [p for p in assessment.as_stated if p.scenario.id == example.scenario.id])
    for title, (prefix, columns) in _SECTIONS.items():
        if present := [name for name in columns if name in tables and not tables[name].frame.empty]:
            document.heading(title)
            for name in (name for name in figures if name.partition("-")[0] == prefix):
                document.figure(figures[name])
            for name in present:
                document.table(
                    tables[name], columns[name], 60 if name in ("urbanisation", "domino", "domino_fragments") else 400
                )
    _provenance(document, assessment)
    document.save(folder / "report.pdf")


def _summary(document: Document, assessment: Assessment) -> None:
    tables, study = products.tables(assessment), assessment.study
    document.heading(Text("Summary: ") + study.name)
    document.text(study.spec.note)
    if assessment.one_wind:
        document.text(assessment.one_wind)
    lines = [
        Text(
            "Possible accidents studied: {n}. A zone shows how far one would be felt, not that it will happen.",
            n=len(assessment.phenomena),
        )
    ]
    for level, harm in (
        ("SEL", Text("kill")),
        ("SEI", Text("cause lasting injury")),
        ("indirect", Text("break windows")),
    ):
        if zones := [zone for zone in assessment.zones if zone.level == level and zone.region]:
            zone = max(zones, key=lambda zone: zone.distance_m)
            text = Text("The worst could {harm} up to {m} m from its source ({label}).")
            lines.append(text.format(harm=harm, m=upward(zone.distance_m), label=zone.phenomenon.label))
    if "ppi" in tables and pd.notna((whole := tables["ppi"].frame.iloc[0])["people"]):
        text = Text("About {n} people are inside the emergency perimeter, off the site.")
        lines.append(text.format(n=upward(whole["people"])))
    if cells := [
        joined(" ", (n, cell_name(cell))) for cell, n in tables["severity"].frame["mmr"].value_counts().items() if cell
    ]:
        lines.append(Text("On the grid of probability and severity: ") + joined(", ", cells) + ".")
    if "zoning" in tables:
        banned = tables["zoning"].frame.query("zone in ('R', 'r')")["area_m2"].sum()
        lines.append(Text("Building would be banned on {ha} ha.", ha=upward(banned / 1e3) / 10))
    if "ppi" in tables and (workers := tables["ppi"].frame.iloc[0]["workers"]) > 0:
        text = Text("On the site, about {n} workers are counted apart.")
        if study.spec.land_use.count_workers:
            text = Text("Severity also counts the site's {n} workers.")
        lines.append(text.format(n=upward(workers)))
    if "domino_chains" in tables and len(chains := tables["domino_chains"].frame):
        lengths = chains.groupby(["scenario", "source"], sort=False).size()
        text = Text("One accident could spread to {n} other pieces of equipment at most ({start}).")
        start = next(p for p in assessment.phenomena if (p.scenario.id, p.equipment.id) == lengths.idxmax())
        lines.append(text.format(n=int(lengths.max()), start=start.label))
    text = Text("{n} warnings, listed at the end, qualify these figures.")
    document.bullets([*lines, text.format(n=len(assessment.journal.lines("warning")))])
    overview = list(sheets(assessment))[-1]
    inset(document, assessment, overview.bounds, overview.draw, 125)
    document.add("contents")
    document.add("break")


def _site(document: Document, assessment: Assessment) -> None:
    site, substances = assessment.study.site, assessment.study.substances
    document.heading(Text("The site"))
    text = Text("Centred on latitude {lat}, longitude {lon}. Layers are exported in {crs}.")
    document.text(text.format(lat=str(site.frame.lat), lon=str(site.frame.lon), crs=crs_name(site.crs)))
    rows = [
        (
            e.id,
            e.name,
            KINDS[e.kind],
            shown("substance", name, substances)
            if (name := str(e.attributes.get("substance", ""))) in substances
            else name,
            e.geometry.area,
            e.attributes.get("height_m", float("nan")),
        )
        for e in assessment.study.equipment
    ]
    document.rows(
        [COLUMNS["id"], COLUMNS["name"], COLUMNS["kind"], Text("Substance"), COLUMNS["area_m2"], Text("Height (m)")],
        rows,
    )


def _scenario(document: Document, example: Phenomenon, phenomena: Sequence[Phenomenon]) -> None:
    document.heading(example.model.title + f" – {example.scenario.title}", 2)
    document.text(methods_of(phenomena) + " " + COLUMNS["kinetics"] + Text(": ") + KINETICS[example.kinetics] + ".")
    methods = [example.model.methods[name] for name in dict.fromkeys(p.method for p in phenomena)]
    weathers = {hazard.weather: None for hazard in example.hazards if hazard.weather}
    described = map(weather_text, weathers)
    document.bullets([*(text for method in methods for text in (method.formula, method.validity)), *described])
    document.figure(curves_figure("", verbatim(example.label), {example.equipment.name: example}))
    for start in range(0, len(phenomena), _ACROSS):
        group = phenomena[start : start + _ACROSS]
        columns = [_figures(phenomenon, document) for phenomenon in group]
        labels = dict.fromkeys(label for column in columns for label in column)
        document.rows(
            ["", *(p.equipment.name for p in group)],
            [(label, *(column.get(label, "") for column in columns)) for label in labels],
        )


def _figures(phenomenon: Phenomenon, document: Document) -> dict[str, object]:
    """Its inputs, intermediate values and distances, by label."""
    language = document.language
    found: dict[str, object] = {COLUMNS["probability"](language): phenomenon.probability or "–"}
    for value in phenomenon.inputs:
        found[value.label(language) + f" ({value.unit})" * bool(value.unit)] = value.value
    for value in phenomenon.values:
        found[" ".join(filter(None, (value.label(language), value.unit and f"({value.unit})", str(value.origin))))] = (
            value.value
        )
    for zone in phenomenon.zones:
        level = zone_name(zone.level, zone.threshold, zone.unit, language, zone.exposure_s)
        name = f"{EFFECTS[zone.effect].label(language)}, {level} (m)"
        found[name] = upward(zone.distance_m) if zone.region else NOT_REACHED
    return found


def _provenance(document: Document, assessment: Assessment) -> None:
    journal = assessment.journal
    for kind, title in (("warning", Text("Warnings")), ("assumption", Text("Assumptions"))):
        if lines := journal.lines(kind):
            document.heading(title)
            document.bullets(lines)
    document.heading(INPUTS)
    document.bullets([joined(" ", summary(account)) for account in journal.accounts.values()])
    document.heading(Text("Sources, versions and checksums"))
    document.rows(
        [COLUMNS["label"], Text("Source"), COLUMNS["status"]],
        [(s.subject, s.cited, s.mark.label) for s in journal.sources],
    )
    rows = [(op.layer, op.crs, op.operation, op.accuracy_m) for op in journal.datum_operations]
    document.rows([Text("Layer"), Text("Coordinate system"), Text("Operation"), Text("Accuracy (m)")], rows)
    document.rows([Text("File"), "SHA-256"], list(input_checksums(assessment).items()))
    document.text(joined(SEMICOLON, [*(f"{name} {version}" for name, version in versions().items()), *journal.credits]))
