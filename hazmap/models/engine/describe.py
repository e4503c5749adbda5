"""The registry in words: `hazmap models` prints it, and docs/models.md is made of it."""

import typing
from typing import Any, Literal

from pydantic.fields import FieldInfo

from hazmap.io.units import unit_of
from hazmap.models.engine import registry
from hazmap.models.engine.base import Model
from hazmap.models.engine.wording import help_of
from hazmap.rules.substances import Substances
from hazmap.text import SEMICOLON, Text, Worded, joined

_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
INPUT_HEADINGS = (Text("Input"), Text("Unit"), Text("Default"), Text("Accepted"), Text("Meaning"))


def input_rows(model: Model[Any]) -> list[tuple[str, str, str, str, str]]:
    return [
        (key, unit_of(key), _default(info), _accepted(info), Worded(help_of(key, info)))
        for key, info in model.inputs.model_fields.items()
    ]


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return Worded(Text("required"))
    return "" if info.default in (None, ()) or info.default_factory else str(info.default).replace("False", "false")


def _accepted(info: FieldInfo) -> str:
    return ", ".join([*choices(info.annotation), *bounds(info)])


def bounds(info: FieldInfo) -> list[str]:
    return [f"{sign} {getattr(m, name):g}" for name, sign in _BOUNDS.items() for m in info.metadata if hasattr(m, name)]


def choices(annotation: Any) -> list[str]:
    if typing.get_origin(annotation) is Literal:
        return [str(choice) for choice in typing.get_args(annotation)]
    return [choice for part in typing.get_args(annotation) for choice in choices(part)]


def method_lines(model: Model[Any], name: str) -> list[str]:
    method = model.methods[name]
    cited = dict.fromkeys(source.cited + " (" + source.mark.label + ")" for source in method.sources)
    return [
        Worded(Text("Formula: {text}", text=method.formula)),
        Worded(Text("Validity: {text}", text=method.validity)),
        Worded(Text("Sources: {text}.", text=joined(SEMICOLON, cited))),
    ]


def markdown() -> str:
    """The page docs/models.md."""
    models = registry.every()
    lines = [
        "# Models",
        "",
        "Generated from the registry by `make docs`; `hazmap models NAME` prints the same. The first method is the",
        "default. An input comes from the scenario, else from the equipment's attribute, else from its "
        "footprint. A value",
        "outside the accepted range is refused. A method's status is the weakest [mark](study.md#marks) of "
        "its sources.",
        "",
        *_table(
            ("Model", "What", "Methods"), [(f"[`{m.name}`](#{m.name})", m.title, ", ".join(m.methods)) for m in models]
        ),
    ]
    for model in models:
        lines += [f"## {model.name}", "", model.guidance, ""]
        for name, method in model.methods.items():
            lines += [f"**`{name}`**: {method.title} ({method.status})", ""]
            lines += [*(f"- {line}".replace("*", r"\*") for line in method_lines(model, name)), ""]
        lines += _table(INPUT_HEADINGS, [(f"`{row[0]}`", *row[1:]) for row in input_rows(model)])
    substances = [(f"`{s.id}`", ", ".join(dict.fromkeys([s.name.fr, *s.aliases]))) for s in Substances()]
    lines += [
        "## Substances",
        "",
        "Names match whatever their case and accents. A study can [add its own](study.md#substances).",
        "",
    ]
    return "\n".join([*lines, *_table(("Id", "Also known as"), substances)])


def _table(headings: tuple[object, ...], rows: list[Any]) -> list[str]:
    lines = [headings, ["---"] * len(headings), *rows]
    return [*("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines), ""]
