"""Writes layers into a GeoPackage that opens already styled in QGIS."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from hazmap.io.frame import LocalFrame
from hazmap.io.paths import for_gdal
from hazmap.journal import Journal
from hazmap.outputs.products import Layer
from hazmap.outputs.qgis import qml
from hazmap.text import Language, Text, Worded

_TYPES = ("Point", "MultiLineString", "MultiPolygon")

_STYLES_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT,
    f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT, ui TEXT, update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')))"""


def exported(
    layer: Layer, frame: LocalFrame, crs: CRS, language: Language, journal: Journal | None = None
) -> gpd.GeoDataFrame:
    """The layer in the study's coordinate system."""
    shapes = frame.from_local(layer.frame.geometry.to_numpy(), crs, Worded(Text("results")), journal)
    broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    attributes = pd.DataFrame(layer.plain(language)).drop(columns=layer.frame.geometry.name).reset_index(drop=True)
    return gpd.GeoDataFrame(attributes, geometry=gpd.GeoSeries(shapes, crs=crs))


def write_layers(
    layers: Iterable[Layer], path: Path, frame: LocalFrame, crs: CRS, language: Language, journal: Journal
) -> None:
    """A new file with each layer and its default style."""
    with for_gdal(path, writing=True) as plain:
        _write(layers, plain, frame, crs, language, journal)


def _write(
    layers: Iterable[Layer], path: Path, frame: LocalFrame, crs: CRS, language: Language, journal: Journal
) -> None:
    styles = {}
    with as_os_error(path):
        for layer in layers:
            table = _writable(exported(layer, frame, crs, language, journal))
            dimensions = sorted(set(shapely.get_dimensions(table.geometry.dropna().to_numpy()).tolist())) or [2]
            single = len(dimensions) == 1 and "MultiPoint" not in set(table.geom_type)
            pyogrio.write_dataframe(
                table,
                path,
                layer=layer.name,
                driver="GPKG",
                geometry_type=_TYPES[dimensions[0]] if single else "Unknown",
                promote_to_multi=single and dimensions[0] > 0,
                dataset_options={"VERSION": "1.3"},  # QGIS 3.28 and older warn about 1.4
                layer_options={"DESCRIPTION": layer.title(language)},
            )
            styles[layer.name] = qml(layer, dimensions[-1], language)
        add_styles(path, styles)


@contextmanager
def as_os_error(path: Path) -> Iterator[None]:
    try:
        yield
    except (DataLayerError, DataSourceError, sqlite3.Error) as error:
        raise OSError(None, str(error), str(path)) from error


def add_styles(path: Path, styles: Mapping[str, str]) -> None:
    """The default QGIS style of each layer, by its name."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_STYLES_TABLE)
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier) "
            "VALUES ('layer_styles', 'attributes', 'layer_styles')"
        )
        database.executemany(
            "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, "
            "styleName, styleQML, styleSLD, useAsDefault) VALUES ('', '', ?, 'geom', ?, ?, '', 1)",
            [(name, name, style) for name, style in styles.items()],
        )


def _writable(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Users' columns may take the names that a GeoPackage keeps for itself."""
    return frame.rename(columns={name: f"{name}_source" for name in frame.columns if name.lower() in ("fid", "geom")})
