"""The fireball of a liquefied gas, the energy of a burst, and the range of fragments. Masses in kg."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hazmap.physics import air
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, Array


@dataclass(frozen=True)
class Ball:
    """Diameter [m], duration [s], height of the centre [m], emissive power [W/m²]."""

    diameter: float
    duration: float
    height: float
    emissive_power: float
    aloha_air: bool = False

    def flux(self, distance: Array, z: Array, vapour_pressure: float) -> Array:
        """On a surface that faces the centre [W/m²]; the emissive power inside the ball."""
        radius = self.diameter / 2
        slant = np.maximum(np.hypot(distance, self.height - z), radius)
        passed = air.transmissivity(slant - radius, vapour_pressure)
        if self.aloha_air:
            passed = np.clip(1.389 - 0.135 * np.log10(np.maximum(vapour_pressure * (slant - radius), 1)), 0, 1)
        return self.emissive_power * (radius / slant) ** 2 * passed


def _radiating(mass: float, heat: float, radiated: float, diameter: float, duration: float, height: float) -> Ball:
    return Ball(diameter, duration, height, radiated * mass * heat / (math.pi * diameter**2 * duration))


def ccps(mass: float, heat: float, radiated: float) -> Ball:
    """CCPS 1999 (second-hand; the radiated share is unconfirmed). `heat` is that of combustion [J/kg]."""
    diameter = 5.8 * math.cbrt(mass)
    duration = 0.45 * math.cbrt(mass) if mass < 30_000 else 2.6 * mass ** (1 / 6)
    return _radiating(mass, heat, radiated, diameter, duration, 0.75 * diameter)


def tno(mass: float, heat: float, pressure: float) -> Ball:
    """TNO Yellow Book (second-hand), from the absolute pressure at the burst [Pa]."""
    diameter = 6.48 * mass**0.325
    return _radiating(mass, heat, 0.00325 * pressure**0.32, diameter, 0.852 * mass**0.26, diameter)


def aloha(mass: float, heat: float) -> Ball:
    """As in ALOHA 5.4 (second-hand)."""
    diameter = 5.8 * math.cbrt(mass)
    return Ball(diameter, 0.852 * mass**0.26, diameter / 2, 350e3 * heat / 46e6, aloha_air=True)


FRENCH_LAWS = {  # by dose, (A, B) in distance = A M^B
    "1989": {1000.0: (3.12, 0.425), 600.0: (4.71, 0.405)},  # arrêté of 9 November 1989 (checked), from the wall
    "propane": {1800.0: (1.28, 0.448), 1000.0: (1.92, 0.442), 600.0: (2.97, 0.425)},  # circulaire of 2010 (unconfirmed)
    "butane": {1800.0: (0.81, 0.471), 1000.0: (1.72, 0.437), 600.0: (2.44, 0.427)},
}


def brode_energy(pressure: float, volume: float, gamma: float) -> float:
    """(p1 - p0) V / (γ - 1) [J], from the absolute pressure.

    >>> round(brode_energy(ATMOSPHERE + 1e6, 10, 1.4))
    25000000
    """
    return (pressure - ATMOSPHERE) * volume / (gamma - 1)


def flashing_energy(
    heat_capacity: Callable[[float], float], temperature: float, boiling_point: float, latent: float, molar_mass: float
) -> float:
    """The fall in internal energy of a saturated liquid that expands at constant entropy to the atmosphere [J/kg]."""
    if temperature <= boiling_point:
        return 0.0
    steps = np.linspace(boiling_point, temperature, 17)
    capacities = np.array([heat_capacity(step) for step in steps])
    enthalpy, entropy = np.trapezoid(capacities, steps), np.trapezoid(capacities / steps, steps)
    flashed = min(1.0, boiling_point * entropy / latent)
    return float(enthalpy - flashed * latent + flashed * GAS_CONSTANT * boiling_point / molar_mass)


def fragment_range(mass: float, volume: float) -> float:
    """The greatest [m] (Birk 1996; unconfirmed)."""
    return float(90 * mass**0.33 if volume < 5 else 465 * mass**0.1)


def missile_range(tnt_mass: float, *, pressurised: bool) -> float:
    """The greatest [m]: 120 W^(1/3) for a pressure vessel (Lees), 45 W^(1/3) else (Kinney and Graham). Unconfirmed."""
    return (120 if pressurised else 45) * math.cbrt(tnt_mass)
