"""How time and memory grow with the number of buildings and of phenomena, on invented towns. Needs a Unix system.

Usage: python benchmarks/scale.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

CENTRE = np.array([600_000, 6_600_000])


def run(buildings: int, side: float, phenomena: int, radius: float = 2000, only: str = "tables") -> None:
    """Phenomena on five sources, amid buildings strewn over a square of this side."""
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as name:
        folder, (x, y) = Path(name), (CENTRE + random.uniform(-side / 2, side / 2, (buildings, 2))).T
        gpd.GeoSeries(shapely.box(x, y, x + 9, y + 9), crs=2154).to_file(folder / "buildings.gpkg")
        sources = shapely.points(CENTRE + random.normal(0, 200, (5, 2)))
        gpd.GeoDataFrame({"id": range(5)}, geometry=sources, crs=2154).to_file(folder / "sources.gpkg")
        lines = ['layers = { equipment = "sources.gpkg", buildings = "buildings.gpkg" }']
        for rank, outer in enumerate(random.uniform(radius / 20, radius, phenomena)):
            lines += ["[[scenario]]", f'id = "s{rank}"', 'model = "distances"', f'equipment = "{rank % 5}"']
            lines += ['effect = "overpressure"', 'probability = "E"']
            lines += [f"sels_m = {outer / 6}", f"sel_m = {outer / 4.5}", f"sei_m = {outer / 2}"]
        (folder / "study.toml").write_text("\n".join(lines), encoding="utf-8")
        start = time.perf_counter()
        command = [sys.executable, "-m", "hazmap", "run", name, "--only", only]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        seconds, page = time.perf_counter() - start, folder / "results" / "map.html"
        size = f", map {page.stat().st_size / 1e6:.1f} MB" if page.exists() else ""
    load = f"{buildings:,} buildings, {phenomena} phenomena"
    print(f"{load}: {seconds:.1f} s, {usage.ru_maxrss / 1e6:.2f} GB{size}, status {status}")


if __name__ == "__main__":
    run(20_000, 6000, 60)
    run(200_000, 6000, 60)
    run(20_000, 6000, 600)
    run(300_000, 20_000, 60, radius=10_000, only="map")
    run(2_000_000, 60_000, 60)
