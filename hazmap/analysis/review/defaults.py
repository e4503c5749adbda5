"""What was taken for granted in the phenomena that set the largest zones."""

from contextlib import suppress
from dataclasses import dataclass, replace

from hazmap.analysis.assessment import Assessment, once
from hazmap.errors import InputError
from hazmap.io.units import unit_of
from hazmap.journal import Journal
from hazmap.models.engine.base import Value
from hazmap.models.engine.phenomenon import Phenomenon, Zone
from hazmap.models.engine.plan import plan
from hazmap.models.engine.runner import compute
from hazmap.models.engine.wording import label_of
from hazmap.schema import parse

_TELLING = 0.05  # of a distance


@dataclass
class Default:
    """An input that the study does not give, and the zone's distance [m] with some `other` value of it."""

    taken: Value
    other: float
    distance_m: float


@once
def largest_zones(assessment: Assessment) -> list[Zone]:
    """Of each effect."""
    zones = sorted((zone for zone in assessment.zones if zone.level and zone.region), key=lambda zone: zone.distance_m)
    return sorted({zone.effect: zone for zone in zones}.values(), key=lambda zone: -zone.distance_m)


def telling_defaults(assessment: Assessment, zone: Zone) -> list[Default]:
    """Those that move the zone when they are halved, or else doubled; the most telling first."""
    study, phenomenon, found = assessment.study, zone.phenomenon, []
    written = [scenario for scenario in study.spec.scenario if scenario.id == phenomenon.scenario.id]
    jobs = plan(study, Journal(), written) if written and not phenomenon.model.expand else []
    for job in (job for job in jobs if job.equipment is phenomenon.equipment):
        stated = job.inputs.model_dump(exclude_unset=True)
        weathers = tuple(weather.model_copy(update={"wind_from_deg": None}) for weather in job.weathers)
        for key, value in _taken(phenomenon, stated).items():
            for other in (value / 2, value * 2):
                with suppress(InputError):  # out of its bounds
                    trial = replace(job, inputs=parse(job.model.inputs, stated | {key: other}), weathers=weathers)
                    zones = compute(trial, phenomenon.method, study.rules, study.substances, study).zones
                    distance = next(
                        (z.distance_m for z in zones if (z.effect, z.level) == (zone.effect, zone.level)), 0
                    )
                    if abs(distance / zone.distance_m - 1) > _TELLING:
                        label = label_of(key, job.model.inputs.model_fields[key])
                        found.append(Default(Value(key, label, float(value), unit_of(key)), other, distance))
                        break
    return sorted(found, key=lambda default: -abs(default.distance_m - zone.distance_m))


def _taken(phenomenon: Phenomenon, stated: dict[str, object]) -> dict[str, float]:
    """The figures that its model read and the study does not give."""
    fields = phenomenon.model.inputs.model_fields
    found = {key: info.default for key, info in fields.items() if type(info.default) in (int, float) and info.default}
    found = {key: value for key, value in found.items() if key in phenomenon.keys_read} | phenomenon.defaults
    return {key: value for key, value in found.items() if key not in stated}
