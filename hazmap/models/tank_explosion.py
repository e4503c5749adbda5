"""Explosion of the vapour space of an atmospheric tank."""

import math
from functools import lru_cache
from typing import Literal

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Method, Model, given
from hazmap.models.parts import fragments
from hazmap.physics import tank_explosion as physics
from hazmap.physics.constants import ATMOSPHERE
from hazmap.schema import Schema
from hazmap.text import Text
from hazmap.zones.radial import Profile, RadialField
from hazmap.zones.stepped import SteppedField


class Inputs(Schema):
    diameter_m: float = given("Diameter", gt=0, le=300)
    height_m: float = given("Height", gt=0, le=100)
    indirect: Literal["twice", "curve"] = given(
        "20 mbar distance: twice the 50 mbar one, or read on the curve (gtdli)", default="twice"
    )
    burst_pressure_barg: float | None = given(
        "Burst pressure (it89); default: that of gtdli", default=None, ge=0, le=10
    )


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    diameter, height = inputs.diameter_m, inputs.height_m
    if context.equipment.attributes.get("roof") == "floating":
        context.assume(
            "floating-roof", "A floating-roof tank is computed as if its whole volume were flammable vapour."
        )
    if context.equipment.kind in ("sphere", "vessel", "bund", "pipe"):
        context.warn("outside-validity", "tank_explosion is meant for atmospheric tanks, and this equipment is none.")
    pressure = physics.burst_pressure(diameter, height)
    fragments.of_burst(physics.tnt_mass(diameter, height), context, pressurised=False)
    if context.method == "it89":
        return [_by_it89(inputs, context, pressure)]
    if inputs.burst_pressure_barg is not None:
        context.warn(
            "input-unused", "The gtdli method sets the burst pressure itself: burst_pressure_barg is not used."
        )
    mass = physics.tnt_mass(diameter, height)
    context.record("burst_pressure_pa", "Burst overpressure ΔP", pressure, "Pa")
    context.record("tnt_mass_kg", "Equivalent TNT mass W", mass, "kg")
    return [Hazard("overpressure", RadialField(context.equipment.centre, _profile(mass, inputs.indirect == "twice")))]


def _by_it89(inputs: Inputs, context: Context, default: float) -> Hazard:
    gauge = default if inputs.burst_pressure_barg is None else inputs.burst_pressure_barg * 1e5
    context.record("absolute_pressure_pa", "Absolute pressure Ps", gauge + ATMOSPHERE, "Pa")
    distances = physics.it89_distances(inputs.diameter_m, inputs.height_m, gauge + ATMOSPHERE)
    distances[20.0] = 2 * distances[50.0]
    return Hazard("overpressure", SteppedField.rings(context.equipment.centre, distances))


@lru_cache(maxsize=1024)
def _profile(tnt_mass: float, doubled: bool) -> Profile:
    return Profile(lambda distance, z: physics.overpressure(distance / math.cbrt(tnt_mass), doubled) / 100)


_SUBJECT = Text("Tank explosion")

MODEL = Model(
    name="tank_explosion",
    title=_SUBJECT,
    guidance="Use gtdli for a current study. it89 serves to check an old one: it has no 200 mbar distance, and its "
    "50 mbar distance is far shorter. Distances start at the tank's centre.",
    inputs=Inputs,
    methods={
        "gtdli": Method(
            Text("GTDLi, TNT equivalence"),
            (
                Source(_SUBJECT, "GTDLi; TM5-1300", Mark.SECOND_HAND),
                Source(Text("TNT blast curve"), "Swisdak 1994", Mark.SECOND_HAND),
            ),
            Text("Upright atmospheric tanks."),
            Text(
                "W = ΔP·(π/4)·D²·H·0.4 / (4.69e6 × 0.314); d = λ·W^(1/3), with λ = 7.6, 8.9, 10.1 and 22 for 200, 170, "
                "140 and 50 mbar. Other pressures follow the Kingery-Bulmash curve, scaled through those points."
            ),
        ),
        "it89": Method(
            Text("1989 instruction"),
            (Source(_SUBJECT, "Instruction technique du 9 novembre 1989", Mark.SECOND_HAND),),
            Text("Gives 140 and 50 mbar only; 20 mbar is taken at twice the 50 mbar distance."),
            Text("d = k·(Ps·D²·H)^(1/3), with k = 0.068 (140 mbar) and 0.076 (50 mbar)."),
        ),
    },
    compute=compute,
)
