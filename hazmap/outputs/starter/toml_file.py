"""A first study as a commented TOML file."""

import json
from typing import Any

_OTHERS = {
    "boundary": '"fence.geojson"     # what lies inside it is not counted',
    "buildings": '"BATIMENT.shp"',
    "roads": '"TRONCON_DE_ROUTE.shp"',
    "population": '"carreaux.gpkg"',
    "places": '"schools.csv"',
    "parcels": '"parcelles.json"',
}
_HEAD = """\
# A hazmap study. Paths are relative to this file. Check it with `hazmap check`, then run it with `hazmap run`.
format = 1
name = {name}
language = "fr"                  # or "en": the language of maps and reports
# crs = "EPSG:2154"              # of exported layers; by default the equipment's, or its UTM zone

[layers]                         # only equipment is required
"""
_WEATHER = """
[[weather]]                      # with none: F at 3 m/s and D at 5 m/s
id = "D5"
stability = "D"
wind_speed_ms = 5
# wind_from_deg = 270            # left out: zones are the envelope over all directions
"""
_COMMENTS = {
    "model": "`hazmap models` lists the models and their inputs",
    "equipment": "an id, a pattern, a list, or attributes",
    "probability": "A to E, or frequency_per_year: yours to justify",
    "table": "read at each run: edit it there",
}


def toml(value: Any) -> str:
    """
    >>> print(toml([{"path": "é.csv", "phenomena": True}]))
    [{ path = "é.csv", phenomena = true }]
    """
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(part)}" for key, part in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def study_text(
    name: str, layers: dict[str, list[dict[str, Any]]], scenarios: list[dict[str, Any]], notes: list[str]
) -> str:
    lines = []
    for role, entries in layers.items():
        written = [toml(entry["path"] if len(entry) == 1 else entry) for entry in entries]
        lines += (
            [f"{role} = {written[0]}"] if len(written) == 1 else [f"{role} = [", *(f"  {w}," for w in written), "]"]
        )
    lines += [f"# {role} = {example}" for role, example in _OTHERS.items() if role not in layers]
    lines += [f"# {' '.join(note.split())}" for note in notes]
    lines += [_WEATHER.rstrip()] if any(scenario["model"] != "distances" for scenario in scenarios) else []
    for scenario in scenarios:
        lines += ["", "[[scenario]]"]
        for key, value in scenario.items():
            line = f"{key} = {toml(value)}"
            lines.append(f"{line:32} # {_COMMENTS[key]}" if key in _COMMENTS else line)
    return _HEAD.format(name=toml(name)) + "\n".join(lines) + "\n"
