"""Laws that hold on any site, tried on random invented ones."""

import copy

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import affinity

from hazmap.workflows.batch.sites import batch
from tests.sampling import sample
from tests.sites import InventedSite, codes, rings, square, tank

SEEDS = range(4)
FENCE = shapely.Polygon([(-90, -70), (110, -80), (100, 90), (-80, 60)])
AIR = [{"id": "D", "wind_speed_ms": 5}]
LEAK = {"id": "leak", "model": "toxic_release", "equipment": "T0", "substance": "ammonia", "rate_kg_s": 8}
LEAK |= {"duration_s": 1800, "probability": "D"}
FIRE = {"id": "fire", "model": "tank_fire", "equipment": "T*", "frequency_per_year": 1e-4}
BLAST = {"id": "blast", "model": "tank_explosion", "equipment": "T*", "frequency_per_year": 1e-5}
RINGS = [rings(f"r{n}", f"T{n % 3}", 40 + 37 * n, 55 + 41 * n, 70 + 53 * n, probability="E") for n in range(6)]


def sometimes(random, values, share=0.3):
    return np.where(random.random(len(values)) < share, values, np.nan)


def some_places(random, count, near):
    spots = shapely.get_coordinates(shapely.centroid(random.choice(near, count)))
    sides = random.choice([0, 60, 150], count)
    return pd.DataFrame(
        {
            "geometry": [
                square(*spot, side) if side else shapely.Point(spot) for spot, side in zip(spots, sides, strict=True)
            ],
            "name": [f"place-{number}" for number in random.choice(10**6, count)],
            "kind": random.choice(["school", "hospital", "public", "workplace", "other"], count),
            "capacity": sometimes(random, random.integers(1, 900, count), 0.5),
        }
    )


def invented(seed):
    """A table for each role."""
    random = np.random.default_rng(seed)
    spots = random.uniform(-420, 420, (80, 2))
    built = [square(*spot, side) for spot, side in zip(spots, random.uniform(4, 35, 80), strict=True)]
    origin = random.uniform(-500, -400, 2)
    cells = [square(*(origin + 120 * np.array(at)), 120) for at in np.ndindex(8, 8)]
    tanks = [tank(26 * n - 40, random.uniform(-15, 15)) for n in range(4)]
    layers = {
        "equipment": {
            "geometry": tanks,
            "id": ["T0", "T1", "T2", "T3"],
            "kind": "tank",
            "height_m": 14,
            "substance": "gasoline",
        },
        "boundary": {"geometry": [FENCE]},
        "buildings": {
            "geometry": built,
            "id": [f"building-{n}." for n in range(80)],
            "use": random.choice(["", "", "residential", "public", "workplace"], 80),
            "floors": sometimes(random, random.integers(1, 12, 80)),
            "capacity": sometimes(random, random.integers(1, 200, 80), 0.15),
        },
        "places": some_places(random, 8, built),
        "roads": {
            "geometry": shapely.linestrings(random.uniform(-450, 450, (6, 3, 2))),
            "vehicles_per_day": sometimes(random, random.integers(2000, 20_000, 6), 0.5),
        },
        "railways": {"geometry": shapely.linestrings(random.uniform(-450, 450, (1, 2, 2))), "trains_per_day": [40]},
        "land": {
            "geometry": [square(*random.uniform(-200, 200, 2), 180) for _ in range(3)],
            "people_per_ha": [2, 10, 30],
        },
        "population": {"geometry": cells, "people": random.gamma(1, 30, 64)},
    }
    return {role: pd.DataFrame(columns) for role, columns in layers.items() if role != "population" or seed % 2}


def laid_out(folder, layers, move=lambda shape: shape, **position):
    site = InventedSite(folder, **position)
    for role, table in layers.items():
        site.layer(role, map(move, table["geometry"]), site.projected, **table.drop(columns="geometry").to_dict("list"))
    return site


def assert_same(a, b, names, tolerance):
    for name in names:
        left, right = (side.tables[name].filter(regex="^(?!wind_|past_data)") for side in (a, b))
        if "road_m" in left:  # a circle's polygon is up to 0.03 % wide, which shows on a road that grazes it
            assert list(left.pop("road_m")) == pytest.approx(
                list(right.pop("road_m")), tolerance, 50 * tolerance, nan_ok=True
            )
        pd.testing.assert_frame_equal(left, right, rtol=tolerance, atol=0.02, obj=name)


