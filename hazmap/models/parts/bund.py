"""The bund around a source."""

from hazmap.models.engine.base import Context
from hazmap.study.equipment import Equipment


def bund_around(context: Context) -> Equipment | None:
    """The smallest that is drawn around the equipment's centre."""
    bunds = [item for item in context.others("bund") if item.geometry.area]
    around = [item for item in bunds if item.geometry.covers(context.equipment.centre)]
    return min(around, key=lambda item: item.geometry.area, default=None)


def free_volume(bund: Equipment, context: Context) -> float | None:
    """What it holds [m³] beside the other tanks in it; None if its wall has no height."""
    others = [item for item in context.others("tank") if item is not context.equipment]
    taken = sum(item.geometry.intersection(bund.geometry).area for item in others)
    return (height := bund.attributes.get("height_m")) and float(height * max(bund.geometry.area - taken, 0))
