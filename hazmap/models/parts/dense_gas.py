"""Runs the dense-gas model that suits a source, and says where it is weak."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context
from hazmap.models.parts.fluid import Fluid
from hazmap.models.parts.release import ReleaseInputs
from hazmap.physics import cloud, gaussian, ground_cloud, slab
from hazmap.physics.mixture import Mixture
from hazmap.study.weather import Weather
from hazmap.text import Text

_FAST_POOL = 0.5  # m/s: five times LNG boiling on water (hazmap's own bound)
_SLAB = Source(Text("SLAB"), "Ermak 1990 (slabx)", Mark.SECOND_HAND)
_GROUND = Source(Text("Heavy cloud from the ground"), "DEGADIS's equations, Spicer and Havens 1989", Mark.SECOND_HAND)


def dense_cloud(
    emission: cloud.Emission,
    inputs: ReleaseInputs,
    fluid: Fluid,
    context: Context,
    z: float | None,
    meander: float,
    *,
    toxic: bool,
) -> cloud.Cloud:
    """At height `z`, or (None) at its worst. Its `meander` is averaged [s], unless the study gives a time."""
    averaging = inputs.averaging_time_s or meander
    try:
        if dense_model(emission, inputs) is _GROUND:
            return _on_the_ground(emission, fluid, context, z or 0.0, averaging)
        return _by_slab(emission, fluid, context, z, averaging, instant=toxic and not inputs.averaging_time_s)
    except cloud.NoSolutionError as error:
        remedy = Text('Check the source\'s size and rate, or set dispersion = "passive".')
        raise InputError(
            Text("the dense-gas model fails in weather {id}: {error}", id=context.weather.id, error=Text(str(error))),
            remedy,
        ) from None


def dense_model(emission: cloud.Emission, inputs: ReleaseInputs) -> Source:
    """For a dense cloud. SLAB runs low on field trials from the ground, but only it has jets and puffs."""
    return _GROUND if emission.kind in ("pool", "gas") and inputs.dispersion != "slab" else _SLAB


def air_of(weather: Weather) -> gaussian.Air:
    return gaussian.Air(weather.stability, weather.wind_speed_ms, weather.roughness_m, weather.mixing_height_m)


def _on_the_ground(emission: cloud.Emission, fluid: Fluid, context: Context, z: float, averaging: float) -> cloud.Cloud:
    weather = context.weather
    context.cite(_GROUND)
    if emission.kind == "gas" and weather.stability == "F":
        context.assume(
            "ground-or-slab",
            "Vapour on the ground takes the ground model. Raised at all, it takes SLAB, which goes up to 2.6 times as "
            'far in class F: compare with dispersion = "slab".',
        )
    if weather.roughness_m > ground_cloud.ROUGHEST:
        context.assume(
            "roughness-capped",
            "A heavy cloud from the ground is computed on a roughness of {z} m at most, which lengthens it.",
            z=ground_cloud.ROUGHEST,
        )
    if weather.mixing_height_m:
        context.warn(
            "inversion-not-reflected",
            "Where a heavy cloud grows as deep as the inversion, its concentration may be about a fifth too low.",
        )
    mixture = Mixture(
        fluid.molar_mass,
        fluid.vapour_cp(288.15),
        emission.temperature,
        weather.temperature,
        weather.relative_humidity_pct / 100,
    )
    return _grounded(emission, mixture, air_of(weather), z, averaging)


def _by_slab(
    emission: cloud.Emission, fluid: Fluid, context: Context, z: float | None, averaging: float, *, instant: bool
) -> cloud.Cloud:
    weather = context.weather
    context.cite(_SLAB)
    rising = emission.rate / emission.density(fluid.molar_mass) / emission.area
    if emission.kind in ("pool", "gas") and rising > _FAST_POOL:
        context.warn(
            "outside-validity",
            "Vapour leaves this source far faster than any pool evaporates, and SLAB may then run low: check its size.",
        )
    if weather.stability in "ABC":
        context.warn(
            "slab-unstable",
            "In unstable air (A to C), SLAB runs low: down to a third of ALOHA's distances. Keep a class D or F too.",
        )
    if weather.mixing_height_m:
        context.warn("input-unused", "SLAB sets its own mixing height.")
    ambient = slab.Ambient(
        weather.wind_speed_ms,
        weather.temperature,
        weather.relative_humidity_pct,
        weather.roughness_m,
        weather.stability,
    )
    for name, value, least, most in slab.out_of_range(ambient):
        context.warn(
            "outside-validity",
            "SLAB was checked on trials with {name} from {least} to {most}, not at {value}.",
            name={"wind": "wind_speed_ms", "roughness": "roughness_m"}[name],
            least=least,
            most=most,
            value=value,
        )
    if emission.upright:
        with suppress(slab.SlabError):
            return _slab(emission, fluid.gas(), ambient, z, averaging, instant=instant)
        context.warn(
            "dispersion-switch",
            "SLAB finds no rise for this vertical jet, so it is taken as horizontal, which reaches farther.",
        )
    return _slab(replace(emission, upright=False), fluid.gas(), ambient, z, averaging, instant=instant)


_grounded, _slab = lru_cache(maxsize=512)(ground_cloud.dense), lru_cache(maxsize=512)(slab.dense)
