"""A file that is cut short, or ends in zeros as a broken download does, never gives a smaller count."""

import gzip
from itertools import product

import ezdxf
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from rasterio.transform import Affine

import hazmap
from hazmap.io import osm
from tests.sites import rings

ENDINGS = ["shp", "shp dbf", "shp shx", "tab map", "tab dat", "mif", "gpkg", "kml", "osm", "dxf", "gz", "asc"]
COUNT = 1500
X, Y = np.random.default_rng(0).uniform(-100, 100, (2, COUNT))


def write(site, name):
    """The layer's role and keys."""
    path, boxes = site.folder / name, shapely.box(X, Y, X + 3, Y + 3)
    layer = gpd.GeoDataFrame({"residents": np.full(COUNT, 2.0)}, geometry=boxes, crs=site.metres).to_crs(4326)
    if path.suffix in (".tif", ".asc"):
        grid = {"width": 50, "height": 30, "count": 1, "dtype": "float32", "transform": Affine(2, 0, -50, 0, -2, 30)}
        with rasterio.open(path, "w", crs=site.metres, **grid) as raster:
            raster.write(np.full((1, 30, 50), 2, "float32"))
        return "population", {"path": name, "crs": site.metres}
    if path.suffix == ".dxf":
        drawing = ezdxf.new()
        for box in boxes:
            drawing.modelspace().add_lwpolyline(box.exterior.coords[:4], close=True)
        drawing.saveas(path)
        return "buildings", {"path": name, "crs": site.metres}
    if path.suffix == ".osm":
        corners = shapely.get_coordinates(layer.geometry)
        lines = [f'<node id="{n + 1}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in enumerate(corners)]
        for n in range(COUNT):
            nodes = "".join(f'<nd ref="{5 * n + corner}"/>' for corner in (1, 2, 3, 4, 1))
            lines.append(f'<way id="{n + 1}">{nodes}<tag k="building" v="house"/></way>')
        path.write_text('<?xml version="1.0"?><osm version="0.6">' + "\n".join(lines) + "</osm>")
    elif path.suffix == ".gz":
        path.write_bytes(gzip.compress(layer.to_json().encode()))
    else:
        layer.to_file(path, **({"driver": "KML"} if path.suffix == ".kml" else {}))
    return "buildings", name


# Zeros in a GeoTIFF with no compression cannot be told from cells where nobody lives.
@pytest.mark.parametrize(("ending", "zeros"), [*product(ENDINGS, [False, True]), ("tif", False)])
def test_a_damaged_layer_is_refused(site, monkeypatch, ending, zeros):
    monkeypatch.setattr(osm, "_READ_WHOLE", 0 if zeros else 10**9)
    role, keys = write(site, f"town.{ending.split()[0]}")
    site.source().layers[role] = keys
    whole = site.run(rings("a", "S", 200, 210, 220)).exposure.iloc[0]
    assert whole["buildings"] == COUNT or whole["residents"] == pytest.approx(2 * COUNT)
    content = (path := site.folder / f"town.{ending.split()[-1]}").read_bytes()
    kept = content[: len(content) * 8 // 10]
    path.write_bytes(kept.ljust(len(content), b"\0") if zeros else kept)
    with pytest.raises(hazmap.InputError, match="town"):
        _ = site.run(rings("a", "S", 200, 210, 220)).exposure


def test_a_stale_spatial_index_hides_no_building(site):
    site.source().layers["buildings"] = write(site, "town.shp")[1]
    layer = gpd.read_file(site.folder / "town.shp")
    layer[:100].to_file(site.folder / "old.shp", SPATIAL_INDEX="YES")
    (site.folder / "old.qix").rename(site.folder / "town.qix")
    far = layer[:1].set_geometry(layer.geometry[:1].translate(0.2))  # so that the layer is read through a window
    gpd.GeoDataFrame(pd.concat([layer, far])).to_file(site.folder / "new.shp")
    for ending in ("shp", "shx", "dbf"):
        (site.folder / f"new.{ending}").replace(site.folder / f"town.{ending}")
    assert site.run(rings("a", "S", 200, 210, 220)).exposure["buildings"][0] == COUNT
