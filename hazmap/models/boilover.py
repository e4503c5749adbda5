"""Boil-over: water under a burning product flashes and throws it up as a fireball."""

import math

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Method, Model, given
from hazmap.models.fireball import profiles, radiate
from hazmap.models.parts.fuel import Fuel
from hazmap.models.parts.liquid import Inventory, liquid_mass
from hazmap.physics import boilover as physics
from hazmap.physics.constants import ZERO_CELSIUS
from hazmap.rules.effects import thresholds
from hazmap.rules.substances import Substance, Substances
from hazmap.text import Text, Worded
from hazmap.zones.region import around
from hazmap.zones.stepped import SteppedField

_THIN_LAYER_M = 0.05  # hazmap's own, meant to be cautious: no published thickness was at hand
_CORRELATED_DOSES = {"SELS": 1800.0, "SEL": 1000.0, "SEI": 600.0}
_DISTILLATION = ("distilled_15_pct_k", "distilled_85_pct_k")
_REGRESSION = ("density_kg_m3", "heat_of_combustion_mj_kg", "heat_of_vaporisation_kj_kg", "mean_boiling_point_k")
_VAPOUR = ("vapour_density_kg_m3", "ufl_pct")
_VISCOSITY = ("viscosity_293_cst", "viscosity_298_cst")


class Inputs(Inventory):
    diameter_m: float | None = given("Diameter", default=None, gt=0, le=300)
    height_m: float | None = given("Height of the tank", default=None, gt=0, le=100)
    storage_temperature_c: float = given("Storage temperature", default=20, ge=-30, le=150)
    emissive_power_kw_m2: float = given("Emissive power of the ball", default=150, ge=50, le=500)
    layer_thickness_m: float | None = given(
        "Thickness of the last layer (thin_layer); default: 5 cm", default=None, gt=0, le=2
    )

    @property
    def area(self) -> float | None:
        return self.diameter_m and math.pi * self.diameter_m**2 / 4


def choose_method(inputs: Inputs, substances: Substances) -> str:
    """The correlation where its constants are sourced; else the full chain, if the product's properties are known."""
    substance = substances[inputs.substance]
    pure = "cas" in substance.values and not _has(substance, *_DISTILLATION)  # it forms no heat wave
    if substance.values.get("boilover", "thin_layer" if pure else "") == "thin_layer":
        return "thin_layer"
    origin = substance.origins.get("boilover_correlation")
    has_chain = _has(substance, *_DISTILLATION, *_REGRESSION, *_VAPOUR)
    return "correlation" if origin and (origin[1] != Mark.UNCONFIRMED or not has_chain) else "fireball"


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fuel, centre = Fuel(inputs.substance, context), context.equipment.centre
    substance = fuel.substance
    if not _can_boil_over(fuel, context):
        never = dict.fromkeys(thresholds(context.rules, "thermal_dose").values(), 0.0)
        return [Hazard("thermal_dose", SteppedField.rings(centre, never))]
    mass = liquid_mass(inputs, fuel, inputs.area, context)
    if context.method == "thin_layer":
        return radiate(_thin_layer(inputs, fuel, mass, context).ball, context)
    if mass is None:
        raise InputError("the inventory is unknown", "Give mass_kg, or liquid_height_m and the tank's diameter.")
    _show_times(inputs, substance, mass, context)
    if context.method == "fireball":
        return radiate(_full_ball(inputs, substance, mass, context).ball, context)
    distances = {dose: a * mass**b for dose, (a, b) in _constants(substance, context).items()}
    ball = None
    if inputs.height_m and _has(substance, *_DISTILLATION, *_VAPOUR):
        ball = _full_ball(inputs, substance, mass, context)
        for level, dose in _CORRELATED_DOSES.items():
            reach = profiles(ball.ball, context.weather.vapour_pressure)[1].reach(dose)
            label = Text("{level} by the fireball method, to compare", level=level)
            context.record(f"fireball_{level.lower()}_m", label, reach, "m")
        context.assume(
            "boilover-correlation",
            "Boil-over zones come from the correlation. The fireball method gives longer distances, shown beside them.",
        )
    flame = around(centre, ball.radius).geometry if ball else None
    return [
        Hazard(
            "thermal_dose",
            SteppedField.rings(centre, distances),
            duration_s=ball.duration if ball else None,
            flame=flame,
        )
    ]


def _has(substance: Substance, *keys: str) -> bool:
    return all(key in substance.values for key in keys)


