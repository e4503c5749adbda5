"""One phenomenon in one weather, over all winds: the chance of death at a point, and the deaths in each wind."""

import copy
from dataclasses import replace

import numpy as np
import scipy
import shapely

from hazmap.analysis.risk.lethality import lethality
from hazmap.analysis.risk.rose import BEARINGS
from hazmap.io.limits import MAX_DISTANCE_M
from hazmap.models.engine.base import Hazard
from hazmap.physics.constants import Array
from hazmap.zones.radial import RadialField
from hazmap.zones.stepped import SteppedField

_RADII = 400
_WINDS, _NODES = 36, 121  # for a field that does not simply turn about a point


def case_of(hazards: list[Hazard], centre: shapely.Point, shares: Array, floor: float) -> "Case":
    fields = [hazard.field for hazard in hazards]
    on_line = all(isinstance(f, RadialField) and shapely.get_dimensions(f.source) == 1 for f in fields)
    return (LineCase if on_line and any(field.turns for field in fields) else Case)(hazards, centre, shares, floor)


class Case:
    """`shares` are those of each half degree that the wind comes from. Beyond `reach`, death is under `floor`."""

    def __init__(self, hazards: list[Hazard], centre: shapely.Point, shares: Array, floor: float) -> None:
        self.struck = [(hazard, hazard.field) for hazard in hazards]
        self.x, self.y, self.shares = centre.x, centre.y, shares
        self.turns = any(field.turns for _, field in self.struck)
        self.reach = self._reach(floor)
        self._polar = self._grid = None
        about_centre = (isinstance(f, RadialField | SteppedField) and f.source.equals(centre) for _, f in self.struck)
        if self.turns and all(about_centre):
            radii, bearings = (
                self.reach * np.linspace(0, 1, _RADII)[:, None] ** 2,
                np.radians(np.arange(BEARINGS) * 360 / BEARINGS),
            )
            self._polar = np.fft.rfft(self._facing(180, *self._at(radii, bearings)))  # of a wind toward north
            self._mean = np.fft.irfft(self._polar * np.fft.rfft(np.roll(shares, BEARINGS // 2)), BEARINGS)
        elif self.turns:
            x, y = np.meshgrid(*[np.linspace(-self.reach, self.reach, _NODES)] * 2, indexing="ij")
            self._grid = np.array(
                [self._facing(wind, x + self.x, y + self.y) for wind in (np.arange(_WINDS) + 0.5) * 360 / _WINDS]
            )
            self._mean = np.tensordot(shares.reshape(_WINDS, -1).sum(axis=1), self._grid, 1)

    def _at(self, radii: Array, bearings: Array) -> tuple[Array, Array]:
        return self.x + radii * np.sin(bearings), self.y + radii * np.cos(bearings)

    def _facing(self, wind: float, x: Array, y: Array) -> Array:
        return lethality([(hazard, field.facing(wind)) for hazard, field in self.struck], x, y)

    def _reach(self, floor: float) -> float:
        radii = np.geomspace(1, MAX_DISTANCE_M, 80)
        harmed = (
            lethality(self.struck, *self._at(radii[:, None], np.radians(np.arange(0.0, 360, 15)))).max(axis=1) >= floor
        )
        centre = shapely.Point(self.x, self.y)
        regions = [
            f.region(v)
            for h, f in self.struck
            for name, v in (h.thresholds or {}).items()
            if name != "indirect" and f.defines(v)
        ]
        return float(
            max([1.2 * radii[harmed].max(initial=1), *(1.02 * region.reach(centre) for region in regions if region)])
        )

    def _cells(self, x: Array, y: Array) -> list[Array]:
        if self._polar is None:
            return [(part / self.reach + 1) * (_NODES - 1) / 2 for part in (x - self.x, y - self.y)]
        bearing = np.arctan2(x - self.x, y - self.y) % (2 * np.pi)
        return [np.sqrt(np.hypot(x - self.x, y - self.y) / self.reach) * (_RADII - 1), bearing * BEARINGS / (2 * np.pi)]

    def chance(self, x: Array, y: Array) -> Array:
        """Of being killed at each point, times the share of time of this weather."""
        values, near = np.zeros(x.shape), np.hypot(x - self.x, y - self.y) < self.reach
        if self.turns:
            values[near] = np.maximum(
                scipy.ndimage.map_coordinates(self._mean, self._cells(x[near], y[near]), order=1, mode="grid-wrap"), 0
            )
        elif near.any():
            values[near] = self.shares.sum() * lethality(self.struck, x[near], y[near])
        return values

    def deaths(self, x: Array, y: Array, people: Array) -> tuple[Array, Array]:
        """The share of time of each wind, and the deaths expected in it."""
        near = np.hypot(x - self.x, y - self.y) < self.reach
        x, y, people = x[near], y[near], people[near]
        if not self.turns or not near.any():
            return self.shares.sum(keepdims=True), np.array(
                [people @ lethality(self.struck, x, y) if near.any() else 0.0]
            )
        cells = self._cells(x, y)
        if self._grid is not None:
            return self.shares.reshape(_WINDS, -1).sum(axis=1), np.array(
                [people @ scipy.ndimage.map_coordinates(g, cells, order=1) for g in self._grid]
            )
        crowd = np.zeros((_RADII, BEARINGS))
        np.add.at(crowd, (np.round(cells[0]).astype(int), np.round(cells[1]).astype(int) % BEARINGS), people)
        assert self._polar is not None
        return np.roll(self.shares, BEARINGS // 2), np.fft.irfft(
            (np.fft.rfft(crowd) * self._polar.conj()).sum(axis=0), BEARINGS
        )


class LineCase(Case):
    """Along a pipe, each point takes the whole frequency at the breach nearest to it, which is on the safe side."""

    def __init__(self, hazards: list[Hazard], centre: shapely.Point, shares: Array, floor: float) -> None:
        self.line, self.x, self.y = hazards[0].field.source, centre.x, centre.y
        self.breach = Case([_moved(hazard, centre) for hazard in hazards], centre, shares, floor)
        self.reach = self.breach.reach + centre.hausdorff_distance(self.line)

    def _from_breach(self, x: Array, y: Array) -> tuple[Array, Array]:
        ends = shapely.get_coordinates(shapely.shortest_line(self.line, shapely.points(x.ravel(), y.ravel())))
        dx, dy = (ends[1::2] - ends[::2]).T
        return self.x + dx.reshape(x.shape), self.y + dy.reshape(x.shape)

    def chance(self, x: Array, y: Array) -> Array:
        return self.breach.chance(*self._from_breach(x, y))

    def deaths(self, x: Array, y: Array, people: Array) -> tuple[Array, Array]:
        """For breaches at even steps along it, each with its share of the time."""
        count = int(np.clip(np.ceil(8 * self.line.length / self.breach.reach), 1, 2000))
        breaches = shapely.line_interpolate_point(self.line, (np.arange(count) + 0.5) / count, normalized=True)
        found = [self.breach.deaths(x - at.x + self.x, y - at.y + self.y, people) for at in breaches]
        return np.concatenate([shares / count for shares, _ in found]), np.concatenate([dead for _, dead in found])


def _moved(hazard: Hazard, point: shapely.Point) -> Hazard:
    field, dose = copy.copy(hazard.field), hazard.lethality
    field.source = point
    return replace(hazard, field=field, lethality=dose and (lambda values, *at: dose(values)))
