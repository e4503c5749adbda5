"""Properties of the air between a source and its target."""

import numpy as np

from hazmap.physics.constants import AIR_MOLAR_MASS, ATMOSPHERE, GAS_CONSTANT, Array, Floats


def density(temperature: float, pressure: float = ATMOSPHERE) -> float:
    """Density of dry air as an ideal gas [kg/m³], at a temperature in K.

    >>> round(density(288.15), 3)
    1.225
    """
    return pressure * AIR_MOLAR_MASS / (GAS_CONSTANT * temperature)


def kinematic_viscosity(temperature: float) -> float:
    """Kinematic viscosity of air [m²/s] by Sutherland's law (US Standard Atmosphere 1976, unconfirmed).

    >>> f"{kinematic_viscosity(288.15):.2e}"
    '1.46e-05'
    """
    return float(1.458e-6 * temperature**1.5 / (temperature + 110.4) / density(temperature))


def water_vapour_pressure(temperature: float, relative_humidity: float) -> float:
    """Partial pressure of water [Pa]: 101325 RH exp(14.4114 - 5328/T), with RH from 0 to 1 (Mudan and Croce).

    >>> round(water_vapour_pressure(293.0, 0.7), -1)
    1630.0
    """
    return float(ATMOSPHERE * relative_humidity * np.exp(14.4114 - 5328 / temperature))


def transmissivity(path: Floats, vapour_pressure: float) -> Array:
    """Share of a flame's radiation that crosses `path` metres of air: 2.02 (pw x)^-0.09, at most 1 (Bagster).

    >>> round(float(transmissivity(100.0, 1630.0)), 3)
    0.686
    """
    return np.minimum(1.0, 2.02 * np.maximum(vapour_pressure * np.asarray(path), 1.0) ** -0.09)


_CLASSES = {  # Pasquill (second-hand), for a wind under 2, 3, 5, 6 m/s and above. Of two classes, the more stable
    "strong_sun": "ABBCC",
    "moderate_sun": "BBCDD",
    "weak_sun": "BCCDD",
    "overcast": "DDDDD",
    "cloudy_night": "FEDDD",
    "clear_night": "FFEDD",
}


def stability(wind: float, sky: str) -> str:
    """The Pasquill class, from the wind at 10 m.

    >>> stability(2.5, "clear_night"), stability(4, "strong_sun")
    ('F', 'B')
    """
    return _CLASSES[sky][sum(wind >= limit for limit in (2, 3, 5, 6))]
