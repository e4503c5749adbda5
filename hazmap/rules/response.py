"""What it takes to fight a fire in a depot."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from hazmap.rules.book import Rule
from hazmap.schema import Schema
from hazmap.text import Text

Application = Literal["gentle", "indirect", "direct"]
APPLICATIONS = {
    "gentle": Text("gentle application"),
    "indirect": Text("indirect application"),
    "direct": Text("direct application"),
}


class Foam(Schema):
    not_miscible_l_m2_min: dict[Application, PositiveFloat]
    miscible_l_m2_min: dict[Application, PositiveFloat]
    duration_s: PositiveFloat
    large_tank_m2: PositiveFloat
    step_m2: PositiveFloat
    step_s: NonNegativeFloat


class Cooling(Schema):
    circumference_l_m_min: PositiveFloat
    pressurised_l_m2_min: PositiveFloat
    tanks_kw_m2: PositiveFloat
    plant_kw_m2: PositiveFloat
    crews_kw_m2: PositiveFloat
    equipped_crews_kw_m2: PositiveFloat


FOAM = Rule("response.foam", Foam)
COOLING = Rule("response.cooling", Cooling)
