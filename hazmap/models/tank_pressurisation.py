"""A closed tank in a fire: its pressure rises slowly until the roof gives way, and the vapour burns as a ball."""

from scipy.optimize import brentq

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Method, Model, given
from hazmap.models.fireball import radiate
from hazmap.models.parts.blend import Blend
from hazmap.models.parts.fuel import Fuel
from hazmap.models.parts.tank import TankInputs, contents
from hazmap.physics import boilover
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT
from hazmap.text import Text


class Inputs(TankInputs):
    burst_pressure_barg: float = given("Burst pressure", default=0.25, gt=0, le=2)
    emissive_power_kw_m2: float = given("Emissive power of the ball", default=150, ge=50, le=500)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fuel = Fuel(inputs.substance, context)
    fuel.require_tank()
    if context.equipment.attributes.get("roof") == "floating":
        context.assume(
            "floating-roof", "A floating roof holds no pressure, yet the tank is computed as if it were closed."
        )
    if isinstance(fuel.fluid, Blend):  # its gases leave by the vents first, and it then gets hotter
        fuel.fluid = fuel.fluid.vented()
    fluid, pressure = fuel.fluid, ATMOSPHERE + 1e5 * inputs.burst_pressure_barg
    hottest = min(0.95 * fluid.critical_temperature, 1.5 * fluid.boiling_point)
    temperature = brentq(lambda at: fluid.vapour_pressure(at) - pressure, 0.6 * fluid.boiling_point, hottest)
    flashed = fluid.flash_fraction(temperature) * contents(inputs, fuel, context) * fuel.density
    # As if the whole tank were vapour too, so that more liquid never gives less.
    vapour = inputs.section * inputs.height_m * pressure * fluid.molar_mass / (GAS_CONSTANT * temperature)
    context.record("burst_temperature_k", "Temperature at the burst", temperature, "K")
    context.record("flashed_mass_kg", "Mass that flashes", flashed, "kg")
    context.record("fireball_mass_kg", "Fireball mass Mv", flashed + vapour, "kg")
    power, air = inputs.emissive_power_kw_m2 * 1e3, context.weather.temperature
    ball = boilover.fireball(flashed + vapour, power, air, *_vapour(fuel, context), 0).on_the_ground()
    context.record("fireball_radius_m", "Fireball radius r", ball.radius, "m")
    context.record("fireball_duration_s", "Fireball duration t", ball.duration, "s")
    return radiate(ball.ball, context)


def _vapour(fuel: Fuel, context: Context) -> tuple[float, float]:
    """Its density at 300 K and its upper limit: its own, unless those of light crude give a larger ball."""
    crude = context.substances["light_crude"]
    pairs = [(context.lookup(crude, "vapour_density_kg_m3"), context.lookup(crude, "ufl_pct") / 100)]
    try:
        pairs.append((ATMOSPHERE * fuel.fluid.molar_mass / (GAS_CONSTANT * 300), fuel.fluid.ufl))
    except InputError:
        context.assume(
            "ball-as-crude", "The upper flammability limit is unknown: the ball is sized as for light crude."
        )
    return min(pairs, key=lambda pair: pair[0] * pair[1])


MODEL = Model(
    name="tank_pressurisation",
    title=Text("Tank pressurisation"),
    guidance="For a fixed-roof tank in a bund fire, whose vents are too small. No published method was at hand: all "
    "the liquid is taken to be as hot as the burst pressure allows, which is cautious, for only its top layer is.",
    inputs=Inputs,
    methods={
        "fireball": Method(
            Text("Fireball of the flash"),
            (
                Source(Text("Mass and burst pressure of a pressurised tank"), "hazmap", Mark.UNCONFIRMED),
                Source(Text("Fireball"), "INERIS, after Michaelis and Mavrothalassitis", Mark.SECOND_HAND),
            ),
            Text("A fixed roof, and a liquid that does not boil in the open air."),
            Text(
                "Mv = the tank's volume of saturated vapour, plus what flashes from the liquid at the burst pressure. "
                "Then the ball of a boil-over, on the ground."
            ),
            uses_weather=True,
        )
    },
    compute=compute,
)
