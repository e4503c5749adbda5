import json
import os
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import hazmap
from hazmap.workflows.batch.sites import batch
from tests.sites import rings, tank

FIRE = {"id": "fire", "model": "pool_fire", "equipment": "A", "probability": "D", "substance": "gasoline"}
BLAST = {"id": "blast", "model": "tank_explosion", "equipment": "B", "probability": "E", "height_m": 10}


def test_a_rerun_recomputes_what_changed_and_equals_a_cold_run(site):
    site.layer("equipment", [tank(0, 0), tank(30, 0)], id=["A", "B"]).layer(
        "population", shapely.points([(0, 30)]), people=[5]
    )
    cache = site.folder / "cache"

    def run(*scenarios, path=cache):
        results = hazmap.load(site.write(*scenarios)).run(cache=path)
        results.write(out := site.folder / "out", "tables")
        return results.assessment.cache.computed, {file.name: file.read_bytes() for file in (out / "tables").iterdir()}

    first, _ = run(FIRE, BLAST)
    taller = BLAST | {"height_m": 15}
    computed, tables = run(FIRE, taller)
    assert (computed, tables) == (9, run(FIRE, taller, path=None)[1])  # four zones, their exposure, one screening
    cache.write_text(cache.read_text().replace("1", "2"))
    assert run(FIRE, taller) == (first, tables)
    site.layer("population", shapely.points([(0, 30)]), people=[500])
    computed, changed = run(FIRE, taller)
    assert computed == 8 and changed["severity.csv"] != tables["severity.csv"]  # seven counts, one worst wind


def residents(folder):
    return pd.read_csv(next(folder.rglob("exposure.csv")))["residents"].max()


@pytest.fixture(params=["run", "batch"])
def rerun(request, site, cli):
    """Runs the site's study, always into one folder, and gives the residents of its widest zone."""

    def run():
        arguments = ("--only", "tables", "-o", site.folder / "out")
        assert cli(request.param, site.folder / "study.toml", *arguments)[0] == 0
        return residents(site.folder / "out")

    return run


def test_an_edit_to_a_geopackage_that_is_still_open_is_seen(site, rerun):
    site.layer("equipment", [tank(0, 0)], id=["B"]).layer("population", shapely.points([(0, 30)]), people=[5])
    site.write(BLAST)
    with closing(sqlite3.connect(site.folder / "population.gpkg", isolation_level=None)) as open_in_qgis:
        for (name,) in open_in_qgis.execute(
            "SELECT name FROM sqlite_master WHERE name LIKE 'rtree%update%'"
        ).fetchall():
            open_in_qgis.execute(f'DROP TRIGGER "{name}"')
        open_in_qgis.execute("PRAGMA journal_mode = WAL")
        assert rerun() == 5
        open_in_qgis.execute("UPDATE population SET people = 500")
        assert rerun() == 500


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_an_edit_to_a_world_file_is_seen(site, rerun):
    with rasterio.open(site.folder / "pop.tif", "w", "GTiff", width=1, height=1, count=1, dtype="float32") as raster:
        raster.write(np.full((1, 1, 1), 9, "float32"))
    site.layer("equipment", [tank(0, 0)], id=["B"]).layers["population"] = {"path": "pop.tif", "crs": 4326}
    site.write(BLAST)
    for north, expected in ((400, 0), (30, 9)):
        lon, lat = site.lon_lat(0, north)
        (site.folder / "pop.tfw").write_text(f"1e-4\n0\n0\n-1e-4\n{lon}\n{lat}\n")
        assert rerun() == pytest.approx(expected)


def test_a_cache_that_came_with_results_is_not_read(site, cli):
    from hazmap.analysis import cache

    study, out = site.layer("equipment", [tank(0, 0)], id=["B"]).write(BLAST), site.folder / "out"
    true = hazmap.load(study).run(cache=(planted := out / ".hazmap" / "cache"))
    true.write(out, "tables")
    entries = json.loads(planted.read_text().partition("\n")[2])
    text = json.dumps({k: [*v[:3], v[3] / 2] if "disc" in v else v for k, v in entries.items()})
    software = getattr(cache, "software", None) or cache._software
    planted.write_text(f"{cache.digest(text, software())}\n{text}")
    cli("run", study, "-o", out, "--only", "tables")
    assert list(pd.read_csv(out / "tables" / "distances.csv")["distance_m"]) == pytest.approx(
        list(true.zones["distance_m"]), rel=1e-3
    )


def test_the_run_says_what_it_reused(site, cli, own_cache):
    study = site.layer("equipment", [tank(0, 0)], id=["B"]).write(BLAST)

    def said(*flags):
        cli("run", study, "--only", "tables", *flags)
        return json.loads((site.folder / "results" / "run.json").read_text(encoding="utf-8"))["cache"]

    assert said("--no-cache") is None and not list(own_cache.iterdir())
    assert said()["zones"] == {"reused": 0, "computed": 4}
    assert said()["zones"] == {"reused": 4, "computed": 0}
    assert said("--no-cache") is None


def test_the_users_cache_is_bounded_and_drops_the_oldest(own_cache, monkeypatch):
    from hazmap.analysis import cache

    monkeypatch.setattr(cache, "MOST_BYTES", 3500)
    for rank in range(6):
        cache.store(path := cache.user_cache(rank), "x" * 1000)
        os.utime(path, (rank, rank))
    assert [cache.recall(cache.user_cache(rank)) is not None for rank in range(6)] == [False] * 3 + [True] * 3


def test_a_batch_keeps_nothing_on_the_word_of_its_results_folder(site, monkeypatch):
    study = site.source().write(rings("a", "S", 1, 2, 3))
    assert [batch([study], site.folder / "out")[0].state for _ in range(2)] == ["done", "kept"]
    monkeypatch.setenv("HAZMAP_CACHE_DIR", str(site.folder / "another user"))
    assert batch([study], site.folder / "out")[0].state == "done"