@pytest.mark.parametrize("seed", sample(SEEDS, 1))
def test_turning_or_shifting_the_site_changes_no_count_or_class(tmp_path, seed):
    random, layers = np.random.default_rng(seed), invented(seed)
    angle, position = random.uniform(0, 360), {"lon": random.uniform(-5, 9), "lat": random.uniform(25, 51)}
    here = laid_out(tmp_path / "a", layers)
    there = laid_out(tmp_path / "b", layers, lambda shape: affinity.rotate(shape, angle, (300, -200)), **position)
    a, b = (site.run(LEAK, BLAST, *RINGS, weather=AIR) for site in (here, there))
    assert_same(a, b, ["exposure", "people", "envelopes", "severity", "zoning", "domino_ranking"], 0.01)
    for name, columns in (("severity", ["severity", "mmr"]), ("exposure", ["buildings"])):
        assert a.tables[name][columns].equals(b.tables[name][columns])


def with_more(layers, random):
    """Pairs of a site and the same with more data, and the name of what is added."""
    for role in set(layers) - {"equipment", "boundary"}:
        yield {name: table for name, table in layers.items() if name != role}, layers, ""
    for _ in range(3):
        place = some_places(random, 1, layers["buildings"]["geometry"].to_numpy())
        yield layers, layers | {"places": pd.concat([layers["places"], place])}, place["name"][0]
    for role, key in (("places", "name"), ("buildings", "id")):
        table = layers[role].copy()
        for row in random.choice(np.flatnonzero(table["capacity"].isna()), 2):
            before, table = table, table.copy()
            table.loc[row, "capacity"] = random.choice([1, 30, 2000])
            yield layers | {role: before}, layers | {role: table}, table[key][row]


@pytest.mark.parametrize("seed", sample(SEEDS, 1))
def test_more_data_never_lowers_a_count_unless_a_warning_names_the_figure(tmp_path, seed):
    layers, runs = invented(seed), {}

    def run(layers):
        if (key := tuple(map(id, layers.values()))) not in runs:
            results = laid_out(tmp_path / str(len(runs)), layers).run(*RINGS)
            runs[key] = layers, results.exposure[["buildings", "people"]].fillna(0), results
        return runs[key][1:]

    for less, more, added in with_more(layers, np.random.default_rng(seed)):
        (before, _), (after, results) = run(less), run(more)
        if (after < before - 1e-6).any(axis=None):
            warned = codes(results)
            if set(more) - set(less) == {"population"}:
                assert "population-for-estimate" in warned
            else:  # only a figure under an estimate can do it: no place does, and no layer
                figures = [
                    s.partition(" (")[2].rstrip(")").split(" → ")
                    for s in warned["estimate-replaced"]
                    if added and s.startswith(added)
                ]
                assert len(less["places"]) == len(more["places"]) and figures, added


def halves(table, random, column=None):
    """Each feature cut in two, with its `column` shared by area."""
    rows = []
    for row in table.to_dict("records"):
        shape = row["geometry"]
        side = affinity.rotate(shapely.box(0, -2000, 2000, 2000), random.uniform(0, 360), (0, 0))
        side = affinity.translate(side, *shape.centroid.coords[0])
        whole = column and shape.intersects(FENCE)  # the people of a cut cell are where its part outside is
        for part in [shape] if whole else (shape.intersection(side), shape.difference(side)):
            rows.append(row | {"geometry": part} | ({column: row[column] * part.area / shape.area} if column else {}))
    return pd.DataFrame(rows)


@pytest.mark.parametrize("seed", sample([1, 3], 1))
def test_splitting_features_changes_nothing(tmp_path, seed):
    layers, random = invented(seed), np.random.default_rng(seed)
    split = layers | {role: halves(layers[role], random) for role in ("roads", "railways", "land")}
    split["population"] = halves(layers["population"], random, "people")
    west = shapely.box(-500, -500, 0, 500)
    split["boundary"] = pd.DataFrame({"geometry": [FENCE.intersection(west.buffer(1)), FENCE.difference(west)]})
    a, b = (
        laid_out(tmp_path / name, data).run(LEAK, *RINGS, weather=AIR) for name, data in (("a", layers), ("b", split))
    )
    assert_same(a, b, ["exposure", "people", "zoning", "ppi"], 1e-4)
    assert_same(a, b, ["severity"], 0.01)


def test_splitting_a_cell_along_the_fence_changes_nothing(tmp_path):
    layers = {role: table for role, table in invented(0).items() if role in ("equipment", "boundary")}
    whole = {"geometry": [shapely.box(0, -20, 160, 20)], "people": [40]}
    split = {"geometry": [shapely.box(0, -20, 80, 20), shapely.box(80, -20, 160, 20)], "people": [20, 20]}
    a, b = (
        laid_out(tmp_path / str(n), layers | {"population": pd.DataFrame(c)}).run(*RINGS)
        for n, c in enumerate((whole, split))
    )
    assert_same(a, b, ["exposure"], 1e-4)


