"""A substance's physical properties: the study's own, else the library's, else the substance table's."""

import math
from collections.abc import Callable

from hazmap.errors import InputError
from hazmap.marks import Mark
from hazmap.models.base import Context
from hazmap.physics import fluids
from hazmap.physics.cloud import Gas
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT


class Fluid:
    """In SI units. Each figure is cited when it is used."""

    def __init__(self, name: str, context: Context) -> None:
        self.substance, self.context = context.substances[name], context

    def _get(self, key: str, to_si: float, library: Callable[[str], float]) -> float:
        own = self.substance.origins.get(key, ("", None))[1] == Mark.STUDY
        if not own and "cas" in self.substance.values:
            try:
                return library(self.context.lookup(self.substance, "cas"))
            except fluids.UnknownPropertyError:
                pass  # the table may have it; if not, `lookup` says what to give
        return float(self.context.lookup(self.substance, key)) * to_si

    @property
    def molar_mass(self) -> float:
        return self._get("molar_mass_g_mol", 1e-3, lambda cas: fluids.constant(cas, "molar_mass"))

    @property
    def boiling_point(self) -> float:
        return self._get("boiling_point_k", 1, lambda cas: fluids.constant(cas, "boiling_point"))

    @property
    def heat_of_combustion(self) -> float:
        return self._get("heat_of_combustion_mj_kg", 1e6, lambda cas: fluids.constant(cas, "heat_of_combustion"))

    @property
    def lfl(self) -> float:
        return self._get("lfl_pct", 1e-2, lambda cas: fluids.constant(cas, "lfl"))

    @property
    def latent(self) -> float:
        """At the boiling point."""
        return self._get(
            "heat_of_vaporisation_kj_kg", 1e3, lambda cas: fluids.heat_of_vaporisation(cas, self.boiling_point)
        )

    @property
    def critical_temperature(self) -> float:
        """Infinite if it is not known."""
        try:
            return fluids.constant(self.substance.values["cas"], "critical_temperature")
        except LookupError:
            return math.inf

    def liquid_density(self, temperature: float) -> float:
        self.require_liquid(temperature)
        return self._get("density_kg_m3", 1, lambda cas: fluids.liquid_density(cas, temperature))

    def liquid_cp(self, temperature: float) -> float:
        return self._get("liquid_cp_kj_kg_k", 1e3, lambda cas: fluids.liquid_heat_capacity(cas, temperature))

    def vapour_cp(self, temperature: float) -> float:
        return self._get("vapour_cp_kj_kg_k", 1e3, lambda cas: fluids.vapour_heat_capacity(cas, temperature))

    def gamma(self, temperature: float) -> float:
        if self.vapour_cp(temperature) * self.molar_mass <= 1.05 * GAS_CONSTANT:
            raise InputError(
                f"the vapour heat capacity of {self.substance.id} is impossibly low", "Give it in kJ/kg/K."
            )
        return fluids.heat_ratio(self.vapour_cp(temperature), self.molar_mass)

    def vapour_pressure(self, temperature: float) -> float:
        """The library's, else by Clausius and Clapeyron from the boiling point."""
        self.require_liquid(temperature)
        try:
            return fluids.vapour_pressure(self.substance.values["cas"], temperature)
        except LookupError:
            return ATMOSPHERE * math.exp(
                self.latent * self.molar_mass / GAS_CONSTANT * (1 / self.boiling_point - 1 / temperature)
            )

    def require_liquid(self, temperature: float) -> None:
        if temperature >= self.critical_temperature:
            cause = f"{self.substance.id} cannot be a liquid at {temperature - 273.15:.0f} °C"
            raise InputError(
                cause, f"Give a temperature_c under {self.critical_temperature - 273.15:.0f}, or treat it as a gas."
            )

    def storage_temperature(self, given_c: float | None, *, liquid: bool) -> float:
        """As given, else the air's; a liquid that could not exist at the air's is at its boiling point."""
        if given_c is not None:
            return given_c + 273.15
        ambient = self.context.weather.temperature
        return self.boiling_point if liquid and ambient > 0.97 * self.critical_temperature else ambient

    def gas(self) -> Gas:
        boils = self.boiling_point
        return Gas(
            self.molar_mass,
            self.vapour_cp(288.15),
            self.liquid_cp(boils),
            self.latent,
            boils,
            self.liquid_density(boils),
        )
