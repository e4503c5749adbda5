"""What leaves a hole, and for how long: its phase, its rate in time, and its speed."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models._fluid import Fluid
from hazmap.models.base import Context, given
from hazmap.physics import blowdown, release
from hazmap.physics.constants import ATMOSPHERE, ZERO_CELSIUS
from hazmap.physics.flow import Flow
from hazmap.schema import Schema
from hazmap.text import Text

FLOW = Source(Text("Flow and flashing", "Débit et vaporisation"), "TNO Yellow Book, ch. 2", Mark.SECOND_HAND)
_PIPE = Source(Text("Friction in the pipe", "Frottement dans la tuyauterie"), "Darcy, f = 0.015", Mark.UNCONFIRMED)
_LINE = Source(Text("Blowdown of a line", "Décompression d'une conduite"), "Bell 1978; Wilson 1979", Mark.UNCONFIRMED)
_IMPACT = Source(Text("Potential impact radius", "Rayon d'impact potentiel"), "49 CFR 192.903", Mark.SECOND_HAND)

_FIRST_S = 20.0  # over which a line's falling rate is averaged for its fire (Purple Book; unconfirmed)
_NO_END = 1e7  # s
_PHASES = {True: Text("liquid", "liquide"), False: Text("gas", "gaz")}


class LeakInputs(Schema):
    rate_kg_s: float | None = given("Rate", "Débit", None, gt=0, le=1e5)
    hole_diameter_m: float | None = given("Diameter of the hole", "Diamètre de la brèche", None, gt=0, le=3)
    hole_area_m2: float | None = given("Area of the hole", "Section de la brèche", None, gt=0, le=10)
    pipe_length_m: float | None = given(
        "Length of pipe before the hole", "Longueur de tuyauterie en amont", None, gt=0, le=1e6
    )
    pipe_diameter_m: float | None = given(
        "Bore of the pipe; with no hole and no rate, it is severed",
        "Diamètre intérieur de la tuyauterie",
        None,
        gt=0,
        le=3,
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
    orientation: Literal["horizontal", "vertical"] = given("Orientation", "Orientation", "horizontal")

    @property
    def section(self) -> float | None:
        """Of the pipe [m²]."""
        return self.pipe_diameter_m and math.pi * self.pipe_diameter_m**2 / 4

    @property
    def hole(self) -> float | None:
        """[m²]."""
        return self.hole_area_m2 or (self.hole_diameter_m and math.pi * self.hole_diameter_m**2 / 4) or self.section

    @property
    def stopped_at(self) -> float | None:
        return min(filter(None, (self.duration_s, self.isolation_time_s)), default=None)


@dataclass(frozen=True)
class Outflow:
    """`rate` [kg/s] is the one that a fire takes. `flow` is None if nothing stops it.

    `temperature` [K] is that of the store for a liquid, and of the jet for a gas. `speed` [m/s] is 0 if unknown.
    """

    liquid: bool
    rate: float
    flow: Flow | None
    temperature: float
    speed: float = 0.0
    liquid_fraction: float = 0.0


def is_liquid(inputs: LeakInputs, fluid: Fluid, context: Context) -> bool:
    """As stated; else whenever it can be, for a liquid leaks far faster. What is inferred is said."""
    if inputs.phase:
        return inputs.phase == "liquid"
    stored_cold = bool(inputs.liquid_height_m) or fluid.substance.id == "lng"
    temperature, critical = (
        fluid.storage_temperature(inputs.temperature_c, liquid=stored_cold),
        fluid.critical_temperature,
    )
    liquid = temperature < critical
    near = abs(temperature / critical - 1) < 0.05  # a few degrees then change the rate by half
    (context.warn if near else context.assume)(
        "phase-inferred",
        "No phase is given: {name} is taken as a {phase}, for it is {side} its critical temperature. Set phase to "
        "say otherwise.",
        "Aucune phase n'est donnée : {name} est pris en phase {phase}, car {side} sa température critique. Fixez "
        "phase pour en décider autrement.",
        name=fluid.substance.name,
        phase=_PHASES[liquid],
        side=Text("under", "sous") if liquid else Text("above", "au-dessus de"),
    )
    return liquid


def outflow(inputs: LeakInputs, fluid: Fluid, context: Context, *, liquid: bool) -> Outflow:
    """At the given rate, or through the hole."""
    if not (inputs.rate_kg_s or inputs.hole):
        raise InputError("the release has no rate", "Give rate_kg_s, or hole_diameter_m with pressure_barg.")
    if inputs.rate_kg_s and (inputs.hole_diameter_m or inputs.hole_area_m2 or inputs.pipe_length_m):
        context.warn(
            "input-unused",
            "rate_kg_s is given, so the hole and the pipe play no part: what the pipe holds is not released.",
            "rate_kg_s est donné : la brèche et la tuyauterie sont sans effet, et son contenu n'est pas rejeté.",
        )
    found = (_liquid if liquid else _gas)(inputs, fluid, context)
    context.show("phase", "Phase at the hole", "Phase à la brèche", _PHASES[liquid])
    if not inputs.rate_kg_s:
        context.cite(FLOW)
        context.show("rate_kg_s", "Rate through the hole", "Débit à la brèche", found.rate, "kg/s")
    return found


def _limited(flow: Flow, inputs: LeakInputs, end: float | None) -> Flow | None:
    if not (inputs.stopped_at or inputs.mass_kg):
        return None
    return flow.until(end or math.inf).holding(inputs.mass_kg or math.inf)


def _steady(rate: float, inputs: LeakInputs) -> Flow | None:
    if not rate > 1e-9:
        raise InputError("nothing drives the flow", "Give pressure_barg, or liquid_height_m for a liquid.")
    return _limited(Flow.steady(rate, inputs.stopped_at or (inputs.mass_kg or 1) / rate), inputs, None)


def _gauge(inputs: LeakInputs, fluid: Fluid, temperature: float) -> float:
    if inputs.pressure_barg is not None:
        return inputs.pressure_barg * 1e5
    if temperature >= fluid.critical_temperature:
        raise InputError("the pressure of the gas is missing", "Give pressure_barg.")
    return max(fluid.vapour_pressure(temperature) - ATMOSPHERE, 0)


def liquid_temperature(inputs: LeakInputs, fluid: Fluid, context: Context) -> float:
    """In its store [K]. It says when that is not the air's, or does not fit the pressure."""
    temperature = fluid.storage_temperature(inputs.temperature_c, liquid=True)
    if inputs.temperature_c is None and temperature != context.weather.temperature:
        context.warn(
            "stored-cold",
            "No temperature is given: the liquid is taken as refrigerated, at {t} °C. Give temperature_c if it is "
            "stored warmer, under pressure: it then flashes.",
            "Sans température donnée, le liquide est supposé réfrigéré, à {t} °C. Donnez temperature_c s'il est stocké "
            "plus chaud, sous pression : il se vaporise alors.",
            t=round(temperature - ZERO_CELSIUS),
        )
    boils = fluid.vapour_pressure(temperature) - ATMOSPHERE
    if inputs.pressure_barg is not None and inputs.pressure_barg * 1e5 + ATMOSPHERE < 0.9 * (boils + ATMOSPHERE):
        context.warn(
            "under-vapour-pressure",
            "pressure_barg is under the vapour pressure of the pure liquid at {t} °C ({p} barg). It is kept as a "
            'liquid at that temperature: give temperature_c if it is colder, or phase = "gas" if it is a vapour.',
            "pressure_barg est sous la pression de vapeur du liquide pur à {t} °C ({p} barg). Il reste liquide, à "
            "cette température : donnez temperature_c s'il est plus froid, ou phase = \"gas\" si c'est une vapeur.",
            t=round(temperature - ZERO_CELSIUS),
            p=round(boils / 1e5, 1),
        )
    return temperature


