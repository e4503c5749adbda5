"""Who is counted where, case by case. The laws are in test_laws.py."""

import pytest
import shapely

from tests.sites import codes, rings, square

WIDE = rings("a", "S", 300, 350, 400, "thermal", probability="E")


def counts(results, level=2):
    return results.tables["people"].iloc[level]


def indoors(results, level=2):
    return counts(results, level)[["residents", "in_public_buildings", "at_work"]].sum()


def test_a_creche_adds_to_the_block_that_it_is_in(site):
    site.source().layer("buildings", [shapely.box(50, 0, 90, 30)], floors=[10])
    assert indoors(site.run(WIDE)) == pytest.approx(300)
    site.layer("places", [shapely.Point(60, 10)], name=["Crèche"], kind=["school"], capacity=[12])
    results = site.run(WIDE)
    assert (counts(results)["residents"], counts(results)["in_public_buildings"]) == pytest.approx((300, 12))
    assert codes(results)["estimate-replaced"] == ["Crèche (200 → 12)"]


@pytest.mark.parametrize("reach", [45, 400], ids=["one wing", "all"])
def test_a_capacity_on_one_wing_leaves_the_hospital_its_people(site, reach):
    site.source().layer("places", [shapely.box(50, -50, 150, 50)], name=["H"], kind=["hospital"])
    wings = [square(52, 0, 20), square(130, 0, 20), square(100, 30, 20), square(100, -30, 20)]
    site.layer("buildings", wings, capacity=[None, 3, None, None])
    assert indoors(site.run(rings("a", "S", 1, 2, reach, "thermal"))) == pytest.approx(500)


@pytest.mark.parametrize("written", ["1500", "1 500"])
@pytest.mark.parametrize("shape", [shapely.Point(100, 0), square(100, 0, 20)], ids=["point", "building"])
def test_a_school_keeps_its_capacity_when_its_grounds_are_drawn(site, shape, written):
    school = {"amenity": "school", "name": "Jules Verne"}
    house = (square(-100, 0, 10), {"building": "house"})
    site.source().osm((shape, school | {"capacity": written}), (square(100, 0, 90), school), house)
    row = counts(site.run(WIDE))
    assert (row["in_public_buildings"], row["sensitive_places"]) == (1500, 1)


@pytest.mark.parametrize("spread", ["area", "buildings"])
def test_a_cell_across_the_fence_keeps_its_people(site, spread):
    site.source().layer("boundary", [shapely.box(-200, -200, 80, 200)])
    site.layer("population", [shapely.box(0, 0, 100, 100)], people=[40])
    site.layers["population"] = {"path": "population.gpkg", "spread": spread}
    site.layer("buildings", [square(30, 30, 20)])
    results = site.run(WIDE | {"probability": "D"})
    assert counts(results, 0)["residents"] == pytest.approx(40)
    assert results.tables["severity"]["mmr"][0] == "NON"


@pytest.mark.parametrize("shape", [square(0, 0, 40), shapely.Point(10, 10)], ids=["cell", "point"])
def test_a_cell_within_the_fence_is_counted_just_outside_and_named(site, shape):
    site.source().layer("boundary", [square(0, 0, 200)]).layer("population", [shape], people=[7], id=["c1"])
    results = site.run(WIDE)
    assert counts(results)["residents"] == pytest.approx(7)
    assert codes(results)["population-on-site"] == ["c1"]


def test_housing_in_no_cell_is_named_and_given_residents_stay(site):
    site.source().layer("population", [square(100, 0, 100)], people=[30])
    homes = [square(100, 0, 10), square(-100, 0, 20), square(0, 100, 10)]
    site.layer("buildings", homes, id=["in", "out", "known"], residents=[10, None, 4])
    results = site.run(WIDE)
    assert counts(results)["residents"] == pytest.approx(34)
    assert codes(results)["housing-without-cell"] == ["out"]


def test_a_cell_far_larger_than_the_zones_is_spread_over_all_its_buildings(site):
    site.source().layer("population", [square(0, 0, 8000)], people=[100])
    site.layer("buildings", [square(100, 0, 10), square(3500, 0, 10)], dwellings=[1, 3])
    site.layers["population"] = {"path": "population.gpkg", "spread": "buildings"}
    assert counts(site.run(WIDE))["residents"] == pytest.approx(25)


def test_own_places_add_to_openstreetmaps_unless_they_replace_them(site):
    mapped = [(square(100, 60 * n, 30), {"amenity": "school", "building": "school", "name": f"É {n}"}) for n in (0, 1)]
    site.source().osm(*mapped)
    own = shapely.points([(-100, 0), (100, 0)])
    site.layer("places", own, name=["Mine", "é 0"], kind=["public", "school"], capacity=[30, 450])
    row = counts(site.run(WIDE))
    assert (row["sensitive_places"], row["in_public_buildings"]) == (3, 30 + 450 + 200)
    site.layers["places"] = {"path": "places.gpkg", "replaces_osm": True}
    assert counts(site.run(WIDE))["sensitive_places"] == 2


