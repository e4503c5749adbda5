"""A layer's symbols as a QGIS style (QML)."""

from xml.etree.ElementTree import Element, SubElement, tostring

from hazmap.outputs.products import Layer, Symbol
from hazmap.text import Language, say


def qml(layer: Layer, dimension: int, language: Language) -> str:
    """Categories on the layer's column, the most severe on top, and column headings as aliases."""
    root = Element("qgis", version="3.28.0", styleCategories="Symbology|Fields")
    attribute, classes = _classes(layer, language)
    kind = "categorizedSymbol" if layer.column else "singleSymbol"
    renderer = SubElement(root, "renderer-v2", type=kind, attr=attribute, enableorderby=str(int(dimension == 2)))
    if layer.column:
        categories = SubElement(renderer, "categories")
        for rank, (value, label, _, shown) in enumerate(classes):
            SubElement(categories, "category", value=value, symbol=str(rank), label=label, render=str(shown).lower())
    drawn = SubElement(renderer, "symbols")
    drawn.extend(_symbol(symbol, rank, dimension) for rank, (_, _, symbol, _) in enumerate(classes))
    order = SubElement(renderer, "orderby")
    if layer.column == "level":  # a mild level of one effect must not hide a severe one of another
        levels = ", ".join(f"'{code}'" for code in reversed(list(layer.symbols)))
        SubElement(order, "orderByClause", asc="1", nullsFirst="1").text = f'array_find(array({levels}), "level")'
    SubElement(order, "orderByClause", asc="0", nullsFirst="0").text = "$area"
    aliases = SubElement(root, "aliases")
    for rank, column in enumerate(layer.frame.columns.drop(layer.frame.geometry.name), start=1):
        SubElement(aliases, "alias", field=str(column), index=str(rank), name=layer.heading(column, language))
    SubElement(root, "layerGeometryType").text = str(dimension)
    return "<!DOCTYPE qgis>" + tostring(root, encoding="unicode")


def _classes(layer: Layer, language: Language) -> tuple[str, list[tuple[str, str, Symbol, bool]]]:
    """What the classes go by; and the value, label and symbol of each, and whether it is shown at first.

    Where the map of all effects lies under that of each effect, the others are left for the user to tick.
    """
    symbols = layer.symbols or {"": Symbol(layer.title, "#cccccc", "#555555")}
    effects = set(layer.frame["effect"]) if layer.column and "effect" in layer.frame else set()
    if "all" not in effects:
        return layer.column, [(str(code), say(each.label, language), each, True) for code, each in symbols.items()]
    return f'"effect" || \' \' || "{layer.column}"', [
        (f"{effect} {code}", f"{name(language)} – {say(each.label, language)}", each, effect == "all")
        for effect, name in layer.words["effect"].items()
        for code, each in symbols.items()
        if effect in effects
    ]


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