def _liquid(inputs: LeakInputs, fluid: Fluid, context: Context) -> Outflow:
    """Its first rate is kept to the end: its own vapour holds the pressure up."""
    temperature = liquid_temperature(inputs, fluid, context)
    gauge, density = _gauge(inputs, fluid, temperature), fluid.liquid_density(temperature)
    speed = math.sqrt(2 * max(gauge, fluid.vapour_pressure(temperature) - ATMOSPHERE) / density)
    if not (rate := inputs.rate_kg_s):
        hole, coefficient = _opening(inputs, context), inputs.discharge_coefficient or 0.6
        if inputs.pipe_length_m and inputs.pipe_diameter_m and inputs.section:
            context.cite(_PIPE)
            opening = hole / inputs.section
            coefficient = release.pipe_coefficient(coefficient, inputs.pipe_length_m, inputs.pipe_diameter_m, opening)
        if hole == inputs.section:
            context.assume(
                "one-end",
                "A severed liquid line is fed from one end. If the other feeds it too, the rate may be twice as high.",
                "Une conduite de liquide sectionnée est alimentée par un seul bout. Si l'autre l'alimente aussi, le "
                "débit peut doubler.",
            )
        rate = release.liquid_rate(hole, gauge, inputs.liquid_height_m or 0, density, coefficient)
    flow = _steady(rate, inputs)
    if inputs.rate_kg_s or not (inputs.pipe_diameter_m and inputs.pipe_length_m):
        return Outflow(True, rate, flow, temperature, speed)
    boils = max(fluid.vapour_pressure(temperature) - ATMOSPHERE, 0)
    first = release.liquid_rate(hole, boils, 0, density, inputs.discharge_coefficient or 0.6)
    line = blowdown.Line(max(first, rate), inputs.pipe_diameter_m, inputs.pipe_length_m, density, boils + ATMOSPHERE)
    flow = Flow.steady(rate, (inputs.stopped_at or _NO_END) + line.pack / rate)  # it drains once the line is shut
    if first > rate:  # the liquid beside the breach boils out with no friction to hold it back
        context.cite(_LINE)
        times = np.unique([*flow.times, *np.geomspace(0.01, flow.duration, 60)])
        surge = np.maximum(Flow.of_masses(times, line.emptied(times)).rates, rate)
        flow = Flow(times, surge).holding(flow.mass)
        rate = max(rate, float(line.emptied(np.array([_FIRST_S]))[0]) / _FIRST_S)
    return Outflow(True, rate, _with_pack(flow, line.pack, inputs, context), temperature, speed)


