"""The fireball of a liquefied gas."""

import math
from functools import lru_cache

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Method, Model, given
from hazmap.models.parts.blend import Blend, fluid_of
from hazmap.models.parts.fluid import Fluid
from hazmap.physics import fireball as physics
from hazmap.physics.constants import ATMOSPHERE, ZERO_CELSIUS
from hazmap.schema import Schema
from hazmap.text import Text
from hazmap.zones.radial import Profile, RadialField
from hazmap.zones.region import around
from hazmap.zones.stepped import SteppedField

_SUPERHEAT_LIMIT = 0.89  # of the critical temperature (Reid; unconfirmed)
_OF_LPG = {"ethane", "propane", "propylene", "butane", "isobutane", "pentane"}
_TESTED_KG = (10.0, 5e6)  # hazmap's own bounds for a warning (unconfirmed)


class Inputs(Schema):
    substance: str = given("Substance")
    mass_kg: float | None = given("Mass", default=None, gt=0, le=1e8)
    volume_m3: float | None = given("Volume of the vessel; default: a sphere's", default=None, gt=0, le=1e6)
    fill_pct: float | None = given("Fill", default=None, gt=0, le=100)
    temperature_c: float | None = given("Temperature of storage", default=None, ge=-260, le=400)
    burst_pressure_barg: float | None = given("Burst pressure", default=None, gt=0, le=300)
    radiative_fraction: float = given(
        "Radiated share (ccps): 0.4 above the relief pressure", default=0.3, ge=0.1, le=0.6
    )


def volume_of(inputs: Inputs, context: Context) -> float | None:
    diameter = context.equipment.footprint_diameter if context.equipment.kind == "sphere" else None
    return inputs.volume_m3 or (diameter and math.pi * diameter**3 / 6)


def mass_of(inputs: Inputs, fluid: Fluid, context: Context) -> float:
    if inputs.mass_kg:
        return inputs.mass_kg
    if not (volume := volume_of(inputs, context)) or not inputs.fill_pct:
        raise InputError("the inventory is unknown", "Give mass_kg, or volume_m3 and fill_pct.")
    if inputs.fill_pct <= 1:
        raise InputError(
            Text("fill_pct is {fill_pct:g}, which looks like a fraction", fill_pct=inputs.fill_pct),
            "Give it in per cent, or give mass_kg.",
        )
    return (
        volume
        * inputs.fill_pct
        / 100
        * fluid.liquid_density(fluid.storage_temperature(inputs.temperature_c, liquid=True))
    )


def burst_state(inputs: Inputs, fluid: Fluid, context: Context) -> tuple[float, float]:
    """The absolute pressure [Pa] and the temperature [K] of the saturated liquid when the vessel fails."""
    from scipy.optimize import brentq

    hottest = min(0.98 * fluid.critical_temperature, 2 * fluid.boiling_point)
    if inputs.burst_pressure_barg is not None:
        pressure = ATMOSPHERE + 1e5 * inputs.burst_pressure_barg
        if pressure < fluid.vapour_pressure(hottest):
            return pressure, brentq(lambda t: fluid.vapour_pressure(t) - pressure, _coldest(fluid), hottest)
        context.warn("outside-validity", "The burst pressure is past the critical point.")
        return pressure, hottest
    if math.isinf(fluid.critical_temperature):
        raise InputError("the burst pressure is unknown", "Give burst_pressure_barg.")
    stored = ZERO_CELSIUS + inputs.temperature_c if inputs.temperature_c is not None else 0.0
    temperature = max(_SUPERHEAT_LIMIT * fluid.critical_temperature, stored)
    context.assume(
        "superheat-limit",
        "No burst_pressure_barg is given: the vessel fails at the liquid's superheat limit, 0.89 of its critical "
        "temperature.",
    )
    return fluid.vapour_pressure(temperature), temperature


def _coldest(fluid: Fluid) -> float:
    return 0.9 * (fluid.solution.bubble_point() if isinstance(fluid, Blend) else fluid.boiling_point)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fluid = fluid_of(inputs.substance, context)
    fluid.require_fuel()
    mass = mass_of(inputs, fluid, context)
    context.record("fireball_mass_kg", "Mass M", mass, "kg")
    if not _TESTED_KG[0] <= mass <= _TESTED_KG[1]:
        context.warn("outside-validity", "The mass is outside 10 kg to 5,000 t, far from any test or accident.")
    if context.method.startswith("fr"):
        return [_by_law(mass, fluid, context)]
    if context.method == "tno":
        ball = physics.tno(mass, fluid.heat_of_combustion, burst_state(inputs, fluid, context)[0])
    elif context.method == "aloha":
        ball = physics.aloha(mass, fluid.heat_of_combustion)
    else:
        ball = physics.ccps(mass, fluid.heat_of_combustion, inputs.radiative_fraction)
    context.record("fireball_diameter_m", "Diameter D", ball.diameter, "m")
    context.record("fireball_duration_s", "Duration t", ball.duration, "s")
    context.record("fireball_height_m", "Height of the centre", ball.height, "m")
    context.record("emissive_power_kw_m2", "Emissive power E", ball.emissive_power / 1e3, "kW/m²")
    return radiate(ball, context)


