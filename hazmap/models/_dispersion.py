"""Chooses a dispersion model for each emission, runs it, and checks a dense cloud against Britter and McQuaid."""

import math
from dataclasses import dataclass
from functools import lru_cache

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models._dense_gas import air_of, dense_model, dense_plume
from hazmap.models._fluid import Fluid
from hazmap.models._release import ReleaseInputs, emissions
from hazmap.models.base import Context, Method
from hazmap.physics import air, britter_mcquaid, cloud, gaussian
from hazmap.text import Text
from hazmap.zones.plume import Plume

PEAK_AVERAGING_S = 18.75  # for what burns, as in the Yellow Book (unconfirmed)
_CALM = 1.0  # m/s

_PASSIVE = Source(Text("Passive dispersion", "Dispersion passive"), "Briggs 1973; Beals; Irwin", Mark.SECOND_HAND)
_CRITERION = Source(
    Text("Criterion for a dense cloud", "Critère de gaz lourd"), "Britter and McQuaid 1988", Mark.UNCONFIRMED
)
_AVERAGING = Source(
    Text("Plume width and averaging time", "Largeur du panache et moyennage"), "TNO Yellow Book", Mark.UNCONFIRMED
)

METHODS = {
    "dispersion": Method(
        Text("Passive or dense-gas dispersion", "Dispersion passive ou de gaz lourd"),
        (
            Source(
                Text("Dispersion", "Dispersion"), "Briggs 1973; Spicer and Havens 1989; Ermak 1990", Mark.SECOND_HAND
            ),
        ),
        Text(
            "Flat, open ground; a steady wind of at least 1 m/s; up to 10 km, and from 100 m for a passive cloud.",
            "Terrain plat et dégagé ; vent établi d'au moins 1 m/s ; jusqu'à 10 km, et dès 100 m pour un nuage passif.",
        ),
        Text(
            "Passive: C = Q/(2π·u·σy·σz)·exp(−y²/2σy²)·[exp(−(z−h)²/2σz²) + exp(−(z+h)²/2σz²)], with "
            "Briggs's σ and the "
            "wind at 3 m. Dense, from the ground: DEGADIS's equations, with a front at 1.15·√(g'·H) and entrainment at "
            "0.35·u*·(1 + α)/(0.88 + 0.099·Ri^1.04). Dense jets and puffs: SLAB.",
            "Passif : C = Q/(2π·u·σy·σz)·exp(−y²/2σy²)·[exp(−(z−h)²/2σz²) + exp(−(z+h)²/2σz²)], avec les σ de "
            "Briggs et le "
            "vent à 3 m. Lourd, émis au sol : équations de DEGADIS, avec un front à 1,15·√(g'·H) et un entraînement de "
            "0,35·u*·(1 + α)/(0,88 + 0,099·Ri^1,04). Jets et bouffées lourds : SLAB.",
        ),
        uses_weather=True,
    )
}


@dataclass(frozen=True)
class Dispersed:
    emission: cloud.Emission
    plume: Plume
    dense: bool

    @property
    def valid_m(self) -> tuple[float, float]:
        return (0.0, gaussian.VALID_M[1]) if self.dense else gaussian.VALID_M


def disperse(inputs: ReleaseInputs, fluid: Fluid, context: Context, *, flammable: bool) -> list[Dispersed]:
    """A flammable cloud is taken at its peak, at the height of its source unless a receptor height is given."""
    weather = context.weather
    if weather.wind_speed_ms < _CALM:
        cause = f"no dispersion model holds in calm air (weather {weather.id}: {weather.wind_speed_ms:g} m/s)"
        raise InputError(cause, "Use at least 1 m/s; class F at 1.5 m/s is the usual worst case.")
    if weather.mixing_height_m and max(inputs.release_height_m, inputs.receptor_height_m) >= weather.mixing_height_m:
        raise InputError(
            "the source or the receptor is above the inversion", "Remove mixing_height_m from the weather."
        )
    context.assume(
        "flat-ground",
        "Clouds travel over flat, open ground in a steady wind: hollows, slopes and buildings can hold or steer them.",
        "Les nuages se déplacent en terrain plat et dégagé, par vent établi : creux, pentes et bâtiments peuvent "
        "les retenir ou les dévier.",
    )
    if weather.wind_speed_ms < 1.5:
        context.warn(
            "light-wind",
            "Under 1.5 m/s, a cloud's path and reach are uncertain.",
            "Sous 1,5 m/s, la trajectoire et la portée d'un nuage sont incertaines.",
        )
    found = [_disperse(emission, inputs, fluid, context, flammable) for emission in emissions(inputs, fluid, context)]
    if flammable and not any(each.plume.profile.reach(1e6 * fluid.lfl) for each in found):
        context.warn(
            "cloud-too-lean",
            "In weather {id} the cloud stays under its lower limit, so it has no zone. Vapour right at the source can "
            "still burn: see pool_fire and jet_fire.",
            "Par la météo {id}, le nuage reste sous sa limite inférieure et n'a pas de zone. La vapeur peut encore "
            "brûler à la source même : voir pool_fire et jet_fire.",
            id=weather.id,
        )
    return found