def test_own_railways_add_to_openstreetmaps_and_count_once(site):
    tracks = [shapely.LineString([(-100, y), (100, y)]) for y in (50, -50)]
    site.source().osm(
        *((track, {"railway": "rail"}) for track in tracks), (square(0, 99, 9), {"highway": "path"}), roles=["roads"]
    )
    site.layer("railways", tracks[:1], trains_per_day=[100])
    assert counts(site.run(WIDE))["on_railways"] == pytest.approx(0.2 * 0.4 * (100 + 20), rel=1e-3)


@pytest.mark.parametrize(
    ("use", "floors", "height", "high"),
    [
        (None, 15, None, True),
        (None, 10, None, False),
        ("workplace", None, 30, True),
        ("workplace", 15, 20, True),
        ("residential", 15, None, False),
        ("residential", 19, None, True),
        ("residential", None, 40, False),
    ],
)
def test_a_high_rise_has_its_top_floor_over_28_m_or_50_for_housing(site, use, floors, height, high):
    site.source().layer("buildings", [square(380, 0, 10)], use=[use], floors=[floors], height_m=[height])
    assert list(site.run(WIDE).tables["urbanisation"]["kind"]) == ["high_rise"] * high


def test_workers_are_reported_apart_and_count_in_severity_when_asked(site):
    site.source().layer("boundary", [square(0, 0, 1000)]).layer("buildings", [square(0, 370, 10)], capacity=[3])
    site.layer("places", [shapely.Point(50, 0)], name=["Room"], kind=["control_room"], capacity=[12])
    apart, counted = (site.run(WIDE, land_use={"count_workers": asked}) for asked in (False, True))
    assert (list(apart.tables["people"]["workers"]), list(apart.tables["people"]["people"])) == ([12, 12, 15], [0] * 3)
    columns = ["workers_sels", "people_sels", "severity"]
    assert [side.tables["severity"][columns].iloc[0].tolist() for side in (apart, counted)] == [[12, 0, 1], [12, 12, 5]]
    assert list(apart.layers["occupants"]["on_site"]) == [True, True]
    del site.layers["places"], site.layers["buildings"]
    assert "no-workers" in codes(site.run(WIDE, land_use={"count_workers": True}))


@pytest.mark.parametrize("streets", [2, 12])
@pytest.mark.parametrize("far", [0, 1500], ids=["near", "beyond the zones' surroundings"])
def test_a_dead_end_town_is_cut_off_whatever_its_size(site, streets, far):
    lines = [[(0, -700), (0, 500 + far + 30 * streets)], [(-4000, 4000), (-4000, 4010)], [(4000, 4000), (4000, 4010)]]
    lines += [[(-200, 500 + far + 30 * n), (200, 500 + far + 30 * n)] for n in range(streets)]
    site.source().layer("roads", map(shapely.LineString, lines))
    site.layer("buildings", [square(100, 515 + far, 10)], dwellings=[2])
    assert list(site.run(WIDE).layers["ppi_cut_off"]["residents"]) == [5]


@pytest.mark.parametrize(
    "tags, people",
    [
        ({"building": "industrial", "capacity": "350"}, 350),
        ({"building": "dormitory", "beds": "120"}, 120),
        ({"building": "yes", "capacity": "1 200"}, 1200),
        ({"building": "garages", "capacity": "40"}, 0),
        ({"building": "apartments", "building:levels": "10;12"}, 400 * 12 / 100 * 2.5),
    ],
)
def test_the_figures_that_openstreetmap_gives_a_building_are_read(site, tags, people):
    site.source().osm((square(100, 0, 20), tags))
    assert indoors(site.run(WIDE)) == pytest.approx(people, rel=2e-3)


def test_a_house_drawn_in_two_small_halves_is_no_shed(site):
    halves = [shapely.box(100, 0, 103.5, 7), shapely.box(103.5, 0, 107, 7)]
    site.source().layer("buildings", [*halves, square(-100, 0, 5)])
    assert indoors(site.run(WIDE)) == pytest.approx(2.5)


def test_what_has_no_size_and_no_figure_is_named(site):
    site.source().layer("buildings", [shapely.Point(100, 0)], id=["B"])
    site.layer("places", [shapely.Point(0, 100)], name=["Works"], kind=["workplace"])
    results = site.run(WIDE)
    assert indoors(results) == 2.5
    assert (codes(results)["building-without-size"], codes(results)["capacity-unknown"]) == (["B"], ["Works"])


def test_a_block_set_back_from_a_dead_end_is_cut_off(site):
    roads = [
        shapely.LineString([(-9000, 0), (700, 0)]),
        shapely.LineString([(-3000, -9000), (-3000, 9000), (9000, 9000)]),
    ]
    site.source().layer("roads", roads).layer("buildings", [square(650, 130, 20)], residents=[80])
    assert site.run(WIDE).layers["ppi_cut_off"]["residents"].sum() == 80
