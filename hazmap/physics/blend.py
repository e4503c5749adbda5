"""An ideal mixture of liquids: Raoult's law, with each vapour pressure by Clausius and Clapeyron."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from hazmap.physics.constants import Array

_STEPS = 200  # of a distillation


def le_chatelier(shares: Array, limits: Array) -> float:
    """A flammability limit of a mixture, 1/Σ(x/L), from mole fractions. That of an inert is infinite.

    >>> round(le_chatelier(np.array([0.5, 0.5]), np.array([0.05, 0.02])), 4)
    0.0286
    """
    return float(1 / total) if (total := (shares / limits).sum()) else float("inf")


@dataclass(frozen=True, eq=False)
class Solution:
    """By component: mole fraction, molar mass [kg/mol], boiling point [K], and B in p = p0 exp(B (1/Tb - 1/T)) [K]."""

    shares: Array
    molar_masses: Array
    boiling_points: Array
    volatilities: Array

    def ratios(self, temperature: float) -> Array:
        """Each component's own vapour pressure, in atmospheres."""
        return np.exp(self.volatilities * (1 / self.boiling_points - 1 / temperature))

    def bubble_point(self, shares: Array | None = None) -> float:
        """[K], at one atmosphere."""
        own, low, high = self.shares if shares is None else shares, self.boiling_points.min(), self.boiling_points.max()
        return float(brentq(lambda at: own @ self.ratios(at) - 1, 0.99 * low, 1.01 * high))

    def boiled(self, temperature: float) -> float:
        """The share of its mass that is vapour at one atmosphere (Rachford and Rice)."""
        excess = self.ratios(temperature) - 1

        def balance(vapour: float) -> float:
            return float(self.shares @ (excess / (1 + vapour * excess)))

        if balance(0) <= 0 or balance(1 - 1e-12) >= 0:
            return float(balance(0) > 0)
        moles = brentq(balance, 0, 1 - 1e-12)
        vapour = self.shares * (excess + 1) / (1 + moles * excess)
        return float(moles * (vapour @ self.molar_masses) / (self.shares @ self.molar_masses))

    def flash(self, temperature: float, cp: float, latent: float) -> tuple[float, float]:
        """Let down to one atmosphere at constant enthalpy: the share of its mass that boils, and its temperature."""
        if temperature <= (start := self.bubble_point()):
            return 0.0, temperature
        end = brentq(lambda at: cp * (temperature - at) - latent * self.boiled(at), start * (1 - 1e-9), temperature)
        return min(cp * (temperature - end) / latent, 1.0), float(end)

    @cached_property
    def distillation(self) -> Array:
        """As it boils away (Rayleigh), four rows: the share of its mass that is gone; then for what is left, its
        bubble point [K], the molar mass of its vapour, and its B."""
        left, whole, rows = self.shares.copy(), self.shares @ self.molar_masses, []
        for _ in range(_STEPS):
            ratios = self.ratios(boils := self.bubble_point(shares := left / left.sum()))
            volatility = np.log(shares @ self.ratios(0.9 * boils)) * boils / (1 - 1 / 0.9)
            rows.append((1 - left @ self.molar_masses / whole, boils, shares * ratios @ self.molar_masses, volatility))
            left = left * np.exp(-0.02 * ratios)
        return np.array(rows).T
