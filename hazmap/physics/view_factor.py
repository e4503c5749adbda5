"""What a small target sees of a flame."""

from typing import Any

import numpy as np

from hazmap.physics.constants import Array

_PAIRS_AT_ONCE = 12_000  # targets × faces: keeps the working arrays in the processor's cache


def prism(outline: Array, x: Array, y: Array, z: Array, axis: tuple[Array, Array, float]) -> tuple[Array, Array]:
    """The view-factor vector of a flame (3 × n), and each target's distance to its surface [m].

    The flame is the counter-clockwise, closed `outline` (m + 1 × 2) at height 0, swept along `axis`: east and north
    parts for each target, and a height. The vector's part along a unit normal is the view factor of a surface with
    that normal, so its length is the greatest over all orientations. Each plane face that looks at the target adds
    Lambert's contour integral, (1/2π) Σ angle × unit normal of the plane through the target and an edge, which is
    exact at any distance. A face hidden by another arm of a concave flame still counts: that errs on the safe side.
    """
    vector, distance = np.empty((3, len(x))), np.empty(len(x))
    # Single precision is twice as fast. Measured from the flame, it is good to about one part in 100,000.
    centre = outline.mean(axis=0)
    corners = (outline - centre).astype(np.float32)
    targets = np.array([x - centre[0], y - centre[1], z, axis[0], axis[1]], dtype=np.float32)
    step = max(1, _PAIRS_AT_ONCE // len(outline))
    for start in range(0, len(x), step):
        part = slice(start, start + step)
        vector[:, part], distance[part] = _prism(corners, targets[:, part], float(axis[2]))
    return vector, distance


def _prism(outline: Any, targets: Any, up: float) -> tuple[Array, Array]:
    x, y, z, east, north = targets
    px, py, pz = outline[:, :1] - x, outline[:, 1:] - y, -z  # base corners, seen from each target
    ex, ey = outline[1:, :1] - outline[:-1, :1], outline[1:, 1:] - outline[:-1, 1:]
    # Shearing the flame upright keeps which side of a face the target is on.
    front = ((px[:-1] + east * z / up) * ey - (py[:-1] + north * z / up) * ex < 0).astype(np.float32)
    roof = (z > up).astype(np.float32)
    qx, qy, qz = px + east, py + north, pz + up
    rim = front - front[np.arange(len(front)) - 1]  # uprights between two visible faces cancel
    vector = (
        _edges(-front, px[:-1], py[:-1], pz, ex, ey, 0.0)
        + _edges(front - roof, qx[:-1], qy[:-1], qz, ex, ey, 0.0)
        + _edges(rim, px[:-1], py[:-1], pz, east, north, up)
    ) / (2 * np.pi)
    return vector, _distance(px[:-1], py[:-1], pz, ex, ey, east, north, up)


def _edges(sign: Array, ax: Array, ay: Array, az: Array, dx: Array, dy: Array, dz: Any) -> Array:
    """The signed sum over the edges that run from corners a along d."""
    cx, cy, cz = ay * dz - az * dy, az * dx - ax * dz, ax * dy - ay * dx
    sine = np.sqrt(cx * cx + cy * cy + cz * cz) + 1e-20
    weight = sign * np.arctan2(sine, ax * (ax + dx) + ay * (ay + dy) + az * (az + dz)) / sine
    return np.array([np.einsum("ij,ij->j", weight, part) for part in (cx, cy, cz)])


def _distance(px: Array, py: Array, pz: Array, ex: Array, ey: Array, east: Array, north: Array, up: float) -> Array:
    """To the nearest face p + s·e + t·axis, with s and t in [0, 1]."""
    ee, ea, aa = ex * ex + ey * ey, ex * east + ey * north, east * east + north * north + up * up
    pe, pa = px * ex + py * ey, px * east + py * north + pz * up
    s = _within((ea * pa - aa * pe) / (ee * aa - ea * ea))
    t = _within(-(pa + s * ea) / aa)
    s = _within(-(pe + t * ea) / ee)
    squared = (px + s * ex + t * east) ** 2 + (py + s * ey + t * north) ** 2 + (pz + t * up) ** 2
    return np.sqrt(squared.min(axis=0))


def _within(share: Array) -> Array:
    return np.minimum(np.maximum(share, 0, out=share), 1, out=share)


def convex_body(faces: list[Array], x: Array, y: Array, z: Array) -> tuple[Array, np.ndarray]:
    """The greatest view factor of a convex body, and whether each target is inside it.

    Each face is its corners (k × 3), counter-clockwise from outside.
    """
    targets = np.stack([x, y, z], axis=1)
    vector, outside = np.zeros((3, len(x))), np.zeros(len(x), bool)
    for corners in faces:
        sides = np.roll(corners, -1, axis=0) - corners
        front = (targets - corners[0]) @ np.cross(sides[0], sides[1]) > 0
        outside |= front
        seen = corners.T[:, :, None] - targets[front].T[:, None, :]
        vector[:, front] += _edges(np.ones(1), *seen, *sides.T[:, :, None])
    return np.linalg.norm(vector, axis=0) / (2 * np.pi), ~outside
