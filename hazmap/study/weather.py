"""The weathers of a study."""

from typing import Any, Literal, get_args

from pydantic import Field, model_validator

from hazmap.errors import InputError
from hazmap.physics import air
from hazmap.physics.constants import ZERO_CELSIUS
from hazmap.schema import Schema

Sky = Literal["strong_sun", "moderate_sun", "weak_sun", "overcast", "cloudy_night", "clear_night"]


class Weather(Schema):
    """Wind at 10 m. With no `wind_from_deg`, zones are the envelope over all directions."""

    id: str = Field(min_length=1)
    stability: Literal["A", "B", "C", "D", "E", "F"] = "D"
    sky: Sky | None = None
    wind_speed_ms: float = Field(ge=0, le=60)
    wind_from_deg: float | None = Field(None, ge=0, le=360)
    air_temperature_c: float = Field(20, ge=-60, le=60)
    relative_humidity_pct: float = Field(70, ge=0, le=100)
    roughness_m: float = Field(0.03, gt=0, le=5)
    mixing_height_m: float | None = Field(None, ge=10, le=5000)

    @model_validator(mode="before")
    @classmethod
    def _class_from_sky(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("sky") not in get_args(Sky):
            return data
        if "stability" in data:
            raise InputError("stability and sky are both given", "Keep one of the two.")
        wind = data.get("wind_speed_ms")
        return data | {"stability": air.stability(wind, data["sky"])} if isinstance(wind, int | float) else data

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


def weathers_aloft() -> tuple[Weather, ...]:
    """Its wider set, for raised or vertical releases (unconfirmed). The first two are those of the ground."""
    more = ("A3", "B3", "B5", "C5", "C10", "D10", "E3")
    return (
        *default_weathers(),
        *(Weather.model_validate({"id": n, "stability": n[0], "wind_speed_ms": int(n[1:])}) for n in more),
    )
