"""Results read back from a folder, or taken from a study that is run for the purpose."""

import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from hazmap.analysis.assessment import assess
from hazmap.errors import InputError, located
from hazmap.io.damage import gdal_errors
from hazmap.io.files import format_of
from hazmap.io.frame import LocalFrame
from hazmap.io.paths import for_gdal
from hazmap.outputs import products
from hazmap.outputs.manifest import RESULTS_FORMAT, manifest
from hazmap.progress import Progress, silent
from hazmap.study.reading import load
from hazmap.text import Language, Text


@dataclass
class Stored:
    """The layers of results.gpkg, and what run.json says of them."""

    name: str
    language: Language
    frame: LocalFrame
    crs: str
    credits: list[str]
    warnings: list[dict[str, str]]
    layers: dict[str, gpd.GeoDataFrame]

    def local(self, name: str, frame: LocalFrame) -> gpd.GeoDataFrame:
        """A layer in some local frame; an empty one if there is none."""
        layer = self.layers.get(name)
        if layer is None:
            return gpd.GeoDataFrame(geometry=[], crs=frame.crs)
        shapes = gpd.GeoSeries(frame.to_local(layer.geometry.to_numpy(), layer.crs), layer.index, frame.crs)
        return gpd.GeoDataFrame(pd.DataFrame(layer).drop(columns="geometry"), geometry=shapes.make_valid())


def open_results(path: str | PathLike[str], progress: Progress = silent) -> Stored:
    """From a folder that holds run.json; anything else is a study."""
    folder = Path(path)
    if (folder / "run.json").is_file():
        run, layers = _read(folder)
    else:
        assessment = assess(load(path), progress)
        layers = {name: layer.plain(assessment.study.language) for name, layer in products.layers(assessment).items()}
        run = manifest(assessment)
    return Stored(
        run["name"], run["language"], LocalFrame(**run["centre"]), run["crs"], run["credits"], run["warnings"], layers
    )


def _read(folder: Path) -> tuple[dict, dict[str, gpd.GeoDataFrame]]:
    try:
        run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        newer, entry = run["format"] > RESULTS_FORMAT, run["files"].get("results.gpkg")
    except (ValueError, LookupError, TypeError):
        raise InputError("this is not a run.json of hazmap's", "Run the study again.", folder / "run.json") from None
    if newer:
        raise InputError(
            Text("these results are in format {format}", format=run["format"]), "Upgrade hazmap to read them.", folder
        )
    path = folder / "results.gpkg"
    if not entry or entry["stale"] or not path.is_file():
        raise InputError("its results.gpkg is missing or out of date", "Run the study again, with its layers.", folder)
    with located(path), gdal_errors():
        format_of(path)
        with for_gdal(path) as plain:
            return run, {name: gpd.read_file(plain, layer=name) for name, shape in pyogrio.list_layers(plain) if shape}
