import math
import zipfile

import geopandas as gpd
import numpy as np
import openpyxl
import pytest
import rasterio
import shapely

import hazmap
from hazmap.io.tables import read_table
from tests.sites import codes, rings, tank

ANY = rings("a", "*", 10, 20, 30)


def test_an_ods_table(tmp_path):
    def row(*cells):
        kinds = [
            f'office:value-type="float" office:value="{c}"' if isinstance(c, float) else 'office:value-type="string"'
            for c in cells
        ]
        return (
            "<table:table-row>"
            + "".join(
                f"<table:table-cell {k}><text:p>{c}</text:p></table:table-cell>"
                for k, c in zip(kinds, cells, strict=True)
            )
            + "</table:table-row>"
        )

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    rows = row("Repère", "Masse (t)") + row(813.0, 1.5)
    body = f'<office:spreadsheet><table:table table:name="a">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>",
        )
    assert read_table(tmp_path / "t.ods").to_dict("records") == [{"id": "813", "mass_kg": 1500}]


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "mass_kg"])
    book.active.append(["A", "=2*3"])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(hazmap.InputError, match="never calculated"):
        read_table(tmp_path / "t.xlsx")


def test_an_openstreetmap_file_by_role(site):
    nodes, ways = [], []
    tags = ['man_made" v="storage_tank', 'building" v="yes', 'amenity" v="school']
    for rank, tag in enumerate(tags):
        ids = [-(10 * rank + n + 1) for n in range(4)]
        for name, (x, y) in zip(ids, [(0, 0), (8, 0), (8, 8), (0, 8)], strict=True):
            lon, lat = site.lon_lat(x + 12 * rank, y)
            nodes.append(f'<node id="{name}" lat="{lat}" lon="{lon}"/>')
        ways.append(
            f'<way id="{rank + 1}">' + "".join(f'<nd ref="{n}"/>' for n in [*ids, ids[0]]) + f'<tag k="{tag}"/></way>'
        )
    (site.folder / "a.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes + ways)}</osm>')
    results = site.run(ANY, layers={"equipment": "a.osm", "buildings": "a.osm"})
    assert (list(results.layers["equipment"]["id"]), results.exposure["buildings"].max()) == (["1"], 1)
    assert list(results.layers["places"]["kind"]) == ["school"]


def test_a_kmz_and_a_file_of_several_layers(site):
    layer = gpd.GeoDataFrame({"name": ["A"]}, geometry=[tank(0, 0)], crs=site.metres).to_crs(4326)
    layer.to_file(site.folder / "doc.kml", driver="KML")
    with zipfile.ZipFile(site.folder / "a.kmz", "w") as archive:
        archive.write(site.folder / "doc.kml", "doc.kml")
    assert hazmap.load(site.write(ANY, layers={"equipment": "a.kmz"})).equipment[0].id == "A"
    for name in ("one", "two"):
        layer.to_file(site.folder / "a.gpkg", layer=name)
    with pytest.raises(hazmap.InputError, match="several layers: one, two"):
        hazmap.load(site.write(ANY, layers={"equipment": "a.gpkg"}))


def test_duplicate_ids_and_rows_with_no_feature_are_refused(site):
    with pytest.raises(hazmap.InputError, match="2 features have the id 'A'"):
        site.layer("equipment", [tank(0, 0), tank(50, 0)], id=["A", "A"]).run(ANY)
    (site.folder / "t.csv").write_text("id,height_m\n7,12\n9,3\n")
    site.layer("equipment", [tank(0, 0)], id=["007"])
    with pytest.raises(hazmap.InputError, match=r"^[^\n]*row 3: no feature has the id '9'[^\n]*$"):
        site.run(ANY, layers={"equipment": {"path": "equipment.gpkg", "attributes": "t.csv"}})


def test_broken_empty_and_multi_part_buildings(site):
    bow_tie, two = (
        shapely.Polygon([(0, 0), (9, 9), (9, 0), (0, 9)]),
        shapely.box(12, 0, 14, 2).union(shapely.box(200, 0, 210, 9)),
    )
    results = site.source().layer("buildings", [bow_tie, two, None]).run(ANY)
    assert list(results.exposure["buildings"]) == [1, 2, 2, 2]
    assert {"geometry-repaired", "geometry-dropped"} <= set(codes(results))


def test_a_coarse_raster_of_densities_with_no_data(site):
    x, y = gpd.GeoSeries([shapely.Point(2, 47)], crs=4326).to_crs(3857)[0].coords[0]
    grid = {
        "width": 2,
        "height": 1,
        "count": 1,
        "dtype": "float32",
        "crs": 3857,
        "nodata": -9,
        "transform": rasterio.Affine(2000, 0, x - 2000, 0, -2000, y + 1000),
    }
    with rasterio.open(site.folder / "p.tif", "w", "GTiff", **grid) as raster:
        raster.write(np.array([[[5000, -9]]], "float32"))
    site.source().layers["population"] = {"path": "p.tif", "values": "per_km2"}
    results = site.run(ANY)
    assert results.exposure["residents"][2] == pytest.approx(5000 * math.pi * 0.03**2 / 2, rel=2e-3)
    assert sum("far larger" in line or "no value" in line for line in results.warnings) == 2


def test_a_resaved_workbook_gives_the_same_results(tmp_path, cli):
    cli("init", tmp_path, "--xlsx")
    expected, book = (
        hazmap.load(tmp_path / "study.xlsx").run().zones["distance_m"],
        openpyxl.load_workbook(tmp_path / "study.xlsx"),
    )
    sheet = book["equipment"]
    sheet.title, sheet["F1"], sheet["F2"], sheet["F3"], sheet["C2"] = (
        "Équipements",
        "Diamètre (cm)",
        "2 000",
        "2000,0",
        "Bac",
    )
    sheet.insert_rows(1, 2)
    sheet["A1"] = "Mes bacs"
    book.save(tmp_path / "saved.xlsx")
    assert list(hazmap.load(tmp_path / "saved.xlsx").run().zones["distance_m"]) == pytest.approx(list(expected))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"mass_kg": math.nan}, "finite"),
        ({"mass_kg": 1e30}, "mass_kg"),
        ({"mass_kg": 1e9, "thresholds": {"overpressure": 0.01}}, "100 km"),
    ],
)
def test_absurd_quantities_are_refused_by_name(keys, cause):
    with pytest.raises(hazmap.InputError, match=cause):
        hazmap.calc("vce", substance="propane", **keys)


def test_a_ballpark_datum_is_recorded_and_warned_of(site):
    site.layer("equipment", [tank(0, 0)], "+proj=tmerc +lon_0=2.5 +ellps=clrk80", id=["A"])
    results = site.run(ANY)
    assert any(operation.ballpark for operation in results.assessment.journal.datum_operations)
    assert any("No datum shift" in line for line in results.warnings)