def _with_pack(flow: Flow, pack: float, inputs: LeakInputs, context: Context) -> Flow | None:
    """The inventory is at least what the line itself holds."""
    if inputs.mass_kg and inputs.mass_kg < pack:
        context.warn(
            "line-holds-more",
            "The line itself holds {kg} kg, more than mass_kg: that is taken as the inventory.",
            "La conduite contient à elle seule {kg} kg, plus que mass_kg : cette masse est prise pour inventaire.",
            kg=round(pack),
        )
        inputs = inputs.model_copy(update={"mass_kg": pack})
    return _limited(flow, inputs, inputs.duration_s)


def _opening(inputs: LeakInputs, context: Context) -> float:
    """The hole [m²], which is the pipe's section if it is severed."""
    if inputs.pipe_length_m and not inputs.pipe_diameter_m:
        context.warn(
            "pipe-bore-unknown",
            "pipe_length_m is given without pipe_diameter_m, so the pipe does not slow the leak. Give its bore.",
            "pipe_length_m est donné sans pipe_diameter_m : la tuyauterie ne freine donc pas la fuite. Donnez son "
            "diamètre.",
        )
    hole, section = inputs.hole or 0.0, inputs.section or math.inf
    if hole > 1.05 * section:
        context.warn(
            "hole-over-bore",
            "The hole is wider than the pipe, so the pipe is taken as severed: check both diameters.",
            "La brèche est plus large que la tuyauterie, qui est donc supposée sectionnée : vérifiez les diamètres.",
        )
    return section if hole >= 0.99 * section else hole


