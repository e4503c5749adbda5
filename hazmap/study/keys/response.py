"""Keys of emergency plans."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from hazmap.errors import InputError
from hazmap.physics.foam import LEAST_DEPTH
from hazmap.rules.response import Application
from hazmap.schema import Names, Schema


class Ppi(Schema):
    """The perimeter holds every zone down to `level`. Crossings within `merge_m` share one roadblock."""

    level: Literal["SELS", "SEL", "SEI", "indirect"] = "indirect"
    sectors: int = Field(8, ge=1, le=36)
    merge_m: float = Field(30, ge=0, le=200)


class Poi(Schema):
    """`phenomena` are patterns on "scenario/equipment". Foam goes by the rules, unless a rate or a depth is given."""

    phenomena: Names = ()
    name: Literal["POI", "PII"] = "POI"
    application: Application = "direct"
    mobile: bool | None = None
    foam_depth_m: float = Field(0.2, ge=LEAST_DEPTH, le=10)
    application_l_m2_min: PositiveFloat | None = None
    application_s: PositiveFloat | None = None
    expansion: float = Field(6, ge=1, le=2000)
    dosage_pct: float = Field(3, ge=0.1, le=20)

    @model_validator(mode="after")
    def _both(self) -> Self:
        if (self.application_l_m2_min is None) != (self.application_s is None):
            raise InputError("a rate needs its duration", "Give both application_l_m2_min and application_s.")
        if self.model_fields_set >= {"application", "foam_depth_m"}:
            raise InputError("application and foam_depth_m are both given", "Keep one of the two.")
        return self


class ResponseKeys(Schema):
    """At the top of the study."""

    ppi: Ppi = Field(default_factory=Ppi)
    poi: Poi = Field(default_factory=Poi)
