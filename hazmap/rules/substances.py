"""The substance table: the files of data/substances/, extended by a study's `[[substance]]`.

A file declares the properties that it brings (`[properties]`: name = kind), then gives each substance its names and
groups of values, each group with its source and mark. Several files may add to one substance.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from hazmap.errors import InputError, Problems, suggest
from hazmap.locales import languages
from hazmap.marks import Mark, Source
from hazmap.rules.book import DATA, read_data
from hazmap.rules.mixtures import still_true, with_parts
from hazmap.rules.properties import PROPERTIES
from hazmap.schema import listed
from hazmap.text import Text, Worded, fold, joined, verbatim


@dataclass(frozen=True)
class Substance:
    """Properties by name, each with its (citation, mark)."""

    id: str
    name: Text
    aliases: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    origins: Mapping[str, tuple[str, Mark]] = field(default_factory=dict)

    parts: tuple[tuple["Substance", float], ...] = ()
    """Of a mixture or a stand-in: its pure components, each with its mole fraction."""

    @property
    def taken_as(self) -> str:
        """The id of its only component, else its own."""
        return self.parts[0][0].id if len(self.parts) == 1 else self.id

    @property
    def is_blend(self) -> bool:
        """Whether its physical properties come from its components."""
        return bool(self.parts) and "cas" not in self.values

    def source(self, key: str) -> Source:
        """The source of a property, shared by all those of its group."""
        group = (PROPERTIES[name] for name, origin in self.origins.items() if origin == self.origins[key])
        return Source(self.name + " (" + joined(", ", group) + ")", *self.origins[key])

    def with_values(self, values: Mapping[str, Any], citation: str, mark: Mark) -> "Substance":
        origins = {**self.origins, **dict.fromkeys(values, (citation, mark))}
        return replace(self, values={**self.values, **values}, origins=origins)


class Substances:
    """Looks substances up by id, name or alias, whatever the case and accents."""

    def __init__(self, additions: Iterable[Mapping[str, Any]] = ()) -> None:
        self._by_name: dict[str, Substance] = {}
        for substance in _built_in()[0].values():
            self._register(substance)
        problems = Problems()
        for rank, entry in enumerate(additions, start=1):
            with problems.collect(
                place=Text("substance {value!r}", value=entry.get("id", entry.get("name", f"no. {rank}")))
            ):
                self._register(self._from_study(dict(entry)))
        problems.raise_if_any()
        written, mixed = dict(self._by_name), dict[str, Substance]()
        for substance in [substance for substance in self if "composition" in substance.values]:
            with problems.collect(place=Text("substance {value!r}", value=substance.id)):
                mixed[substance.id] = with_parts(substance, written)
        problems.raise_if_any()
        self._by_name = {name: mixed.get(substance.id, substance) for name, substance in written.items()}

    def __getitem__(self, name: str) -> Substance:
        if fold(name) not in self._by_name:
            choice = suggest(fold(name), self._by_name, shown=[substance.name for substance in self])
            remedy = Text("{name} A study can add its own with [[substance]].", name=choice)
            raise InputError(Text("unknown substance {name!r}", name=name), remedy)
        return self._by_name[fold(name)]

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._by_name

    def __iter__(self) -> Iterator[Substance]:
        return iter({substance.id: substance for substance in self._by_name.values()}.values())

    def _register(self, substance: Substance) -> None:
        for name in (substance.id, *map(substance.name, languages()), *substance.aliases):
            self._by_name[fold(name)] = substance

    def _from_study(self, entry: dict[str, Any]) -> Substance:
        name, like = entry.pop("name", None), entry.pop("like", None)
        identifier, aliases = entry.pop("id", name), entry.pop("aliases", [])
        citation = Worded(verbatim(entry.pop("source")) if "source" in entry else Text("[[substance]]"))
        if not isinstance(identifier, str) or not fold(identifier):
            raise InputError("the substance has no id", 'Add id = "…".')
        if not isinstance(aliases, list):
            raise InputError("aliases is not a list", 'Write aliases = ["…"].')
        for key, value in entry.items():
            _check(key, value)
        label = verbatim(str(name or identifier))
        base = self._by_name.get(fold(identifier), Substance(identifier, label))
        if like is not None:
            model = self[str(like)]
            base = replace(base, values=model.values, origins=model.origins)
        base = replace(base, values={key: base.values[key] for key in still_true(base.values, entry)})
        base = replace(base, origins={key: base.origins[key] for key in base.values})
        return replace(base, aliases=(*base.aliases, *map(str, aliases))).with_values(entry, citation, Mark.STUDY)


def property_kinds() -> dict[str, Any]:
    """Each property's kind: "positive", "number", "text", "flag", "series", "table", or the list of its choices."""
    return _built_in()[1]


def _check(key: str, value: Any) -> None:
    kinds = property_kinds()
    if key not in kinds:
        raise InputError("unknown key", suggest(key, kinds), place=key)
    kind = kinds[key]
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
    if isinstance(kind, list):
        right, wanted = value in kind, Text("one of {names}", names=", ".join(kind))
    else:
        right, wanted = {
            "positive": (is_number and value > 0, Text("a number above 0")),
            "number": (is_number, Text("a number")),
            "text": (isinstance(value, str), Text("text in quotes")),
            "flag": (isinstance(value, bool), Text("true or false")),
            "series": (_is_series(value), Text("a number above 0, or a list of them")),
            "table": (isinstance(value, list | dict), Text("a list or a table")),
        }[kind]
    if not right:
        raise InputError(
            Text("{value!r} is not accepted", value=value), Text("It should be {wanted}.", wanted=wanted), place=key
        )


def _is_series(value: Any) -> bool:
    return bool(listed(value)) and all(type(item) in (int, float) and 0 < item < math.inf for item in listed(value))


@cache
def _built_in() -> tuple[dict[str, Substance], dict[str, Any]]:
    substances: dict[str, Substance] = {}
    kinds: dict[str, Any] = {}
    for path in sorted((DATA / "substances").glob("*.toml")):
        tables = dict(read_data(path))
        kinds.update(tables.pop("properties", {}))
        for key, table in tables.items():
            substance = substances.get(key, Substance(key, verbatim(key)))
            name = Text(table["en"]) if "en" in table else substance.name
            substance = replace(substance, name=name, aliases=(*substance.aliases, *table.get("aliases", ())))
            for group in map(dict, table.get("data", ())):
                citation, mark = group.pop("source"), Mark(group.pop("mark"))
                substance = substance.with_values(group, citation, mark)
            substances[key] = substance
    return substances, kinds
