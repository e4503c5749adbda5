"""What leaves a source, and the cloud that any dispersion model makes of it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import erfc

from hazmap.physics import gaussian
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, Array

FARTHEST = 120_000.0  # m: past the limit on any zone, so that no cloud ends before its contours do


class NoSolutionError(RuntimeError):
    """A dense-gas model found no solution for these inputs."""


@dataclass(frozen=True)
class Gas:
    """kg/mol, J/kg/K for vapour and liquid, J/kg, K, kg/m³."""

    molar_mass: float
    vapour_cp: float
    liquid_cp: float
    latent: float
    boiling_point: float
    liquid_density: float


@dataclass(frozen=True)
class Emission:
    """A steady `rate` [kg/s] for `duration` [s]; a "puff" lets it all go at once. m², K and m."""

    kind: Literal["gas", "pool", "jet", "puff"]
    rate: float
    duration: float
    area: float
    temperature: float
    height: float = 0.0
    liquid_fraction: float = 0.0

    @property
    def mass(self) -> float:
        return self.rate * self.duration

    def density(self, molar_mass: float) -> float:
        """Of the vapour with its droplets [kg/m³]."""
        return ATMOSPHERE * molar_mass / (GAS_CONSTANT * self.temperature) / (1 - self.liquid_fraction)


@dataclass(frozen=True, eq=False)
class Blanket:
    """Vapour that slumps all around its source: the greatest volume fraction out to each radius, and its mass then."""

    radius: Array
    peak: Array
    mass: Array

    def at(self, distance: Array) -> Array:
        return np.asarray(np.interp(distance, self.radius, self.peak, right=0))


@dataclass(frozen=True, eq=False)
class Cloud:
    """At increasing distances `x` downwind: the greatest volume fraction on the axis, the section, the travel time.

    The section is flat out to `core`, with Gaussian edges of deviation `sigma`.
    """

    x: Array
    peak: Array
    core: Array
    sigma: Array
    time: Array
    round: bool = False
    """A puff, which reaches as far upwind of its centre as across."""
    shouldered: bool = False
    """The edges start at `core`; otherwise they are centred on it."""
    lasts: float = 0.0
    """[s] that it takes to leave the source, where that is longer than the release."""
    blanket: Blanket | None = None

    def on_axis(self, x: Array) -> Array:
        at = np.log(np.maximum(x, self.x[0]))
        return np.asarray(np.exp(np.interp(at, np.log(self.x), np.log(np.maximum(self.peak, 1e-300)))))

    def section(self, x: Array, y: Array) -> Array:
        """The share of the axis's concentration at `y` from it."""
        sigma = np.interp(x, self.x, self.sigma) * math.sqrt(2)
        if self.shouldered:
            return np.asarray(np.exp(-((np.maximum(np.abs(y) - np.interp(x, self.x, self.core), 0) / sigma) ** 2)))
        core = np.maximum(np.interp(x, self.x, self.core), 1e-4 * sigma)
        return np.asarray(
            (erfc((np.abs(y) - core) / sigma) - erfc((np.abs(y) + core) / sigma)) / (2 - 2 * erfc(core / sigma))
        )

    def behind(self, distance: Array) -> Array:
        """At a distance from the source, on its upwind side."""
        rows = slice(None, None, 4) if self.round else slice(0, 1)
        x = self.x[rows, None]
        values = (self.peak[rows, None] * self.section(x, distance + x * self.round)).max(axis=0)
        return np.asarray(np.maximum(values, self.blanket.at(distance)) if self.blanket else values)

    def concentration(self, x: Array, y: Array) -> Array:
        values = self.on_axis(x) * self.section(x, y)
        if (upwind := x < 0).any():
            values[upwind] = self.behind(np.hypot(x[upwind], y[upwind]))
        return np.maximum(values, self.blanket.at(np.hypot(x, y))) if self.blanket else values

    def mass_above(self, fraction: float, emission: Emission) -> float:
        """[kg] at a concentration of at least `fraction`. Of a Gaussian section that is 1 - fraction/peak."""
        share = np.maximum(1 - fraction / np.maximum(self.peak, 1e-300), 0)
        if self.round:
            return float(emission.mass * share.max())
        carried = emission.mass / max(emission.duration, self.lasts) * np.trapezoid(share, self.time)
        held = self.blanket.mass[self.blanket.peak >= fraction].max(initial=0) if self.blanket else 0
        return float(min(emission.mass, max(carried, held)))


def passive(
    emission: Emission, molar_mass: float, air: gaussian.Air, temperature: float, z: float, averaging: float
) -> Cloud:
    """The Gaussian cloud at height `z`. A pool starts as wide as it is; a volume fraction cannot pass 1."""
    x, is_puff = np.geomspace(0.1, FARTHEST, 420), emission.kind == "puff"
    wind = air.transport(emission.height)
    across, up = air.puff_sigmas(x) if is_puff else air.plume_sigmas(x, averaging)
    if emission.kind == "pool":
        across = np.hypot(across, math.sqrt(emission.area) / 4)
    density = gaussian.vertical(z, emission.height, up, air.mixing_height)
    if is_puff:
        mass = gaussian.puff(emission.mass, across, density)
    else:
        mass = gaussian.plume(emission.rate, wind, across, density) * air.short_release(x, wind * emission.duration)
    fraction = np.minimum(mass * GAS_CONSTANT * temperature / (ATMOSPHERE * molar_mass), 1.0)
    return Cloud(x, fraction, np.zeros(len(x)), across, x / wind, is_puff)
