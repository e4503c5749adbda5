"""A cold or heavy vapour mixed with humid air, whose water may condense. Ideal gases at one atmosphere."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from scipy.optimize import brentq

from hazmap.physics.constants import AIR_MOLAR_MASS, ATMOSPHERE, GAS_CONSTANT

# As in DEGADIS 2.1 (Spicer and Havens 1989; second-hand): kg/mol, J/kg/K and J/kg
_WATER_MOLAR_MASS, _AIR_CP, _WATER_CP, _CONDENSATION = 0.01802, 1006.3, 1865.0, 2.5023e6
_VOLATILITY = 5407.0  # K


def _saturation(temperature: float) -> float:
    """The greatest volume fraction of water vapour."""
    return math.exp(14.683943 - _VOLATILITY / temperature)


class State(NamedTuple):
    """Shares of the vapour by mass and by volume; K, kg/m³, J/kg/K, kg/mol."""

    by_mass: float
    by_volume: float
    temperature: float
    density: float
    cp: float
    molar_mass: float

    @property
    def concentration(self) -> float:
        """[kg/m³]"""
        return self.by_mass * self.density


@dataclass(frozen=True)
class Mixture:
    """kg/mol and J/kg/K of the vapour, its temperature and the air's [K], and the humidity from 0 to 1."""

    molar_mass: float
    cp: float
    temperature: float
    air_temperature: float
    humidity: float

    @cached_property
    def _water(self) -> float:
        """Its share of the air's mass."""
        moles = min(self.humidity * _saturation(self.air_temperature), 0.99)
        return moles * _WATER_MOLAR_MASS / (moles * _WATER_MOLAR_MASS + (1 - moles) * AIR_MOLAR_MASS)

    @cached_property
    def air(self) -> State:
        return self.state(0.0)

    def state(self, by_mass: float, heat: float = 0.0) -> State:
        """After mixing, with `heat` [J/kg] from the ground, which cannot make it warmer than the air."""
        water = (1 - by_mass) * self._water
        dry, vapour = 1 - by_mass - water, by_mass / self.molar_mass
        moles, cp = vapour + dry / AIR_MOLAR_MASS, by_mass * self.cp + dry * _AIR_CP + water * _WATER_CP
        deficit = by_mass * self.cp * (self.air_temperature - self.temperature)
        temperature = dry_bulb = self.air_temperature - (deficit - min(max(heat, 0), max(deficit, 0))) / cp

        def fog(at: float) -> float:
            most = _saturation(at)
            return max(water - moles * _WATER_MOLAR_MASS * most / (1 - most), 0.0) if most < 1 else 0.0

        if (warming := fog(dry_bulb) * _CONDENSATION / cp) > 1e-6:
            temperature = min(dry_bulb + warming, self.air_temperature + 1)
            for _ in range(60):  # Newton's method, from above, on a convex function
                most = _saturation(temperature)
                vapour_held = moles * _WATER_MOLAR_MASS * most / (1 - most)
                slope = 1 + _CONDENSATION / cp * vapour_held / (1 - most) * _VOLATILITY / temperature**2
                temperature -= (step := (temperature - dry_bulb - (water - vapour_held) * _CONDENSATION / cp) / slope)
                if abs(step) < 1e-6:
                    break
        moles += (water - fog(temperature)) / _WATER_MOLAR_MASS
        return State(
            by_mass, vapour / moles, temperature, ATMOSPHERE / (GAS_CONSTANT * temperature * moles), cp, 1 / moles
        )

    def holding(self, concentration: float, heat: float = 0.0) -> State:
        """The state with this much vapour [kg/m³]; the pure vapour if even that holds less."""
        share = min(concentration / self.air.density, 1.0)
        state = self.state(share, heat)
        last, gap = 0.0, -concentration
        for _ in range(12):  # the concentration is nearly in proportion to the share, so secants find it at once
            if abs(missed := state.concentration - concentration) <= 1e-8 * concentration or (
                share == 1 and missed < 0
            ):
                return state
            if missed == gap:
                break
            last, gap, share = share, missed, min(max(share - missed * (share - last) / (missed - gap), share / 4), 1.0)
            state = self.state(share, heat)
        if (pure := self.state(1.0, heat)).concentration <= concentration:
            return pure
        share = brentq(lambda w: self.state(w, heat).concentration - concentration, 0, 1, xtol=1e-30, rtol=1e-8)
        return self.state(share, heat)
