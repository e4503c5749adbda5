"""Domino effects between the sites of several studies, screened and chained as within one."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.domino.network import Network, linked
from hazmap.analysis.domino.screening import FLOORS, attacks, limits_of, screened
from hazmap.analysis.domino.targets import Targets, targets
from hazmap.io.frame import WGS84
from hazmap.models.engine.phenomenon import Phenomenon

_WEAKEST = {"thermal": 1.0, "overpressure": 20.0}  # kW/m² and mbar: a neighbour's study may have lower thresholds
_TALLEST = 100.0  # m
_SAME_M = 1.0


@dataclass
class Neighbours:
    """The phenomena and the targets of all the sites, whose shapes are in WGS 84."""

    phenomena: list[Phenomenon]
    site_of: np.ndarray
    """The rank of each phenomenon's site."""
    holds: np.ndarray
    """Sites × targets. Two studies may hold the same piece of equipment."""
    pairs: pd.DataFrame
    network: Network


def threatened_ground(assessment: Assessment) -> BaseGeometry:
    """Beyond it, no equipment of another site can suffer from this one."""
    found, shapes = targets(assessment), []
    for attack in (attack for phenomenon in assessment.phenomena for attack in attacks(phenomenon)):
        floor = limits_of(attack, found, assessment).min(initial=np.inf) * FLOORS.get(attack.effect, 1)
        floor = min(floor, _WEAKEST.get(attack.effect, 600.0))
        shapes.append(attack.field.source.buffer(1.02 * attack.reach(floor, _TALLEST) + _SAME_M, quad_segs=4))
    return shapely.GeometryCollection([*shapes, *found.shapes]).convex_hull


def as_one_site(sites: Sequence[Assessment]) -> Neighbours:
    """Each target keeps the thresholds and the credits of its own study."""
    found, ranks = _all_targets(sites)
    phenomena: list[Phenomenon] = []
    own: list[int] = []
    tables = []
    for site, rank_of in zip(sites, ranks, strict=True):
        here = replace(found, shapes=site.study.site.frame.to_local(found.shapes, WGS84))
        mine = dict(zip(targets(site).equipment, rank_of, strict=True))
        here.shapes[rank_of] = targets(site).shapes
        standing_on = [mine.get(phenomenon.equipment, -1) for phenomenon in site.phenomena]
        table = screened(site, here, standing_on, cached=False)
        tables.append(table.assign(phenomenon=table["phenomenon"] + len(phenomena)))
        phenomena, own = phenomena + site.phenomena, own + standing_on
    table = pd.concat(tables, ignore_index=True)
    holds = np.array([np.isin(np.arange(len(found.equipment)), rank_of) for rank_of in ranks])
    site_of = np.repeat(np.arange(len(sites)), [len(site.phenomena) for site in sites])
    return Neighbours(phenomena, site_of, holds, table, linked(table, found, phenomena, np.array(own, int)))


def _all_targets(sites: Sequence[Assessment]) -> tuple[Targets, list[np.ndarray]]:
    """Each once, and the ranks among them of each site's. Equipment of one id at one spot is one piece."""
    parts = [
        replace(found := targets(site), shapes=site.study.site.frame.from_local(found.shapes, WGS84)) for site in sites
    ]
    centres = shapely.centroid(sites[0].study.site.frame.to_local(np.concatenate([p.shapes for p in parts]), WGS84))
    ids, first = np.array([item.id for part in parts for item in part.equipment], object), np.arange(len(centres))
    a, b = shapely.STRtree(centres).query(centres, predicate="dwithin", distance=_SAME_M)
    np.minimum.at(first, a[ids[a] == ids[b]], b[ids[a] == ids[b]])
    kept, rank = np.unique(first, return_inverse=True)

    def joined(values: list[Any]) -> Any:
        if isinstance(values[0], dict):
            return {key: joined([value[key] for value in values]) for key in values[0]}
        if isinstance(values[0], tuple):
            return tuple(joined(list(column)) for column in zip(*values, strict=True))
        if isinstance(values[0], list):
            every = [item for value in values for item in value]
            return [every[index] for index in kept]
        return np.concatenate(values)[kept]

    found = Targets(**{key.name: joined([getattr(part, key.name) for part in parts]) for key in fields(Targets)})
    return found, np.split(rank, np.cumsum([len(part.equipment) for part in parts])[:-1])
