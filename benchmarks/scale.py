"""How time and memory grow with buildings, phenomena and tanks, on invented sites. Needs a Unix system and Chromium.

Usage: python benchmarks/scale.py
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

CENTRE = (600_000, 6_600_000)

FARM = """
layers = { equipment = "tanks.gpkg" }
weather = [{ id = "D5", stability = "D", wind_speed_ms = 5 }]
scenario = [
  { id = "fire", model = "tank_fire", equipment = "*", substance = "gasoline", probability = "D" },
  { id = "blast", model = "tank_explosion", equipment = "*", probability = "E" },
]
"""


def town(buildings: int, side: float, phenomena: int, radius: float, folder: Path) -> None:
    """Phenomena on five sources, amid buildings strewn over a square of this side."""
    import geopandas as gpd
    import numpy as np
    import shapely

    random = np.random.default_rng(1)
    sources = shapely.points(CENTRE + random.normal(0, 200, (5, 2)))
    gpd.GeoDataFrame({"id": range(5)}, geometry=sources, crs=2154).to_file(folder / "sources.gpkg")
    x, y = (CENTRE + random.uniform(-side / 2, side / 2, (buildings, 2))).T
    gpd.GeoSeries(shapely.box(x, y, x + 9, y + 9), crs=2154).to_file(folder / "buildings.gpkg")
    lines = ['layers = { equipment = "sources.gpkg", buildings = "buildings.gpkg" }']
    for rank, outer in enumerate(random.permutation(np.linspace(radius / 20, radius, phenomena))):
        lines += ["[[scenario]]", f'id = "s{rank}"', 'model = "distances"', f'equipment = "{rank % 5}"']
        lines += ['effect = "overpressure"', 'probability = "E"']
        lines += [f"sels_m = {outer / 6}", f"sel_m = {outer / 4.5}", f"sei_m = {outer / 2}"]
    (folder / "study.toml").write_text("\n".join(lines), encoding="utf-8")


def farm(tanks: int, folder: Path) -> None:
    """Rows of 25 tanks, 45 m apart, each of its own size and with a fire and an explosion."""
    import geopandas as gpd
    import numpy as np
    import shapely

    random, ranks = np.random.default_rng(1), np.arange(tanks)
    sizes = {"diameter_m": random.uniform(15, 35, tanks), "height_m": random.uniform(10, 18, tanks)}
    centres = shapely.points(CENTRE + 45.0 * np.column_stack(divmod(ranks, 25)))
    gpd.GeoDataFrame({"id": ranks, "kind": "tank", **sizes}, geometry=centres, crs=2154).to_file(folder / "tanks.gpkg")
    (folder / "study.toml").write_text(FARM, encoding="utf-8")


def run(label: str, write: Callable[[Path], None], only: str = "tables") -> None:
    with tempfile.TemporaryDirectory() as name:
        with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's, so this one stays small
            pool.submit(write, Path(name)).result()
        start = time.perf_counter()
        command = [sys.executable, "-m", "hazmap", "run", name, "--only", only, "--no-cache"]
        quiet = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(quiet.pid, 0)
        print(f"{label}: {time.perf_counter() - start:.1f} s, {usage.ru_maxrss / 1e6:.2f} GB, status {status}")
        if (page := Path(name, "results", "map.html")).exists():
            browse(page)


def browse(path: Path) -> None:
    """The time to open the page, and the longest that it then stays frozen after each action."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as tool:
        page = tool.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = time.perf_counter()
        page.goto(path.as_uri())
        print(f"  {path.stat().st_size / 1e6:.1f} MB, opens in {time.perf_counter() - start:.1f} s")
        page.wait_for_timeout(2000)
        page.evaluate(
            "() => { let last = performance.now(); (function tick() { const now = performance.now();"
            "window.frozen = Math.max(window.frozen || 0, now - last); last = now; requestAnimationFrame(tick) })() }"
        )
        zoom = partial(page.click, ".leaflet-control-zoom-in")
        for action, act in [("click", partial(page.mouse.click, 900, 400)), *[("zoom in", zoom)] * 4]:
            page.evaluate("window.frozen = 0")
            act()
            page.wait_for_timeout(2000)
            print(f"  {action}: frozen for {page.evaluate('window.frozen') / 1000:.2f} s")


if __name__ == "__main__":
    run("20,000 buildings, 60 phenomena", partial(town, 20_000, 6000, 60, 2000))
    run("ten times the buildings", partial(town, 200_000, 6000, 60, 2000))
    run("ten times the phenomena", partial(town, 20_000, 6000, 600, 2000))
    run("2 million buildings", partial(town, 2_000_000, 60_000, 60, 2000))
    run("50 tanks", partial(farm, 50))
    run("500 tanks", partial(farm, 500))
    run("10 km zones over 300,000 buildings", partial(town, 300_000, 20_000, 60, 10_000), "map")
