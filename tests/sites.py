"""Small invented sites, laid out in metres around a point."""

import json

import geopandas as gpd
import shapely

import hazmap


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {toml(part)}" for key, part in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list | tuple) else json.dumps(value)


def rings(name, equipment, sels, sel, sei, effect="overpressure", **keys):
    return {
        "id": name,
        "model": "distances",
        "equipment": equipment,
        "effect": effect,
        "sels_m": sels,
        "sel_m": sel,
        "sei_m": sei,
        **keys,
    }


def tank(x, y, radius=10):
    return shapely.Point(x, y).buffer(radius, quad_segs=32)


class InventedSite:
    def __init__(self, folder, lon=2.0, lat=47.0):
        self.folder, self.lon, self.lat, self.layers = folder, lon, lat, {}
        self.metres = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"

    def layer(self, role, shapes, crs=4326, **columns):
        self.layers[role] = f"{role}.gpkg"
        gpd.GeoDataFrame(columns, geometry=list(shapes), crs=self.metres).to_crs(crs).to_file(
            self.folder / f"{role}.gpkg"
        )
        return self

    def source(self):
        return self.layer("equipment", [shapely.Point(0, 0)], id=["S"])

    def lon_lat(self, x, y):
        point = gpd.GeoSeries([shapely.Point(x, y)], crs=self.metres).to_crs(4326)[0]
        return point.x, point.y

    def write(self, *scenarios, file="study.toml", **keys):
        keys = {"language": "en", "layers": self.layers, "scenario": scenarios} | keys
        (self.folder / file).write_text(
            "".join(f"{key} = {toml(value)}\n" for key, value in keys.items()), encoding="utf-8"
        )
        return self.folder / file

    def run(self, *scenarios, **keys):
        return hazmap.load(self.write(*scenarios, **keys)).run()
