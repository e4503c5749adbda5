"""A first study as a commented TOML file."""

import json
from collections.abc import Sequence
from typing import Any

from hazmap.text import Language, Text

_OTHERS = {
    "boundary": "fence.geojson",
    "buildings": "BATIMENT.shp",
    "roads": "TRONCON_DE_ROUTE.shp",
    "population": "carreaux.gpkg",
    "places": "places.csv",
    "parcels": "parcelles.json",
}
_HEAD = Text(
    "A hazmap study. Paths are relative to this file. Check it with `hazmap check`, then run it with `hazmap run`."
)
_COMMENTS = {
    "language": Text("fr or en: of maps, reports and messages"),
    "# crs": Text("of exported layers; by default the equipment's, or its UTM zone"),
    "[layers]": Text("only the equipment is required"),
    "# boundary": Text("what lies inside it is not counted"),
    "# [[weather]]": Text("with none: F at 3 m/s and D at 5 m/s"),
    "# wind_from_deg": Text("left out: zones are the envelope over all directions"),
    "model": Text("`hazmap models` lists the models and their inputs"),
    **dict.fromkeys(("probability", "# probability"), Text("A to E, or frequency_per_year: yours to justify")),
    "table": Text("read at each run: edit it there"),
}
_CHOICE = Text("an id, a pattern, a list, or attributes")
_WEATHER = ["", "# [[weather]]", '# id = "F3"', '# stability = "F"', "# wind_speed_ms = 3", "# wind_from_deg = 270"]


def toml(value: Any) -> str:
    """
    >>> print(toml([{"path": "é.csv", "phenomena": True}]))
    [{ path = "é.csv", phenomena = true }]
    """
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(part)}" for key, part in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def study_text(
    head: dict[str, Any],
    layers: dict[str, list[dict[str, Any]]],
    scenarios: list[dict[str, Any]],
    notes: list[Text],
    language: Language,
    later: Sequence[dict[str, Any]] = (),
) -> str:
    def commented(lines: list[str], comments: dict[str, Text]) -> list[str]:
        keyed = ((line, comments.get(line.partition(" = ")[0])) for line in lines)
        return [f"{line:32} # {comment(language)}" if comment else line for line, comment in keyed]

    lines = [f"# {_HEAD(language)}", *(f"{key} = {toml(value)}" for key, value in head.items())]
    lines += ['# crs = "EPSG:2154"', "", "[layers]"]
    for role, entries in layers.items():
        written = [toml(entry["path"] if len(entry) == 1 else entry) for entry in entries]
        lines += (
            [f"{role} = {written[0]}"] if len(written) == 1 else [f"{role} = [", *(f"  {w}," for w in written), "]"]
        )
    lines += [f"# {role} = {toml(example)}" for role, example in _OTHERS.items() if role not in layers]
    lines += [f"# {' '.join(note(language).split())}" for note in notes]
    lines += _WEATHER if any(scenario["model"] != "distances" for scenario in scenarios) else []
    lines = commented(lines, _COMMENTS)
    for scenario in [*scenarios, *later]:
        keys = [f"{key} = {'…' if value is None else toml(value)}" for key, value in scenario.items()]
        keys += ['# probability = "…"'] * scenario.keys().isdisjoint(("probability", "table"))
        own = ["[[scenario]]", *commented(keys, _COMMENTS | {"equipment": _CHOICE})]
        lines += ["", *(f"# {line.removeprefix('# ')}" if scenario in later else line for line in own)]
    return "\n".join(lines) + "\n"
