"""Domino conflicts, chains and rankings, as tables, a matrix, a layer and arrows."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.chains import timeline
from hazmap.analysis.domino.chances import Chances
from hazmap.analysis.domino.fragments import in_range
from hazmap.analysis.domino.frequencies import chain_chances, ranking, with_domino
from hazmap.analysis.domino.network import Network, network
from hazmap.analysis.domino.screening import pairs
from hazmap.analysis.domino.targets import Targets, targets
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.outputs import palette
from hazmap.outputs.products import Addon, Figure, Layer, Symbol, Table, Topic, located_frame
from hazmap.outputs.web.views import symbol_data
from hazmap.rules.effects import EFFECTS
from hazmap.text import Language, Text, verbatim

if TYPE_CHECKING:
    import matplotlib.figure

TITLE = Text("Domino effects")
SYMBOLS = {
    effect: Symbol(EFFECTS[effect].label, None, palette.LEVEL_COLOURS[effect]["SEL"], width=0.4)
    for effect in ("thermal", "overpressure", "thermal_dose")
}
LABELS = {
    "source": Text("Source"),
    "target": Text("Target"),
    "source_name": Text("Source name"),
    "target_name": Text("Target name"),
    "engulfed": Text("In the flames"),
    "exact": Text("Intensity known"),
    "time_to_failure_s": Text("Time to failure (s)"),
    "protected_time_s": Text("With its protection (s)"),
    "fire_duration_s": Text("Fire duration (s)"),
    "escalation_probability": Text("Probability of escalation"),
    "standard_error": Text("Standard error"),
    "protection": Text("Protection"),
    "spacing_m": Text("Spacing (m)"),
    "required_spacing_m": Text("Spacing that clears it (m)"),
    "on_site": Text("On site"),
    "order": Text("Order"),
    "via": Text("Through"),
    "time_s": Text("Earliest time (s)"),
    "threatens": Text("Threatens"),
    "reaches": Text("Reaches by chains"),
    "expected_failures": Text("Expected failures"),
    "spreads_per_year": Text("Failures caused a year"),
    "threatened_by": Text("Threatened by"),
    "reached_from": Text("Reached from starts"),
    "struck_per_year": Text("Failures suffered a year"),
    "deluge_cuts": Text("Chains cut by a deluge"),
    "spreader_rank": Text("Rank as spreader"),
    "victim_rank": Text("Rank as victim"),
    "induced_per_year": Text("From domino (per year)"),
    "total_per_year": Text("Total (per year)"),
    "probability_with_domino": Text("Class with domino"),
}
_RATIO = Text("Intensity over threshold")
_RATIO_COLOURS = ((2.0, "#f08080"), (1.0, "#fdc086"), (0.5, "#fff3b0"))


@once
def conflicts(assessment: Assessment) -> Table:
    """Where only contours are known, `intensity` is the threshold passed, and empty if none is."""
    table, boundary = pairs(assessment), assessment.study.site.boundary
    table = table[table["conflict"]].reset_index(drop=True)
    return Table("domino", TITLE, conflict_frame(table, targets(assessment), assessment.phenomena, boundary), LABELS)


def conflict_frame(
    table: pd.DataFrame, found: Targets, phenomena: list[Phenomenon], boundary: shapely.Geometry | None
) -> pd.DataFrame:
    """A row for each of some pairs."""
    sources, at = [phenomena[rank] for rank in table["phenomenon"]], table["target"].to_numpy()
    protection = np.array(found.protections, object)[at]
    shielded = found.time_to_failure(table["intensity"].to_numpy(), at, protected=True)
    return pd.DataFrame(
        {
            "scenario": [phenomenon.scenario.id for phenomenon in sources],
            "source": [phenomenon.equipment.id for phenomenon in sources],
            "target": [found.equipment[rank].id for rank in at],
            "effect": table["effect"],
            "intensity": table["intensity"].where(table["intensity"] > 0),
            "unit": table["effect"].map({name: effect.unit for name, effect in EFFECTS.items()}),
            **{column: table[column] for column in ("threshold", "engulfed", "exact", "time_to_failure_s")},
            "fire_duration_s": table["duration_s"].where(table["effect"] != "overpressure"),
            "escalation_probability": table["chance"],
            "protection": protection,
            "protected_time_s": np.where((protection != "") & table["time_to_failure_s"].notna(), shielded, np.nan),
            "spacing_m": table["gap_m"],
            "required_spacing_m": table["clear_gap_m"],
            "on_site": shapely.intersects(boundary, found.shapes)[at] if boundary else None,
            "source_name": [phenomenon.equipment.name for phenomenon in sources],
            "target_name": [found.equipment[rank].name for rank in at],
        }
    )


@once
def ranking_table(assessment: Assessment) -> Table:
    frame, names = ranking(assessment), {item.id: item.name for item in assessment.study.equipment}
    frame.insert(1, "equipment_name", frame["equipment"].map(names))
    return Table("domino_ranking", Text("Domino ranking"), frame, LABELS)


@once
def matrix(assessment: Assessment) -> pd.DataFrame:
    """Sources × targets: the greatest intensity over threshold, and at least 1 for a conflict; NaN out of reach."""
    table, equipment = pairs(assessment), assessment.study.equipment
    ranks = {item: rank for rank, item in enumerate(equipment)}
    rows = np.array([ranks[p.equipment] for p in assessment.phenomena], int)[table["phenomenon"]]
    columns = np.array([ranks[item] for item in targets(assessment).equipment], int)[table["target"]]
    ratios = np.maximum(table["intensity"] / table["threshold"], table["conflict"] * 1.0).where(lambda ratio: ratio > 0)
    frame = ratios.groupby([rows, columns]).max().dropna().unstack()
    distinct = len({item.name for item in equipment}) == len(equipment)
    names = {rank: item.name if distinct else item.id for item, rank in ranks.items()}
    return frame.rename(index=names, columns=names).sort_index().sort_index(axis=1)


def _chains(assessment: Assessment) -> Table:
    frame = chain_frame(network(assessment), chain_chances(assessment), assessment.phenomena)[2]
    return Table("domino_chains", Text("Domino chains"), frame, LABELS)


def chain_frame(
    net: Network, chances: Chances, phenomena: list[Phenomenon]
) -> tuple[np.ndarray, np.ndarray, pd.DataFrame]:
    """The ranks of each row's start and target, and the rows."""
    line, ids = timeline(net), np.array([item.id for item in net.targets.equipment], object)
    start, target = np.nonzero(line.order * ~net.targets.bund)
    order = np.lexsort([line.order[start, target], line.time[start, target], start])
    start, target = start[order], target[order]
    sources, parent = (np.array([p.equipment.id for p in phenomena], object)[start], line.parent[start, target])
    columns = {
        "scenario": np.array([p.scenario.id for p in phenomena], object)[start],
        "source": sources,
        "target": ids[target],
        "order": line.order[start, target],
        "via": np.where(parent < 0, sources, ids[parent]),
        "time_s": line.time[start, target],
        "escalation_probability": chances.chance[start, target],
        "standard_error": chances.error[start, target],
    }
    return start, target, pd.DataFrame(columns)


