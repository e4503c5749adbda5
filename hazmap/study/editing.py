"""A study file as a document that keeps its comments and its order when it is changed."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT

from hazmap.study.reading import toml_text


def document(path: Path) -> tomlkit.TOMLDocument:
    return tomlkit.parse(toml_text(path))


def item(value: Any) -> Any:
    """With its tables on one line."""
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: item(part) for key, part in value.items()})
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(item, value))
        return array
    return value


def append(keys: Any, table: str, entry: Mapping[str, Any]) -> None:
    """One more [[table]], or one more item if the file writes them as a list."""
    if not isinstance(keys.setdefault(table, tomlkit.aot()), AoT):
        keys[table].append(item(entry))
        return
    section = tomlkit.table()
    section.update({key: item(value) for key, value in entry.items()})
    keys[table].append(section)
    section.trivia.indent = "\n"


def replace_file(path: Path, content: bytes) -> None:
    """At any instant the file is whole: the old one or the new."""
    handle, draft = tempfile.mkstemp(prefix=".hazmap-", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
