"""Drawings as draughtsmen make them."""

import ezdxf
import ezdxf.render.forms
import pytest
import shapely

import hazmap
from hazmap.errors import InputError
from tests.sites import adds_up, codes, rings, square

ORIGIN = 500_000


@pytest.fixture
def drawing():
    return ezdxf.new()


def at(x, y):
    return ORIGIN + x, ORIGIN + y


def corners(x, y, side=10):
    return [at(*point) for point in square(x, y, side).exterior.coords[:4]]


def on(layer):
    return {"dxfattribs": {"layer": layer}}


def saved(site, drawing, **roles):
    drawing.saveas(site.folder / "plan.dxf")
    site.layers |= {role: {"path": "plan.dxf", "layer": name, "crs": site.projected} for role, name in roles.items()}
    return site


def run(site, equipment="S"):
    results = site.run(rings("a", equipment, 100, 200, 400, probability="C"))
    assert adds_up(results)
    return results


def test_a_house_is_one_building_however_it_is_drawn(site, drawing):
    space = drawing.modelspace()
    space.add_lwpolyline(corners(50, 0), close=True, **on("BATI"))
    space.add_hatch(**on("BATI")).paths.add_polyline_path(corners(50, 0))  # only its fill
    islands = space.add_hatch(**on("BATI"))
    for x in (80, 110):
        islands.paths.add_polyline_path(corners(x, 0))
    walls = corners(140, 0)
    for start, end in zip(walls, [*walls[1:], walls[0]], strict=True):
        space.add_line((start[0] + 0.01, start[1]), end, **on("BATI"))
    drawing.blocks.new("HOUSE").add_lwpolyline(square(0, 0, 10).exterior.coords[:4], close=True)
    space.add_blockref("HOUSE", at(50, 50), **on("BATI")).grid(size=(2, 3), spacing=(30, 30))
    space.add_text("Rue des Lilas", **on("BATI")).set_placement(at(0, -200))

    buildings = run(saved(site.source(), drawing, buildings="BATI")).assessment.surroundings.buildings
    assert buildings.area.to_list() == pytest.approx([100] * 10, rel=0.01)


def test_each_tank_of_a_nested_block_keeps_its_name_among_spot_heights(site, drawing):
    row = drawing.blocks.new("ROW")
    for rank, name in enumerate(["R-101", "R-102", "R-103", "R-104"]):
        row.add_circle((40 * rank, 0), 8 + rank)
        row.add_text(name).set_placement((40 * rank + 3, 3))
    drawing.blocks.new("PARK").add_blockref("ROW", (0, 0))
    drawing.modelspace().add_blockref("PARK", at(0, 0), dxfattribs={"layer": "BACS", "rotation": 90})
    drawing.modelspace().add_text("+12.45", **on("BACS")).set_placement(at(0, 40))

    equipment = hazmap.load(saved(site, drawing, equipment="BACS").write(rings("a", "*", 1, 20, 30))).equipment
    radii = {item.id: (item.geometry.area / 3.141593) ** 0.5 for item in equipment}
    assert radii == pytest.approx({"R-101": 8, "R-102": 9, "R-103": 10, "R-104": 11}, rel=1e-3)


def test_a_parcel_is_asked_for_by_its_text_and_not_by_its_rank(site, drawing, cli):
    for number, x in (("2", 900), ("3", 700), ("1", 50)):
        drawing.modelspace().add_lwpolyline(corners(x, 0, 60), close=True, **on("PARCELLES"))
        drawing.modelspace().add_mtext(number, **on("NUMEROS")).set_location(at(x, 0))
    parcels = run(saved(site.source(), drawing, parcels="PARCELLES")).tables["parcels"]
    assert parcels.set_index("id")["zone"].dropna().to_dict().get("1") == "R"


def test_a_fence_with_two_gates_closes_the_site_in_and_says_so(site, drawing):
    for side in (1, -1):
        points = [(4 * side, 80), (80 * side, 80), (80 * side, -80), (6 * side, -80)]
        drawing.modelspace().add_lwpolyline([at(*point) for point in points], **on("CLOTURE"))
    drawing.modelspace().add_lwpolyline(corners(30, 30, 20), close=True, **on("CLOTURE"))
    results = run(saved(site.source(), drawing, boundary="CLOTURE"))
    assert shapely.area(results.assessment.study.site.boundary) == pytest.approx(160**2, rel=1e-3)
    assert sorted(gap.split()[0] for gap in codes(results)["boundary-gap"]) == ["12.0", "8.0"]


def test_what_cannot_be_read_on_the_layer_is_a_warning_and_a_forest_elsewhere_is_not(site, drawing):
    drawing.modelspace().add_lwpolyline(corners(50, 0), close=True, **on("BATI"))
    ezdxf.render.forms.cube().render_mesh(drawing.modelspace(), **on("BATI"))
    drawing.modelspace().add_blockref("LOST", at(80, 0), **on("BATI"))
    drawing.blocks.new("TREE").add_circle((0, 0), 2)
    drawing.modelspace().add_blockref("TREE", at(0, 0), **on("ARBRES")).grid(size=(2000, 2000), spacing=(5, 5))
    unread = codes(run(saved(site.source(), drawing, buildings="BATI")))["entity-unread"]
    assert [name.partition("(")[0] for name in unread] == ["INSERT", "MESH"]


def test_lines_that_close_nothing_are_unlikely_buildings(site, drawing):
    for rank in range(30):
        drawing.modelspace().add_line(at(50, 5 * rank), at(60, 5 * rank), **on("BATI"))
    assert "layer-unlikely" in codes(run(saved(site.source(), drawing, buildings="BATI")))


def test_blocks_that_multiply_are_refused_from_their_count(site, drawing):
    drawing.blocks.new("B0").add_circle((0, 0), 1)
    for depth in range(1, 30):
        block = drawing.blocks.new(f"B{depth}")
        for x in range(3):
            block.add_blockref(f"B{depth - 1}", (x, 0))
    drawing.modelspace().add_blockref("B29", at(0, 0), **on("BACS"))
    with pytest.raises(InputError, match="500,000 entities"):
        run(saved(site, drawing, equipment="BACS"), "*")


def test_a_leader_takes_its_text_to_the_tank_that_it_points_to(site, drawing):
    space = drawing.modelspace()
    for x, radius in ((0, 5), (20, 6), (60, 7), (100, 8)):
        space.add_circle(at(x, 0), radius, **on("BACS"))
    space.add_text("T5").set_placement(at(22, 9))
    space.add_leader([at(0, 0), at(10, 9), at(21, 9)])
    space.add_mtext("T6\\P500 m3").set_location(at(60, 0))
    callout = space.add_multileader_mtext()
    callout.set_content("T7")
    callout.add_leader_line(ezdxf.render.mleader.ConnectionSide.left, [ezdxf.math.Vec2(at(100, 0))])
    callout.build(ezdxf.math.Vec2(at(130, 40)))
    results = run(saved(site, drawing, equipment="BACS"), "*")
    radii = {item.id: round((item.geometry.area / 3.141593) ** 0.5) for item in results.study.equipment}
    assert [radii[name] for name in ("T5", "T6", "T7")] == [5, 7, 8]
