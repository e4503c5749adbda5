"""A first study as one workbook, with drop-down lists."""

from pathlib import Path
from typing import Any

import pandas as pd

from hazmap.models import registry
from hazmap.outputs.starter.toml_file import toml
from hazmap.rules.substances import Substances
from hazmap.study.layers import Layers
from hazmap.study.site import KINDS

_LAYER = ["path", "layer", "where", "crs", "attributes"]
_SCENARIO = ["id", "model", "method", "equipment", "probability", "kinetics", "effect", "sels_m", "sel_m", "sei_m"]
_HELP = [
    "One row is one entry; headings are the keys of a study file. Add a column for any other input (`hazmap models`).",
    "equipment: give lon and lat in degrees, or name a GIS layer in the sheet `layers`. The two tanks are invented.",
    "scenario: `equipment` is an id, a pattern such as T*, or several with semicolons between them.",
    "Run it with: hazmap run study.xlsx",
    "",
    "Une ligne par entrée ; les en-têtes sont les clés d'une étude. Ajoutez une colonne pour toute autre donnée.",
    "equipment : donnez lon et lat en degrés, ou une couche SIG dans la feuille `layers`. Les deux bacs sont inventés.",
    "scenario : `equipment` est un identifiant, un motif comme T*, ou plusieurs séparés par des points-virgules.",
    "Pour lancer le calcul : hazmap run study.xlsx",
]


def _rows(columns: list[str], entries: list[dict[str, Any]]) -> list[list[Any]]:
    keys = list(dict.fromkeys([*columns, *(key for entry in entries for key in entry)]))
    cells = [[entry.get(key) for key in keys] for entry in entries]
    return [keys, *([toml(cell) if isinstance(cell, dict | list) else cell for cell in row] for row in cells)]


def write_study(
    path: Path,
    name: str,
    layers: dict[str, list[dict[str, Any]]],
    scenarios: list[dict[str, Any]],
    table: pd.DataFrame | None,
) -> None:
    """`table` is the equipment itself if there is no layer, and else its attributes."""
    import xlsxwriter

    entries = [{"role": role} | entry for role, own in layers.items() for entry in own]
    entries += [{"role": role} for role in ("boundary", "buildings", "roads", "population") if role not in layers]
    listed = {} if table is None else {"attributes" if layers else "equipment": table}
    sheets: dict[str, list[list[Any]]] = {
        "help": [[line] for line in _HELP],
        "study": [["key", "value"], ["format", 1], ["name", name], ["language", "fr"], ["crs", None]],
        "layers": _rows(["role", *_LAYER], entries),
        **{
            title: [list(own), *own.astype(object).where(own.notna(), None).to_numpy().tolist()]
            for title, own in listed.items()
        },
        "weather": [["id", "stability", "wind_speed_ms", "wind_from_deg", "air_temperature_c"], ["D5", "D", 5]],
        "scenario": _rows(_SCENARIO, scenarios),
        "places": [["name", "kind", "capacity", "lon", "lat"]],
    }
    choices = {
        "model": [model.name for model in registry.every()],
        "substance": [substance.id for substance in Substances()],
        "role": list(Layers.model_fields),
        "kind": list(KINDS),
        "roof": ["fixed", "floating"],
        "stability": list("ABCDEF"),
        "probability": list("ABCDE"),
        "kinetics": ["fast", "slow"],
        "effect": ["overpressure", "thermal", "thermal_dose", "toxic"],
    }
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#2b3a4a"})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, 12, 120 if title == "help" else 20)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, heading if number == 0 and title != "help" else None)
            for column, key in enumerate(rows[0]):
                if key in choices and title != "places":
                    letter = chr(ord("A") + list(choices).index(key))
                    cells = f"=lists!${letter}$1:${letter}${len(choices[key])}"
                    sheet.data_validation(
                        1, column, 2000, column, {"validate": "list", "source": cells, "error_type": "warning"}
                    )
        lists = book.add_worksheet("lists")
        for column, values in enumerate(choices.values()):
            lists.write_column(0, column, values)
        lists.hide()
