"""Real fluids by their CAS number, from CoolProp's equations of state. The only module that knows that package.

The functions that `fluids` also has give the same quantities in the same units.
"""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

from hazmap.physics.constants import ATMOSPHERE
from hazmap.physics.fluids import UnknownPropertyError

_LEAN = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"


@cache
def _package() -> Any:
    """Without its precomputed saturation curves, which take over a second to load. It says so on stdout: hide that."""
    with ExitStack() as undo:
        if "CoolProp" not in sys.modules and _LEAN not in os.environ:
            os.environ[_LEAN] = "1"
            undo.callback(os.environ.pop, _LEAN)
            with suppress(OSError):  # a program with a window has no stdout
                kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
                undo.callback(os.close, kept)
                undo.callback(os.close, nowhere)
                undo.callback(os.dup2, kept, 1)
                os.dup2(nowhere, 1)
        from CoolProp import CoolProp

        CoolProp.AbstractState("HEOS", "Nitrogen")  # the first fluid loads them all
    return CoolProp


@contextmanager
def _state(cas: str, inputs: str | None = None, first: float = 0.0, second: float = 0.0) -> Iterator[Any]:
    try:
        state = _package().AbstractState("HEOS", cas)
        if inputs:
            state.update(getattr(_package(), f"{inputs}_INPUTS"), first, second)
        yield state
    except (ValueError, RuntimeError) as error:
        raise UnknownPropertyError(cas) from error


@cache
def constant(cas: str, name: str) -> float:
    """molar_mass, boiling_point or critical_temperature."""
    if name == "boiling_point":
        with _state(cas, "PQ", ATMOSPHERE, 0) as state:
            if state.T() < state.Ttriple():  # it sublimes
                raise UnknownPropertyError(name)
            return float(state.T())
    with _state(cas) as state:
        return float({"molar_mass": state.molar_mass, "critical_temperature": state.T_critical}[name]())


@lru_cache(maxsize=1024)
def _saturated(cas: str, temperature: float, quality: int = 0) -> dict[str, float]:
    with _state(cas, "QT", quality, temperature) as state:
        if temperature < state.Ttriple():
            raise UnknownPropertyError(cas)
        return {"p": state.p(), "density": state.rhomass(), "enthalpy": state.hmass(), "cp": state.cpmass()}


def vapour_pressure(cas: str, temperature: float) -> float:
    return _saturated(cas, temperature)["p"]


def liquid_density(cas: str, temperature: float) -> float:
    return _saturated(cas, temperature)["density"]


def liquid_heat_capacity(cas: str, temperature: float) -> float:
    return _saturated(cas, temperature)["cp"]


def heat_of_vaporisation(cas: str, temperature: float) -> float:
    return _saturated(cas, temperature, 1)["enthalpy"] - _saturated(cas, temperature)["enthalpy"]


@lru_cache(maxsize=1024)
def vapour_heat_capacity(cas: str, temperature: float) -> float:
    with _state(cas, "DmassT", 1e-6, temperature) as state:
        return float(state.cp0mass())


def flash_fraction(cas: str, temperature: float) -> float:
    """Of a saturated liquid let down to one atmosphere at constant enthalpy."""
    if temperature <= (boils := constant(cas, "boiling_point")):
        return 0.0
    excess = _saturated(cas, temperature)["enthalpy"] - _saturated(cas, boils)["enthalpy"]
    return min(excess / heat_of_vaporisation(cas, boils), 1.0)


class Discharge(NamedTuple):
    """Through an ideal nozzle [kg/m²/s]; the density upstream [kg/m³]; and, once at the air's pressure, the speed
    [m/s], then the temperature [K] and the share of droplets when the jet has slowed down."""

    flux: float
    density: float
    speed: float
    temperature: float
    liquid_fraction: float = 0.0


@lru_cache(maxsize=256)
def discharge(cas: str, pressure: float, temperature: float) -> Discharge:
    """Of a gas or a dense fluid: the greatest ρ √(2 Δh) along its isentrope, in equilibrium if it condenses.

    A vapour cannot be at more than its saturation pressure: it is then taken as saturated, and so warmer.
    """
    from scipy.optimize import minimize_scalar

    package = _package()
    with _state(cas) as state:
        if temperature < state.T_critical() and pressure >= 0.9999 * vapour_pressure(cas, temperature):
            state.update(package.PQ_INPUTS, min(pressure, 0.99 * state.p_critical()), 1)
            if pressure > state.p():
                state.update(package.PT_INPUTS, pressure, 1.001 * state.T_critical())
        else:
            state.update(package.PT_INPUTS, pressure, temperature)
        enthalpy, entropy, density = state.hmass(), state.smass(), state.rhomass()

        def throat(at: float) -> tuple[float, float]:
            state.update(package.PSmass_INPUTS, at, entropy)
            speed = math.sqrt(2 * max(enthalpy - state.hmass(), 0))
            return state.rhomass() * speed, speed

        bounds = max(ATMOSPHERE, 0.05 * pressure), pressure
        at = minimize_scalar(
            lambda at: -throat(at)[0], bounds=bounds, options={"xatol": 1e-3 * (pressure - ATMOSPHERE)}
        ).x
        flux, speed = throat(at)
        state.update(package.HmassP_INPUTS, enthalpy, ATMOSPHERE)
        droplets = 1 - state.Q() if 0 <= state.Q() <= 1 else 0.0
        return Discharge(flux, density, speed + (at - ATMOSPHERE) / flux, state.T(), droplets)
