"""From a hole, a rate or an inventory to what enters the air."""

import math
from dataclasses import replace
from typing import Literal

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models._fluid import Fluid
from hazmap.models.base import Context, given
from hazmap.physics import release
from hazmap.physics.cloud import Emission
from hazmap.physics.constants import ATMOSPHERE
from hazmap.schema import Schema
from hazmap.text import Text

_FLOW = Source(Text("Flow and flashing", "Débit et vaporisation"), "TNO Yellow Book, ch. 2", Mark.SECOND_HAND)
_POOL = Source(
    Text("Pool spreading and evaporation", "Étalement et évaporation"),
    "Mackay and Matsugu 1973; TNO Yellow Book",
    Mark.UNCONFIRMED,
)
_PIPE = Source(Text("Friction in the pipe", "Frottement dans la tuyauterie"), "Darcy, f = 0.015", Mark.UNCONFIRMED)


class LeakInputs(Schema):
    rate_kg_s: float | None = given("Rate", "Débit", None, gt=0, le=1e5)
    hole_diameter_m: float | None = given("Diameter of the hole", "Diamètre de la brèche", None, gt=0, le=3)
    hole_area_m2: float | None = given("Area of the hole", "Section de la brèche", None, gt=0, le=10)
    pipe_length_m: float | None = given(
        "Length of pipe before the hole", "Longueur de tuyauterie en amont", None, gt=0, le=1e6
    )
    pressure_barg: float | None = given(
        "Pressure; default: the vapour's", "Pression ; par défaut : de vapeur", None, ge=0, le=1000
    )
    temperature_c: float | None = given(
        "Temperature; default: the air's", "Température ; par défaut : de l'air", None, ge=-260, le=800
    )
    liquid_height_m: float | None = given("Head of liquid over the hole", "Charge de liquide", None, ge=0, le=100)
    phase: Literal["gas", "liquid"] | None = given(
        "At the hole; default: liquid if it can be", "Phase à la brèche", None
    )
    discharge_coefficient: float | None = given(
        "Cd; default: 0.6 for a liquid, 1 for a gas", "Coefficient de décharge", None, gt=0, le=1
    )
    mass_kg: float | None = given(
        "Inventory, or the mass released at once", "Inventaire, ou masse libérée", None, gt=0, le=1e9
    )
    duration_s: float | None = given("Duration of the release", "Durée du rejet", None, gt=0, le=1e6)
    isolation_time_s: float | None = given("Time to isolate the leak", "Délai d'isolement", None, gt=0, le=1e6)
    release_height_m: float = given("Height of the release", "Hauteur du rejet", 0, ge=0, le=300)

    @property
    def hole(self) -> float | None:
        return self.hole_area_m2 or (self.hole_diameter_m and math.pi * self.hole_diameter_m**2 / 4)

    def lasts(self, rate: float) -> float | None:
        """Until it is stopped or the inventory is spent."""
        return min(
            filter(None, (self.duration_s, self.isolation_time_s, self.mass_kg and self.mass_kg / rate)), default=None
        )


class ReleaseInputs(LeakInputs):
    source: Literal["gas", "pool", "jet"] | None = given(
        "With a rate: vapour (the default), an evaporating pool, or a jet of liquefied gas", "Type de source", None
    )
    diameter_m: float | None = given(
        "Diameter of the pool or source", "Diamètre de la nappe ou de la source", None, gt=0, le=2000
    )
    bund_area_m2: float | None = given(
        "Area of the bund; default: the one drawn around it", "Surface de la cuvette", None, gt=0, le=1e6
    )
    aerosol_factor: float = given(
        "Airborne share over flashed share", "Part entraînée sur part vaporisée", 3, ge=1, le=100
    )
    pool_duration_s: float = given(
        "Time until a pool is covered", "Délai avant couverture de la nappe", 3600, ge=60, le=1e6
    )
    receptor_height_m: float = given("Height of the receptor", "Hauteur de la cible", 0, ge=0, le=100)
    averaging_time_s: float | None = given("Averaging time", "Temps de moyennage", None, gt=0, le=3600)
    dispersion: Literal["auto", "passive", "dense", "slab"] = given(
        "Dispersion model; slab also takes the sources that dense leaves to the ground model",
        "Modèle de dispersion",
        "auto",
    )


