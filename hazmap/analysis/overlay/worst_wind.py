"""The direction of the wind that puts the most people in a zone.

Directions are not sampled. Each occupant is inside the zone over some arcs of the wind; those are added up round the
compass, and the best directions are then counted by the same overlay as any other zone.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment, of_the_ground
from hazmap.analysis.overlay.exposure import counted
from hazmap.analysis.overlay.receptors import inside, share_of
from hazmap.analysis.overlay.scatter import scatter
from hazmap.analysis.people.occupants import occupants
from hazmap.physics.constants import Array
from hazmap.rules.people import LAND
from hazmap.zones.arcs import Arcs, joined
from hazmap.zones.field import Field, Geometries
from hazmap.zones.region import polygonal, union

_BINS = 7200  # round the compass
_SLACK = 2  # bins by which an arc may be off
_POINTS = 20_000  # that stand for the people spread over a zone's envelope
_CLOSE = 1e-3  # counts that differ by less than this share are as good as one another
_MOST_TRIED = 8


def worst_wind(
    assessment: Assessment, zone: Sequence[tuple[Field, float]], *, off_site: bool, workers: bool
) -> tuple[float, float]:
    """The most people in the ground where any field passes its threshold, and where the wind then comes from [°]."""
    if (envelope := union(field.region(threshold) for field, threshold in zone)) is None:
        return 0.0, 0.0

    def count(wind: float) -> float:
        region = union(field.facing(wind % 360).region(threshold) for field, threshold in zone)
        return float(counted(assessment, [region], off_site=off_site, workers=workers)[0])

    x, y, owner, people, whole = _crowd(assessment, envelope.geometry, zone[0][0].source, off_site, workers)
    arcs = joined(field.arcs(x, y, threshold) for field, threshold in zone)
    arcs = arcs._replace(point=owner[arcs.point])
    expected = _round_the_compass(arcs, people, _SLACK)
    tried: dict[float, float] = {}
    surely = _round_the_compass(arcs, people, 0)
    surely = np.min([np.roll(surely, shift) for shift in range(-_SLACK, _SLACK + 1)], axis=0)
    for wind in _likeliest(surely, expected, tried):
        tried[wind] = count(wind)
        if max(tried.values()) >= expected.max() * (1 - _CLOSE) or len(tried) == _MOST_TRIED:
            break
    wind = max(tried, key=lambda wind: tried[wind])
    most, spread = tried[wind], _round_the_compass(arcs, people * ~whole, 0)[round(wind / 360 * _BINS) % _BINS]
    for step in (2.0, 0.7, 0.25) if spread > 0.02 * most and spread > 0.1 else ():  # points only approach an area
        for near in (wind - step, wind + step):
            if (more := count(near)) > most * (1 + _CLOSE):
                wind, most = near, more
    if people[whole].max(initial=0) > most:  # the map shows it in the zone, though only by the envelope's margin
        alone = (np.arange(len(people)) == np.where(whole, people, 0).argmax()) * 1.0
        most, wind = float(people[whole].max()), _middle(_round_the_compass(arcs, alone, _SLACK))
    return most, round(wind % 360, 3)


@of_the_ground
def _index(assessment: Assessment) -> shapely.STRtree:
    return shapely.STRtree(occupants(assessment)["geometry"].to_numpy())


def _crowd(
    assessment: Assessment, envelope: BaseGeometry, source: BaseGeometry, off_site: bool, workers: bool
) -> tuple[Array, Array, np.ndarray, Array, np.ndarray]:
    """Points (x, y) and the group of each; then each group's people, and whether it is a whole feature.

    A feature that counts in full is the points of its outline. Any other is cut into groups of one point.
    """
    table = occupants(assessment).iloc[np.sort(_index(assessment).query(envelope, predicate="intersects"))]
    table = table[(~table["on_site"] & off_site) | (table["worker"] & workers)]
    drawn, whole = table["geometry"].to_numpy(), table["whole"].to_numpy()
    shapes = inside(drawn, envelope)
    people, size = table["count"].to_numpy(), np.sqrt(envelope.area)

    points, group = _outlines(shapes[whole], source, size / 120)
    distinct = pd.factorize(np.array([id(shape) for shape in drawn[whole]]))[0]  # two categories of one building
    in_full = np.bincount(distinct, people[whole])
    parts, spread = shapes[~whole], people[~whole] * share_of(shapes[~whole], drawn[~whole])
    groups = [(parts[spread > 0], spread[spread > 0], _POINTS)]
    ground = polygonal(envelope.difference(assessment.study.site.boundary or shapely.Polygon()))
    if off_site and ground.area:
        fields = ground.area / 1e4 * assessment.rule(LAND).field
        groups.append((np.array([ground], object), np.array([fields]), _POINTS if fields > 0.1 else _POINTS // 20))
    x, y, shares = map(np.concatenate, zip(*(_scattered(*group, envelope.area) for group in groups), strict=True))
    owner = np.concatenate([distinct[group], len(in_full) + np.arange(len(x))])
    people = np.concatenate([in_full, shares])
    return np.append(points[:, 0], x), np.append(points[:, 1], y), owner, people, np.arange(len(people)) < len(in_full)


def _scattered(shapes: Geometries, people: Array, count: int, within: float) -> tuple[Array, Array, Array]:
    """About so many points on the areas among some shapes, others as close on the lines, and the people of each."""
    area = np.clip(shapely.area(shapes).sum(), within / 10, within)
    x, y, rank, share = scatter(shapes, np.sqrt(area / count))
    return x, y, people[rank] * share


def _outlines(shapes: Geometries, source: BaseGeometry, step: float) -> tuple[Array, np.ndarray]:
    nearest = shapely.get_point(shapely.shortest_line(shapes, source), 0)
    traced = np.where(shapely.length(shapes) > 0, shapely.segmentize(shapes, step), shapes)
    points, rank = shapely.get_coordinates(np.concatenate([traced, nearest]), return_index=True)
    return points, rank % max(len(shapes), 1)


def _round_the_compass(arcs: Arcs, people: Array, slack: int) -> Array:
    """The people in the zone for each bin of the wind. A group counts once, however many of its arcs hold the bin."""
    first = np.round(arcs.start * _BINS / 360).astype(int) - slack
    width = np.minimum(np.round(arcs.end * _BINS / 360).astype(int) + slack + 1 - first, _BINS)
    first %= _BINS
    past = first + width > _BINS
    group = np.concatenate([arcs.point, arcs.point[past]])
    offset = group * (_BINS + 1)
    start = offset + np.concatenate([first, np.zeros(past.sum(), int)])
    end = offset + np.concatenate([np.minimum(first + width, _BINS), (first + width - _BINS)[past]])
    order = np.argsort(start, kind="stable")
    group, offset, end = group[order], offset[order], np.maximum.accumulate(end[order])
    start = np.maximum(start[order], np.concatenate([[0], end[:-1]])[: len(end)])
    steps = [np.bincount(at - offset, people[group], _BINS + 1) for at in (start, end)]
    return np.asarray(np.maximum(np.cumsum(steps[0] - steps[1])[:_BINS], 0))


def _middle(curve: Array) -> float:
    """Of the widest arc [°] on which a curve is at its top."""
    below = np.flatnonzero(curve < curve.max() * (1 - _CLOSE / 2))
    if not len(below):
        return 0.0
    widths = np.diff(below, append=below[0] + _BINS)
    return float((below[widths.argmax()] + widths.max() / 2) % _BINS * 360 / _BINS)


def _likeliest(surely: Array, expected: Array, tried: Mapping[float, float]) -> Iterator[float]:
    """The best direction that is sure, then those that may beat the counts `tried`, each apart from those before."""
    yield (last := _middle(surely))
    left, winds = expected.copy(), np.arange(_BINS) * 360 / _BINS
    while True:
        left[np.abs((winds - last + 180) % 360 - 180) < 0.3] = 0
        if left.max() <= max(tried.values()) * (1 + _CLOSE):
            return
        yield (last := _middle(left))
