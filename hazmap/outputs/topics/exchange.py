"""KMZ for Google Earth and DXF for the drawing office, when the study asks for them."""

import html
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely
from pyproj import CRS

from hazmap.analysis.assessment import Assessment
from hazmap.outputs import products
from hazmap.outputs.geopackage import exported
from hazmap.outputs.products import Layer, Topic
from hazmap.text import fold

_EXPORTED = ("bands", "zoning", "ppi_perimeter", "roadblocks", "boundary", "equipment")
_NAMING = ("number", "name", "effect", "level", "zone", "kinetics")


def _name(row: dict[str, object], layer: Layer) -> str:
    keys = ("name",) if layer.name == "equipment" else _NAMING
    return " ".join(str(row[key]) for key in keys if key in row) or layer.name


def _files(assessment: Assessment, folder: Path) -> None:
    wanted = assessment.study.spec.export
    layers = [layer for name, layer in products.layers(assessment).items() if name in _EXPORTED]
    if "kmz" in wanted:
        _kmz(assessment, layers, folder / "results.kmz")
    if "dxf" in wanted:
        _dxf(assessment, layers, folder / "results.dxf")


def _kmz(assessment: Assessment, layers: list[Layer], path: Path) -> None:
    study, root = assessment.study, Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = html.escape(study.name)  # Google Earth reads names as HTML
    for layer in layers:
        group = SubElement(document, "Folder")
        SubElement(group, "name").text = layer.title(study.language)
        for row in exported(layer, study.site.frame, CRS.from_epsg(4326), study.language).to_dict("records"):
            mark, symbol = SubElement(group, "Placemark"), layer.symbol(row.get(layer.column))
            SubElement(mark, "name").text = html.escape(_name(row, layer))
            style = SubElement(mark, "Style")
            for tag, colour, opacity in (("LineStyle", symbol.stroke, 1.0), ("PolyStyle", symbol.fill, symbol.opacity)):
                reverse = bytes.fromhex((colour or "#000000")[1:])[::-1].hex()
                SubElement(
                    SubElement(style, tag), "color"
                ).text = f"{round(255 * opacity) if colour else 0:02x}{reverse}"
            parts = SubElement(mark, "MultiGeometry")
            for part in shapely.get_parts(row["geometry"]):
                element = SubElement(parts, part.geom_type)
                for rank, line in enumerate(list(shapely.get_rings(part)) or [part]):
                    side = "innerBoundaryIs" if rank else "outerBoundaryIs"
                    holder = SubElement(SubElement(element, side), "LinearRing") if part.area else element
                    SubElement(holder, "coordinates").text = " ".join(f"{x:.8f},{y:.8f}" for x, y in line.coords)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", tostring(root, encoding="utf-8", xml_declaration=True))


def _dxf(assessment: Assessment, layers: list[Layer], path: Path) -> None:
    """In the study's system, with a drawing layer for each class."""
    import ezdxf

    study, drawing = assessment.study, ezdxf.filemanagement.new()
    space = drawing.modelspace()
    for layer in layers:
        labelled = layer.name in ("equipment", "roadblocks")
        for row in exported(layer, study.site.frame, study.site.crs, study.language).to_dict("records"):
            symbol = layer.symbol(row.get(layer.column))
            name = (
                layer.name
                if labelled or not layer.column
                else fold(f"{layer.name} {_name(row, layer)} {symbol.label.en}")
            )
            style = {"layer": name, "true_color": int((symbol.fill or symbol.stroke or "#000000")[1:], 16)}
            for part in shapely.get_parts(row["geometry"]):
                if not part.length:
                    space.add_point(part.coords[0], dxfattribs=style)
                for line in (list(shapely.get_rings(part)) or [part]) if part.length else ():
                    space.add_lwpolyline(line.coords, close=line.is_closed, dxfattribs=style)
            if labelled:
                space.add_text(
                    _name(row, layer),
                    height=3,
                    dxfattribs={"layer": name, "insert": row["geometry"].centroid.coords[0]},
                )
    drawing.saveas(path)


TOPIC = Topic(95, files=_files)