def is_liquid(inputs: LeakInputs, fluid: Fluid) -> bool:
    """As stated; else whenever the pressure can keep it liquid, for a liquid leaks far faster."""
    if inputs.phase:
        return inputs.phase == "liquid"
    temperature = fluid.storage_temperature(
        inputs.temperature_c, liquid=bool(inputs.liquid_height_m) or fluid.substance.id == "lng"
    )
    if temperature >= fluid.critical_temperature:
        return False
    held = inputs.pressure_barg is None or bool(inputs.liquid_height_m)
    return held or (inputs.pressure_barg or 0) * 1e5 + ATMOSPHERE >= 0.8 * fluid.vapour_pressure(temperature)


def leak_rate(inputs: LeakInputs, fluid: Fluid, context: Context) -> float:
    """[kg/s]: as given, or the first rate through the hole, which is kept to the end."""
    if inputs.rate_kg_s:
        return inputs.rate_kg_s
    if not (hole := inputs.hole):
        raise InputError("the release has no rate", "Give rate_kg_s, or hole_diameter_m with pressure_barg.")
    liquid = is_liquid(inputs, fluid)
    temperature = fluid.storage_temperature(inputs.temperature_c, liquid=liquid)
    if inputs.pressure_barg is None and temperature >= fluid.critical_temperature:
        raise InputError("the pressure of the gas is missing", "Give pressure_barg.")
    gauge = (
        max(fluid.vapour_pressure(temperature) - ATMOSPHERE, 0)
        if inputs.pressure_barg is None
        else inputs.pressure_barg * 1e5
    )
    coefficient = inputs.discharge_coefficient or (0.6 if liquid else 1.0)
    context.cite(_FLOW)
    if inputs.pipe_length_m:
        context.cite(_PIPE)
        coefficient = release.pipe_coefficient(coefficient, inputs.pipe_length_m, math.sqrt(4 * hole / math.pi))
    if liquid:
        rate = release.liquid_rate(
            hole, gauge, inputs.liquid_height_m or 0, fluid.liquid_density(temperature), coefficient
        )
    else:
        rate = release.gas_rate(
            hole, gauge + ATMOSPHERE, temperature, fluid.molar_mass, fluid.gamma(temperature), coefficient
        )
    if not rate > 1e-9:
        raise InputError("nothing drives the flow", "Give pressure_barg, or liquid_height_m for a liquid.")
    context.show(
        "phase", "Phase at the hole", "Phase à la brèche", Text("liquid", "liquide") if liquid else Text("gas", "gaz")
    )
    context.show("rate_kg_s", "Rate through the hole", "Débit à la brèche", rate, "kg/s")
    return rate


def emissions(inputs: ReleaseInputs, fluid: Fluid, context: Context) -> list[Emission]:
    """What leaves the source while it leaks, then what its pool gives off afterwards."""
    at_once = not (inputs.rate_kg_s or inputs.hole or inputs.duration_s)
    if not (inputs.rate_kg_s or inputs.hole or inputs.mass_kg):
        raise InputError("nothing is released", "Give rate_kg_s and duration_s, a hole, or mass_kg.")
    rate = (
        leak_rate(inputs, fluid, context)
        if inputs.rate_kg_s or inputs.hole
        else (inputs.mass_kg or 0) / (inputs.duration_s or 1)
    )
    if (duration := inputs.lasts(rate)) is None:
        raise InputError("the release has no end", "Give duration_s, isolation_time_s, or the inventory as mass_kg.")
    if not at_once:
        context.show("release_duration_s", "Duration of the release", "Durée du rejet", duration, "s")
    from_vessel = (
        not inputs.rate_kg_s and inputs.source != "gas" and (bool(inputs.hole) or at_once or inputs.source == "pool")
    )
    liquid = (inputs.source == "jet" and inputs.phase != "gas") or from_vessel or inputs.phase == "liquid"
    liquid = liquid and is_liquid(inputs, fluid) and not (inputs.source == "pool" and inputs.rate_kg_s)
    temperature = fluid.storage_temperature(inputs.temperature_c, liquid=liquid)
    base = Emission("puff" if at_once else "gas", rate, duration, 0.0, temperature, inputs.release_height_m)
    if inputs.source == "pool" and inputs.rate_kg_s:
        area = math.pi * inputs.diameter_m**2 / 4 if inputs.diameter_m else _bund(inputs, context)
        if not area:
            raise InputError("the pool has no size", "Give diameter_m, or draw it as a polygon.")
        return [replace(base, kind="pool", area=area, temperature=min(temperature, fluid.boiling_point), height=0.0)]
    found = _flashing(base, inputs, fluid, context) if liquid else [base]
    return [_sized(emission, inputs, fluid, context) for emission in found]