def _tables(assessment: Assessment) -> Iterator[Table]:
    yield conflicts(assessment)
    if len(reached := in_range(assessment)):
        labels = LABELS | {"range_m": Text("Range of fragments (m)")}
        yield Table("domino_fragments", Text("Within range of fragments"), reached, labels)
    if not (ratios := matrix(assessment)).empty:

        def colour(column: str, value: object) -> str | None:
            return next((fill for least, fill in _RATIO_COLOURS if isinstance(value, float) and value >= least), None)

        corner = "source \\ target"
        frame = ratios.rename_axis(corner).reset_index()
        labels = {str(name): verbatim(str(name)) for name in ratios} | {corner: _RATIO + Text(" (source ↓ →)")}
        yield Table("domino_matrix", Text("Domino matrix"), frame, labels, colours=colour)
    if not conflicts(assessment).frame.empty:
        yield ranking_table(assessment)
        yield _chains(assessment)
        rows = [
            (
                i.phenomenon.scenario.id,
                i.phenomenon.equipment.id,
                i.own,
                i.induced,
                i.own + i.induced,
                i.phenomenon.probability,
                i.probability,
            )
            for i in with_domino(assessment)
        ]
        columns = ["scenario", "equipment", "frequency_per_year", "induced_per_year", "total_per_year", "probability"]
        frame = pd.DataFrame(rows, columns=[*columns, "probability_with_domino"])
        yield Table("domino_frequencies", Text("Frequencies with domino"), frame, LABELS)


def _layers(assessment: Assessment) -> Iterator[Layer]:
    if not (frame := conflicts(assessment).frame).empty:
        centres = {item.id: (item.centre.x, item.centre.y) for item in assessment.study.equipment}
        lines = shapely.linestrings(
            [[centres[a], centres[b]] for a, b in zip(frame["source"], frame["target"], strict=True)]
        )
        yield Layer("domino", TITLE, located_frame(assessment, frame, lines), LABELS, column="effect", symbols=SYMBOLS)


