"""Keys of the atlas and of exports."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from hazmap.schema import Schema, listed
from hazmap.study.layers import LayerSpec, as_table


class PrintingKeys(Schema):
    """At the top of the study. `background` is a GeoTIFF; `export` adds pictures, KMZ, DXF or a Word report."""

    paper: Literal["A4", "A3", "A2", "A1", "A0"] = "A3"
    background: Annotated[LayerSpec, BeforeValidator(as_table)] | None = None
    export: Annotated[tuple[Literal["png", "svg", "kmz", "dxf", "docx"], ...], BeforeValidator(listed)] = ()
