"""Fields of which only a few contours are known: regulatory formulas and the results of other tools."""

from collections.abc import Mapping

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from hazmap.physics.constants import Array
from hazmap.zones.field import Field, Geometries, as_points
from hazmap.zones.region import Region, around


class SteppedField(Field):
    """Nested regions by threshold, None where one is not reached. Its intensity is the highest threshold passed."""

    exact = False

    def __init__(self, source: BaseGeometry, steps: Mapping[float, Region | None]) -> None:
        self.source = source
        self.steps = dict(sorted(steps.items()))

    @classmethod
    def rings(cls, source: BaseGeometry, distances: Mapping[float, float]) -> "SteppedField":
        """From each threshold's distance to `source`; a distance of 0 means not reached."""
        return cls(source, {value: around(source, d) if d > 0 else None for value, d in distances.items()})

    def intensity(self, x: ArrayLike, y: ArrayLike, z: ArrayLike = 0.0) -> Array:
        xs, ys, _ = as_points(x, y, z)
        return self.peak(shapely.points(xs.ravel(), ys.ravel())).reshape(xs.shape)

    def region(self, threshold: float) -> Region | None:
        if not self.defines(threshold):
            raise ValueError(f"the contour {threshold:g} is not known: ask `defines` first")
        return self.steps[threshold]

    def defines(self, threshold: float) -> bool:
        return threshold in self.steps

    def peak(self, geometries: Geometries) -> Array:
        values = np.zeros(len(geometries))
        for threshold, region in self.steps.items():
            if region is not None:
                shapely.prepare(region.geometry)
                values[shapely.intersects(region.geometry, geometries)] = threshold
        return values
