"""Fields as tables of numbers, from which the page reads the intensity at a click."""

from typing import Any

import numpy as np
import shapely

from hazmap.physics.constants import Array
from hazmap.zones.field import Field, MaxField
from hazmap.zones.radial import RadialField
from hazmap.zones.region import Region

_ALONG, _ACROSS = 49, 33
_RADII = 65


def sampled(field: Field, region: Region) -> list[dict[str, Any]]:
    """Over a region; the page takes the greatest of these parts. Values are thousandths of ln(intensity)."""
    if isinstance(field, MaxField):
        return [table for part in field.parts for table in sampled(part, region)]
    if isinstance(field, RadialField) and shapely.get_dimensions(field.source) < 2:
        reach = 1.01 * region.reach_beyond(field.source)
        return [
            {
                "source": field.source,
                "reach": reach,
                "values": _packed(field.profile(reach * np.linspace(0, 1, _RADII) ** 2)),
            }
        ]
    corners = shapely.get_coordinates(shapely.oriented_envelope(region.geometry))
    along, across = sorted((corners[1] - corners[0], corners[3] - corners[0]), key=lambda side: -np.hypot(*side))
    u, v = (part.reshape(-1, 1) for part in np.meshgrid(np.linspace(0, 1, _ALONG), np.linspace(0, 1, _ACROSS)))
    values = _packed(field.intensity(*(corners[0] + u * along + v * across).T))
    return [{"corner": corners[0], "along": along, "across": across, "columns": _ALONG, "values": values}]


def _packed(values: Array) -> np.ndarray:
    return np.round(1000 * np.log(np.maximum(values, 1e-6))).astype(int)