def _disperse(
    emission: cloud.Emission, inputs: ReleaseInputs, fluid: Fluid, context: Context, flammable: bool
) -> Dispersed:
    weather, dense = context.weather, _is_dense(emission, inputs, fluid, context)
    z = inputs.receptor_height_m
    if flammable and "receptor_height_m" not in inputs.model_fields_set:
        z = 0.0 if dense else emission.height
    # Averaging a dense cloud over more than its release would thin it, on top of the short exposure that it is given.
    usual = (
        min(max(emission.duration, PEAK_AVERAGING_S), gaussian.STANDARD_AVERAGING_S)
        if dense
        else gaussian.STANDARD_AVERAGING_S
    )
    averaging = inputs.averaging_time_s or (PEAK_AVERAGING_S if flammable else usual)
    if not dense:
        if _scales(emission, fluid, context)[0] < 0:
            context.assume(
                "no-rise",
                "This gas is lighter than air, yet is given no rise and no dilution by its own jet: distances on the "
                "ground may be far too long.",
                "Ce gaz est plus léger que l'air, mais ni son élévation ni sa dilution en jet ne sont comptées : les "
                "distances au sol peuvent être très surestimées.",
            )
        context.cite(_PASSIVE, *([_AVERAGING] if averaging != gaussian.STANDARD_AVERAGING_S else []))
        return Dispersed(
            emission, _passive(emission, fluid.molar_mass, air_of(weather), weather.temperature, z, averaging), False
        )
    return Dispersed(emission, dense_plume(emission, inputs, fluid, context, z, averaging), True)


@lru_cache(maxsize=256)
def _passive(
    emission: cloud.Emission, molar_mass: float, air: gaussian.Air, temperature: float, z: float, averaging: float
) -> Plume:
    return Plume(cloud.passive(emission, molar_mass, air, temperature, z, averaging))


def _scales(emission: cloud.Emission, fluid: Fluid, context: Context) -> tuple[float, float, float]:
    """Britter and McQuaid's g0, volume or volume flow, and wind."""
    density = emission.density(fluid.molar_mass)
    g0 = britter_mcquaid.buoyancy(density, air.density(context.weather.temperature))
    return g0, (emission.mass if emission.kind == "puff" else emission.rate) / density, context.weather.wind_speed_ms


def _is_dense(emission: cloud.Emission, inputs: ReleaseInputs, fluid: Fluid, context: Context) -> bool:
    puff = emission.kind == "puff"
    score = britter_mcquaid.criterion(*_scales(emission, fluid, context), puff=puff)
    limit = britter_mcquaid.DENSE_PUFF if puff else britter_mcquaid.DENSE_PLUME
    dense = score >= limit if inputs.dispersion == "auto" else inputs.dispersion != "passive"
    if inputs.dispersion == "auto" and score:
        context.cite(_CRITERION)
    if dense != (score >= limit):
        context.warn(
            "dispersion-forced",
            "The study forces a dispersion model that the cloud's density does not call for.",
            "L'étude impose un modèle de dispersion que la densité du nuage ne désigne pas.",
        )
    why = Text(
        "{model}: {ratio} times as dense as air; criterion {score}, dense from {limit}",
        "{model} : {ratio} fois la densité de l'air ; critère {score}, lourd dès {limit}",
    ).format(
        model=dense_model(emission, inputs).subject if dense else Text("Gaussian", "gaussien"),
        ratio=round(emission.density(fluid.molar_mass) / air.density(context.weather.temperature), 2),
        score=round(score, 2),
        limit=limit,
    )
    context.show(
        f"dispersion_{emission.kind}", f"Dispersion ({emission.kind})", f"Dispersion ({_KINDS[emission.kind]})", why
    )
    return dense


_KINDS = {"gas": "gaz", "pool": "nappe", "jet": "jet", "puff": "bouffée"}


def cross_check(dispersed: Dispersed, ppm: float, name: str, fluid: Fluid, context: Context) -> None:
    """Show the workbook's distance beside the model's, where it has one, and warn if it is much longer."""
    emission, (g0, amount, wind) = dispersed.emission, _scales(dispersed.emission, fluid, context)
    if not dispersed.dense or g0 <= 0 or emission.liquid_fraction or emission.height:
        return
    ratio = britter_mcquaid.warm_ratio(ppm / 1e6, emission.temperature / context.weather.temperature)
    other = britter_mcquaid.distance_to(
        ratio, britter_mcquaid.distances(g0, amount, wind, puff=emission.kind == "puff")
    )
    if math.isnan(other):
        return
    context.show("britter_mcquaid_m", f"{name} by Britter and McQuaid", f"{name} selon Britter et McQuaid", other, "m")
    if other > 1.5 * (own := dispersed.plume.profile.reach(ppm)):
        context.warn(
            "models-disagree",
            "{name}: the model gives {own} m, Britter and McQuaid {other} m. On LNG trials their workbook runs high.",
            "{name} : le modèle donne {own} m, Britter et McQuaid {other} m. Sur les essais de GNL, ils surestiment.",
            name=name,
            own=round(own),
            other=round(other),
        )
