"""A heavy vapour given off at ground level: an integral model with the equations of DEGADIS 2.1.

Colenbrander 1980; Spicer and Havens 1989 (EPA-450/4-89-019, chapter V). Every coefficient is theirs, second-hand:
read in the degadisx port of their program.
The plume is steady. It has a flat core with Gaussian edges, spreads under its own weight, and takes in air through
its top at a rate that its density damps. A release of finite length is then thinned along the wind, as in ALOHA.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import hyp2f1

from hazmap.physics import britter_mcquaid, gaussian
from hazmap.physics.cloud import FARTHEST, Blanket, Cloud, Emission, NoSolutionError
from hazmap.physics.constants import GRAVITY, Array
from hazmap.physics.mixture import Mixture, State
from hazmap.physics.surface_layer import KARMAN, PowerLaw

ROUGHEST = 0.1  # m: rougher ground is taken as this, as in ALOHA, for it would dilute a low cloud too fast

_FRONT = 1.15  # speed of a gravity front over √(g' H)
_EDGE = 0.59  # entrainment at that front
_LAYER = 2.15  # concentration on the ground over the layer's mean
_DAMPING_OVER_SOURCE = 3.1  # φ at a Richardson number of 20, which sets the depth in the take-up rate
_HALF_ROOT_PI = math.sqrt(math.pi) / 2
# σy = δ (t / 600 s)^0.2 x^0.9: δ, and the shortest averaging time t [s]
_ACROSS = {
    "A": (0.423, 18.4),
    "B": (0.313, 18.4),
    "C": (0.21, 18.4),
    "D": (0.136, 18.3),
    "E": (0.102, 11.4),
    "F": (0.0674, 4.6),
}
_ACROSS_POWER = 0.9
_MOST_STEPS = 30_000  # past which the solution is taken not to converge


class _Source(NamedTuple):
    """What the wind draws from: the rate [kg/s], the radius [m], the state at the edge, the heat taken up [J/kg],
    and the time [s] that the vapour stays in it."""

    rate: float
    radius: float
    state: State
    heat: float = 0.0
    stay: float = 0.0
    history: tuple[tuple[float, float, float, float], ...] = ()
    """Radius, volume fraction, depth and mass of vapour, as a blanket spreads."""


class _Section(NamedTuple):
    layer: State
    ground: State
    flow: float  # m²/s
    depth: float  # m


@dataclass(frozen=True)
class _Physics:
    mixture: Mixture
    wind: PowerLaw

    def buoyancy(self, state: State) -> float:
        return britter_mcquaid.buoyancy(state.density, self.mixture.air.density)

    def front_speed(self, state: State, depth: float) -> float:
        return _FRONT * math.sqrt(max(self.buoyancy(state), 0) * depth)

    def entrainment(self, state: State, depth: float, *, heated: bool = True) -> float:
        """Air taken in through the top [kg/m²/s]: ρa k u* (1 + α) / φ(Ri). A warm ground adds its convection."""
        friction, colder = self.wind.friction, max(self.mixture.air_temperature / state.temperature - 1, 0)
        stirred = 1 + heated * 0.25 * (GRAVITY * colder * depth / (friction * self.wind.at(depth))) ** (2 / 3)
        ri = self.buoyancy(state) * depth / friction**2 / stirred
        damping = 0.88 + 0.099 * ri**1.04 + 1.4e-25 * ri**5.7 if ri > 0 else 0.88 / (1 + 0.65 * (-ri) ** 0.6)
        return float(self.mixture.air.density * KARMAN * friction * (1 + self.wind.alpha) * stirred**0.5 / damping)

    def heating(self, state: State, depth: float) -> float:
        """From a ground at the air's temperature [W/m²], by the stronger of free and forced convection."""
        colder = max(self.mixture.air_temperature - state.temperature, 0)
        free = 18 * ((state.density / (1e3 * state.molar_mass)) ** 2 * colder) ** (1 / 3)
        forced = 1.22 * state.density * state.cp * self.wind.friction**2 / self.wind.at(max(depth / 2, 1e-3))
        return float(max(free, forced) * colder)

    def take_up(self, state: State, radius: float) -> float:
        """The most vapour that the wind can lift from a disc [kg/s], with φ averaged along it."""
        speed = KARMAN * self.wind.friction * (1 + self.wind.alpha) * _LAYER / (_LAYER - 1)
        ri = (
            max(self.buoyancy(state), 0)
            * self.wind.depth(speed * 2 * radius / _DAMPING_OVER_SOURCE)
            / self.wind.friction**2
        )
        power = (1 + self.wind.alpha) / 1.04
        mean = hyp2f1(1, power, 1 + power, -0.099 * ri**1.04 / 0.88) / 0.88
        return float(state.concentration * speed * mean * math.pi * radius**2)

    def section(self, vapour: float, mass: float, heat: float = 0.0) -> _Section:
        """From the flows of vapour and of the whole layer [kg/m/s], and the heat in the layer [J/kg]."""
        layer = self.mixture.state(min(vapour / (_LAYER * mass), 1.0), heat)
        ground = self.mixture.holding(_LAYER * layer.concentration, _LAYER * heat)
        flow = vapour / ground.concentration  # also where the ground holds pure vapour, so that none is lost
        return _Section(layer, ground, flow, self.wind.depth(flow))


