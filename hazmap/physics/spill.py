"""A pool on concrete that fills, spreads, boils and cools. The laws are the Yellow Book's, chapter 3; unconfirmed."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from hazmap.physics import release
from hazmap.physics.constants import AIR_MOLAR_MASS, ATMOSPHERE, GRAVITY, Array
from hazmap.physics.flow import Flow

SUNSHINE = {"A": 700.0, "B": 700.0, "C": 350.0, "D": 350.0, "E": 0.0, "F": 0.0}
"""W/m² by Pasquill class: strong and slight sun (unconfirmed). Class D is taken by day."""

_AIR_CP = 1006.3
_STEPS = 16  # to each tenfold time


@dataclass(frozen=True)
class Liquid:
    """kg/m³, J/kg/K, J/kg and K; its vapour's kg/mol; and B in p = p0 exp(B (1/Tb - 1/T)), in K."""

    density: float
    cp: float
    latent: float
    boiling_point: float
    molar_mass: float
    volatility: float
    distillation: Array | None = None
    """Of a mixture: as a share of it evaporates, the rows that `blend.Solution` gives."""

    def after(self, share: float) -> "Liquid":
        if self.distillation is None:
            return self
        gone, *rows = self.distillation
        boils, molar_mass, volatility = (float(np.interp(share, gone, row)) for row in rows)
        return replace(self, boiling_point=boils, molar_mass=molar_mass, volatility=volatility, distillation=None)

    def vapour_pressure(self, temperature: float) -> float:
        return ATMOSPHERE * math.exp(self.volatility * (1 / self.boiling_point - 1 / temperature))


class Spill(NamedTuple):
    """What it gives off; its area [m²] and temperature [K] in each step of that; and the liquid left [kg]."""

    vapour: Flow
    areas: Array
    temperatures: Array
    left: float


def spill(
    feed: Flow, temperature: float, liquid: Liquid, air: float, wind: float, sun: float, bund: float, end: float
) -> Spill:
    """Fed at a `temperature` [K], on a ground at the `air`'s, within a `bund` [m², or infinite], until `end` [s].

    Its edge runs at √(2 g (h - h_min)), and never draws back. It evaporates into the wind, and takes heat from the
    sun, the air and the ground: λ/√(π a) Σ Δ(area × ΔT)/√(time since), which follows its spreading and its cooling.
    """
    times = _times(feed, end)
    fed, effusivity = np.diff(feed.passed(times)), release.CONDUCTIVITY / math.sqrt(math.pi * release.DIFFUSIVITY)
    mass = area = pull = 0.0
    fresh, supplied = liquid, np.cumsum(fed)
    pulls, rows, now = np.zeros(len(times)), [], temperature
    for step, (start, stop) in enumerate(pairwise(times)):
        now = (mass * now + fed[step] * temperature) / (mass + fed[step])
        mass, length = mass + fed[step], stop - start
        liquid = fresh.after(1 - mass / supplied[step])
        area = min(_spread(area, mass / liquid.density, length), bund)
        # At one pascal, so that the transfer can be scaled by the vapour's pressure.
        swept = area * length * release.evaporation(wind, math.sqrt(4 * area / math.pi), 1, liquid.molar_mass, 1)
        convection = swept / liquid.molar_mass * ATMOSPHERE * AIR_MOLAR_MASS / air * _AIR_CP  # Reynolds's analogy
        kernel = 2 * effusivity * (np.sqrt(stop - times[: step + 1]) - np.sqrt(start - times[: step + 1]))
        known = float(pulls[:step] @ kernel[:step] - pull * kernel[step]) + sun * area * length
        known += mass * liquid.cp * (now - air)
        per_kelvin = kernel[step] * area + convection + mass * liquid.cp
        now, lost = _balance(liquid, air, known, per_kelvin, swept)
        pulls[step], pull = area * (air - now) - pull, area * (air - now)
        if lost >= mass and stop >= feed.duration:  # dry, within this step
            stop = max(start + length * mass / lost, feed.duration, start + 1e-6 * length)
        rows.append((stop, min(lost, mass), area, now))
        if (mass := max(mass - lost, 0.0)) == 0 and stop >= feed.duration:
            break
    ends, masses, areas, temperatures = np.array(rows).T
    return Spill(Flow.of_masses(np.append(0, ends), np.append(0, np.cumsum(masses))), areas, temperatures, mass)


def _times(feed: Flow, end: float) -> Array:
    """Close together after the feed starts, and after it stops."""

    def within(start: float, stop: float) -> Array:
        first = min(0.1, (stop - start) / 20)
        count = math.ceil(_STEPS * math.log10((stop - start) / first))
        return np.asarray(start + np.geomspace(first, stop - start, count))

    times = np.append(0, within(0, feed.duration))
    times[-1] = feed.duration
    return np.append(times, within(feed.duration, end)) if end > feed.duration * (1 + 1e-6) else times


def _spread(area: float, volume: float, length: float) -> float:
    """The area after `length` seconds. With s = √(V/h_min - A), ds/dt = -√(2 π g h_min) exactly."""
    widest = volume / release.LEAST_DEPTH
    if area >= widest:
        return area
    left = math.sqrt(widest - area) - math.sqrt(2 * math.pi * GRAVITY * release.LEAST_DEPTH) * length
    return widest - max(left, 0) ** 2


def _balance(liquid: Liquid, air: float, known: float, per_kelvin: float, swept: float) -> tuple[float, float]:
    """The temperature that closes a step's heat balance, and the mass evaporated [kg]."""

    def heat(at: float) -> float:
        return known + per_kelvin * (air - at)

    def excess(at: float) -> float:
        return heat(at) - liquid.latent * swept * liquid.vapour_pressure(at) / at

    if excess(boils := liquid.boiling_point) >= 0:
        return boils, heat(boils) / liquid.latent
    at = brentq(excess, 0.2 * min(boils, air), boils, xtol=1e-4)
    return at, swept * liquid.vapour_pressure(at) / at
