"""What an earlier run computed for each phenomenon: its zones, their exposure, its worst wind, its domino pairs.

An entry's key is a checksum of all that it depends on, hazmap's own code included, so a stale one is never found. The
file is plain JSON under one checksum, so a damaged one is ignored and none can run code.
"""

import json
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

import shapely

from hazmap.zones.region import Buffer, Disc, Region

_LIBRARIES = ("numpy", "scipy", "shapely", "pyproj", "pyogrio", "contourpy", "chemicals", "slabx")


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()


@cache
def _software() -> str:
    files = sorted(path for path in Path(__file__).parents[1].rglob("*") if path.suffix in (".py", ".toml", ".ini"))
    return digest(
        [sha256(path.read_bytes()).hexdigest() for path in files], [metadata.version(name) for name in _LIBRARIES]
    )


class Cache:
    """With no path, it keeps nothing. `computed` counts the entries that were not found."""

    def __init__(self, path: Path | None = None) -> None:
        self.path, self.computed = path, 0
        self._used: dict[str, Any] = {}
        self._earlier: dict[str, Any] = {}
        try:
            checksum, _, text = path.read_text(encoding="ascii").partition("\n") if path else ("", "", "")
        except (OSError, ValueError):
            return  # none yet, or not text: start afresh
        if path and checksum == digest(text, _software()):
            self._earlier = json.loads(text)

    def get(self, key: str, compute: Callable[[], Any]) -> Any:
        """What `compute` gives, which must be plain JSON data."""
        return self.get_all([key], lambda missing: [compute() for _ in missing])[0]

    def get_all(self, keys: list[str], compute: Callable[[list[int]], list[Any]]) -> list[Any]:
        """For work that is quicker all at once: `compute` takes the ranks of the keys that are not found."""
        missing = [rank for rank, key in enumerate(keys) if key not in self._earlier]
        self.computed += len({keys[rank] for rank in missing})
        self._earlier |= {keys[rank]: value for rank, value in zip(missing, compute(missing), strict=True)}
        self._used |= {key: self._earlier[key] for key in keys}
        return [self._used[key] for key in keys]

    def save(self) -> None:
        """Only what this run used, so that the file does not grow."""
        if self.path:
            text = json.dumps(self._used)
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self.path.write_text(f"{digest(text, _software())}\n{text}", encoding="ascii", newline="\n")


def from_region(region: Region | None) -> list[Any]:
    """With every digit."""
    if isinstance(region, Disc):
        return ["disc", region.x, region.y, region.radius]
    if isinstance(region, Buffer):
        return ["buffer", region.origin.wkb_hex, region.radius]
    return ["shape", region.geometry.wkb_hex] if region else []


def to_region(data: list[Any]) -> Region | None:
    match data:
        case ["disc", x, y, radius]:
            return Disc(x, y, radius)
        case ["buffer", origin, radius]:
            return Buffer(shapely.from_wkb(origin), radius)
        case ["shape", shape]:
            return Region(shapely.from_wkb(shape))
    return None
