"""The ground that a spilt liquid covers: on its own, in a part of its bund, or beyond a bund that overflows."""

import math

import shapely
from scipy.optimize import brentq
from shapely.geometry.base import BaseGeometry

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Ring, given
from hazmap.models.parts.bund import bund_around
from hazmap.models.parts.pool import ROUND, Pool, PoolInputs
from hazmap.physics.release import LEAST_DEPTH
from hazmap.text import Text
from hazmap.zones.flame import roundness
from hazmap.zones.region import Region, around, polygonal

_DEPTH = Source(Text("Least depth of a spill"), "TNO Yellow Book", Mark.UNCONFIRMED)
_LOW_WALL = 1.0  # m: it only decides whether to warn


class SpillInputs(PoolInputs):
    pool_depth_m: float = given("Least depth of a spill; default: that on concrete", default=LEAST_DEPTH, ge=1e-3, le=1)


def spread_area(volume: float, inputs: SpillInputs, context: Context) -> float:
    """[m²], with nothing to hold it."""
    if "pool_depth_m" not in inputs.model_fields_set:
        context.cite(_DEPTH)
        context.assume(
            "spill-depth",
            "A spill spreads to 5 mm deep, as on flat concrete. On rough ground it is smaller (pool_depth_m); on a "
            "slope or in a drain it can run much farther.",
        )
    return volume / inputs.pool_depth_m


def whole(footprint: BaseGeometry) -> Pool:
    radius = math.sqrt(footprint.area / math.pi)
    return Pool(polygonal(footprint), footprint.area, radius if roundness(footprint) >= ROUND else None)


def free(area: float, context: Context) -> Pool:
    """Round, at the source, or anywhere along it if it is a line."""
    radius = math.sqrt(area / math.pi)
    return Pool(around(context.origin, radius).geometry, area, radius, context.origin)


def within(bund: Pool, area: float, context: Context) -> Pool:
    """Round, and anywhere in the bund, which it fills once it is as wide."""
    radius = math.sqrt(area / math.pi)
    if area >= bund.area or not (centres := bund.footprint.buffer(-radius)).area:
        return bund
    context.assume("bund-not-filled", "The spill is too small to fill its bund. Its zones are for any place in it.")
    return Pool(bund.footprint, area, radius, centres)


def beyond(bund: BaseGeometry, area: float, context: Context) -> Pool:
    """The bund, and `area` more, of even width all round it."""
    if area < 1e-6 * bund.area:
        return whole(bund)
    width = brentq(lambda w: bund.buffer(w).area - bund.area - area, 0, 2 * math.sqrt(area / math.pi))
    covered = shapely.simplify(bund.buffer(width), width / 1000)
    context.record("outside_area_m2", "Area of the pool outside the bund", area, "m²")
    context.rings.append(Ring(Text("Pool outside the bund"), Region(covered)))
    context.assume("spill-all-round", "What escapes spreads evenly around the bund. A slope would take it to one side.")
    return whole(covered)


def spilt(bund: Pool | None, capacity: float | None, volume: float, inputs: SpillInputs, context: Context) -> Pool:
    """A `volume` [m³] that is let out at once."""
    if bund is None:
        return free(spread_area(volume, inputs, context), context)
    if volume >= inputs.pool_depth_m * bund.area or (capacity is not None and volume > capacity):
        return overflowing(bund, capacity, volume, inputs, context)
    return within(bund, spread_area(volume, inputs, context), context)


def overflowing(
    bund: Pool, capacity: float | None, volume: float, inputs: SpillInputs, context: Context, most: float = math.inf
) -> Pool:
    """The bund that `volume` [m³] gathers in, and the ground around it that the excess covers, up to `most` [m²]."""
    if capacity is not None and volume > capacity:
        context.warn("bund-overflows", "The spill is more than its bund holds: the rest spreads outside it.")
        return beyond(bund.footprint, min(spread_area(volume - capacity, inputs, context), most), context)
    if capacity is None and volume > _LOW_WALL * bund.area and bund_around(context):
        context.warn(
            "bund-wall-unknown",
            "The bund has no height_m, so it is taken to hold a spill that is over 1 m deep in it. If it overflows, "
            "the zones are much larger.",
        )
    return bund
