"""A whole study as one workbook: it gives the same keys as a study file."""

import re
import tomllib
from pathlib import Path
from typing import Any

from hazmap.errors import InputError, located
from hazmap.io.headers import Headers
from hazmap.io.layout import headed
from hazmap.io.numbers import Measured, Uncalculated
from hazmap.io.sheets import Sheet, read_sheets
from hazmap.io.tables import normalised
from hazmap.study.equipment import is_empty
from hazmap.study.layers import LayerSpec
from hazmap.study.spec import Scenario
from hazmap.study.weather import Weather
from hazmap.text import fold

_SHEETS = {
    "study": "etude",
    "layers": "couches",
    "equipment": "equipements equipement",
    "places": "lieux",
    "weather": "meteo",
    "scenario": "scenarios",
    "substance": "substances produits",
    "lopa": "",
    "event_tree": "",
}
_KEYS = ("key", "value", "role", *LayerSpec.model_fields, *Weather.model_fields, *Scenario.model_fields)
_ALIASES = {
    "key": "cle",
    "value": "valeur",
    "model": "modele",
    "method": "methode",
    "weather": "meteo",
    "path": "chemin fichier",
}
_LISTS = ("equipment", "weather", "compare", "frequency_from", "aliases")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")


def workbook_keys(path: Path) -> dict[str, Any]:
    """A row of a sheet is an entry of the table of that name. Other sheets are left for layers and attributes."""
    names = {spelling: name for name, others in _SHEETS.items() for spelling in (name, *others.split())}
    sheets = {names[fold(sheet.name)]: sheet for sheet in read_sheets(path) if fold(sheet.name) in names}
    if "scenario" not in sheets:
        raise InputError("the workbook has no sheet `scenario`", "Start from `hazmap init DIR --xlsx`.", path)
    keys: dict[str, Any] = {"layers": {}}
    for name, sheet in sheets.items():
        with located(path, f"sheet {sheet.name!r}"):
            rows = _rows(sheet)
            if name in ("equipment", "places") and rows:
                keys["layers"].setdefault(name, []).append({"path": path.name, "sheet": sheet.name})
            elif name == "study":
                for row in (row for row in rows if "value" in row):
                    _set(keys, str(row.get("key")), row["value"])
            elif name == "layers":
                for row in (row for row in rows if row.keys() - {"role", "help"}):
                    entry = {key: value for key, value in row.items() if key not in ("role", "help")}
                    keys["layers"].setdefault(str(row.get("role")), []).append(entry)
            elif rows:
                keys[name] = rows
    for entries in keys["layers"].values():  # a sheet that `layers` names, to give it a crs, is read once
        if own := [entry for entry in entries if entry.get("path") == path.name]:
            named = {entry.get("sheet") for entry in own if len(entry) > 2}
            entries[:] = [
                entry for entry in entries if not (entry in own and len(entry) == 2 and entry.get("sheet") in named)
            ]
    return keys


def _rows(sheet: Sheet) -> list[dict[str, Any]]:
    if not any(cell is not None for row in sheet.rows for cell in row):
        return []
    headers = Headers(_KEYS, _ALIASES)
    table = normalised(headed(sheet, headers), headers)
    return [
        {key: _value(key, cell) for key, cell in row.items() if not is_empty(cell)} for row in table.to_dict("records")
    ]


def _value(key: str, cell: Any) -> Any:
    """A cell that opens with a bracket or a brace is TOML; a list may also be written with semicolons."""
    if isinstance(cell, Uncalculated):
        raise cell.refusal()
    if isinstance(cell, Measured):
        return float(cell) / (100 if cell.unit == "%" and not key.endswith("_pct") else 1)
    if isinstance(cell, str) and key not in ("id", "name") and re.fullmatch(r"(?s)[\[{].*[\]}]", cell):
        try:
            return tomllib.loads(f"value = {cell}")["value"]
        except tomllib.TOMLDecodeError as error:
            raise InputError(
                f"{cell!r} is not understood ({error})", 'Write as in { kind = "tank" } or [300, 170].', place=key
            ) from None
    if isinstance(cell, str) and key in _LISTS and ";" in cell:
        return [part.strip() for part in cell.split(";") if part.strip()]
    return cell


def _set(keys: dict[str, Any], dotted: str, value: Any) -> None:
    *tables, last = dotted.split(".")
    for name in tables:
        keys = keys.setdefault(name, {})
        if not isinstance(keys, dict):
            break
    if not isinstance(keys, dict) or last in keys:
        raise InputError(f"the key {dotted!r} is given twice", "Keep one row.")
    keys[last] = value
