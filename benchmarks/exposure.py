"""hazmap against the loop that a GeoPandas user would write, on 600 overpressure phenomena over La Rochelle.

Usage: python benchmarks/exposure.py la_rochelle_2014.osm.pbf [even]. The sources and the population grid are invented.
Outer radii are spread evenly in logarithm, or with `even` in metres, which is a heavier load.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import hazmap
from hazmap.analysis.overlay.exposure import zone_exposure

STUDY = """
crs = "EPSG:2154"
layers = { equipment = "sources.gpkg", buildings = "buildings.gpkg", roads = "roads.gpkg", population = "cells.gpkg" }
scenario = [{ id = "blast", model = "distances", equipment = "*", effect = "overpressure", probability = "E" }]
"""


def prepare(pbf: str, folder: Path, spread: str) -> None:
    random = np.random.default_rng(1)
    buildings = gpd.read_file(pbf, layer="multipolygons", where="building IS NOT NULL", on_invalid="ignore").to_crs(
        2154
    )
    shapes = buildings.make_valid(method="structure", keep_collapsed=False).dropna()
    shapes[~shapes.is_empty].to_file(folder / "buildings.gpkg")
    gpd.read_file(pbf, layer="lines", where="highway IS NOT NULL").to_crs(2154)[["highway", "geometry"]].to_file(
        folder / "roads.gpkg"
    )
    west, south, east, north = buildings.total_bounds
    x, y = (part.ravel() for part in np.meshgrid(np.arange(west, east, 200), np.arange(south, north, 200)))
    gpd.GeoDataFrame(
        {"ind": random.uniform(0, 80, len(x))}, geometry=shapely.box(x, y, x + 200, y + 200), crs=2154
    ).to_file(folder / "cells.gpkg")
    outer, centres = (
        random.uniform(100, 4000, 600) if spread == "even" else 100 * 40 ** random.uniform(0, 1, 600),
        random.normal(((west + east) / 2, (south + north) / 2), 400, (600, 2)),
    )
    radii = {"sels_m": outer / 6, "sel_m": outer / 4.5, "sei_m": outer / 2, "indirect_m": outer}
    gpd.GeoDataFrame({"id": range(600), **radii}, geometry=shapely.points(centres), crs=2154).to_file(
        folder / "sources.gpkg"
    )
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")


def loop(zones, buildings, roads, cells) -> pd.DataFrame:
    cells, rows = cells.assign(density=cells["ind"] / cells.area), []
    for zone in zones:
        inside = cells.clip(zone)
        rows.append(
            (
                len(buildings.sindex.query(zone, predicate="intersects")),
                roads.clip(zone).length.sum(),
                inside.area @ inside["density"],
            )
        )
    return pd.DataFrame(rows, columns=["buildings", "road_m", "residents"])


def timed(function, *arguments, **keys):
    start = time.perf_counter()
    return function(*arguments, **keys), time.perf_counter() - start


def main(pbf: str, spread: str = "logarithmic") -> None:
    with tempfile.TemporaryDirectory() as name:
        prepare(pbf, folder := Path(name), spread)
        results = hazmap.load(folder).run()
        _ = results.assessment.surroundings
        counts, step = timed(zone_exposure, results.assessment)
        layers = [gpd.read_file(folder / f"{role}.gpkg") for role in ("buildings", "roads", "cells")]
        expected, baseline = timed(loop, results.zones.geometry, *layers)
        _, whole = timed(
            subprocess.run,
            [sys.executable, "-m", "hazmap", "run", name, "--only", "tables", "--no-cache"],
            check=True,
            capture_output=True,
        )
    print(
        f"loop {baseline:.1f} s; exposure {step:.1f} s ({baseline / step:.1f} times); whole run {whole:.1f} s "
        f"({baseline / whole:.1f} times)"
    )
    print(
        "greatest relative differences:",
        ((counts[expected.columns] - expected).abs() / expected.clip(lower=1)).max().to_dict(),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