def _flashing(whole: Emission, inputs: ReleaseInputs, fluid: Fluid, context: Context) -> list[Emission]:
    boils = fluid.boiling_point
    flashed = release.flash_fraction(
        fluid.liquid_cp((boils + whole.temperature) / 2), fluid.latent, boils, whole.temperature
    )
    airborne = 1.0 if inputs.source == "jet" and flashed else min(1.0, inputs.aerosol_factor * flashed)
    context.cite(_FLOW)
    context.show("flash_fraction", "Flashed share", "Fraction vaporisée", flashed)
    context.show("airborne_mass_kg", "Mass airborne at once", "Masse aussitôt entraînée", airborne * whole.mass, "kg")
    pool = _pool((1 - airborne) * whole.mass, whole.temperature, inputs, fluid, context) if airborne < 1 else None
    if not airborne:
        return [pool] if pool else []
    beside = min(pool.rate, (1 - airborne) * whole.rate) if pool and whole.kind != "puff" else 0.0  # it joins the jet
    rate = airborne * whole.rate + beside
    droplets = min((airborne - flashed) * whole.rate / rate if airborne > flashed else 0.0, 0.99)
    cloud = replace(
        whole, kind="puff" if whole.kind == "puff" else "jet", rate=rate, temperature=boils, liquid_fraction=droplets
    )
    return [cloud, *([pool] if pool else [])]


def _bund(inputs: ReleaseInputs, context: Context) -> float | None:
    around = [
        item.geometry.area
        for item in context.site_equipment
        if item.kind == "bund" and item.geometry.covers(context.equipment.centre)
    ]
    return inputs.bund_area_m2 or min(around, default=None)


def _pool(mass: float, temperature: float, inputs: ReleaseInputs, fluid: Fluid, context: Context) -> Emission:
    context.cite(_POOL)
    weather, cold = context.weather, min(temperature, fluid.boiling_point)
    area = min(mass / fluid.liquid_density(cold) / release.LEAST_DEPTH, _bund(inputs, context) or math.inf)
    pressure = min(fluid.vapour_pressure(cold), ATMOSPHERE)
    into_wind = release.evaporation(
        weather.wind_speed_ms, math.sqrt(4 * area / math.pi), pressure, fluid.molar_mass, cold
    )
    duration = inputs.pool_duration_s
    for _ in range(20):  # the mean rate of boiling depends on how long the pool lasts
        rate = area * (into_wind + release.boiling(weather.temperature, fluid.boiling_point, fluid.latent, duration))
        duration = min(mass / rate, inputs.pool_duration_s)
    if duration == inputs.pool_duration_s:
        context.assume(
            "pool-covered",
            "The pool would outlast pool_duration_s ({s} s): it is taken to be covered or collected by then.",
            "La nappe durerait plus que pool_duration_s ({s} s) : elle est supposée couverte ou reprise d'ici là.",
            s=duration,
        )
    context.show("evaporating_area_m2", "Area of the pool", "Surface de la nappe", area, "m²")
    context.show("evaporation_kg_s", "Evaporation", "Évaporation", rate, "kg/s")
    return Emission("pool", rate, duration, area, cold)


def _sized(emission: Emission, inputs: ReleaseInputs, fluid: Fluid, context: Context) -> Emission:
    """The section through which it enters the air. The equipment's own diameter is not the source's."""
    if emission.kind == "pool":
        return emission
    flow = emission.rate / emission.density(fluid.molar_mass)
    if emission.kind == "puff":
        return replace(emission, area=(flow * emission.duration) ** (2 / 3), height=0.0)
    own = inputs.diameter_m and not math.isclose(
        inputs.diameter_m, context.equipment.footprint_diameter or 0, rel_tol=0.02
    )
    stated = math.pi * (inputs.diameter_m or 0) ** 2 / 4
    if emission.kind == "jet":  # droplets keep the liquid's speed as the jet swells
        stored = fluid.storage_temperature(inputs.temperature_c, liquid=True)
        gauge = max((inputs.pressure_barg or 0) * 1e5, fluid.vapour_pressure(stored) - ATMOSPHERE)
        speed = math.sqrt(2 * gauge / fluid.liquid_density(stored))
        return replace(emission, area=flow / max(speed, context.weather.wind_speed_ms))
    area = stated if own else flow / context.weather.wind_speed_ms  # vapour that leaves at the wind's own speed
    return replace(emission, kind="jet" if emission.height or inputs.source == "jet" else "gas", area=area)
