import shapely

import hazmap
from tests.sites import tank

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
