"""The workbook correlations of Britter and McQuaid (1988) for dense gas: an independent check. Second-hand."""

import math

import numpy as np

from hazmap.physics.constants import GRAVITY

DENSE_PLUME, DENSE_PUFF = 0.15, 0.2  # the criteria from which a cloud is dense (unconfirmed)

# By concentration over the source's: up to each α, the slope and intercept of log10(scaled distance).
_Curves = dict[float, tuple[tuple[float, float, float], ...]]
_PLUME: _Curves = {
    0.1: ((-0.55, 0, 1.75), (-0.14, 0.24, 1.88), (1, -0.5, 1.78)),
    0.05: ((-0.68, 0, 1.92), (-0.29, 0.36, 2.16), (-0.18, 0, 2.06), (1, -0.56, 1.96)),
    0.02: ((-0.69, 0, 2.08), (-0.31, 0.45, 2.39), (-0.16, 0, 2.25), (1, -0.54, 2.16)),
    0.01: ((-0.7, 0, 2.25), (-0.29, 0.49, 2.59), (-0.2, 0, 2.45), (1, -0.52, 2.35)),
    0.005: ((-0.67, 0, 2.4), (-0.28, 0.59, 2.8), (-0.15, 0, 2.63), (1, -0.48, 2.56)),
    0.002: ((-0.69, 0, 2.6), (-0.25, 0.39, 2.87), (-0.13, 0, 2.77), (1, -0.5, 2.71)),
}
_PUFF: _Curves = {
    0.1: ((-0.44, 0, 0.7), (0.43, 0.26, 0.81), (1, 0, 0.93)),
    0.05: ((-0.56, 0, 0.85), (0.31, 0.26, 1.0), (1, -0.12, 1.12)),
    0.02: ((-0.66, 0, 0.95), (0.32, 0.36, 1.19), (1, -0.26, 1.38)),
    0.01: ((-0.71, 0, 1.15), (0.37, 0.34, 1.39), (1, -0.38, 1.66)),
    0.005: ((-0.52, 0, 1.48), (0.24, 0.26, 1.62), (1, -0.3, 1.75)),
    0.002: ((0.27, 0, 1.83), (1, -0.32, 1.92)),
    0.001: ((-0.1, 0, 2.075), (1, -0.27, 2.05)),
}


def buoyancy(density: float, air_density: float) -> float:
    """g0 = g (ρ0 - ρa)/ρa [m/s²]."""
    return GRAVITY * (density - air_density) / air_density


def criterion(g0: float, amount: float, wind: float, *, puff: bool) -> float:
    """To compare with DENSE_PLUME or DENSE_PUFF. `amount` is in m³/s for a plume and in m³ for a puff."""
    if g0 <= 0:
        return 0.0
    return (
        math.sqrt(g0 * math.cbrt(amount)) / wind
        if puff
        else math.cbrt(g0 * amount / (wind**3 * math.sqrt(amount / wind)))
    )


def distances(g0: float, amount: float, wind: float, *, puff: bool = False) -> dict[float, float]:
    """[m] by concentration ratio; empty outside the correlation (α over 1)."""
    alpha = math.log10(criterion(g0, amount, wind, puff=True)) if puff else 0.2 * math.log10(g0**2 * amount / wind**5)
    length = math.cbrt(amount) if puff else math.sqrt(amount / wind)
    return {
        ratio: length * 10 ** next(slope * alpha + intercept for limit, slope, intercept in pieces if alpha <= limit)
        for ratio, pieces in (_PUFF if puff else _PLUME).items()
        if alpha <= 1
    }


def warm_ratio(fraction: float, temperature_ratio: float) -> float:
    """The ratio to look up for a true volume fraction, when the source is colder than the air (T0/Ta)."""
    return fraction / (fraction + (1 - fraction) / temperature_ratio)


def distance_to(ratio: float, curve: dict[float, float]) -> float:
    """Between the curves, in logarithms; NaN beyond them."""
    if not curve or not min(curve) <= ratio <= max(curve):
        return math.nan
    ratios = sorted(curve)
    return float(np.exp(np.interp(math.log(ratio), np.log(ratios), np.log([curve[r] for r in ratios]))))