def dense(emission: Emission, mixture: Mixture, air: gaussian.Air, z: float, averaging: float) -> Cloud:
    """The cloud at height `z`, averaged over `averaging` seconds."""
    physics = _Physics(mixture, PowerLaw.fitted(air.wind, air.stability, min(air.roughness, ROUGHEST)))
    radius, pure = math.sqrt(emission.area / math.pi), mixture.state(1.0)
    gathers = physics.take_up(pure, radius) < emission.rate
    source = _blanket(physics, emission, radius) if gathers else _swept(physics, emission.rate, radius)
    lasts = emission.mass / source.rate
    coefficient, shortest = _ACROSS[air.stability]
    across = coefficient * (max(averaging, shortest) / gaussian.STANDARD_AVERAGING_S) ** 0.2
    rows = _downwind(physics, source, across)
    x, ground, flow, half_width, edge = rows.T
    scale, depth = (np.array([size(each) for each in flow]) for size in (physics.wind.scale, physics.wind.depth))
    speed = flow / depth
    aloft = np.exp(-((z / scale) ** (1 + physics.wind.alpha)))
    peak = ground * aloft
    if air.mixing_height:  # what would have risen through the inversion stays under it
        peak = np.maximum(
            peak, ground * flow / physics.wind.flow_under(air.mixing_height) * (scale > air.mixing_height / 2)
        )
    time = max(source.stay, x[0] / speed[0]) + np.append(0, np.cumsum(np.diff(x) * 2 / (speed[1:] + speed[:-1])))
    core, sigma = np.maximum(half_width - _HALF_ROOT_PI * edge, 0), np.maximum(edge / math.sqrt(2), 1e-3 * x[0])
    kept = air.short_release(x, speed * lasts)
    peak = np.minimum(peak * kept, 1.0)
    radii, share, deep, held = np.array(source.history or [(x[0], ground[0], 0, 0)]).T
    share = np.maximum.accumulate((share * np.where(deep > z, 1, aloft[0]))[::-1])[::-1]
    over = x[0] * np.geomspace(1e-3, 0.9, 8)  # the source itself
    peak, core, sigma, kept = (np.pad(column, (len(over), 0), "edge") for column in (peak, core, sigma, kept))
    time, x = np.append(time[0] * over / x[0], time), np.append(over, x)
    blanket = Blanket(radii, share, held)
    return Cloud(x, peak, core, sigma, time, shouldered=True, lasts=lasts, blanket=blanket, passage=lasts / kept)


def _solve(
    slopes: Any, span: tuple[float, float], start: list[float], until: Any = None, at: Array | None = None
) -> Any:
    """Each unknown is positive, though a trial step may overshoot. It stops where `until` changes sign."""
    least, budget = 1e-3 * np.array(start), iter(range(_MOST_STEPS))

    def guarded(t: float, values: Array) -> list[float]:
        if next(budget, None) is None:
            raise NoSolutionError("its equations do not converge")
        return list(slopes(t, *map(float, np.maximum(values, 1e-6 * least))))

    if until:
        until.terminal = True
    found = solve_ivp(guarded, span, start, t_eval=at, events=until, rtol=1e-5, atol=least)
    if not found.success or not np.isfinite(found.y).all():
        raise NoSolutionError("its solution breaks down")
    return found


def _swept(physics: _Physics, rate: float, radius: float) -> _Source:
    """The wind keeps up with the source: the layer thickens as it crosses it."""
    flux, length = rate / (math.pi * radius**2), 2 * radius

    def slopes(x: float, mass: float) -> list[float]:
        section = physics.section(flux * x, mass)
        return [physics.entrainment(section.ground, section.depth, heated=False) + flux / _LAYER]

    first = 1e-6 * length
    found = _solve(slopes, (first, length), [first * (physics.entrainment(physics.mixture.air, 1) + flux / _LAYER)])
    return _Source(rate, radius, physics.section(flux * length, found.y[0, -1]).ground)


