"""Explosion of the vapour space of an atmospheric tank. All second-hand."""

import math
from functools import cache

import numpy as np

from hazmap.physics.constants import ATMOSPHERE, Array
from hazmap.physics.tnt import kingery_bulmash

_SCALED_DISTANCES = (7.6, 8.9, 10.1, 22.0)  # m/kg^(1/3), TM5-1300
_PRESSURES = (20e3, 17e3, 14e3, 5e3)  # Pa


def burst_pressure(diameter: float, height: float) -> float:
    """Gauge pressure at which the tank opens [Pa] (GTDLi): a squat tank gives way sooner."""
    return 50_663.0 if height <= diameter else ATMOSPHERE


def tnt_mass(diameter: float, height: float) -> float:
    """W = ΔP (π/4) D² H (1 - F) / (4.69e6 (γ - 1)) [kg], with F = 0.6 spent on fragments and γ = 1.314 (GTDLi)."""
    volume = math.pi / 4 * diameter**2 * height
    return burst_pressure(diameter, height) * volume * (1 - 0.6) / (4.69e6 * (1.314 - 1))


def overpressure(scaled_distance: Array, doubled: bool = True) -> Array:
    """Kingery and Bulmash's curve [Pa], scaled to pass through the method's four points.

    With `doubled` it also passes through 20 mbar at twice the 50 mbar distance.
    """
    log_distances, log_ratios = _correction(doubled)
    scaled = np.maximum(scaled_distance, 1e-6)
    return kingery_bulmash(scaled) * np.exp(np.interp(np.log(scaled), log_distances, log_ratios))


@cache
def _correction(doubled: bool) -> tuple[Array, Array]:
    distances = np.array(_SCALED_DISTANCES + ((44.0,) if doubled else ()))
    pressures = np.array(_PRESSURES + ((2e3,) if doubled else ()))
    return np.log(distances), np.log(pressures / kingery_bulmash(distances))


def it89_distances(diameter: float, height: float, pressure: float) -> dict[float, float]:
    """k (Ps D² H)^(1/3) [m] by overpressure in mbar, Ps absolute (instruction technique of 9 November 1989)."""
    size = math.cbrt(pressure * diameter**2 * height)
    return {140.0: 0.068 * size, 50.0: 0.076 * size}
