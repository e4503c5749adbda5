"""A toxic cloud."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
import shapely

from hazmap.errors import InputError
from hazmap.models._dispersion import METHODS, Dispersed, cross_check, disperse
from hazmap.models._fluid import Fluid
from hazmap.models._release import ReleaseInputs
from hazmap.models.base import Context, Hazard, Model, given
from hazmap.physics import harm
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, Array
from hazmap.rules.substances import Substance
from hazmap.rules.toxicity import threshold
from hazmap.schema import listed
from hazmap.text import Text
from hazmap.zones.wind import blown

_LONGEST_LETHAL_MIN = 30.0  # of exposure that counts in a probit (Purple Book; unconfirmed)


class Inputs(ReleaseInputs):
    substance: str = given("Substance", "Produit")
    threshold_set: Literal["french", "aegl"] = given("Thresholds", "Jeu de seuils", "french")
    exposure_time_s: float | None = given(
        "Exposure time; default: the release's", "Durée d'exposition", None, gt=0, le=1e6
    )


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fluid = Fluid(inputs.substance, context)
    return [
        _hazard(dispersed, inputs, fluid, context) for dispersed in disperse(inputs, fluid, context, flammable=False)
    ]


def _hazard(dispersed: Dispersed, inputs: Inputs, fluid: Fluid, context: Context) -> Hazard:
    lasts, kind = max(dispersed.emission.duration, dispersed.plume.cloud.lasts), dispersed.emission.kind
    exposure = inputs.exposure_time_s or max(lasts, 60.0)
    levels = (
        _aegl(fluid.substance, context)
        if inputs.threshold_set == "aegl"
        else _french(fluid.substance, exposure / 60, context)
    )
    if list(levels.values()) != sorted(levels.values(), reverse=True):
        raise InputError(
            f"the thresholds of {fluid.substance.id} are out of order", "Keep sels_ppm ≥ sel_ppm ≥ sei_ppm."
        )
    if exposure > 3600:
        context.warn(
            "outside-validity",
            "The exposure lasts over 60 minutes, which is past the published thresholds.",
            "L'exposition dépasse 60 minutes, au-delà des seuils publiés.",
        )
    if kind == "puff" and not inputs.exposure_time_s:
        context.warn(
            "puff-exposure",
            "A cloud released at once is judged on one minute of its peak. Far away it takes longer to pass: "
            "give exposure_time_s.",
            "Un nuage instantané est jugé sur une minute à son maximum. Au loin il passe plus lentement : donnez "
            "exposure_time_s.",
        )
    context.show(f"exposure_{kind}_s", "Exposure time", "Durée d'exposition", exposure, "s")
    for level, ppm in levels.items():
        context.show(f"{level.lower()}_{kind}_ppm", f"{level} threshold", f"Seuil {level}", ppm, "ppm")
    if "SEL" in levels:
        cross_check(dispersed, levels["SEL"], "SEL", fluid, context)
    cloud, origin = dispersed.plume.cloud, context.origin

    def details(x: Array, y: Array) -> Mapping[str, Array]:
        return {"arrival_time_s": np.interp(shapely.distance(shapely.points(x, y), origin), cloud.x, cloud.time)}

    field = blown(origin, dispersed.plume, context.weather.wind_from_deg)
    lethality = _lethality(fluid, exposure / 60, context)
    return Hazard(
        "toxic", field, levels, duration_s=exposure, lethality=lethality, details=details, valid_m=dispersed.valid_m
    )


def _french(substance: Substance, minutes: float, context: Context) -> dict[str, float]:
    keys = {
        level: f"{level.lower()}_ppm" for level in ("SELS", "SEL", "SEI") if f"{level.lower()}_ppm" in substance.values
    }
    if not keys:
        other = ', or set threshold_set = "aegl"' if "aegl2_ppm" in substance.values else ""
        raise InputError(
            f"{substance.id} has no toxic thresholds", f"Give sels_ppm, sel_ppm and sei_ppm in [[substance]]{other}."
        )
    if len(keys) < 3:
        context.warn(
            "level-undefined",
            "{name} lacks a threshold: that zone is unknown, not absent.",
            "{name} : un seuil manque ; cette zone est inconnue, et non absente.",
            name=substance.name,
        )
    times = listed(substance.values.get("exposure_min", []))
    return {level: threshold(minutes, times, listed(context.lookup(substance, key))) for level, key in keys.items()}


def _aegl(substance: Substance, context: Context) -> dict[str, float]:
    context.warn(
        "aegl",
        "The 60-minute AEGL-3 stands for SEL and AEGL-2 for SEI; no AEGL matches SELS. Add AEGL-1 as an "
        "extra threshold.",
        "L'AEGL-3 à 60 minutes tient lieu de SEL et l'AEGL-2 de SEI ; aucun ne correspond au SELS. Ajoutez "
        "l'AEGL-1 en seuil supplémentaire.",
    )
    if "aegl1_ppm" in substance.values:
        context.show("aegl1_ppm", "AEGL-1", "AEGL-1", context.lookup(substance, "aegl1_ppm"), "ppm")
    return {"SEL": context.lookup(substance, "aegl3_ppm"), "SEI": context.lookup(substance, "aegl2_ppm")}


def _lethality(fluid: Fluid, minutes: float, context: Context) -> Callable[[Array], Array] | None:
    if "probit" not in fluid.substance.values:
        return None
    try:
        a, b, n = map(float, context.lookup(fluid.substance, "probit"))
    except (TypeError, ValueError):
        raise InputError(f"the probit of {fluid.substance.id} is not understood", "Write probit = [a, b, n].") from None
    to_mg_m3 = ATMOSPHERE * fluid.molar_mass / (GAS_CONSTANT * context.weather.temperature)
    return lambda ppm: harm.by_probit((ppm * to_mg_m3) ** n * min(minutes, _LONGEST_LETHAL_MIN), a, b)


MODEL = Model(
    name="toxic_release",
    title=Text("Toxic cloud", "Nuage toxique"),
    guidance="Give a rate and a duration, a hole, or a mass released at once. dispersion = auto takes a dense-gas "
    "model for a heavy cloud and the Gaussian model otherwise, and says why. See the page on dispersion.",
    inputs=Inputs,
    methods=METHODS,
    compute=compute,
)
