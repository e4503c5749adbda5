"""Dense gas by SLAB (Ermak 1990). The only module that knows the `slabx` package."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from hazmap.physics.cloud import FARTHEST, Cloud, Emission, Gas, NoSolutionError

_FAST, _THIN = 0.05, 2e-3  # vapour that leaves faster than this [m/s] cannot be thinner than that at its source


class SlabError(NoSolutionError):
    """SLAB found no solution for these inputs."""


@dataclass(frozen=True)
class Ambient:
    """Wind [m/s] at a height [m], temperature [K], humidity [%], roughness [m]; Pasquill class."""

    wind: float
    temperature: float
    humidity: float
    roughness: float
    stability: str
    wind_height: float = 10.0


def dense(emission: Emission, gas: Gas, ambient: Ambient, z: float, averaging: float) -> Cloud:
    """The cloud at height `z`, averaged over `averaging` seconds.

    When vapour rises fast from a small pool, slabx returns an almost empty cloud, and no error. The pool is
    then widened, as SLAB itself does when the vapour spreads upwind; such a cloud is never returned.
    """
    for _ in range(12):
        if cloud := _solve(emission, gas, ambient, z, averaging):
            return cloud
        emission = replace(emission, area=3 * emission.area)
    raise SlabError("its cloud is empty")


def _solve(emission: Emission, gas: Gas, ambient: Ambient, z: float, averaging: float) -> Cloud | None:
    from slabx.core.plume import run_dispersion
    from slabx.core.source import EvaporatingPool, HorizontalJet, InstantaneousRelease
    from slabx.post.concentration import concentration_field
    from slabx.submodels.atmosphere import Atmosphere
    from slabx.thermo.base import LegacyThermo, Substance, water_backend

    substance = Substance(
        "gas", gas.molar_mass, gas.vapour_cp, gas.liquid_cp, gas.latent, gas.boiling_point, gas.liquid_density
    )
    common = {"substance": substance, "area": emission.area, "T_source": emission.temperature}
    steady = common | {"rate": emission.rate, "duration": emission.duration}
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # about ranges, which the models that call this state themselves
            air = Atmosphere(
                ambient.wind,
                ambient.wind_height,
                ambient.temperature,
                ambient.humidity,
                ambient.roughness,
                ambient.stability,
            )
            if emission.kind == "puff":
                source = InstantaneousRelease(
                    **common, rate=0.0, duration=0.0, mass=emission.mass, liquid_fraction=emission.liquid_fraction
                )
            elif emission.kind == "jet":
                source = HorizontalJet(**steady, liquid_fraction=emission.liquid_fraction, height=emission.height)
            else:
                source = EvaporatingPool(**steady)
            path, _ = run_dispersion(
                source, air, LegacyThermo(substance), water_backend(), x_max=FARTHEST, n_puff_steps=120
            )
            field = concentration_field(path, air, z=z, t_avg=averaging, t_release=emission.duration)
            densest = concentration_field(path, air, z="max", t_avg=0.0, t_release=emission.duration).peak.max()
    except (ArithmeticError, RuntimeError, ValueError) as error:
        raise SlabError(str(error)) from error
    if emission.rate / emission.density(gas.molar_mass) / emission.area > _FAST and not densest > _THIN:
        return None
    columns = np.array([field.x, field.peak, field.b_shape, field.beta_c, path.t])
    columns = columns[:, np.unique(np.maximum.accumulate(field.x), return_index=True)[1]]
    if not np.isfinite(columns).all() or columns[0, -1] < 1000:
        raise SlabError("its solution breaks down")
    x = np.geomspace(0.1, FARTHEST, 420)
    ahead = columns[:, columns[0] > 0]
    peak, core, sigma, time = (
        np.exp(np.interp(np.log(x), np.log(ahead[0]), np.log(np.maximum(row, 1e-300)))) for row in ahead[1:]
    )
    beyond = np.maximum(x / ahead[0, -1], 1)  # if it stopped early, dilute as slowly as any cloud does
    return Cloud(x, peak / beyond, core, np.maximum(sigma, 0.01) * beyond**0.5, time * beyond, emission.kind == "puff")