def radiate(ball: physics.Ball, context: Context) -> list[Hazard]:
    """A fireball is judged by its dose; its flux serves for domino effects and extra thresholds."""
    flux, dose = profiles(ball, context.weather.vapour_pressure)
    under = around(context.origin, ball.diameter / 2).geometry
    if dose.reach(1800) < ball.diameter / 2:
        context.warn(
            "under-fireball",
            "A dose zone is smaller than the fireball itself ({m} m in radius), under which nobody should be "
            "counted safe.",
            m=round(ball.diameter / 2),
        )
    return [
        Hazard("thermal_dose", RadialField(context.origin, dose), duration_s=ball.duration, flame=under),
        Hazard("thermal", RadialField(context.origin, flux), thresholds={}, duration_s=ball.duration, flame=under),
    ]


@lru_cache(maxsize=256)
def profiles(ball: physics.Ball, vapour_pressure: float) -> tuple[Profile, Profile]:
    """Of flux and of dose."""
    flux = Profile(lambda distance, z: ball.flux(distance, z, vapour_pressure) / 1e3)
    return flux, Profile(lambda distance, z: flux.function(distance, z) ** (4 / 3) * ball.duration)


def _by_law(mass: float, fluid: Fluid, context: Context) -> Hazard:
    gas = fluid.substance.taken_as
    if len(parts := {part.id for part, _ in fluid.substance.parts}) > 1 and parts <= _OF_LPG:
        gas = "propane"  # the longer law
    if context.method == "fr2010" and gas not in ("propane", "butane"):
        raise InputError(Text("fr2010 is for propane, butane and LPG, not {gas}", gas=gas), "Choose another method.")
    laws, origin = (
        (physics.FRENCH_LAWS[gas], context.origin)
        if context.method == "fr2010"
        else (physics.FRENCH_LAWS["1989"], context.equipment.geometry)
    )
    field = SteppedField.rings(origin, {dose: a * mass**b for dose, (a, b) in laws.items()})
    ball = physics.ccps(mass, 0, 0)
    return Hazard(
        "thermal_dose", field, duration_s=ball.duration, flame=around(context.origin, ball.diameter / 2).geometry
    )


_SUBJECT = Text("Fireball")
_VALID = Text("A liquefied gas that ignites at once; 10 kg to 5,000 t.")


def _method(title: Text, source: Source, formula: Text, *, computed: bool = True) -> Method:
    tail = Text("; flux = E·τ·R²/(x² + H²); dose = flux^(4/3)·t.")
    return Method(title, (source,), _VALID, formula + (tail if computed else "."), computed)


METHODS = {
    "ccps": _method(
        Text("CCPS"),
        Source(_SUBJECT, "CCPS 1999", Mark.UNCONFIRMED),
        Text("D = 5.8·M^(1/3); t = 0.45·M^(1/3) (M < 30 t), 2.6·M^(1/6); H = 0.75·D; E = Fs·M·ΔHc/(π·D²·t)"),
    ),
    "tno": _method(
        Text("TNO"),
        Source(_SUBJECT, "TNO Yellow Book, ch. 6", Mark.SECOND_HAND),
        Text("D = 6.48·M^0.325; t = 0.852·M^0.26; H = D; E = 0.00325·P^0.32·M·ΔHc/(π·D²·t)"),
    ),
    "aloha": _method(
        Text("ALOHA"),
        Source(_SUBJECT, "NOAA OR&R 43", Mark.SECOND_HAND),
        Text("D = 5.8·M^(1/3); t = 0.852·M^0.26; H = D/2; E = 350·ΔHc/46; τ = 1.389 − 0.135·log(pw·x)"),
    ),
    "fr2010": _method(
        Text("Circulaire 2010"),
        Source(_SUBJECT, "Circulaire du 10 mai 2010", Mark.UNCONFIRMED),
        Text("Propane 1.28·M^0.448; 1.92·M^0.442; 2.97·M^0.425; butane 0.81·M^0.471; 1.72·M^0.437; 2.44·M^0.427"),
        computed=False,
    ),
    "fr1989": _method(
        Text("Arrêté 1989"),
        Source(_SUBJECT, "Arrêté du 9 novembre 1989", Mark.CHECKED),
        Text("SEL 3.12·M^0.425; SEI 4.71·M^0.405"),
        computed=False,
    ),
}

MODEL = Model(
    name="fireball",
    title=_SUBJECT,
    guidance="A French study of propane or butane is expected to use fr2010. ccps and tno suit any fuel; aloha, whose "
    "ball touches the ground, checks results from that program. fr1989, from the wall, has no SELS. Distances are for "
    "doses; ask for flux distances with thresholds = { thermal = [10, 5, 2] }.",
    inputs=Inputs,
    methods=METHODS,
    compute=compute,
)
