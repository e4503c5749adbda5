"""Properties of a pure fluid by its CAS number, from the `chemicals` package (Perry's handbook and TRC fits)."""

from functools import cache
from typing import Any

from hazmap.physics.constants import GAS_CONSTANT


class UnknownPropertyError(LookupError):
    """The package has no such figure for this fluid, or not at this temperature."""


@cache
def constants(cas: str) -> dict[str, float | None]:
    """In SI units. The flammability limits are fractions, and the heat of combustion is for a kilogram."""
    import chemicals

    try:
        found = chemicals.search_chemical(cas)
    except ValueError:
        raise UnknownPropertyError(cas) from None
    formation = chemicals.Hfg(found.CASs)
    burnt = None if formation is None else chemicals.combustion_data(found.formula, Hf=formation, MW=found.MW).LHV
    return {
        "molar_mass": found.MW / 1e3,
        "boiling_point": chemicals.Tb(found.CASs),
        "critical_temperature": chemicals.Tc(found.CASs),
        "ufl": chemicals.UFL(CASRN=found.CASs),
        "critical_pressure": chemicals.Pc(found.CASs),
        "lfl": chemicals.LFL(CASRN=found.CASs),
        "heat_of_combustion": -burnt / found.MW * 1e3 if burnt and burnt < 0 else None,
    }


def constant(cas: str, name: str) -> float:
    if (value := constants(cas)[name]) is None:
        raise UnknownPropertyError(name)
    return float(value)


def _fit(table: Any, cas: str, temperature: float, names: str) -> list[float]:
    if cas not in table.index or not 0.9 * table.at[cas, "Tmin"] <= temperature <= 1.1 * table.at[cas, "Tmax"]:
        raise UnknownPropertyError(cas)
    return [float(table.at[cas, name]) for name in names.split()]


def _vdi(table: Any, cas: str, temperature: float, names: str) -> list[float]:
    if cas not in table.index or temperature >= table.at[cas, "Tc"]:
        raise UnknownPropertyError(cas)
    return [float(table.at[cas, name]) for name in names.split()]


def vapour_pressure(cas: str, temperature: float) -> float:
    """[Pa]."""
    from chemicals import EQ101
    from chemicals.vapor_pressure import Psat_data_Perrys2_8

    return float(EQ101(temperature, *_fit(Psat_data_Perrys2_8, cas, temperature, "C1 C2 C3 C4 C5")))


def liquid_density(cas: str, temperature: float) -> float:
    """Saturated [kg/m³]: Perry's fit, else the VDI Heat Atlas's."""
    from chemicals import EQ105
    from chemicals.volume import rho_data_Perry_8E_105_l, rho_data_VDI_PPDS_2, volume_VDI_PPDS

    if cas not in rho_data_Perry_8E_105_l.index:
        return float(volume_VDI_PPDS(temperature, *_vdi(rho_data_VDI_PPDS_2, cas, temperature, "Tc rhoc A B C D")))
    moles = EQ105(temperature, *_fit(rho_data_Perry_8E_105_l, cas, temperature, "C1 C2 C3 C4"))
    return float(moles * constant(cas, "molar_mass"))


def heat_of_vaporisation(cas: str, temperature: float) -> float:
    """[J/kg]: Perry's fit, else the VDI Heat Atlas's."""
    from chemicals import EQ106
    from chemicals.phase_change import PPDS12, phase_change_data_Perrys2_150, phase_change_data_VDI_PPDS_4

    if cas not in phase_change_data_Perrys2_150.index:
        molar = PPDS12(temperature, *_vdi(phase_change_data_VDI_PPDS_4, cas, temperature, "Tc A B C D E"))
        return float(molar / constant(cas, "molar_mass"))
    molar = EQ106(temperature, *_fit(phase_change_data_Perrys2_150, cas, temperature, "Tc C1 C2 C3 C4"))
    return float(molar / constant(cas, "molar_mass"))


def vapour_heat_capacity(cas: str, temperature: float) -> float:
    """Of the ideal gas, at constant pressure [J/kg/K]."""
    from chemicals.heat_capacity import TRC_gas_data, TRCCp

    fitted = max(temperature, TRC_gas_data["Tmin"].get(cas, 0.0))  # it hardly changes in the cold
    return float(
        TRCCp(fitted, *_fit(TRC_gas_data, cas, fitted, "a0 a1 a2 a3 a4 a5 a6 a7")) / constant(cas, "molar_mass")
    )


def liquid_heat_capacity(cas: str, temperature: float) -> float:
    """[J/kg/K]: Perry's fit where it holds, else by corresponding states (Rowlinson and Poling)."""
    import chemicals
    from chemicals import heat_capacity as heat

    molar_mass, critical = constant(cas, "molar_mass"), constant(cas, "critical_temperature")
    table = heat.Cp_data_Perry_Table_153_100
    if cas in table.index and table.at[cas, "Tmin"] <= temperature <= 1.1 * table.at[cas, "Tmax"]:
        return float(chemicals.EQ100(temperature, *_fit(table, cas, temperature, "A B C D E")) / 1e3 / molar_mass)
    gas, acentric = vapour_heat_capacity(cas, temperature) * molar_mass, chemicals.omega(cas)
    if acentric is None or temperature >= critical:
        raise UnknownPropertyError(cas)
    return float(heat.Rowlinson_Poling(temperature, critical, acentric, gas) / molar_mass)


def heat_ratio(heat_capacity: float, molar_mass: float) -> float:
    """γ of an ideal gas, from cp [J/kg/K]."""
    return heat_capacity / (heat_capacity - GAS_CONSTANT / molar_mass)
