"""A risk register (HAZOP, FMEA, preliminary analysis), ranked on the study's grid and checked against its scenarios."""

import math
import re
from typing import Any

import pandas as pd

from hazmap.errors import InputError, Problems
from hazmap.io.numbers import is_blank, to_id
from hazmap.journal import Journal
from hazmap.rules.effects import probability_class
from hazmap.rules.severity import CLASSES, SEVERITIES
from hazmap.study.joins import load_table
from hazmap.study.reading import StudyData
from hazmap.text import Text, fold

_ALIASES = {
    "description": "evenement_redoute evenement danger hazard deviation mode_de_defaillance failure_mode "
    "consequence consequences",
    "equipment": "equipement noeud node element composant installation",
    "probability": "probabilite proba p likelihood occurrence frequence frequency f",
    "severity": "gravite g s severite",
    "scenario": "",
}
_SEVERITY_WORDS = {
    fold(word): code for code, name in SEVERITIES.items() for word in (name.en, name.fr, str(code), f"G{code}")
}
COLUMNS = ["row", "id", "equipment", "description", "probability", "severity", "scenario"]


def read_register(study: StudyData, journal: Journal) -> pd.DataFrame:
    """Its rows, with classes A to E, severities 1 to 5, and the ids of the equipment that they name."""
    if study.spec.risk_register is None:
        return pd.DataFrame(columns=COLUMNS)
    table = load_table(study.spec.risk_register, study.folder, journal, _ALIASES, "risk_register")
    path, problems, rows = table.attrs["path"], Problems(), []
    if "severity" not in table or not {"probability", "frequency_per_year"} & set(table):
        remedy = Text('Name them, as in columns = { probability = "P", severity = "G" }.')
        raise InputError("the register has no probability column, or no severity column", remedy, path)
    known = {fold(name): item.id for item in study.equipment for name in (item.name, item.id)}
    for number, cells in zip(table.index, table.to_dict("records"), strict=True):
        with problems.collect(path, Text("row {number}", number=number)):
            texts = {key: to_id(cells.get(key)) for key in ("id", "equipment", "description", "scenario")}
            if texts["equipment"] and fold(texts["equipment"]) not in known:
                text = Text("The register names equipment that the site does not have.")
                journal.warn("register-equipment", text, texts["equipment"])
            texts["equipment"] = known.get(fold(texts["equipment"]), texts["equipment"])
            rows.append(
                {
                    "row": number,
                    **texts,
                    "probability": _class(cells, study, journal),
                    "severity": _severity(cells["severity"]),
                }
            )
    problems.raise_if_any()
    return pd.DataFrame(rows, columns=COLUMNS)


def _class(cells: dict[Any, Any], study: StudyData, journal: Journal) -> str:
    written = to_id(cells.get("probability")).upper()
    if written in tuple(CLASSES):
        return written
    if rank := re.fullmatch(r"[PF]?([1-5])", written):
        text = Text("In the register, probabilities 1 to 5 are classes E to A.")
        journal.assume("register-scale", text)
        return CLASSES[int(rank[1]) - 1]
    frequency = (
        pd.to_numeric(written.replace(",", "."), errors="coerce")
        if written
        else cells.get("frequency_per_year", math.nan)
    )
    if not 0 < frequency < 1:
        raise InputError(
            Text("the probability {written!r} is not understood", written=written),
            "Write A to E, 1 to 5, or a yearly frequency under 1.",
        )
    return probability_class(study.rules, frequency)


def _severity(cell: Any) -> int:
    if is_blank(cell) or fold(to_id(cell)) not in _SEVERITY_WORDS:
        raise InputError(
            Text("the severity {cell!r} is not understood", cell=to_id(cell)), "Write 1 to 5, or modéré to désastreux."
        )
    return _SEVERITY_WORDS[fold(to_id(cell))]