def _can_boil_over(fuel: Fuel, context: Context) -> bool:
    substance = fuel.substance
    kind = substance.values.get("boilover")
    if context.method != "thin_layer" and _has(substance, "mean_boiling_point_k", *_VISCOSITY):
        viscosity = physics.viscosity_at_flash(*(context.lookup(substance, key) for key in _VISCOSITY))
        propensity = physics.propensity(context.lookup(substance, "mean_boiling_point_k"), viscosity)
        context.record("propensity", "Propensity PBO (possible above 0.6)", propensity)
        possible = propensity > physics.LEAST_PROPENSITY and viscosity > physics.LEAST_VISCOSITY
    else:
        possible = fuel.boilover != "none"
    if kind == "thin_layer" and context.method != "thin_layer" and not _has(substance, *_DISTILLATION):
        raise InputError(
            Text("{id} forms no heat wave, so it cannot boil over in the classic way", id=substance.id),
            'Use method = "thin_layer".',
        )
    if not possible:
        context.warn(
            "no-boilover",
            "{name} cannot boil over: it is too light or too fluid. The phenomenon has no zone.",
            name=substance.name,
        )
    return bool(possible)


def _constants(substance: Substance, context: Context) -> dict[float, tuple[float, float]]:
    table = context.lookup(substance, "boilover_correlation")
    try:
        constants = {
            dose: (float(table[level][0]), float(table[level][1])) for level, dose in _CORRELATED_DOSES.items()
        }
    except (LookupError, TypeError, ValueError):
        constants = {}
    if not constants or not all(0 < a < 100 and 0 < b < 1 for a, b in constants.values()):
        remedy = Text("Write { SELS = [A, B], SEL = [A, B], SEI = [A, B] }, with A above 0 and B between 0 and 1.")
        raise InputError(Text("the boilover_correlation of {id} is not understood", id=substance.id), remedy)
    for level, (a, b) in zip(_CORRELATED_DOSES, constants.values(), strict=True):
        constant = Text("{a} × M^{b}", a=a, b=b)
        context.record(f"correlation_{level.lower()}", Text("{level} distance", level=level), constant)
    return constants


def _liquid_height(inputs: Inputs, substance: Substance, mass: float | None) -> float | None:
    density = substance.values.get("density_kg_m3")
    return inputs.liquid_height_m or (mass / (density * inputs.area) if mass and density and inputs.area else None)


def _fraction_burnt(substance: Substance, context: Context) -> float:
    at_15, at_85 = (context.lookup(substance, key) for key in _DISTILLATION)
    if at_85 <= max(at_15, physics.WAVE_TEMPERATURE):
        remedy = Text(
            "Check distilled_15_pct_k and distilled_85_pct_k, in kelvins: the second is the higher, and over 473."
        )
        raise InputError(Text("the distillation curve of {id} is outside the model's range", id=substance.id), remedy)
    return physics.fraction_burnt(at_15, at_85)


def _show_times(inputs: Inputs, substance: Substance, mass: float, context: Context) -> None:
    height, stored = _liquid_height(inputs, substance, mass), inputs.storage_temperature_c + ZERO_CELSIUS
    times = []
    if height and _has(substance, *_DISTILLATION, *_REGRESSION):
        density, combustion, vaporisation, boils = (context.lookup(substance, key) for key in _REGRESSION)
        speed = physics.regression_speed(density, combustion * 1e6, vaporisation * 1e3, stored, boils)
        burnt = _fraction_burnt(substance, context)
        context.record("regression_speed_ms", "Regression speed v1", speed, "m/s")
        context.record("fraction_burnt_pct", "Share burnt X", 100 * burnt, "%")
        if (time := physics.time_by_mass(burnt, height, speed)) > 0:
            context.record("heat_wave_speed_ms", "Heat-wave speed", height / time, "m/s")
            times.append(time)
    if height and _has(substance, "density_kg_m3"):
        by_energy = physics.time_by_energy(context.lookup(substance, "density_kg_m3"), stored, height)
        context.record("time_by_energy_s", "Time by the energy balance", by_energy, "s")
        if times:
            label = Text("Time to boil-over (the shorter)")
            context.record("time_to_boilover_s", label, min(*times, by_energy), "s")
    if not times:
        context.warn(
            "boilover-time",
            "The time to boil-over is unknown: it needs the height of liquid and the product's distillation curve. "
            "The energy balance alone can be several times too long.",
        )


def _full_ball(inputs: Inputs, substance: Substance, mass: float, context: Context) -> physics.Fireball:
    return _ball(inputs, substance, (1 - _fraction_burnt(substance, context)) * mass, context)


