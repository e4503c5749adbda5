"""Congested areas, drawn or proposed, and the multi-energy strength that they call for."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import shapely

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, given
from hazmap.models.engine.wording import CHOICES
from hazmap.physics import bst, multi_energy
from hazmap.physics.constants import ATMOSPHERE
from hazmap.schema import Schema
from hazmap.study.equipment import Equipment
from hazmap.text import Text, joined

_MOST_APART = 25.0  # m between obstacles of one area
_STRENGTH = Text("Choice of strength")


class Layout(Schema):
    """A congested area's attributes of the same names win over the scenario's."""

    strength: int | None = given("Strength (multi_energy)", default=None, ge=1, le=10)
    strength_rule: Literal["tno", "kinsella", "game"] = given("How to choose it if it is not given", default="tno")
    ignition: Literal["strong", "weak"] = given("Ignition (Kinsella)", default="strong")
    congestion: Literal["high", "medium", "low", "none"] = given("Congestion", default="high")
    confinement: Literal["1D", "2D", "2.5D", "3D"] = given("Directions in which the flame can expand", default="2D")
    turbulent: bool = given("An open cloud is turbulent (TNO)", default=True)
    blockage_fraction: float | None = given("Share of the volume that obstacles fill", default=None, gt=0, lt=1)
    flame_path_m: float | None = given("Flame path (GAME)", default=None, gt=0, le=1000)
    obstacle_diameter_m: float | None = given("Diameter of obstacles (GAME)", default=None, gt=0, le=50)


def open_strength(substance: str | None, context: Context) -> int:
    """The least of a very reactive gas: that which covers the Baker-Strehlow-Tang flame of an open cloud. Else 1."""
    if not substance or context.substances[substance].values.get("reactivity") != "high":
        return 1
    context.cite(Source(_STRENGTH, "Pierorazio 2005; Tang and Baker 1999", Mark.UNCONFIRMED))
    mach = bst.FLAME_MACH["3D", "high"][0]
    return multi_energy.strength_for(2.4 * mach**2 / (1 + mach) * ATMOSPHERE / 1e5)


def strength_of(layout: Layout, substance: str | None, context: Context) -> tuple[int, Text]:
    """With the reason for it."""
    if layout.strength:
        return layout.strength, Text("given")
    confined = layout.confinement != "3D"
    if layout.strength_rule == "tno":
        context.cite(Source(_STRENGTH, "TNO Yellow Book 1997", Mark.SECOND_HAND))
        if layout.congestion != "none":
            return 10, Text("TNO 1997: congested")
        if (least := open_strength(substance, context)) > 3:
            return least, Text("open, but very reactive")
        return (3, Text("TNO 1997: open and turbulent")) if layout.turbulent else (1, Text("TNO 1997: open and still"))
    if layout.strength_rule == "kinsella":
        context.cite(Source(_STRENGTH, "Kinsella 1993", Mark.SECOND_HAND))
        low, high = multi_energy.KINSELLA[layout.ignition, layout.congestion.replace("medium", "high")][not confined]
        why = Text("Kinsella: top of {a} to {b} ({case})")
        return high, why.format(
            a=low, b=high, case=joined(", ", (CHOICES[layout.ignition], CHOICES[layout.congestion], layout.confinement))
        )
    if not (substance and layout.blockage_fraction and layout.flame_path_m and layout.obstacle_diameter_m):
        raise InputError(
            "GAME lacks an input", "Give substance, blockage_fraction, flame_path_m and obstacle_diameter_m."
        )
    context.cite(Source(_STRENGTH, "GAME, Eggen 1998", Mark.CHECKED))
    velocity = context.lookup(context.substances[substance], "burning_velocity_ms")
    pressure = multi_energy.game_pressure(
        layout.blockage_fraction, layout.flame_path_m, layout.obstacle_diameter_m, velocity, planes=confined
    )
    return multi_energy.strength_for(pressure), Text("GAME: {p} bar at the source", p=pressure)


def propose(equipment: Sequence[Equipment]) -> list[Equipment]:
    """The hull of each group of obstacles under 25 m apart and within ten times the smaller one's size.

    That is the Yellow Book's rule (second-hand). Its other test, along the flame, needs the point of ignition.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    items = [item for item in equipment if item.kind not in ("bund", "congested_area") and item.geometry.area]
    shapes = np.array([item.geometry for item in items], dtype=object)
    sizes = np.array([min(item.footprint_diameter or 0, item.attributes.get("height_m", np.inf)) for item in items])
    a, b = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=_MOST_APART)
    close = shapely.distance(shapes[a], shapes[b]) < np.minimum(_MOST_APART, 10 * np.minimum(sizes[a], sizes[b]))
    count, groups = connected_components(
        coo_array((np.ones(close.sum()), (a[close], b[close])), shape=(len(items),) * 2)
    )
    areas = []
    for members in (np.flatnonzero(groups == group) for group in range(count)):
        if len(members) > 1:
            hull, heights = (
                shapely.GeometryCollection(list(shapes[members])).convex_hull,
                [items[i].attributes.get("height_m") for i in members],
            )
            attributes = {"kind": "congested_area"} | ({"height_m": max(filter(None, heights))} if all(heights) else {})
            areas.append(Equipment(f"{items[members[0]].name} +{len(members) - 1}", hull, attributes))
    return areas
