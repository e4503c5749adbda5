"""One site gives one result in every format, and all that a file holds is used or named."""

import os
import sqlite3
import struct
import subprocess
import sys
import zipfile
from pathlib import PureWindowsPath
from urllib.parse import urlsplit

import ezdxf
import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely

import hazmap
from hazmap.errors import InputError
from hazmap.io.files import read_only_uri
from tests.sampling import sample
from tests.sites import InventedSite, adds_up, codes, rings, square, tank

FORMATS = "gpkg shp geojson kml kmz tab fgb parquet gdb zip csv xlsx ods dxf osm"
BLAST = rings("a", "S", 100, 200, 400)


def sei(results):
    return results.tables["envelopes"].query("level == 'SEI'").iloc[0]


def houses(count):
    return [square(100, 20 * rank, 10) for rank in range(count)]


def _ods(path, rows):
    space = "urn:oasis:names:tc:opendocument:xmlns"

    def cell(value):
        if str(value).endswith("%"):
            kind = f'office:value-type="percentage" office:value="{float(value[:-1]) / 100}"'
        else:
            kind = 'office:value-type="string"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    names = " ".join(f'xmlns:{name}="{space}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{space}:manifest:1.0"/>')
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="a">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )


def written(site, role, names, shapes, kind):
    """The entry of a study for these shapes, saved in that format."""
    layer = gpd.GeoDataFrame({"name": names}, geometry=shapes, crs=site.metres).to_crs(4326)
    path, entry = site.folder / f"{role}.{kind}", {}
    table = pd.DataFrame({"name": names, "wkt": layer.to_wkt(rounding_precision=9)["geometry"]})
    if kind in ("csv", "xlsx", "ods"):
        entry = {"crs": "EPSG:4326"}
        if kind == "ods":
            _ods(path, [list(table), *table.to_numpy()])
        else:
            (table.to_csv if kind == "csv" else table.to_excel)(path, index=False)
    elif kind == "dxf":
        drawing, entry = ezdxf.new(), {"crs": site.projected}
        for name, shape in zip(names, shapely.transform(shapes, lambda xy: xy + 500_000), strict=True):
            drawing.modelspace().add_lwpolyline(shapely.get_coordinates(shape))
            if shape.area:
                drawing.modelspace().add_text(name).set_placement(shape.centroid.coords[0])
        drawing.saveas(path)
    elif kind == "parquet":
        layer.to_parquet(path)
    elif kind in ("kmz", "zip"):
        inner = written(site, role, names, shapes, {"kmz": "kml", "zip": "gpkg"}[kind])["path"]
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(site.folder / inner, inner)
    else:
        layer.to_file(path, driver={"gdb": "OpenFileGDB", "kml": "KML"}.get(kind))
    return {"path": path.name} | entry


@pytest.mark.parametrize("seed", sample(range(2), 0))
def test_a_random_site_gives_one_result_in_every_format(tmp_path, seed):
    random = np.random.default_rng(seed)
    cells = random.permutation([(x, y) for x in range(-450, 451, 60) for y in range(-450, 451, 60)])
    layers = {
        "equipment": [tank(*cell, random.uniform(5, 12)) for cell in cells[:2]],
        "buildings": [square(*cell, random.uniform(8, 20)) for cell in cells[2:40]],
        "roads": [shapely.LineString(random.uniform(-500, 500, (2, 2))) for _ in range(3)],
    }
    reach = random.uniform(200, 400)
    zone = shapely.union_all([item.centroid.buffer(reach, quad_segs=256) for item in layers["equipment"]])
    tags = {"equipment": {"man_made": "storage_tank"}, "buildings": {"building": "yes"}, "roads": {"highway": "road"}}
    lon, lat, found = random.uniform(-2, 8), random.uniform(30, 50), {}
    for kind in FORMATS.split():
        site = InventedSite(tmp_path / kind, lon, lat)
        if kind == "osm":
            site.osm(*((shape, tags[role]) for role, shapes in layers.items() for shape in shapes), roles=layers)
        for role, shapes in layers.items() if kind != "osm" else ():
            site.layers[role] = written(site, role, [f"N{rank}" for rank in range(len(shapes))], shapes, kind)
        results = site.run(rings("a", "*", 50, 100, reach))
        assert adds_up(results), kind
        found[kind] = sei(results)[["buildings", "area_m2", "road_m", "residents"]].to_list()
    expected = [
        zone.intersects(layers["buildings"]).sum(),
        zone.area,
        sum(shapely.length(zone.intersection(layers["roads"]))),
    ]
    for kind, figures in found.items():
        assert figures == pytest.approx([*expected, found["gpkg"][-1]], rel=3e-3), kind


