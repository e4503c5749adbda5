"""The flame of a gas jet as a frustum of a cone (Chamberlain 1987). Second-hand; two terms are unconfirmed."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, GRAVITY


@dataclass(frozen=True)
class Jet:
    """Once expanded to the atmosphere: kg/s, m/s, kg/m³ and kg/mol."""

    rate: float
    speed: float
    density: float
    molar_mass: float


@dataclass(frozen=True)
class Frustum:
    """Lengths in m; `tilt` in degrees from the hole's axis; `length` from the hole to the tip."""

    still_length: float
    length: float
    tilt: float
    lift_off: float
    base_width: float
    tip_width: float

    @property
    def body(self) -> float:
        """The length of the frustum itself."""
        angle = math.radians(self.tilt)
        return math.sqrt(self.length**2 - (self.lift_off * math.sin(angle)) ** 2) - self.lift_off * math.cos(angle)

    @property
    def area(self) -> float:
        """With both ends [m²]."""
        slant = math.hypot(self.body, (self.tip_width - self.base_width) / 2)
        return (
            math.pi / 4 * (self.base_width**2 + self.tip_width**2)
            + math.pi / 2 * (self.base_width + self.tip_width) * slant
        )


def expanded(
    rate: float, pressure: float, temperature: float, molar_mass: float, gamma: float, ambient: float = ATMOSPHERE
) -> Jet:
    """From the absolute pressure [Pa] and temperature [K] upstream."""
    cooling = (ambient / pressure) ** ((gamma - 1) / gamma)
    mach, cold = math.sqrt(2 * (1 / cooling - 1) / (gamma - 1)), temperature * cooling
    speed = mach * math.sqrt(gamma * GAS_CONSTANT * cold / molar_mass)
    return Jet(rate, speed, ambient * molar_mass / (GAS_CONSTANT * cold), molar_mass)


def frustum(jet: Jet, wind: float, angle: float, air_density: float) -> Frustum:
    """`angle` is between the hole's axis and the wind, in degrees."""
    source = math.sqrt(4 * jet.rate / (math.pi * air_density * jet.speed))
    fuel, ratio = jet.molar_mass / (15.816 * jet.molar_mass + 0.0395), wind / jet.speed
    richardson = math.cbrt(GRAVITY / (source * jet.speed) ** 2)  # for a length of 1 m
    buoyant = 0.024 * richardson * source
    still = source * brentq(lambda y: buoyant * y ** (5 / 3) + 0.2 * y ** (2 / 3) - (2.85 / fuel) ** (2 / 3), 0, 1e6)
    length = still * (0.51 * math.exp(-0.4 * wind) + 0.49) * (1 - 0.00607 * (angle - 90))
    push = 8000 * ratio if ratio <= 0.05 else 134 + 1726 * math.sqrt(ratio - 0.026)
    tilt = min((angle - 90) * -math.expm1(-25.6 * ratio) + push / (richardson * still), angle)  # at most along the wind
    share, bent = 0.185 * math.exp(-20 * ratio) + 0.015, math.radians(tilt)
    mixing = math.exp(-70 * richardson * source * (1000 * math.exp(-100 * ratio) + 0.8) * ratio)
    return Frustum(
        still,
        length,
        tilt,
        length * (math.sin(share * bent) / math.sin(bent) if bent else share),
        source * (13.5 * math.exp(-6 * ratio) + 1.5) * (1 - (1 - math.sqrt(air_density / jet.density) / 15) * mixing),
        length * (0.18 * math.exp(-1.5 * ratio) + 0.31) * (1 - 0.47 * math.exp(-25 * ratio)),
    )


def emissive_power(jet: Jet, flame: Frustum, heat: float) -> float:
    """Fs ṁ ΔHc over the frustum's area [W/m²], with Fs = 0.21 exp(-0.00323 uj) + 0.11."""
    return (0.21 * math.exp(-0.00323 * jet.speed) + 0.11) * jet.rate * heat / flame.area
