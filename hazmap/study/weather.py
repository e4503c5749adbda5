"""The weathers of a study."""

from typing import Literal

from pydantic import Field

from hazmap.physics import air
from hazmap.physics.constants import ZERO_CELSIUS
from hazmap.schema import Schema


class Weather(Schema):
    """Wind at 10 m. With no `wind_from_deg`, zones are the envelope over all directions."""

    id: str = Field(min_length=1)
    stability: Literal["A", "B", "C", "D", "E", "F"] = "D"
    wind_speed_ms: float = Field(ge=0, le=60)
    wind_from_deg: float | None = Field(None, ge=0, le=360)
    air_temperature_c: float = Field(20, ge=-60, le=60)
    relative_humidity_pct: float = Field(70, ge=0, le=100)
    roughness_m: float = Field(0.03, gt=0, le=5)

    @property
    def temperature(self) -> float:
        """Of the air [K]."""
        return self.air_temperature_c + ZERO_CELSIUS

    @property
    def vapour_pressure(self) -> float:
        """Of the water in the air [Pa]."""
        return air.water_vapour_pressure(self.temperature, self.relative_humidity_pct / 100)


def default_weathers() -> tuple[Weather, ...]:
    """Those of the circulaire of 10 May 2010 for releases on the ground (unconfirmed)."""
    return (
        Weather(id="F3", stability="F", wind_speed_ms=3, air_temperature_c=15),
        Weather(id="D5", stability="D", wind_speed_ms=5, air_temperature_c=20),
    )
