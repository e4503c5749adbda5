"""Physical constants, and the array types that formulas take and return."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Floats = float | Array

GRAVITY = 9.80665  # m/s², by definition
ATMOSPHERE = 101_325.0  # Pa, by definition
ZERO_CELSIUS = 273.15  # K, by definition
GAS_CONSTANT = 8.314462618  # J/mol/K, SI 2019
STEFAN_BOLTZMANN = 5.670374419e-8  # W/m²/K⁴, SI 2019
AIR_MOLAR_MASS = 0.0289644  # kg/mol, US Standard Atmosphere 1976 (unconfirmed)
