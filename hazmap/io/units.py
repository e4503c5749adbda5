"""The unit in which a key ends, and conversions from those that users write."""

import re
import unicodedata

from hazmap.errors import InputError
from hazmap.text import Text

_LENGTHS = {"m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048}
_LENGTHS |= {"feet": 0.3048, "pieds": 0.3048, "in": 0.0254, "inch": 0.0254, "pouces": 0.0254}
_MASSES = {"kg": 1, "g": 1e-3, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "kt": 1e6, "lb": 0.45359237}
_TIMES: dict[str, float] = {"s": 1, "sec": 1, "min": 60, "mn": 60, "h": 3600, "heures": 3600}
_PRESSURES = {"barg": 1, "bar": 1, "bars": 1, "bar_g": 1, "mbar": 1e-3, "kpa": 1e-2, "mpa": 10, "psig": 0.0689476}

UNITS: dict[str, tuple[str, dict[str, float]]] = {  # a key's ending: how it is shown, and the factor of each spelling
    "kg_m2_s": ("kg/m²/s", {"kg_m2_s": 1, "g_m2_s": 1e-3}),
    "kg_m3": ("kg/m³", {"kg_m3": 1, "t_m3": 1e3, "kg_l": 1e3, "g_cm3": 1e3}),
    "kw_m2": ("kW/m²", {"kw_m2": 1, "w_m2": 1e-3}),
    "mj_kg": ("MJ/kg", {"mj_kg": 1, "kj_kg": 1e-3}),
    "kj_kg": ("kJ/kg", {"kj_kg": 1, "mj_kg": 1e3}),
    "kg_s": ("kg/s", {f"{m}_{t}": a / b for m, a in _MASSES.items() for t, b in _TIMES.items()}),
    "m2_s": ("m²/s", {"m2_s": 1}),
    "m": ("m", _LENGTHS),
    "m2": ("m²", {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ha": 1e4, "km2": 1e6}),
    "m3": ("m³", {"m3": 1, "l": 1e-3, "litres": 1e-3, "hl": 0.1, "bbl": 0.158987295}),
    "kg": ("kg", _MASSES),
    "s": ("s", _TIMES),
    "ms": ("m/s", {"ms": 1, "m_s": 1, "km_h": 1 / 3.6, "kn": 1852 / 3600, "noeuds": 1852 / 3600}),
    "c": ("°C", {"c": 1, "deg_c": 1, "degc": 1}),
    "k": ("K", {"k": 1}),
    "barg": ("barg", _PRESSURES),
    "bar": ("bar", _PRESSURES),
    "mj": ("MJ", {"mj": 1, "kj": 1e-3, "gj": 1e3, "j": 1e-6}),
    "deg": ("°", {"deg": 1, "degres": 1, "degrees": 1}),
    "pct": ("%", {"pct": 1}),
    "ppm": ("ppm", {"ppm": 1}),
}


def suffix_of(key: str) -> str:
    """The unit in which a key ends, as spelt in keys; "" if it has none."""
    return next((suffix for suffix in UNITS if key.endswith(f"_{suffix}")), "")


def unit_of(key: str) -> str:
    """That unit as it is shown.

    >>> unit_of("rate_kg_s"), unit_of("strength")
    ('kg/s', '')
    """
    return UNITS[suffix][0] if (suffix := suffix_of(key)) else ""


def spelling(unit: str) -> str:
    """A unit as it is looked up.

    >>> spelling("kW/m²"), spelling("°C"), spelling("%")
    ('kw_m2', 'deg_c', 'pct')
    """
    plain = unicodedata.normalize("NFKD", unit.replace("°", " deg ").replace("%", "pct").replace("^", "")).casefold()
    return re.sub(r"[\W_]+", "_", "".join(c for c in plain if not unicodedata.combining(c))).strip("_")


def factor(key: str, unit: str) -> float:
    """From a written unit to the key's. A unit that does not convert by a plain factor is refused."""
    shown, factors = UNITS[suffix_of(key)]
    if spelling(unit) not in factors:
        raise InputError(
            Text("{unit!r} is not a unit that {key} can be converted from", unit=unit, key=key),
            Text("Give it in {shown}.", shown=shown),
        )
    return factors[spelling(unit)]


def suits(key: str, unit: str) -> bool:
    """Whether a written unit converts to the key's."""
    return bool(suffix := suffix_of(key)) and spelling(unit) in UNITS[suffix][1]


def suffix_for(unit: str) -> str:
    """The ending of the keys that a written unit can be converted for; "" if there is none."""
    return next((suffix for suffix, (_, factors) in UNITS.items() if spelling(unit) in factors), "")


def is_unit(word: str) -> bool:
    """Whether a word is a unit, be it one that hazmap refuses."""
    return bool(suffix_for(word)) or spelling(word) in ("f", "bara", "psi", "pa", "gal", "ton", "tons", "mt", "m3_h")
