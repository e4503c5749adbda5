"""A gas that mixes by its own speed and rises by its own lightness, until the wind alone carries and spreads it.

An integral model along the axis: dm/ds = 0.282 √(ρa m/V) |V - u cos θ| + 2 π R ρa 0.6 |u sin θ|. The first term is
Ricou and Spalding's (1961), the second Briggs's for a bent plume. Its spread adds in squares to the passive one.
Every coefficient is unconfirmed.
"""

import math

import numpy as np

from hazmap.physics import air as ambient
from hazmap.physics import gaussian
from hazmap.physics.cloud import FARTHEST, Blanket, Cloud, Emission
from hazmap.physics.constants import AIR_MOLAR_MASS, GRAVITY, Array
from hazmap.physics.surface_layer import log_profile, obukhov_length

_ALONG, _ACROSS = 0.282, 0.6
_ON_AXIS = 5.4 * 2 / math.sqrt(math.pi) * _ALONG  # over the mean: this gives Chen and Rodi's 5.4 √(ρ/ρa) D/x
_LIFT_OFF = (10.0, 30.0)  # g' H / u*², from which a plume starts to leave the ground, and is free of it (Briggs 1973)
_LAPSE = {"E": 0.02, "F": 0.035}  # of the potential temperature [K/m]
_STEPS = 420


def final_rise(buoyancy: float, momentum: float, wind: float, stability: str, temperature: float) -> float:
    """[m], from the fluxes F [m⁴/s³] and Fm [m⁴/s²] (Briggs 1975).

    >>> round(final_rise(16, 0, 4, "D", 293), 2)
    42.85
    """
    neutral = max(min(21.425 * buoyancy**0.75, 38.71 * buoyancy**0.6), 6 * math.sqrt(momentum)) / wind
    if stability not in _LAPSE:
        return float(neutral)
    s = GRAVITY * _LAPSE[stability] / temperature
    return float(min(neutral, max(2.6 * math.cbrt(buoyancy / (wind * s)), 1.5 * math.cbrt(momentum / (wind * s**0.5)))))


def plume(
    emission: Emission, molar_mass: float, air: gaussian.Air, temperature: float, z: float | None, averaging: float
) -> Cloud:
    """At height `z`, or (None) on its axis, however high. A heavy gas does not sink: the dense models see to that."""
    density, wind = ambient.density(temperature), air.transport(emission.height)
    x, height, flow, speed, time, steep = _path(emission, molar_mass, air, temperature).T
    own = np.sqrt(flow / (2 * np.pi * _ON_AXIS * density * speed))
    across, up = (np.hypot(own, sigma) for sigma in air.plume_sigmas(wind * time, averaging))
    passing = air.short_release(wind * time, wind * emission.duration)

    def fraction(at: Array | float) -> Array:
        layer = gaussian.vertical(at, height, up, air.mixing_height)
        by_mass = np.minimum(emission.rate * layer * passing / (math.sqrt(2 * np.pi) * across * speed * density), 1)
        return np.asarray(by_mass / (by_mass + (1 - by_mass) * molar_mass / AIR_MOLAR_MASS))

    peak = np.maximum(fraction(height), fraction(0.0)) if z is None else fraction(z)
    column = None
    if (rows := steep > 0.5).any():  # seen from above, the part that stands nearly upright is round
        radii = np.geomspace(1e-3, 1, 40) * (x + 4 * across)[rows].max()
        aside = np.maximum(radii[:, None] - x[rows], 0) / across[rows]
        column = Blanket(radii, (peak[rows] * np.exp(-(aside**2) / 2)).max(axis=1), np.zeros(len(radii)))
    return Cloud(x, peak, np.zeros(len(x)), across, time, blanket=column, passage=emission.duration / passing)


def _path(emission: Emission, molar_mass: float, air: gaussian.Air, temperature: float) -> Array:
    """Rows of distance, height, mass flow, speed, time and the sine of the slope."""
    density, wind, rate = ambient.density(temperature), air.transport(emission.height), emission.rate
    start = max(emission.speed, wind)
    lift = GRAVITY * rate * max(density / emission.density(molar_mass) - 1, 0)  # N/s
    flow, upward = rate, rate * emission.speed * emission.upright
    forward = rate * (1e-3 if upward else 1) * start
    top = emission.height + final_rise(
        lift / (math.pi * density), upward / (math.pi * density), wind, air.stability, temperature
    )
    top = min(top, air.mixing_height or math.inf)
    shear = air.wind / float(log_profile(10.0, air.roughness, obukhov_length(air.stability, air.roughness))) / wind
    x, height, time, rows = 0.0, emission.height, 0.0, []
    first = 0.05 * math.sqrt(rate / (density * start))
    for step in np.diff(np.geomspace(first, 1.5 * FARTHEST, _STEPS), prepend=0).tolist():
        momentum = math.hypot(forward, upward)
        speed, cos, sin = momentum / flow, forward / momentum, upward / momentum
        radius = math.sqrt(flow / (math.pi * density * speed))
        rising = min((top - height) / (step * sin), 1.0) if sin else 1.0  # the share of this step
        drawn = _ALONG * math.sqrt(density * flow / speed) * abs(speed - wind * cos)
        drawn = (drawn + 2 * math.pi * radius * density * _ACROSS * wind * sin * rising) * step
        held = np.interp(lift / flow * 2 * radius / (shear * speed) ** 2, _LIFT_OFF, (0, 1)) if lift else 0.0
        free = float(held + (1 - held) * min(height / radius, 1) ** 2)
        x, height, time = x + step * cos, height + step * sin * rising, time + step / speed
        flow, forward = flow + drawn, forward + wind * drawn
        upward = upward + free * lift / speed * step if rising == 1 and height < top else 0.0
        top = top if rising == 1 else height
        rows.append((x, height, flow, math.hypot(forward, upward) / flow, time, sin))
    return np.array(rows)
