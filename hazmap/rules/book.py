"""Rules as cited data. Each is a table of a file in data/, which a study's `[rules.<name>]` may override."""

import importlib
import pkgutil
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any, Generic, TypeVar

from hazmap.errors import InputError, Problems, suggest
from hazmap.marks import Mark, Source
from hazmap.schema import Schema, parse
from hazmap.text import SEMICOLON, Text, Worded, verbatim

DATA = Path(__file__).with_name("data")
S = TypeVar("S", bound=Schema)

_DECLARED: dict[str, "Rule[Any]"] = {}


@dataclass(frozen=True)
class Cited(Generic[S]):
    """A rule's values, and where they come from."""

    values: S
    source: Source
    overridden: bool = False


class Rule(Generic[S]):
    """Declares that table `a.b` of data/a.toml follows a schema. Declare it in a module of this package.

    Beside its values the table holds `about = { en, source, mark }`.
    """

    def __init__(self, name: str, schema: type[S]) -> None:
        self.name, self.schema = name, schema
        _DECLARED[name] = self

    def load(self, override: Mapping[str, Any]) -> Cited[S]:
        parts = self.name.split(".")
        table = dict(reduce(lambda data, key: data[key], parts, read_data(DATA / f"{parts[0]}.toml")))
        about = table.pop("about")
        subject, mark = Text(about["en"]), Mark(about["mark"])
        changed = {key: value for key, value in override.items() if key != "source"}
        values = parse(self.schema, _merged(table, changed))
        if not changed:
            return Cited(values, Source(subject, about["source"], mark))
        citation = verbatim(f"{override.get('source', f'[rules.{self.name}]')} ({', '.join(changed)})")
        if kept := table.keys() - changed.keys():  # what the study leaves keeps its own source and mark
            citation += SEMICOLON + Text(about["source"]) + f" ({', '.join(sorted(kept))})"
        weak = bool(kept) and mark != Mark.CHECKED
        return Cited(values, Source(subject, Worded(citation), mark if weak else Mark.STUDY), overridden=True)


class Rules:
    """Every rule, with a study's overrides checked and applied: `rules[RULE].values`."""

    def __init__(self, overrides: Mapping[str, Any] | None = None) -> None:
        for module in pkgutil.iter_modules([str(DATA.parent)]):
            if module.name != DATA.name:
                importlib.import_module(f"{__package__}.{module.name}")
        self._loaded: dict[str, Cited[Any]] = {}
        problems = Problems()
        for name, override in _flatten(overrides or {}):
            with problems.collect(place=f"rules.{name}"):
                if name not in _DECLARED:
                    raise InputError("unknown rule", suggest(name, _DECLARED))
                if not isinstance(override, Mapping):
                    raise InputError(
                        "a rule is a table of values", Text("Write its keys under [rules.{name}].", name=name)
                    )
                self._loaded[name] = _DECLARED[name].load(override)
        problems.raise_if_any()

    def __getitem__(self, rule: Rule[S]) -> Cited[S]:
        if rule.name not in self._loaded:
            self._loaded[rule.name] = rule.load({})
        return self._loaded[rule.name]


@cache
def read_data(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _flatten(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tables.items():
        name = prefix + key
        if isinstance(value, Mapping) and any(known.startswith(f"{name}.") for known in _DECLARED):
            yield from _flatten(value, f"{name}.")
        else:
            yield name, value


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged
