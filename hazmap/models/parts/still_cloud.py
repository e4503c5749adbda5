"""The cloud around a tank that overflows in still air."""

from typing import NamedTuple

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context
from hazmap.models.parts.blend import Blend
from hazmap.models.parts.fuel import Fuel
from hazmap.physics import air, overfill
from hazmap.physics.constants import ATMOSPHERE, ZERO_CELSIUS
from hazmap.text import Text

OVERFILL = Source(Text("Cloud of an overfill"), "Atkinson and Coldrick, HSE RR908, 2012", Mark.UNCONFIRMED)


class StillCloud(NamedTuple):
    """The fuel in it [kg], and its radius [m] where it is too deep to escape from, and where it may ignite."""

    mass: float
    escape: float
    ignition: float


def still_cloud(
    name: str, diameter: float, height: float, rate: float, duration: float, fuel_c: float | None, context: Context
) -> StillCloud:
    fuel, air_c = Fuel(name, context), context.weather.air_temperature_c
    fuel.require_tank()
    fuel_c = air_c if fuel_c is None else fuel_c
    found = overfill.cascade(rate, diameter, height, fuel_c, air_c)
    if fuel.substance.id != "gasoline" or fuel.substance.origins.get("composition", ("", None))[1] == Mark.STUDY:
        found = found._replace(vapour=min(found.vapour * _volatility(fuel, fuel_c + ZERO_CELSIUS, context), rate))
    context.cite(OVERFILL)
    context.assume("still-air", "The air is still and the ground flat: slopes, walls and hedges can steer the cloud.")
    volume = (flow := found.flow(air.density(context.weather.temperature))) * duration
    cloud = StillCloud(
        found.vapour * duration, *(overfill.reach(volume, d) for d in (overfill.ESCAPE_DEPTH, overfill.IGNITION_DEPTH))
    )
    context.record("entrained_air_kg_s", "Air drawn by the cascade", found.air, "kg/s")
    context.record("vapour_kg_s", "Fuel evaporated", found.vapour, "kg/s")
    context.record("cloud_flow_m3_s", "Flow of the cloud", flow, "m³/s")
    context.record("escape_range_m", "Range at which escape is hard", cloud.escape, "m")
    context.record("ignition_range_m", "Range at which it may ignite", cloud.ignition, "m")
    context.record("flammable_mass_kg", "Fuel in the cloud", cloud.mass, "kg")
    return cloud


def _volatility(fuel: Fuel, temperature: float, context: Context) -> float:
    """Over that of gasoline, and at least 1."""
    pressure, gasoline = fuel.fluid.vapour_pressure(temperature), context.substances["gasoline"]
    if pressure < fuel.fluid.lfl * ATMOSPHERE:
        cause = Text(
            "at {celsius:.0f} °C the vapour of {name} stays under its lower flammability limit",
            celsius=temperature - ZERO_CELSIUS,
            name=fuel.substance.name,
        )
        raise InputError(
            cause, "Its overflow is a spill: choose pool_fire. Or give its temperature_c, if it is warmer."
        )
    context.warn(
        "outside-validity",
        "The method is fitted to gasoline. A more volatile liquid is given more vapour, in proportion, and a less "
        "volatile one as much.",
    )
    return max(pressure / Blend("gasoline", context).vapour_pressure(temperature), 1.0) if gasoline.is_blend else 1.0
