"""The PPI perimeter, its roadblocks, and the areas that it cuts off."""

from collections.abc import Iterator

import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.exposure import exposure
from hazmap.analysis.perimeter import closure, perimeter, sectors
from hazmap.outputs.products import Addon, Layer, Symbol, Table, Topic, located_frame
from hazmap.outputs.web.views import layer_view
from hazmap.text import Text
from hazmap.zones.region import Region, polygonal

TITLE = Text("PPI perimeter", "Périmètre PPI")
_COUNTS = ["area_m2", "buildings", "residents", "people", "sensitive_places"]
_LABELS = {
    "part": Text("Part", "Partie"),
    "number": Text("No.", "N°"),
    "road": Text("Road", "Voie"),
    "road_class": Text("Class", "Classe"),
    "crossings": Text("Crossings to close", "Accès à fermer"),
    "lon": Text("Longitude", "Longitude"),
    "lat": Text("Latitude", "Latitude"),
}
_ROADS = {
    "motorway": "autoroute",
    "trunk": "voie rapide",
    "primary": "principale",
    "secondary": "secondaire",
    "tertiary": "tertiaire",
}
_ROADS |= {"local": "locale", "service": "desserte", "track": "chemin", "path": "piéton", "unknown": "inconnue"}
_WORDS = {
    "part": {
        "all": Text("whole", "ensemble"),
        "sector": Text("sector", "secteur"),
        "district": Text("district", "quartier"),
    },
    "road_class": {name: Text(name, french) for name, french in _ROADS.items()},
}


@once
def ppi_layers(assessment: Assessment) -> list[Layer]:
    if (area := perimeter(assessment)) is None:
        return []
    frame = located_frame(assessment, exposure(assessment, [Region(area)])[[*_COUNTS, "workers"]], [area])
    layers = [Layer("ppi_perimeter", TITLE, frame, symbols={"": Symbol(TITLE, "#e31a1c", "#b10026", 0.1, 0.8)})]
    if (closed := closure(assessment)) is None:
        return layers
    wide = assessment.reading(shapely.total_bounds([area, *closed.cut_off]).tolist())
    counts = exposure(wide, [Region(part) for part in closed.cut_off])[_COUNTS]
    frame, title = located_frame(assessment, counts, closed.cut_off), Text("Cut off", "Secteurs isolés")
    symbol = Symbol(
        Text("loses its only road out", "perd sa seule route de sortie"), "#fdb863", "#b35806", 0.5, dashed=True
    )
    inhabited = (frame["buildings"] != 0) | (frame["residents"] > 0) | (frame["sensitive_places"] > 0)
    layers.append(Layer("ppi_cut_off", title, frame[inhabited], symbols={"": symbol}))
    site, points = assessment.study.site, closed.roadblocks["geometry"].to_numpy()
    (lon, lat), (x, y) = (
        shapely.get_coordinates(site.frame.from_local(points, crs)).T for crs in ("EPSG:4326", site.crs)
    )
    frame = closed.roadblocks.drop(columns="geometry").assign(
        lon=[f"{v:.6f}" for v in lon], lat=[f"{v:.6f}" for v in lat], x=x, y=y
    )
    symbol = Symbol(Text("roadblock", "point de barrage"), "#08306b", "#ffffff", 1)
    title = Text("Roadblocks", "Points de barrage")
    return [
        *layers,
        Layer("roadblocks", title, located_frame(assessment, frame, points), _LABELS, _WORDS, symbols={"": symbol}),
    ]


def _tables(assessment: Assessment) -> Iterator[Table]:
    if (area := perimeter(assessment)) is None:
        return
    parts = [("all", "", area), *(("sector", name, part) for name, part in sectors(assessment, area).items())]
    if (districts := assessment.surroundings.districts) is not None:
        inside = districts[districts.intersects(area)]
        parts += [("district", d.name or d.id, polygonal(area.intersection(d.geometry))) for d in inside.itertuples()]
    counts = exposure(assessment, [Region(part) if part.area else None for _, _, part in parts])
    frame = pd.concat([pd.DataFrame([part[:2] for part in parts], columns=["part", "name"]), counts[_COUNTS]], axis=1)
    if (places := assessment.surroundings.places) is not None:
        frame["place"] = ["; ".join(places["name"][places.intersects(part)]) for _, _, part in parts]
    frame["workers"] = counts["workers"]
    text = Text(
        "A building across two sectors or districts of the PPI counts in both.",
        "Un bâtiment à cheval sur deux secteurs ou quartiers du PPI compte dans les deux.",
    )
    assessment.journal.assume("ppi-sectors", text)
    yield Table("ppi", TITLE, frame, _LABELS, _WORDS)
    yield from (layer.as_table() for layer in ppi_layers(assessment)[1:])


def _addons(assessment: Assessment) -> Iterator[Addon]:
    if layers := ppi_layers(assessment):
        columns = ["number", "road", "lon", "lat", *_COUNTS[1:]]
        yield layer_view("ppi", TITLE, layers, assessment.study.language, columns=columns, label="number")


TOPIC = Topic(60, tables=_tables, layers=ppi_layers, addons=_addons)
