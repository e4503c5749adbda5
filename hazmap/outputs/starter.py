"""A first study to edit: a commented file or a workbook, blank or drafted from a layer of tanks."""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd

from hazmap.errors import InputError
from hazmap.journal import Journal
from hazmap.models import registry
from hazmap.outputs.folder import new_file
from hazmap.outputs.products import Table
from hazmap.outputs.spreadsheets import write_csv
from hazmap.rules.substances import Substances
from hazmap.schema import parse
from hazmap.study.layers import Layers
from hazmap.study.site import KINDS, load_site
from hazmap.text import Text

_COLUMNS = ["id", "name", "kind", "roof", "substance", "diameter_m", "height_m", "liquid_height_m"]
_INVENTED = [
    ["T1", "Invented tank 1", "tank", "fixed", "gasoline", 20, 12, 10, 2.0, 47.0],
    ["T2", "Invented tank 2", "tank", "fixed", "diesel", 20, 12, 10, 2.0005, 47.0],
]
_STUDY = """\
# A hazmap study. Paths are relative to this file. Check it with `hazmap check`, then run it with `hazmap run`.
format = 1
name = {name}
language = "fr"                  # or "en": the language of maps and reports
# crs = "EPSG:2154"              # of exported layers; by default the equipment's, or its UTM zone

[layers]                         # only equipment is required
equipment = {equipment}
# boundary = "fence.geojson"     # what lies inside it is not counted
# buildings = "BATIMENT.shp"
# roads = "TRONCON_DE_ROUTE.shp"
# population = "carreaux.gpkg"
# places = "schools.csv"
# parcels = "parcelles.json"

[[weather]]                      # with none: F at 3 m/s and D at 5 m/s
id = "D5"
stability = "D"
wind_speed_ms = 5
# wind_from_deg = 270            # left out: zones are the envelope over all directions

[[scenario]]                     # `hazmap models` lists the models and their inputs
id = "explosion"
model = "tank_explosion"
equipment = {choice}             # an id, a pattern, a list, or attributes
probability = "E"                # A to E, or frequency_per_year: yours to justify

[[scenario]]
id = "fire"
model = "tank_fire"
equipment = {choice}
probability = "D"
"""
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


def init(folder: Path, *, xlsx: bool = False, layer: Path | None = None, crs: str | None = None) -> Path:
    """Write the study and return its path. From a layer, a table lists its tanks, with the attributes to fill in."""
    study, listing = folder / ("study.xlsx" if xlsx else "study.toml"), folder / "equipment.csv"
    for path in [study] if xlsx else [study, listing]:
        if path.exists():
            raise InputError("this file exists, and would be lost", "Choose another folder.", path)
    table, source, choice = pd.DataFrame(_INVENTED, columns=[*_COLUMNS, "lon", "lat"]), {}, '{ kind = "tank" }'
    if layer:
        source = {"path": str(layer.absolute())} | ({"crs": crs} if crs else {})
        equipment = load_site(parse(Layers, {"equipment": source}), folder, None, Journal()).equipment
        table = pd.DataFrame(equipment).reindex(columns=_COLUMNS)
        table["kind"] = table["kind"].replace("other", "tank") if (table["kind"] == "other").all() else table["kind"]
        same_drive = layer.absolute().drive == folder.absolute().drive
        source["path"] = Path(os.path.relpath(layer, folder) if same_drive else layer.absolute()).as_posix()
    with new_file(study) as draft:
        if xlsx:
            _workbook(draft, folder.resolve().name, table, source, choice)
        else:
            keys = ", ".join(
                f"{key} = {json.dumps(value)}" for key, value in (source | {"attributes": listing.name}).items()
            )
            entry = (
                f"{{ {keys} }}" if source else f'"{listing.name}"      # invented tanks: put yours, or name a GIS layer'
            )
            draft.write_text(
                _STUDY.format(name=json.dumps(folder.resolve().name), equipment=entry, choice=choice), encoding="utf-8"
            )
            write_csv(Table("equipment", Text("", ""), table), listing, "en")
    return study


def _workbook(path: Path, name: str, table: pd.DataFrame, source: dict[str, str], choice: str) -> None:
    import xlsxwriter

    own = (
        [["equipment", source["path"], None, None, source.get("crs"), '{ path = "study.xlsx", sheet = "attributes" }']]
        if source
        else []
    )
    scenarios = [
        ["explosion", "tank_explosion", None, choice, "E", "fast"],
        ["fire", "tank_fire", None, choice, "D", "fast"],
    ]
    sheets: dict[str, list[list[Any]]] = {
        "help": [[line] for line in _HELP],
        "study": [["key", "value"], ["format", 1], ["name", name], ["language", "fr"], ["crs", None]],
        "layers": [
            ["role", "path", "layer", "where", "crs", "attributes"],
            *own,
            ["boundary"],
            ["buildings"],
            ["roads"],
            ["population"],
        ],
        "attributes" if source else "equipment": [
            list(table),
            *table.astype(object).where(table.notna(), None).to_numpy().tolist(),
        ],
        "weather": [["id", "stability", "wind_speed_ms", "wind_from_deg", "air_temperature_c"], ["D5", "D", 5]],
        "scenario": [
            ["id", "model", "method", "equipment", "probability", "kinetics", "effect", "sels_m", "sel_m", "sei_m"],
            *scenarios,
        ],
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