def test_check_names_the_columns_that_it_read_and_those_that_it_did_not(site, cli):
    lon, lat = site.lon_lat(0, 0)
    (site.folder / "t.csv").write_text(f"Repère;Diamètre (m);Surcote;lon;lat\nS;20;3;{lon};{lat}\n", encoding="utf-8")
    site.layers["equipment"] = "t.csv"
    status, printed = cli("check", site.write(BLAST))
    assert (status, "no problem found" in printed) == (0, False)
    assert "Diamètre (m) → diameter_m" in printed, printed
    assert "Columns not read: Surcote" in printed


def test_a_key_with_no_effect_is_a_warning(site):
    site.source().layer("buildings", houses(2))
    site.layers["buildings"] = {"path": "buildings.gpkg", "spread": "buildings"}
    assert codes(site.run(BLAST))["key-unused"] == ["layers.buildings: spread"]


def test_a_warning_names_a_few_and_counts_the_rest(site):
    site.layer("equipment", [shapely.Point(rank, 0) for rank in range(60)], id=[f"S{rank}" for rank in range(60)])
    site.run(rings("a", "*", 10, 20, 40)).write(site.folder / "out", "tables")
    warnings = pd.read_csv(site.folder / "out" / "tables" / "warnings.csv")
    assert warnings["subjects"].str.endswith("… +40").any()
    assert warnings["subjects"].str.len().max() < 400


def test_a_per_cent_cell_is_its_figure(site):
    _ods(site.folder / "t.ods", [["id", "fill_pct"], ["S", "35%"]])
    site.source().layers["equipment"] = {"path": "equipment.gpkg", "attributes": "t.ods"}
    assert hazmap.load(site.write(BLAST)).equipment[0].attributes["fill_pct"] == pytest.approx(35)


def test_two_extracts_that_overlap_count_each_house_once(site):
    shapes = houses(9)
    parts = [
        written(site, "north", list("abcdef"), shapes[3:], "shp"),
        written(site, "south", list("ghijk"), shapes[:5], "fgb"),
    ]
    site.source().layers["buildings"] = parts
    results = site.run(BLAST)
    assert (sei(results)["buildings"], len(codes(results)["duplicates"]), adds_up(results)) == (9, 2, True)


def test_a_masked_cell_is_unknown(site):
    grid = {"width": 10, "height": 10, "count": 1, "dtype": "float32", "crs": site.projected}
    grid["transform"] = rasterio.transform.from_origin(499_900, 500_100, 20, 20)
    with rasterio.open(site.folder / "people.tif", "w", **grid) as raster:
        known = np.indices((10, 10)).sum(axis=0) % 4 > 0
        raster.write(np.where(known, 2, 9999).astype("float32"), 1)
        raster.write_mask(known)
    site.source().layers["population"] = "people.tif"
    results = site.run(BLAST)
    assert sei(results)["residents"] == pytest.approx(2 * known.sum())
    assert "population-unknown" in codes(results)
    old = site.folder / "proj"  # as another program leaves for the whole machine
    old.mkdir()
    sqlite3.connect(old / "proj.db").execute("create table metadata (key, value)").connection.close()
    command = [sys.executable, "-m", "hazmap", "check", site.folder]
    assert subprocess.run(command, env=os.environ | {"PROJ_LIB": str(old)}, capture_output=True).returncode == 0