@pytest.mark.parametrize("seed", sample(range(2), 1))
def test_splitting_a_site_into_two_studies_changes_no_domino_effect(tmp_path, seed):
    tanks = invented(seed)["equipment"].assign(protection=[None, None, "deluge", None])
    whole = laid_out(tmp_path / "whole", {"equipment": tanks}).run(FIRE, BLAST, weather=AIR).tables
    mine = tanks["id"].isin(["T0", "T2"] if seed else ["T0", "T1"])
    studies = [
        laid_out(tmp_path / name, {"equipment": tanks[chosen]}).write(FIRE, BLAST, weather=AIR, name=name)
        for name, chosen in (("a", mine), ("b", ~mine))
    ]
    batch(studies, out := tmp_path / "out", workers=1)
    for name, values in (("domino", ["intensity", "required_spacing_m"]), ("domino_chains", ["order", "time_s"])):
        parts = [pd.read_csv(path) for path in (out / f"{name}.csv", *out.glob(f"sites/*/tables/{name}.csv"))]
        keys = ["scenario", "source", "target"]
        assert len(parts[0])
        found, expected = (
            table.drop_duplicates(keys).set_index(keys).sort_index()[[*values, "escalation_probability"]].astype(float)
            for table in (pd.concat([part for part in parts if len(part)]), whole[name])
        )
        pd.testing.assert_frame_equal(found, expected, rtol=0.01, check_index_type=False)


@pytest.mark.parametrize("spread", ["area", "buildings"])
@pytest.mark.parametrize("seed", sample([1, 3, 5], 1))
def test_occupants_add_up_to_their_sources(tmp_path, seed, spread):
    layers = invented(seed)
    layers["places"]["capacity"] = layers["places"]["capacity"].fillna(50)
    site = laid_out(tmp_path, layers)
    site.layers["population"] = {"path": "population.gpkg", "spread": spread}
    results = site.run(rings("all", "T0", 50, 100, 1000, "thermal"))
    table, everything = results.layers["occupants"], results.tables["people"].iloc[2]
    by_layer, traffic = table.groupby("layer")["count"].sum(), layers["roads"]["vehicles_per_day"].fillna(2000)
    assert table.query("category == 'residents' and not on_site")["count"].sum() == pytest.approx(
        layers["population"]["people"].sum()
    )
    assert by_layer["places"] == pytest.approx(layers["places"]["capacity"].sum())
    assert by_layer["roads"] == pytest.approx(shapely.length(layers["roads"]["geometry"]) @ traffic * 0.4e-5, rel=1e-5)
    for category, count in table[~table["on_site"]].groupby("category")["count"].sum().items():
        assert everything[category] == pytest.approx(count, abs=3.2 if category == "open_land" else 1e-6)  # the fields
    fence = results.layers["boundary"].geometry[0]
    assert not table[~table["on_site"]].intersects(fence.buffer(-0.02)).any()
    assert table[table["on_site"]].within(fence.buffer(0.02)).all()


def edited(layers, scenarios, keys, kind, random):
    layers, scenarios, keys = copy.deepcopy((layers, scenarios, keys))
    if kind in ("equipment", "boundary", "buildings", "roads"):
        layers[kind]["geometry"] = [affinity.translate(s, *random.uniform(-3, 3, 2)) for s in layers[kind]["geometry"]]
    elif kind == "places":
        layers[kind]["capacity"] = random.integers(1, 3000, len(layers[kind]))
    elif kind == "attribute":
        layers["equipment"]["height_m"] += 3
    elif kind == "scenario":
        scenarios[0]["rate_kg_s"] *= 1.5
    else:
        keys |= kind
    return layers, scenarios, keys


EDITS = {
    "main": ["places", "equipment", "scenario", {"rules": {"people": {"land": {"field": 3}}}}],
    "layers": ["buildings", "boundary", "roads", "attribute"],
    "keys": [{"weather": [AIR[0] | {"wind_from_deg": 40}]}, {"one_wind": True}, {"land_use": {"count_workers": True}}],
}


@pytest.mark.parametrize("edits", sample(EDITS, "main"))
def test_a_rerun_after_any_edit_equals_a_cold_run(tmp_path, cli, edits):
    random, study = np.random.default_rng(7), (invented(0), [dict(LEAK), BLAST], {"weather": AIR})
    assert cli("run", laid_out(tmp_path / "site", study[0]).write(*study[1], **study[2]), "--only", "tables")[0] == 0
    for rank, kind in enumerate(EDITS[edits]):
        layers, scenarios, keys = study = edited(*study, kind, random)
        path = laid_out(tmp_path / "site", layers).write(*scenarios, **keys)
        tables = []
        for out, flags in ((tmp_path / "warm", []), (tmp_path / f"cold{rank}", ["--no-cache"])):
            assert cli("run", path, "-o", out, "--only", "tables", *flags)[0] == 0
            tables.append({file.name: file.read_text(encoding="utf-8") for file in (out / "tables").iterdir()})
        assert tables[0] == tables[1], kind