def _blanket(physics: _Physics, emission: Emission, pool: float) -> _Source:
    """The wind cannot keep up: a blanket spreads, taking in air at its front, until it loses as much as it gains.

    If the release ends sooner, the blanket slumps on, and then feeds the wind more slowly and for longer.
    """
    mixture = physics.mixture

    def contents(radius: float, vapour: float, air: float, heat: float) -> tuple[State, float]:
        """Its state and its depth."""
        mass = vapour + air
        state = mixture.state(vapour / mass, heat / mass)
        return state, mass / (state.density * math.pi * radius**2)

    def slopes(feed: float, time: float, radius: float, vapour: float, air: float, heat: float) -> list[float]:
        state, depth = contents(radius, vapour, air, heat)
        front = physics.front_speed(state, depth)
        drawn = 2 * math.pi * radius * depth * front * _EDGE * _FRONT**2 * mixture.air.density
        lifted = physics.take_up(state, radius) / vapour  # the share that leaves each second
        warming = math.pi * max(radius**2 - pool**2, 0) * physics.heating(state, depth)
        return [front, feed - lifted * vapour, drawn - lifted * air, warming - lifted * heat]

    def gaining(feed: float, time: float, values: Array) -> float:
        return sum(slopes(feed, time, *values)[1:3]) - 1e-4 * emission.rate

    def spread(feed: float, longest: float, start: list[float]) -> Any:
        return _solve(partial(slopes, feed), (0, longest), start, until=partial(gaining, feed))

    first = min(1e-5 * emission.area * mixture.state(1.0).density, 1e-3 * emission.mass)
    found = spread(emission.rate, emission.duration, [pool, first, 1e-4 * first, first])
    steps, settled = found.y.T, bool(found.status)
    if not settled and gaining(0.0, 0, steps[-1]) > 0:
        found = spread(0.0, 1e6, list(np.maximum(steps[-1], 1e-4 * first)))
        steps = np.vstack([steps, found.y.T])
    steps = np.maximum(steps, 0)
    states, depths = zip(*(contents(*step) for step in steps), strict=True)
    history = tuple(zip(steps[:, 0], (state.by_volume for state in states), depths, steps[:, 1], strict=True))
    state, (radius, vapour, air, heat) = states[-1], steps[-1]
    if (lifted := physics.take_up(state, radius)) > emission.rate:
        radius = brentq(lambda radius: physics.take_up(state, radius) - emission.rate, 0, radius)
    rate = emission.rate if settled else min(lifted, emission.rate)
    return _Source(rate, max(radius, pool), state, heat / (vapour + air), min(vapour / rate, found.t[-1]), history)


def _downwind(physics: _Physics, source: _Source, across: float) -> Array:
    """Rows of distance, volume fraction on the ground, flow per metre of width, half-width, and Sy of the edges."""
    half_width = math.pi * source.radius / 4  # of the rectangle with the source's length and area
    rate, heat = source.rate, source.heat / _LAYER
    mass = rate / (2 * half_width * _LAYER * physics.mixture.holding(source.state.concentration / _LAYER, heat).by_mass)

    def section(mass: float, half_width: float, heat: float) -> _Section:
        return physics.section(rate / (2 * half_width), mass, heat / (mass * half_width))

    def slopes(
        x: float, mass: float, half_width: float, variance: float, heat: float, cored: bool = True
    ) -> list[float]:
        at = section(mass, half_width, heat)
        drawn = physics.entrainment(at.ground, at.depth)
        widening = 8 * _ACROSS_POWER / math.pi * half_width**2
        widening *= (across * math.sqrt(math.pi / 2) / half_width) ** (1 / _ACROSS_POWER)
        warming = physics.heating(at.layer, _LAYER * at.depth) * half_width / _LAYER
        if not cored:
            return [drawn, half_width * widening / (2 * variance), widening, warming]
        spreading = physics.front_speed(at.ground, at.depth) * at.depth / at.flow
        return [drawn - mass * spreading / half_width, spreading, widening, warming]

    def core(x: float, values: Array) -> float:
        return float(values[1] ** 2 - _HALF_ROOT_PI**2 * values[2])

    x = source.radius + np.append(0, np.geomspace(0.01 * source.radius, FARTHEST, 300))
    start = [mass, half_width, (1e-3 * half_width) ** 2, max(heat, 1.0) * mass * half_width]
    found = _solve(slopes, (x[0], x[-1]), start, until=core, at=x)
    solved = found.y
    if found.status:  # the edges have eaten the core
        span, start = (found.t_events[0][0], x[-1]), found.y_events[0][0]
        rest = _solve(partial(slopes, cored=False), span, start, at=x[solved.shape[1] :])
        solved = np.hstack([solved, rest.y])
    rows = []
    for distance, (mass, half_width, variance, heat) in zip(x, solved.T, strict=True):
        at = section(mass, half_width, heat)
        rows.append([distance, at.ground.by_volume, at.flow, half_width, math.sqrt(variance)])
    return np.array(rows)
