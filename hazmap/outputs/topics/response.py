"""The foam and the water of each fire, and the fire that sizes the site's stocks."""

from collections.abc import Iterator

import pandas as pd

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.emergency.firefighting import crew_lines, responses
from hazmap.outputs.products import Table, Topic
from hazmap.text import COLON, Text, joined, upward

TITLE = Text("Fire-fighting")
LABELS = {
    "solution_l_min": Text("Foam solution (L/min)"),
    "cooling_l_min": Text("Cooling (L/min)"),
    "duration_s": Text("Duration (s)"),
    "concentrate_m3": Text("Concentrate (m³)"),
    "water_m3": Text("Water, cooling included (m³)"),
    "rate_l_m2_min": Text("Rate (L/m²/min)"),
    "basis": Text("Basis"),
    "cooled": Text("To cool"),
    "crew_line_m": Text("Limit for crews, from the edge (m)"),
    "sizes": Text("Sizes the site's"),
}
_STOCKS = {"concentrate_m3": Text("concentrate"), "water_m3": Text("water"), "flow": Text("pumps")}


def _frame(assessment: Assessment) -> pd.DataFrame:
    rows = []
    for one in responses(assessment):
        item, lines = one.phenomenon.equipment, list(crew_lines(one.phenomenon, assessment).values())
        rows.append(
            {"scenario": one.phenomenon.scenario.id, "equipment": item.id}
            | {key: getattr(one, key) for key in ("solution_l_min", "cooling_l_min", "duration_s")}
            | {"concentrate_m3": one.needs.concentrate}
            | {key: getattr(one, key) for key in ("water_m3", "area_m2", "rate_l_m2_min", "basis")}
            | {"cooled": "; ".join(other.name for other in one.cooled), "equipment_name": item.name}
            | {"crew_line_m": lines[0].reach_beyond(item.geometry) if lines else float("nan")}
        )
    return pd.DataFrame(rows).astype({"cooling_l_min": float})


def _greatest(frame: pd.DataFrame) -> pd.Series:
    """The row that sizes each stock."""
    return frame.assign(flow=frame["solution_l_min"] + frame["cooling_l_min"])[list(_STOCKS)].idxmax()


def _tables(assessment: Assessment) -> Iterator[Table]:
    if responses(assessment):
        rows = _greatest(frame := _frame(assessment))
        frame["sizes"] = [joined(", ", (_STOCKS[key] for key in rows.index[rows == row])) for row in frame.index]
        yield Table("response", TITLE, frame, LABELS)


def stocks(assessment: Assessment) -> Text:
    """The most of each that one fire takes, and which."""
    fires = responses(assessment)
    most, wettest = max(fires, key=lambda one: one.needs.concentrate), max(fires, key=lambda one: one.water_m3)
    fastest = max(fires, key=lambda one: one.solution_l_min + one.cooling_l_min)
    return Text(
        "{concentrate:,} m³ of concentrate ({first}), {water:,} m³ of water ({second}) and {flow:,} m³/h ({third})",
        concentrate=upward(10 * most.needs.concentrate) / 10,
        first=most.phenomenon.label,
        water=upward(wettest.water_m3),
        second=wettest.phenomenon.label,
        flow=upward(0.06 * (fastest.solution_l_min + fastest.cooling_l_min)),
        third=fastest.phenomenon.label,
    )


def _summary(assessment: Assessment) -> Iterator[Text]:
    if responses(assessment):
        yield TITLE + COLON + stocks(assessment)


TOPIC = Topic(62, tables=_tables, summary=_summary)