def _figures(assessment: Assessment) -> Iterator[Figure]:
    ratios = matrix(assessment)

    def draw(figure: "matplotlib.figure.Figure", language: Language) -> None:
        from matplotlib.colors import BoundaryNorm, ListedColormap

        axes, colours = figure.subplots(), ListedColormap(["#deebf7", "#9ecae1", "#fd8d3c", "#e31a1c", "#67000d"])
        image = axes.imshow(
            ratios, cmap=colours, norm=BoundaryNorm([0, 0.5, 1, 2, 4, 1e9], 5), aspect="auto", interpolation="none"
        )
        for axis, names, turn in ((axes.xaxis, ratios.columns, 90), (axes.yaxis, ratios.index, 0)):
            step = -(-len(names) // 70)
            size = min(9, 330 / len(names[::step]))
            axis.set_ticks(
                range(0, len(names), step),
                [name[:20] for name in names[::step]],
                fontsize=size,
                rotation=turn,
                parse_math=False,
            )
        axes.set(xlabel=LABELS["target"](language), ylabel=LABELS["source"](language))
        axes.tick_params(length=0)
        figure.colorbar(image, ticks=[0.5, 1, 2, 4], shrink=0.6, label=_RATIO(language))

    if not ratios.empty:
        side = float(np.clip(8 + 0.25 * max(ratios.shape), 10, 19))
        yield Figure("domino", TITLE, draw, (side + 2, side))


@once
def strongest_links(assessment: Assessment) -> pd.DataFrame:
    """One conflict for each source, target and effect, the worst first. `local` leaves out what a fireball covers."""
    frame = conflicts(assessment).frame
    frame = frame.assign(ratio=(frame["intensity"] / frame["threshold"]).fillna(1))
    frame["local"] = (frame["effect"] != "thermal_dose") & ~(frame["fire_duration_s"] < 120)
    frame = frame.sort_values(["local", "escalation_probability", "ratio"], ascending=False, kind="stable")
    frame = frame.drop_duplicates(["source", "target", "effect"])
    items = {item.id: item for item in assessment.study.equipment}
    # From a bund's centre, an arrow would seem to come from the tank that stands there.
    origins = frame["source"].map(
        {name: i.geometry.boundary if i.kind == "bund" and i.geometry.area else i.centre for name, i in items.items()}
    )
    ends = frame["target"].map({name: item.centre for name, item in items.items()})
    x, y = shapely.get_coordinates(shapely.shortest_line(origins.to_numpy(object), ends.to_numpy(object)))[::2].T
    return frame.assign(x=x, y=y)


def overview_links(assessment: Assessment) -> pd.DataFrame:
    """The likeliest threat to each target from a neighbour: as many arrows as targets, at most."""
    links = strongest_links(assessment)
    kinds = {item.id: item.kind for item in assessment.study.equipment}
    apart = links[links["local"] & ~(links["engulfed"] & (links["source"].map(kinds) == "bund"))]
    return (links if apart.empty else apart).drop_duplicates("target")


OVERVIEW = Text(
    "Arrows show the likeliest threat to each target from a neighbour; bund fires around it and fireballs "
    "are not drawn."
)


def _addons(assessment: Assessment) -> Iterator[Addon]:
    if (links := strongest_links(assessment)).empty:
        return
    columns = [
        "source",
        "target",
        "effect",
        "intensity",
        "exact",
        "engulfed",
        "time_to_failure_s",
        "required_spacing_m",
        "x",
        "y",
    ]
    words = {key: LABELS[key] for key in ("threatens", "threatened_by", "engulfed")} | {
        "overview": OVERVIEW,
        "hint": Text("Click a piece of equipment to see all its conflicts."),
        "all": Text("Back to the overview"),
        "time": Text("Fails in"),
        "clear": Text("Clear at"),
    }
    data = {
        "title": TITLE,
        "columns": columns,
        "links": links[columns].round(2).to_numpy(object),
        "overview": np.flatnonzero(links.index.isin(overview_links(assessment).index)),
        "symbols": {effect: symbol_data(symbol) for effect, symbol in SYMBOLS.items()},
        "units": {name: effect.unit for name, effect in EFFECTS.items()} | {"thermal_dose": Text("dose")},
        "words": words,
    }
    yield Addon("domino.js", data)


def _summary(assessment: Assessment) -> Iterator[Text]:
    if not (frame := conflicts(assessment).frame).empty:
        ranks = ranking_table(assessment).frame
        line = Text.plural(
            "Domino: {n} conflict; worst spreader {name}",
            "Domino: {n} conflicts; worst spreader {name}",
            len(frame),
            name=ranks["equipment_name"].iloc[0],
        )
        if (cuts := ranks["deluge_cuts"].fillna(0)).max() > 0:
            name = ranks["equipment_name"][cuts.idxmax()]
            line += Text("; a deluge on {name} cuts the most chains ({n})", name=name, n=cuts.max())
        yield line


TOPIC = Topic(50, tables=_tables, layers=_layers, figures=_figures, addons=_addons, summary=_summary)