def _gas(inputs: LeakInputs, fluid: Fluid, context: Context) -> Outflow:
    temperature = fluid.storage_temperature(inputs.temperature_c, liquid=False)
    if inputs.rate_kg_s and not inputs.pressure_barg:
        return Outflow(False, inputs.rate_kg_s, _steady(inputs.rate_kg_s, inputs), temperature)
    if not (gauge := _gauge(inputs, fluid, temperature)) > 1:
        raise InputError("nothing drives the flow", "Give pressure_barg, or liquid_height_m for a liquid.")
    jet = fluid.discharge(gauge + ATMOSPHERE, temperature)
    if rate := inputs.rate_kg_s:
        flow = _steady(rate, inputs)
    else:
        hole = _opening(inputs, context)
        rate = (inputs.discharge_coefficient or 1.0) * jet.flux * hole
        if hole == inputs.section:
            rate *= 2
            _severed(inputs, fluid, gauge, context)
        if inputs.pipe_diameter_m and inputs.pipe_length_m:
            line = blowdown.Line(
                rate / 2, inputs.pipe_diameter_m, inputs.pipe_length_m, jet.density, gauge + ATMOSPHERE
            )
            rate, flow = _from_line(line, inputs, context)
        elif inputs.mass_kg and temperature >= fluid.critical_temperature:  # no liquid holds its pressure up
            flow = _limited(blowdown.vessel(rate, inputs.mass_kg), inputs, inputs.stopped_at)
        else:
            flow = _steady(rate, inputs)
    return Outflow(False, rate, flow, jet.temperature, jet.speed, jet.liquid_fraction)


def _severed(inputs: LeakInputs, fluid: Fluid, gauge: float, context: Context) -> None:
    context.warn(
        "line-severed",
        "The hole is the pipe's whole bore, so both ends leak: twice what a slightly smaller hole gives.",
        "La brèche a tout le diamètre de la conduite, dont les deux bouts fuient : le double d'une brèche à peine "
        "plus petite.",
    )
    if not inputs.pipe_length_m:
        context.assume(
            "line-length-unknown",
            "With no pipe_length_m, the severed line keeps its first rate. A long one falls by half within seconds.",
            "Sans pipe_length_m, la conduite sectionnée garde son débit initial. Longue, elle en perd la moitié en "
            "quelques secondes.",
        )
    if fluid.substance.values.get("cas") == "74-82-8":  # its coefficient is that of natural gas
        context.cite(_IMPACT)
        radius = blowdown.impact_radius(inputs.pipe_diameter_m or 0, gauge)
        en, fr = "Potential impact radius, to compare", "Rayon d'impact potentiel, pour comparaison"
        context.show("potential_impact_radius_m", en, fr, radius, "m")


def _from_line(side: blowdown.Line, inputs: LeakInputs, context: Context) -> tuple[float, Flow | None]:
    """The mean rate of its first seconds, and its flow."""
    context.cite(_PIPE, _LINE)
    context.assume(
        "line-both-sides",
        "The line is pipe_length_m long on each side of the breach, and fed from both until it is isolated. Its rate "
        "is the mean of the first 20 s.",
        "La conduite mesure pipe_length_m de chaque côté de la brèche, et reste alimentée des deux jusqu'à son "
        "isolement. Son débit est la moyenne des 20 premières secondes.",
    )
    context.show("first_rate_kg_s", "Rate at the first instant", "Débit au premier instant", 2 * side.rate, "kg/s")
    context.show("line_pack_kg", "Gas in the line", "Gaz contenu dans la conduite", 2 * side.pack, "kg")
    flow = side.flow(inputs.stopped_at or _NO_END).scaled(2)
    return 2 * side.flow(_FIRST_S).worst(_FIRST_S)[0], _with_pack(flow, 2 * side.pack, inputs, context)
