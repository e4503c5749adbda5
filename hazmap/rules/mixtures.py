"""A substance's composition: checked, brought down to pure components, and what follows from it by rule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hazmap.errors import InputError, located, suggest
from hazmap.marks import Mark
from hazmap.text import Text, fold

if TYPE_CHECKING:
    from hazmap.rules.substances import Substance

_TELLING = 0.02  # a part over this share gives the mixture its reactivity (Baker, Strehlow and Tang; second-hand)
_NEARLY_ALL = 90  # mole per cent
_REACTIVITIES = ("low", "medium", "high")


def still_true(values: Mapping[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """The keys of a known substance that hold once a study has changed it.

    A new composition keeps what was measured on a product such as gasoline, and nothing of a pure substance.
    """
    if "composition" in changes:
        return [] if "cas" in values else list(values)
    return [key for key in values if key != "composition" or changes.keys().isdisjoint(("cas", "boiling_point_k"))]


def with_parts(substance: "Substance", known: Mapping[str, "Substance"]) -> "Substance":
    with located(place="composition"):
        shares = _pure(substance, known, ())
    parts = tuple((known[fold(name)], share) for name, share in shares.items())
    measured = substance.origins.get("density_kg_m3", ("", Mark.STUDY))[1] != Mark.STUDY
    first, *others = (known[fold(name)] for name, percent in substance.values["composition"].items() if percent)
    if others or measured:
        implied = _as_its_product(_by_rule(substance, parts), substance, known)
    else:  # it is that one substance, under another name
        implied = with_parts(first, known) if "composition" in first.values else first
    values, origins = {**implied.values, **substance.values}, {**implied.origins, **substance.origins}
    return replace(substance, values=values, origins=origins, parts=parts)


def _as_its_product(implied: "Substance", substance: "Substance", known: Mapping[str, "Substance"]) -> "Substance":
    """What was measured on a product such as crude holds for a mixture that is nearly all that product."""
    name, percent = max(substance.values["composition"].items(), key=lambda pair: pair[1])
    if percent < _NEARLY_ALL or "cas" in (main := known[fold(name)]).values:
        return implied
    return replace(implied, values={**main.values, **implied.values}, origins={**main.origins, **implied.origins})


def _pure(substance: "Substance", known: Mapping[str, "Substance"], above: tuple[str, ...]) -> dict[str, float]:
    if "composition" not in substance.values:
        return {substance.id: 1.0}
    if substance.id in above:
        raise InputError(Text("{id} is a component of itself", id=substance.id), "Give the mixture an id of its own.")
    given, found = _checked(substance.values["composition"]), dict[str, float]()
    for name, percent in given.items():
        if fold(name) not in known:
            raise InputError(Text("unknown substance {name!r}", name=name), suggest(fold(name), known))
        for part, share in _pure(known[fold(name)], known, (*above, substance.id)).items() if percent else ():
            found[part] = found.get(part, 0) + share * percent / sum(given.values())
    return found


def _checked(composition: Any) -> dict[str, float]:
    remedy = Text("Give each component in mole per cent, as in { methane = 92, hydrogen_sulfide = 8 }.")
    if not isinstance(composition, dict) or not all(type(v) in (int, float) and v >= 0 for v in composition.values()):
        raise InputError("the composition is not understood", remedy)
    if not 99 <= (total := sum(composition.values())) <= 101:
        raise InputError(Text("the components add up to {total:g}, not to 100", total=total), remedy)
    return composition


def _by_rule(substance: "Substance", parts: tuple[tuple["Substance", float], ...]) -> "Substance":
    """With, for each property of a blast, that of its worst component."""
    found = replace(substance, values={}, origins={})
    for key in ("reactivity", "cam_factor", "burning_velocity_ms"):
        having = [part for part, share in parts if key in part.values and share > _TELLING]
        if ranks := [_REACTIVITIES.index(p.values[key]) if key == "reactivity" else p.values[key] for p in having]:
            worst = having[ranks.index(max(ranks))]
            found = found.with_values({key: worst.values[key]}, *worst.origins[key])
    if all(part.values.get("burns") is False for part, _ in parts):
        found = found.with_values({"burns": False}, *substance.origins["composition"])
    return found
