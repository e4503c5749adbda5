"""The LOPA worksheet, event and fault trees, and the risk register."""

from collections.abc import Iterator, Mapping

import pandas as pd

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.land_use.severity import grid
from hazmap.analysis.risk.register import read_register
from hazmap.outputs.products import Addon, Figure, Layer, Symbol, Table, Topic, located_frame
from hazmap.outputs.topics.severity import cell_colours, cell_name, grid_figure, ranges
from hazmap.outputs.web.views import layer_view
from hazmap.rules.domino import TOLERABLE
from hazmap.rules.effects import probability_class
from hazmap.study.frequencies import OUTCOMES
from hazmap.text import Text, Worded, joined, verbatim

_REGISTER = Text("Risk register")
_LABELS = {
    "initiating_per_year": Text("Initiating event (per year)"),
    "barriers": Text("Barriers (failure on demand)"),
    "modifiers": Text("Modifiers"),
    "tolerable_per_year": Text("Tolerable (per year)"),
    "reduction_needed": Text("Risk reduction still needed"),
    "tolerable": Text("Tolerable"),
    "row": Text("Row"),
    "rows": Text("Rows"),
    "description": Text.in_context("register", "Description"),
    "critical": Text("Critical"),
    "without_scenario": Text("Critical with no scenario"),
}


def _factors(factors: Mapping[str, float]) -> Worded:
    return Worded(joined(" × ", (Text("{name} {value:g}", name=name, value=value) for name, value in factors.items())))


def _lopa(assessment: Assessment) -> Table:
    study, rows = assessment.study, []
    for line in study.spec.lopa:
        frequency = study.frequencies.values[line.id]
        tolerable = line.tolerable_per_year or assessment.rule(TOLERABLE).per_year
        met = frequency <= tolerable * (1 + 1e-9)
        rows.append(
            {
                "id": line.id,
                "name": line.name,
                "initiating_per_year": study.frequencies.of(line),
                "barriers": _factors(line.barriers),
                "modifiers": _factors(line.modifiers),
                "frequency_per_year": frequency,
                "probability": probability_class(study.rules, frequency),
                "tolerable_per_year": tolerable,
                "tolerable": met,
                "reduction_needed": 1.0 if met else frequency / tolerable,
            }
        )
    return Table("lopa", Text("LOPA"), pd.DataFrame(rows), _LABELS)


def _trees(assessment: Assessment) -> Table:
    study = assessment.study
    named: list[tuple[str, Text | str]] = [(tree.id, tree.name) for tree in study.spec.fault_tree]
    for tree in study.spec.event_tree:
        named += [
            (tree.id, tree.name),
            *((Worded(verbatim(tree.id), f"{tree.id}.{outcome}"), label) for outcome, label in OUTCOMES.items()),
        ]
    values = study.frequencies.values
    rows = [(name, label, values[name], probability_class(study.rules, values[name])) for name, label in named]
    frame = pd.DataFrame(rows, columns=["id", "label", "frequency_per_year", "probability"], dtype=object)
    frame = frame.astype({"frequency_per_year": float})
    return Table("trees", Text("Event and fault trees"), frame)


@once
def register(assessment: Assessment) -> pd.DataFrame:
    """The worst rows first. A critical row needs the scenario that it names, or else any on its equipment."""
    frame = read_register(assessment.study, assessment.journal)
    if frame.empty:
        return frame
    matrix, studied = grid(assessment), {(p.scenario.id, p.equipment.id) for p in assessment.phenomena}
    studied |= {key for scenario, item in studied for key in ((scenario, ""), ("", item))}
    frame["mmr"] = [matrix.cell(*pair) for pair in zip(frame["probability"], frame["severity"], strict=True)]
    frame["critical"] = frame["mmr"] != matrix.order[0]
    modelled = pd.Series([key in studied for key in zip(frame["scenario"], frame["equipment"], strict=True)])
    frame["without_scenario"] = frame["critical"] & ~modelled
    if frame["without_scenario"].any():
        text = Text("Critical rows of the risk register have no scenario.")
        missing = frame[frame["without_scenario"]]
        assessment.journal.warn(
            "register-no-scenario", text, *(row.id or f"#{row.row}" for row in missing.itertuples())
        )
    ranked = frame.assign(rank=frame["mmr"].map(matrix.order.index))
    return frame.loc[
        ranked.sort_values(["rank", "severity", "probability"], ascending=[False, False, True], kind="stable").index
    ]


def _tables(assessment: Assessment) -> Iterator[Table]:
    spec = assessment.study.spec
    if spec.lopa:
        yield _lopa(assessment)
    if spec.event_tree or spec.fault_tree:
        yield _trees(assessment)
    if not (frame := register(assessment)).empty:
        colours = cell_colours(grid(assessment))
        yield Table("register", _REGISTER, frame, _LABELS, colours=lambda c, v: colours.get(v) if c == "mmr" else None)


def _layers(assessment: Assessment) -> Iterator[Layer]:
    """Each piece of equipment with its worst row."""
    shapes = {item.id: item.geometry for item in assessment.study.equipment}
    frame = register(assessment)
    if not (frame := frame[frame["equipment"].isin(list(shapes))]).empty:
        worst = frame.groupby("equipment", sort=False).agg(
            mmr=("mmr", "first"),
            description=("description", "first"),
            rows=("row", "size"),
            without_scenario=("without_scenario", "sum"),
        )
        symbols = {
            cell: Symbol(cell_name(cell), fill, "#333333", 1) for cell, fill in cell_colours(grid(assessment)).items()
        }
        located = located_frame(assessment, worst.reset_index(), (shapes[name] for name in worst.index))
        yield Layer("register", _REGISTER, located, _LABELS, column="mmr", symbols=symbols)


def _figures(assessment: Assessment) -> Iterator[Figure]:
    if not (frame := register(assessment)).empty:
        cells = {key: [ranges(sorted(rows["row"]))] for key, rows in frame.groupby(["probability", "severity"])}
        yield grid_figure("register", _REGISTER, assessment, cells, Text("Numbers are the register's rows."))


def _addons(assessment: Assessment) -> Iterator[Addon]:
    for layer in _layers(assessment):
        columns = ["mmr", "description", "rows", "without_scenario"]
        yield layer_view("register", _REGISTER, [layer], assessment.study.language, columns=columns, on_top=True)


TOPIC = Topic(55, tables=_tables, layers=_layers, figures=_figures, addons=_addons)
