"""The orthophoto or scanned plan that a study names as its background."""

import base64
import io
from collections.abc import Iterator

import numpy as np
from pyproj import CRS

from hazmap.analysis.assessment import Assessment
from hazmap.errors import InputError
from hazmap.io.raster import read_picture
from hazmap.io.reader import record
from hazmap.io.source import Bounds, Request
from hazmap.outputs.products import Addon, Topic
from hazmap.text import Text


def picture(assessment: Assessment, window: Bounds, crs: CRS, bounds: Bounds, pixels: int) -> np.ndarray | None:
    """RGBA over `bounds` of a system, which are the `window` of the local frame; None if the study has no picture."""
    study, spec = assessment.study, assessment.study.spec.background
    if spec is None:
        return None
    with spec.opened(study.folder, Request("background", frame=study.site.frame, window=window)) as (path, request):
        record(path, assessment.journal)
        inner, kind, request = study.site.reader.format_of(path, request)
        if kind != "raster":
            raise InputError("the background is not a raster", "Give a GeoTIFF.")
        if spec.credit:
            assessment.journal.credit(spec.credit)
        return read_picture(inner, request, crs, bounds, pixels)


def addons(assessment: Assessment) -> Iterator[Addon]:
    if assessment.study.spec.background is None:
        return
    from PIL import Image

    frame, mercator, window = assessment.study.site.frame, CRS.from_epsg(3857), assessment.window
    bounds, stream = frame.bounds_in(window, mercator), io.BytesIO()
    Image.fromarray(np.asarray(picture(assessment, window, mercator, bounds, 3000))).save(stream, "WEBP", quality=75)
    address = f"data:image/webp;base64,{base64.b64encode(stream.getvalue()).decode()}"
    yield Addon("backdrop.js", {"title": Text("Picture"), "address": address, "bounds": bounds})


TOPIC = Topic(90, addons=addons)
