"""From an intensity to the probability that equipment fails or a person dies."""

import numpy as np
from scipy.special import ndtr, ndtri

from hazmap.physics.constants import Array, Floats

_TINY = 1e-300


def probability(probit: Floats) -> Array:
    """Φ(Y - 5).

    >>> round(float(probability(5.97)), 3)
    0.834
    """
    return np.asarray(ndtr(np.asarray(probit) - 5))


def by_probit(dose: Floats, a: Floats, b: Floats) -> Array:
    """The probability for Y = a + b ln(dose)."""
    return probability(a + b * np.log(np.maximum(dose, _TINY)))


def dose_for(chance: Floats, a: Floats, b: Floats) -> Array:
    """The inverse of `by_probit`."""
    return np.asarray(np.exp((5 + ndtri(chance) - a) / b))


def failure_constants(volume: Floats, pressurised: Floats) -> tuple[Array, Array]:
    """(c, n) in ln t = c - n ln I: the time to failure [s] of a shell of `volume` m³ under I kW/m² (Cozzani 2005)."""
    return (
        np.where(pressurised, 8.835 * np.asarray(volume) ** 0.032, 9.877 - 2.667e-5 * np.asarray(volume)),
        np.where(pressurised, 0.947, 1.13),
    )


def time_to_failure(flux: Floats, constant: Floats, exponent: Floats) -> Array:
    """[s].

    >>> round(float(time_to_failure(15.0, *failure_constants(5000.0, False))))
    799
    """
    return np.asarray(np.exp(constant - exponent * np.log(np.maximum(flux, 1e-30))))
