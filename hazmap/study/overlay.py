"""A layer of edits, laid over the equipment of other layers, which are then never rewritten."""

import pandas as pd

from hazmap.errors import InputError
from hazmap.journal import Journal
from hazmap.study.equipment import is_empty
from hazmap.text import Text, fold

_EDITED = Text("A layer of edits changes or removes this equipment: its position in its own layer is no longer read.")


def overlaid(own: pd.DataFrame, edits: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    """A feature gives its geometry and its filled cells to the equipment of its id, or is a new piece.

    `removed` takes that equipment away, and `cleared` lists attributes to empty, with semicolons between them.
    """
    rows = {row["id"]: row for row in own.to_dict("records")}
    for edit in edits.drop(columns="source_file").to_dict("records"):
        cells = {key: value for key, value in edit.items() if not is_empty(value)}
        if (name := cells.get("id")) is None:
            raise InputError("an edit has no id", "Give each its own.", edits["source_file"].iloc[0])
        if name in set(own["id"]):
            journal.assume("equipment-edited", _EDITED, name)
        cleared = str(cells.pop("cleared", "")).split(";")
        if fold(str(cells.pop("removed", ""))) in ("true", "1", "1_0", "yes", "oui"):
            rows.pop(name, None)
        else:
            rows[name] = {key: value for key, value in rows.get(name, {}).items() if key not in cleared} | cells
            rows[name].setdefault("name", name)
    if not rows:
        raise InputError("the edits remove all the equipment", "Keep some.", edits["source_file"].iloc[0])
    table = pd.DataFrame(list(rows.values()))
    return table[list(dict.fromkeys(["id", "name", "kind", *table]))]
