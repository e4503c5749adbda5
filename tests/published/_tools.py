"""What the cases share."""

import csv
from pathlib import Path

import hazmap
from tests.published import Row


def one(model, **keys):
    return hazmap.calc(model, **keys)[0]


def value(phenomenon, key):
    return phenomenon.numbers(key)[0]


def distances(phenomenon, effect, published, tolerance=None, label="", edge=False):
    """A row for each threshold of `published`."""
    zones = {zone.threshold: zone for zone in phenomenon.zones if zone.effect == effect}
    return [
        Row(
            f"{label}distance to {limit:g} {zones[limit].unit} (m)",
            metres,
            zones[limit].edge_distance_m if edge else zones[limit].distance_m,
            tolerance,
        )
        for limit, metres in published.items()
    ]


def measurements(name):
    with (Path(__file__).with_name("data") / f"{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))
