"""Keys of variants: what if the site, or a scenario, were otherwise."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from hazmap.errors import InputError
from hazmap.io.limits import MAX_LAYER_GAP_M
from hazmap.io.numbers import to_id
from hazmap.schema import Schema, listed

Id = Annotated[
    str, BeforeValidator(lambda value: to_id(value) if isinstance(value, int | float) else value), Field(min_length=1)
]
Metres = Annotated[float, Field(ge=-MAX_LAYER_GAP_M, le=MAX_LAYER_GAP_M)]


class Added(Schema):
    """A piece of equipment, with its centre in degrees or in the study's system. Every other key is an attribute."""

    model_config = ConfigDict(extra="allow")

    id: Id
    like: Id | None = None
    lon: float | None = Field(None, ge=-180, le=180)
    lat: float | None = Field(None, ge=-90, le=90)
    x: float | None = None
    y: float | None = None

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.model_fields_set & {"lon", "lat", "x", "y"} not in ({"lon", "lat"}, {"x", "y"}):
            raise InputError("it has no position, or two", "Give lon and lat, or x and y.")
        return self


class Variant(Schema):
    """`move` is in metres east and north. `remove` and `set` name equipment, or else scenarios."""

    id: Id
    name: str = ""
    move: dict[str, tuple[Metres, Metres]] = {}
    remove: Annotated[tuple[Id, ...], BeforeValidator(listed)] = ()
    set: dict[str, dict[str, Any]] = {}
    add: Annotated[tuple[Added, ...], BeforeValidator(listed)] = ()
    scenario: dict[str, dict[str, Any]] = {}


class VariantKeys(Schema):
    """At the top of the study."""

    variant: tuple[Variant, ...] = ()