def _thin_layer(inputs: Inputs, fuel: Fuel, mass: float | None, context: Context) -> physics.Fireball:
    if inputs.area is None:
        raise InputError("a thin-layer boil-over needs the tank's diameter", "Give diameter_m, or draw the tank.")
    if (thickness := inputs.layer_thickness_m) is None:
        thickness = context.defaults["layer_thickness_m"] = _THIN_LAYER_M
        context.cite(Source(Text("A last layer of 5 cm (layer_thickness_m)"), "hazmap", Mark.UNCONFIRMED))
    context.record("layer_thickness_m", "Thickness of the last layer", thickness, "m")
    substance, density = fuel.substance, fuel.density
    if height := inputs.liquid_height_m or (mass and mass / (density * inputs.area)):
        speed = fuel.greatest_rate / density
        context.record("regression_speed_ms", "Regression speed v1", speed, "m/s")
        context.record("time_to_boilover_s", "Time to boil-over", height / speed, "s")
    if not _has(substance, *_VAPOUR):
        context.warn(
            "boilover-vapour",
            "{name} has no vapour_density_kg_m3 or ufl_pct: the fireball is sized with those of light crude.",
            name=substance.name,
        )
        substance = context.substances["light_crude"]
    return _ball(inputs, substance, density * inputs.area * thickness, context, lifted=False)


def _ball(
    inputs: Inputs, substance: Substance, mass: float, context: Context, *, lifted: bool = True
) -> physics.Fireball:
    if lifted and inputs.height_m is None:
        context.assume(
            "boilover-height",
            "The tank has no height_m: the fireball rises from the ground, which is the cautious side.",
        )
    vapour_density, ufl_pct = (context.lookup(substance, key) for key in _VAPOUR)
    power, air = inputs.emissive_power_kw_m2 * 1e3, context.weather.temperature
    ball = physics.fireball(mass, power, air, vapour_density, ufl_pct / 100, inputs.height_m or 0.0)
    ball = ball if lifted else ball.on_the_ground()
    context.record("fireball_mass_kg", "Fireball mass Mv", ball.mass, "kg")
    context.record("flame_temperature_k", "Flame temperature Tf", ball.temperature, "K")
    context.record("fireball_radius_m", "Fireball radius r", ball.radius, "m")
    context.record("fireball_duration_s", "Fireball duration t", ball.duration, "s")
    context.record("fireball_height_m", "Height of its centre", ball.height, "m")
    return ball


_SUBJECT = Text("Boil-over")
_INERIS = Worded(Text("INERIS, after Michaelis and Mavrothalassitis"))
_BALL = Text(
    "Tf = (E/0.6σ + Ta⁴)^(1/4); volume = Mv/(ρg(Tf)·UFL); t = 0.295·Mv^0.32; flux = E·(r/X)²·τ(X − r), X the distance "
    "to the centre; dose = flux^(4/3)·t."
)
_CLASSIC = Text(
    "A tank fire, water at the bottom, and a product that boils over 393 K with a viscosity over 0.73 cSt there."
)

MODEL = Model(
    name="boilover",
    title=_SUBJECT,
    guidance="correlation is the default for light crude, and for a product that has constants but lacks the "
    "properties of the full chain (crude and heavy fuel oil, whose constants are unconfirmed). It gives "
    "three rings and "
    "no intensity between them. fireball is the full chain: it gives a dose everywhere and distances about "
    "40 % longer. "
    "thin_layer is the default for diesel and kerosene. Kinetics are usually slow: "
    "say so in the "
    "scenario, for the default is fast. Plan on the shorter of the two times.",
    inputs=Inputs,
    methods={
        "correlation": Method(
            Text("Correlation"),
            (Source(_SUBJECT, _INERIS, Mark.SECOND_HAND),),
            _CLASSIC,
            Text("d = A·M^B from the tank's centre, M the mass when the fire starts. Time = (X − 0.15)·H/v1."),
        ),
        "fireball": Method(
            Text("Full chain"),
            (Source(_SUBJECT, _INERIS, Mark.SECOND_HAND),),
            _CLASSIC,
            Text("Time = (X − 0.15)·H/v1; Mv = (1 − X)·M; ") + _BALL,
            uses_weather=True,
        ),
        "thin_layer": Method(
            Text("Thin layer"),
            (Source(Text("Thin-layer boil-over"), "INERIS", Mark.UNCONFIRMED),),
            Text("Diesel, heating oil and jet fuel."),
            Text("Time = H/v1; Mv = ρ·area·thickness; the ball stands on the ground; ") + _BALL,
            uses_weather=True,
        ),
    },
    compute=compute,
    choose_method=choose_method,
)
