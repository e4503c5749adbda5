"""A layer's symbols as a QGIS style (QML)."""

from xml.etree.ElementTree import Element, SubElement, tostring

from hazmap.outputs.products import Layer, Symbol
from hazmap.text import Language, say


def qml(layer: Layer, dimension: int, language: Language) -> str:
    """Categories on the layer's column, larger polygons underneath, and column headings as aliases."""
    root = Element("qgis", version="3.28.0", styleCategories="Symbology|Fields")
    symbols = layer.symbols or {"": Symbol(layer.title, "#cccccc", "#555555")}
    kind = "categorizedSymbol" if layer.column else "singleSymbol"
    renderer = SubElement(root, "renderer-v2", type=kind, attr=layer.column, enableorderby=str(int(dimension == 2)))
    if layer.column:
        categories = SubElement(renderer, "categories")
        for rank, (value, symbol) in enumerate(symbols.items()):
            label = say(symbol.label, language)
            SubElement(categories, "category", value=str(value), symbol=str(rank), label=label, render="true")
    drawn = SubElement(renderer, "symbols")
    drawn.extend(_symbol(symbol, rank, dimension) for rank, symbol in enumerate(symbols.values()))
    SubElement(SubElement(renderer, "orderby"), "orderByClause", asc="0", nullsFirst="0").text = "$area"
    aliases = SubElement(root, "aliases")
    for rank, column in enumerate(layer.frame.columns.drop(layer.frame.geometry.name), start=1):
        SubElement(aliases, "alias", field=str(column), index=str(rank), name=layer.heading(column, language))
    SubElement(root, "layerGeometryType").text = str(dimension)
    return "<!DOCTYPE qgis>" + tostring(root, encoding="unicode")


def _symbol(symbol: Symbol, rank: int, dimension: int) -> Element:
    fill, stroke = _rgba(symbol.fill, symbol.opacity), _rgba(symbol.stroke or symbol.fill, 1)
    dashes, width = "dash" if symbol.dashed else "solid", str(symbol.width)
    outline = {"color": fill, "outline_color": stroke, "outline_width": width, "outline_style": dashes}
    kind, drawer, options = [
        ("marker", "SimpleMarker", outline | {"name": "circle", "size": "2.6"}),
        ("line", "SimpleLine", {"line_color": stroke, "line_width": width, "line_style": dashes}),
        ("fill", "SimpleFill", outline | {"style": "solid" if symbol.fill else "no"}),
    ][dimension]
    element = Element("symbol", type=kind, name=str(rank), alpha="1")
    table = SubElement(SubElement(element, "layer", {"class": drawer, "enabled": "1"}), "Option", type="Map")
    for name, value in options.items():
        SubElement(table, "Option", type="QString", name=name, value=value)
    return element


def _rgba(colour: str | None, opacity: float) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)])) if colour else "0,0,0,0"
