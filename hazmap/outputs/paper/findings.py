"""What each analysis found, in a sentence or two."""

from collections.abc import Iterator

import pandas as pd

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.review.defaults import largest_zones, telling_defaults
from hazmap.journal import a_few
from hazmap.outputs import products
from hazmap.outputs.topics.response import stocks
from hazmap.outputs.topics.severity import cell_name
from hazmap.outputs.vocabulary import WORDS
from hazmap.rules.effects import EFFECTS
from hazmap.text import Text, headcount, joined, upward


def _frame(assessment: Assessment, name: str) -> pd.DataFrame:
    table = products.tables(assessment).get(name)
    return pd.DataFrame() if table is None else table.frame


def _label(row: pd.Series) -> str:
    return f"{row.get('scenario_name') or row['scenario']} / {row.get('equipment_name', row.get('equipment'))}"


def zones(assessment: Assessment) -> Iterator[Text]:
    for levels, harm in (
        (("SELS", "SEL"), Text("kill")),
        (("SEI",), Text("cause lasting injury")),
        (("indirect",), Text("break windows")),
    ):
        if own := [zone for zone in assessment.zones if zone.level in levels and zone.region]:
            zone = max(own, key=lambda zone: zone.distance_m)
            text = Text("The worst could {harm} up to {m:,} m from its source ({label}).")
            yield text.format(harm=harm, m=upward(zone.distance_m), label=zone.phenomenon.label)


def defaults(assessment: Assessment) -> Iterator[list[Text]]:
    """For each of the largest zones, the most telling first."""
    text = Text(
        "A default sets the {m:,} m of {label} ({effect}, {level}): “{input}” is not given, and is taken as {taken}. "
        "With {other}, the zone would be {then:,} m."
    )
    for zone in largest_zones(assessment):
        yield [
            text.format(
                m=upward(zone.distance_m),
                label=zone.phenomenon.label,
                effect=EFFECTS[zone.effect].label,
                level=WORDS["level"].get(zone.level, zone.level),
                input=default.taken.label,
                taken=joined(" ", filter(None, (default.taken.value, default.taken.unit))),
                other=joined(" ", filter(None, (default.other, default.taken.unit))),
                then=upward(default.distance_m),
            )
            for default in telling_defaults(assessment, zone)
        ]


def exposure(assessment: Assessment) -> Iterator[Text]:
    frame = _frame(assessment, "exposure")
    if frame.empty or frame["people"].isna().all():
        yield Text("The study has no layer that tells where people are.")
        return
    for levels, text in (
        (("SELS", "SEL"), Text("People off the site in one lethal zone: {n} at most ({label}).")),
        (("SEI",), Text("In one zone of irreversible effects: {n} at most ({label}).")),
    ):
        if len(own := frame[frame["level"].isin(levels) & (frame["people"] > 0)]):
            row = own.loc[own["people"].idxmax()]
            yield text.format(n=headcount(row["people"]), label=_label(row))
    if (frame["past_data"] != "").any():
        yield Text("Some zones run past the edge of the data, so these counts may be too low.")


def severity(assessment: Assessment) -> Iterator[Text]:
    frame = _frame(assessment, "severity")
    if cells := [joined(" ", (n, cell_name(cell))) for cell, n in frame["mmr"].value_counts().items() if cell]:
        yield Text("On the grid of probability and severity: ") + joined(", ", cells) + "."
    if len(refused := frame[frame["mmr"].isin(["NON", "unacceptable"])]):
        names = ", ".join(a_few([_label(row) for _, row in refused.iterrows()], 5))
        yield Text("The grid does not accept: {names}.", names=names)


def frequencies(assessment: Assessment) -> Iterator[Text]:
    if len(lopa := _frame(assessment, "lopa")):
        short = int((lopa["reduction_needed"] > 1).sum())
        yield Text("Analyses of barriers that need more reduction: {n} of {total}.", n=short, total=len(lopa))
    if len(register := _frame(assessment, "register")):
        count = int(register["without_scenario"].sum())
        yield Text("Rows of the risk register with no scenario: {n} of {total}.", n=count, total=len(register))


def domino(assessment: Assessment) -> Iterator[Text]:
    if len(pairs := _frame(assessment, "domino")):
        name = _frame(assessment, "domino_ranking")["equipment_name"].iloc[0]
        yield Text("Domino conflicts: {n}. {name} threatens the most.", n=len(pairs), name=name)
    if len(chains := _frame(assessment, "domino_chains")):
        lengths = chains.groupby(["scenario", "source"], sort=False).size()
        text = Text("One accident could spread to {n} other pieces of equipment at most ({start}).")
        start = next(p for p in assessment.phenomena if (p.scenario.id, p.equipment.id) == lengths.idxmax())
        yield text.format(n=int(lengths.max()), start=start.label)


def land_use(assessment: Assessment) -> Iterator[Text]:
    if len(zoning := _frame(assessment, "zoning")):
        banned = zoning.query("zone in ('R', 'r')")
        yield Text("Building would be banned on {ha} ha.", ha=upward(banned["area_m2"].sum() / 1e3) / 10)
        if banned["buildings"].sum():
            text = Text("Buildings there: {n:,}; residents: {people}.")
            yield text.format(n=int(banned["buildings"].sum()), people=headcount(banned["residents"].sum()))
    if count := len(_frame(assessment, "urbanisation")):
        yield Text("Buildings, places and roads too close under the 1989 instruction: {n:,}.", n=count)


def risk(assessment: Assessment) -> Iterator[Text]:
    if len(frame := _frame(assessment, "risk")) and len(lived := frame[frame["residents"] > 0]):
        row = lived.loc[lived["per_year"].idxmax()]
        text = Text("The highest contour of risk that holds residents is {risk:.0e} a year: {n} live within it.")
        yield text.format(risk=row["per_year"], n=headcount(row["residents"]))


def emergency(assessment: Assessment) -> Iterator[Text]:
    if len(frame := _frame(assessment, "ppi")):
        if pd.notna(people := frame["people"].iloc[0]):
            yield Text("About {n:,} people are inside the emergency perimeter, off the site.", n=upward(people))
        if count := len(_frame(assessment, "roadblocks")):
            yield Text.plural("It takes {n} roadblock to close it.", "It takes {n} roadblocks to close it.", count)
        if (workers := frame["workers"].iloc[0]) > 0:
            text = Text("On the site, about {n} workers are counted apart.")
            if assessment.study.spec.land_use.count_workers:
                text = Text("Severity also counts the site's {n} workers.")
            yield text.format(n=upward(workers))
    if len(_frame(assessment, "response")):
        yield Text("Fighting the worst fires takes {stocks}.", stocks=stocks(assessment))


def methods(assessment: Assessment) -> Iterator[Text]:
    if len(frame := _frame(assessment, "methods")) and len(ratios := frame["ratio"].dropna()):
        text = Text("The other methods give {least:.2f} to {most:.2f} times the distances that are retained.")
        yield text.format(least=ratios.min(), most=ratios.max())
