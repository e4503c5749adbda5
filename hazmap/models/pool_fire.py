"""A pool that burns on the ground: a bund, a trench, a spill."""

import math

import shapely
from scipy.optimize import brentq

from hazmap.errors import InputError
from hazmap.models.engine.base import Context, Hazard, Model, given
from hazmap.models.parts import spread
from hazmap.models.parts.blend import fluid_of
from hazmap.models.parts.bund import bund_around, free_volume
from hazmap.models.parts.fuel import Fuel
from hazmap.models.parts.liquid import liquid_mass
from hazmap.models.parts.outflow import LeakInputs, outflow
from hazmap.models.parts.pool import METHODS, Pool, burn_pool, drawn_pool
from hazmap.text import Text


class Inputs(spread.SpillInputs):
    liquid_height_m: float | None = given("Height of liquid; with a hole, the head over it", default=None, gt=0, le=100)
    rate_kg_s: float | None = given("Rate", default=None, gt=0, le=1e5)
    hole_diameter_m: float | None = given("Diameter of the hole", default=None, gt=0, le=3)
    hole_area_m2: float | None = given("Area of the hole", default=None, gt=0, le=10)
    pressure_barg: float | None = given("Pressure; default: the vapour's", default=None, ge=0, le=1000)
    temperature_c: float | None = given("Temperature; default: the air's", default=None, ge=-260, le=800)
    discharge_coefficient: float | None = given("Discharge coefficient; default: 0.6", default=None, gt=0, le=1)
    duration_s: float | None = given("Duration of the release", default=None, gt=0, le=1e6)
    isolation_time_s: float | None = given("Time to isolate the leak", default=None, gt=0, le=1e6)

    @property
    def leaks(self) -> bool:
        return bool(self.rate_kg_s or self.hole_diameter_m or self.hole_area_m2)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fuel = Fuel(inputs.substance, context)
    if not (inputs.leaks or inputs.mass_kg or inputs.liquid_volume_m3):
        pool = drawn_pool(inputs, context)
        if context.equipment.kind != "bund" and (held := bund_around(context)) and held.geometry.area > 1.2 * pool.area:
            context.warn(
                "bund-not-burnt",
                "With no quantity, only the equipment's own footprint burns, and not the bund around it. Put the "
                "scenario on the bund, or give the mass that is spilt.",
            )
        return burn_pool(pool, liquid_mass(inputs, fuel, pool.area, context), inputs, fuel, context)
    bund, capacity = _container(inputs, context)
    if inputs.leaks:
        return burn_pool(*_fed(bund, capacity, inputs, fuel, context), inputs, fuel, context)
    mass = liquid_mass(inputs, fuel, bund.area if bund else None, context) or 0.0
    if bund and not fuel.knows_density:
        return burn_pool(bund, mass, inputs, fuel, context)
    return burn_pool(spread.spilt(bund, capacity, mass / fuel.density, inputs, context), mass, inputs, fuel, context)


def _container(inputs: Inputs, context: Context) -> tuple[Pool | None, float | None]:
    """What holds a spill, and its capacity [m³] if known: the pool as drawn or given, else the bund around a source."""
    item, diameter = context.equipment, inputs.diameter_m
    own = not diameter or math.isclose(diameter, item.footprint_diameter or 0, rel_tol=0.02)
    dimension, is_source = shapely.get_dimensions(item.geometry), item.kind in ("tank", "sphere", "vessel")
    is_bund = item.kind == "bund" and dimension == 2
    if (not is_bund and inputs.width_m and (dimension == 1 or inputs.length_m)) or (
        diameter and dimension != 1 and not (is_source and own)
    ):
        return drawn_pool(inputs, context), free_volume(item, context) if item.kind == "bund" and own else None
    if (bund := bund_around(context)) and (dimension != 1 or bund.geometry.covers(item.geometry)):
        return spread.whole(bund.geometry), free_volume(bund, context)
    context.assume("no-bund", "No bund is drawn around the source, so the spill finds its own size.")
    return None, None


def _fed(
    bund: Pool | None, capacity: float | None, inputs: Inputs, fuel: Fuel, context: Context
) -> tuple[Pool, float | None]:
    """The pool that burns what it gets, and the mass that it gets in all if that is known."""
    mass = inputs.mass_kg or (inputs.liquid_volume_m3 and inputs.liquid_volume_m3 * fuel.density)
    rate, stop = inputs.rate_kg_s, min(filter(None, (inputs.duration_s, inputs.isolation_time_s)), default=None)
    if not rate:
        fluid = fluid_of(inputs.substance, context, real=True)
        leak = LeakInputs(
            **{key: getattr(inputs, key) for key in LeakInputs.model_fields if key in Inputs.model_fields}
        )
        rate = outflow(leak, fluid, context, liquid=True).rate
    elif inputs.hole_diameter_m or inputs.hole_area_m2:
        raise InputError("rate_kg_s and a hole are both given", "Keep one of the two.")
    mass = min(filter(None, (mass, stop and stop * rate)), default=None)

    def burnt(area: float) -> float:
        return area * (inputs.burning_rate_kg_m2_s or fuel.rate(math.sqrt(4 * area / math.pi)))

    volume = mass / fuel.density if mass else _most_spilt(context)
    area, widest = brentq(lambda area: burnt(area) - rate, 1e-12, 1e10), volume / inputs.pool_depth_m
    if widest < area:
        area = spread.spread_area(volume, inputs, context)
    if bund is None:
        pool = spread.free(area, context)
    else:
        escaped = 0.0 if capacity is None else max(volume - capacity, 0)
        widest = min(widest, bund.area + escaped / inputs.pool_depth_m)
        pool = spread.within(bund, area, context)
        if area > bund.area:  # the bund fills, for it burns less than it gets
            gathered = volume * (1 - burnt(bund.area) / rate)
            pool = spread.overflowing(bund, capacity, gathered, inputs, context, most=area - bund.area)
    if widest > 1.2 * pool.area:
        context.warn(
            "lit-at-once",
            "The leak is taken as lit at once, so its pool is no larger than burns what it gets. Lit later, the pool "
            "is larger: add a scenario with the mass spilt and no leak.",
        )
    return pool, mass


def _most_spilt(context: Context) -> float:
    """[m³] from a leak that nothing stops: a tank's shell, if it is known."""
    item = context.equipment
    shell = item.geometry.area * item.attributes.get("height_m", 0) if item.kind == "tank" else 0
    return float(shell or math.inf)


MODEL = Model(
    name="pool_fire",
    title=Text("Pool or bund fire"),
    guidance="With no quantity, the whole footprint burns. A mass or a volume spreads to its least depth, and a leak "
    "(a rate or a hole) until it burns what it gets; either is held by the pool as drawn or by the bund around its "
    "source, if there is one. Use solid_flame: it follows the footprint and the wind, and gives a flux everywhere, "
    "which domino screening needs. it89 serves to check an old study; it has no 8 kW/m² distance.",
    inputs=Inputs,
    methods=METHODS,
    compute=compute,
)