def test_a_folder_of_a_kml_file_holds_its_own_folders(site):
    def marks(shapes):
        rings_ = (" ".join("{},{}".format(*site.lon_lat(*xy)) for xy in shape.exterior.coords) for shape in shapes)
        return "".join(
            f"<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing>"
            "</outerBoundaryIs></Polygon></Placemark>"
            for ring in rings_
        )

    shapes = houses(7)
    deep = f"<Folder><name>b</name><Folder><name>c</name>{marks(shapes[1:5])}</Folder></Folder>"
    folders = (
        f"<Folder><name>town</name>{marks(shapes[:1])}{deep}</Folder><Folder><name>x</name>{marks(shapes[5:])}</Folder>"
    )
    (site.folder / "a.kml").write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    )
    site.source().layers["buildings"] = {"path": "a.kml", "layer": "town"}
    assert sei(site.run(BLAST))["buildings"] == 5


def test_a_way_whose_nodes_are_missing_is_named(site):
    site.source().osm(*((shape, {"building": "house"}) for shape in houses(3)))
    text = (site.folder / "town.osm").read_text()
    lost = '<way id="9999"><nd ref="701"/><nd ref="702"/><nd ref="703"/><tag k="building" v="yes"/></way>'
    (site.folder / "town.osm").write_text(text.replace("</osm>", lost + "</osm>"))
    results = site.run(BLAST)
    assert sei(results)["buildings"] == 3
    assert any("9999" in str(subjects) for subjects in codes(results).values())


def test_an_arc_is_read_as_its_curve(site):
    arc = struct.pack("<BII6d", 1, 8, 3, *(500_000 + value for value in (-20, 0, 0, 20, 20, 0)))  # a CIRCULARSTRING
    pyogrio.raw.write(
        str(site.folder / "r.gpkg"), np.array([arc], object), [], [], crs=site.projected, geometry_type="Unknown"
    )
    site.source().layers["roads"] = "r.gpkg"
    assert sei(site.run(BLAST))["road_m"] == pytest.approx(20 * np.pi, rel=1e-3)


def test_contours_named_by_another_tool_get_their_levels(site):
    names = ["Red Threat Zone 20 ppm = AEGL-3", "Orange Threat Zone 2 ppm = AEGL-2", "Wind Direction Confidence Lines"]
    entry = written(site, "aloha", names, [tank(0, 0, radius) for radius in (120, 500, 900)], "kml")
    scenario = {"id": "a", "model": "drawn_zones", "equipment": "S", "effect": "toxic", "layer": entry["path"]}
    table = site.source().run(scenario).tables["distances"].set_index("level")
    assert table.loc[["SEL", "SEI"], ["distance_m", "threshold"]].to_numpy().ravel() == pytest.approx(
        [120, 20, 500, 2], rel=1e-3
    )


def test_signs_in_the_name_of_a_folder_stop_nothing(site):
    results = site.source().layer("buildings", houses(2)).run(BLAST | {"probability": "C"})
    folder = site.folder / "à lire ! #1"
    results.write(folder, ["layers"])
    (site.folder / "copy.gpkg").write_bytes((folder / "results.gpkg").read_bytes())
    assert len(gpd.read_file(site.folder / "copy.gpkg", layer="zones")) == len(results.zones)


def test_too_many_thresholds_are_refused(site):
    with pytest.raises(InputError, match="100"):
        site.source().run(BLAST | {"thresholds": {"overpressure": list(range(1, 200_000))}})


def test_a_share_is_a_path_to_sqlite_and_not_a_host():
    address = urlsplit(read_only_uri(PureWindowsPath(r"\\server\plans\site.gpkg")))
    assert (address.netloc, address.path) == ("", "//server/plans/site.gpkg")
