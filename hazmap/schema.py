"""The base of everything that users type: strict keys, finite numbers, and errors that say how to mend them."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from hazmap.errors import InputError, Problem, suggest


class Schema(BaseModel):
    """A table of the study. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _screen(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        screened = dict(data)
        for key, value in data.items():
            if key not in fields:
                if cls.model_config["extra"] == "forbid":
                    screened[key] = _Unknown(suggest(str(key), fields))
            elif isinstance(value, bool) and "bool" not in str(fields[key].annotation):
                screened[key] = str(value).lower()  # pydantic would read true as the number 1
        return screened


class _Unknown(str):
    """Stands for the value of an unknown key, so that its error carries the suggestion."""


S = TypeVar("S", bound=Schema)


def parse(schema: type[S], data: object) -> S:
    """Check `data` against a schema, or raise one InputError with every problem and its key.

    A validator reports its own problem by raising InputError(cause, remedy).
    """
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise InputError.of(p for detail in error.errors() for p in _problems(detail, data)) from None


def _problems(detail: ErrorDetails, data: object) -> list[Problem]:
    place, value = _place(detail, data), detail["input"]
    if isinstance(own := detail.get("ctx", {}).get("error"), InputError):
        return [Problem(p.cause, p.remedy, p.file, ", ".join(filter(None, (place, p.place)))) for p in own.problems]
    if detail["type"] == "extra_forbidden":
        return [Problem("unknown key", str(value), place=place)]
    if detail["type"] == "missing":
        return [Problem("a required key is missing", f"Add {detail['loc'][-1]}.", place=place)]
    shown = repr(value) if len(repr(value)) <= 60 else repr(value)[:57] + "…"
    remedy = detail["msg"].removeprefix("Value error, ").replace("Input should", "It should").rstrip(".")
    if detail["type"] in ("model_type", "dict_type"):
        remedy = "It should be a table of keys and values"
    return [Problem(f"{shown} is not accepted", f"{remedy}.", place=place)]


def _place(detail: ErrorDetails, data: Any) -> str:
    """The path to the key as the user wrote it, an entry of a list being named by its id, else its rank."""
    parts: list[str] = []
    for rank, step in enumerate(detail["loc"], start=1):
        if isinstance(data, Mapping) and step in data:
            data = data[step]
            parts.append(str(step))
        elif isinstance(data, list | tuple) and isinstance(step, int) and step < len(data) and parts:
            data = data[step]
            parts[-1] += f" {data['id']!r}" if isinstance(data, Mapping) and "id" in data else f" no. {step + 1}"
        elif rank == len(detail["loc"]) and detail["type"] == "missing":
            parts.append(str(step))
    return ", ".join(parts)


def listed(value: Any) -> Any:
    """Lets one value stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Names = Annotated[tuple[str, ...], BeforeValidator(listed)]
