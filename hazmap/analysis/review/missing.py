"""The usual accidents of each piece of equipment that no scenario covers."""

from collections.abc import Sequence

from hazmap.models.engine.base import Context
from hazmap.models.engine.plan import Job
from hazmap.models.parts.usual import usual_accidents
from hazmap.study.equipment import Equipment
from hazmap.study.reading import StudyData

_TYPED = {"distances", "drawn_zones"}


def missing_accidents(study: StudyData, jobs: Sequence[Job]) -> dict[str, list[str]]:
    """By equipment id, their models. A bund's fire is that of all that stands in it.

    Equipment whose only scenarios are typed or drawn is left out, for those do not say which accident they are.
    """
    covered: dict[Equipment, set[str]] = {item: set() for item in study.equipment}
    for job in jobs:
        covered[job.equipment].add(job.model.name)
    fires = [item.geometry for item, models in covered.items() if item.kind == "bund" and "pool_fire" in models]
    found = {}
    for item, models in covered.items():
        if models and models <= _TYPED:
            continue
        own = models | ({"pool_fire"} if any(bund.covers(item.centre) for bund in fires) else set())
        context = Context(item, "", study.spec.weather[0], study.rules, study.substances, study)
        found[item.id] = [model for model in usual_accidents(context) if model not in own]
    return {name: models for name, models in found.items() if models}
