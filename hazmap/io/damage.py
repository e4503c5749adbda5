"""A damaged file is refused. Left to itself, GDAL gives the features before the damage, and no word of the rest."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyogrio._err import _ERROR_STACK, capture_errors  # its Arrow reader has no public way to tell of an error
from pyogrio.errors import CRSError, DataLayerError, DataSourceError

from hazmap.errors import InputError
from hazmap.io.paths import sibling
from hazmap.text import Text

_REMEDY = Text("Download or copy it again, or export it anew from its source.")
_HARMLESS = re.compile(r"Exception|PROJ|[Ss]elf-intersection|Non closed ring")  # GEOS and PROJ: dealt with afterwards


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Turns what a reader raises into an InputError."""
    import pyarrow as pa

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # open rings, M values, a wrong ending: all dealt with afterwards
            yield
    except (DataSourceError, DataLayerError, CRSError, pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(
            Text("the layer cannot be read ({error})", error=error), "Open it in QGIS and export it as a GeoPackage."
        ) from None


@contextmanager
def to_the_end() -> Iterator[None]:
    """Around the reading of one layer, in the thread that reads it."""
    with capture_errors():
        yield
        failures = [error for error in _ERROR_STACK.get() if not _HARMLESS.search(str(error))]
    if failures:
        raise InputError(Text("the file is damaged or cut short ({failures})", failures=failures[0]), _REMEDY)


def check_shapefile(path: Path) -> None:
    """A broken download may have its full size and end in zeros, which GDAL takes for empty features."""
    shx, dbf = sibling(path, ".shx"), sibling(path, ".dbf")
    if not shx:
        raise InputError("the .shx file is missing", "Keep the .shp, .shx, .dbf and .prj files together.")
    if (count := (shx.stat().st_size - 100) // 8) < 1:
        return
    start = 2 * int.from_bytes(_bytes(shx, 100 + 8 * (count - 1), 4), "big")
    if not start or not any(_bytes(path, start, 8)):
        raise InputError("the .shp or the .shx file is cut short", _REMEDY)
    if dbf:
        rows, first, size = (int.from_bytes(_bytes(dbf, *field), "little") for field in ((4, 4), (8, 2), (10, 2)))
        if rows != count:
            raise InputError(
                Text("there are {count:,} shapes, and {rows:,} rows in the .dbf file", count=count, rows=rows), _REMEDY
            )
        if not any(_bytes(dbf, first + (rows - 1) * size, size)):
            raise InputError("the .dbf file is cut short", _REMEDY)


def check_interchange(path: Path, shapes: int) -> None:
    """A .mif file has no mark at its end, but its .mid file has a line for each shape."""
    if mid := sibling(path, ".mid"):
        with mid.open("rb") as stream:
            rows = sum(1 for line in stream if line.strip(b" \r\n\x1a"))
        if rows > shapes:
            raise InputError(
                Text("there are {shapes:,} shapes, and {rows:,} rows in the .mid file", shapes=shapes, rows=rows),
                _REMEDY,
            )


def _bytes(path: Path, start: int, count: int) -> bytes:
    with path.open("rb") as stream:
        stream.seek(start)
        return stream.read(count)
