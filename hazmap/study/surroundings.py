"""What stands around the site, read only as far as it is needed."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError, Problems
from hazmap.io.reader import Located, localise
from hazmap.io.source import Bounds, Request
from hazmap.journal import Journal
from hazmap.study import places
from hazmap.study.joins import joined, load_table
from hazmap.study.layers import Layers, LayerSpec
from hazmap.study.roles import ROLES, Columns
from hazmap.study.site import Site
from hazmap.text import Text, fold

_SHAPES = ("points", "lines", "polygons")
_SAME_TRACK_M = 10.0
_AREAS = {"per_km2": 1e6, "per_ha": 1e4}
_IMPLIED = {"places": "buildings", "railways": "roads"}  # an OpenStreetMap file given for one role holds the other too


@dataclass
class Surroundings:
    """Layers in the local frame, None where the study has none. Each has `id`, `name` and its role's keys."""

    buildings: gpd.GeoDataFrame | None = None
    roads: gpd.GeoDataFrame | None = None
    railways: gpd.GeoDataFrame | None = None
    population: gpd.GeoDataFrame | None = None
    places: gpd.GeoDataFrame | None = None
    parcels: gpd.GeoDataFrame | None = None
    districts: gpd.GeoDataFrame | None = None
    land: gpd.GeoDataFrame | None = None
    coverage: dict[str, BaseGeometry] = field(default_factory=dict)
    """Where buildings, roads and population have data."""


def load_surroundings(
    layers: Layers, folder: Path, site: Site, window: Bounds, journal: Journal, reach: Bounds | None = None
) -> Surroundings:
    """`reach` is the part of the window in which people are counted."""
    around, problems = Surroundings(), Problems()
    for role in sorted(ROLES, key=lambda role: role == "buildings"):
        with problems.collect():
            ground = _for_buildings(around, window, reach) if role == "buildings" else window
            if found := load_role(role, layers, folder, site, ground, journal):
                setattr(around, role, found[0])
                if role in ("buildings", "roads", "population"):
                    around.coverage[role] = found[1]
    problems.raise_if_any()
    if around.buildings is not None:
        around.buildings = _without_equipment(around.buildings, site)
    return around


def load_role(
    role: str, layers: Layers, folder: Path, site: Site, window: Bounds, journal: Journal
) -> tuple[gpd.GeoDataFrame, BaseGeometry] | None:
    """All the layers of one role as one, and where they have data; None if the study has none."""
    specs, problems = getattr(layers, role), Problems()
    others = getattr(layers, _IMPLIED[role]) if role in _IMPLIED and not any(s.replaces_osm for s in specs) else ()
    parts: dict[bool, list[tuple[pd.DataFrame, BaseGeometry]]] = {False: [], True: []}
    named = {_file(spec, folder) for spec in specs}
    for spec, implied in [(spec, False) for spec in specs] + [(spec, True) for spec in others]:
        if implied and _file(spec, folder) in named:  # a file that the role names gives only what is asked of it
            continue
        named.add(_file(spec, folder))
        with problems.collect():
            if part := _read(spec, role, implied, folder, site, window, journal):
                parts[implied].append(part)
    problems.raise_if_any()
    tables = [pd.concat([table for table, _ in found], ignore_index=True) for found in parts.values() if found]
    if not tables:
        return None
    if len(tables) == 2:
        tables = [places.added_to(tables[0], tables[1], journal) if role == "places" else _other_tracks(*tables)]
    coverage = shapely.union_all([covered for found in parts.values() for _, covered in found])
    return gpd.GeoDataFrame(tables[0], crs=site.frame.crs), coverage


def _file(spec: LayerSpec, folder: Path) -> str:
    return os.path.normpath(folder / spec.path.replace("\\", "/")).casefold()


def _for_buildings(around: Surroundings, window: Bounds, reach: Bounds | None) -> Bounds:
    """The window, widened to take in whole the cells and the places whose people are shared among buildings."""
    shapes = [shapely.box(*window)]
    if (cells := around.population) is not None:
        shapes += list(cells.geometry[cells["spread"] == "buildings"])
    if reach and (found := around.places) is not None:
        shapes += list(found.geometry[found.intersects(shapely.box(*reach))])
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    return west, south, east, north


def _other_tracks(own: pd.DataFrame, mapped: pd.DataFrame) -> pd.DataFrame:
    """The study's railways, and OpenStreetMap's where they do not run along one of those."""
    drawn = shapely.union_all(shapely.buffer(own["geometry"].to_numpy(), _SAME_TRACK_M))
    rest = shapely.difference(mapped["geometry"].to_numpy(), drawn)
    crossing = shapely.length(mapped["geometry"].to_numpy()) - shapely.length(rest) < 4 * _SAME_TRACK_M
    rest = np.where(crossing & ~shapely.is_empty(rest), mapped["geometry"].to_numpy(), rest)
    return pd.concat([own, mapped.assign(geometry=rest)[~shapely.is_empty(rest)]], ignore_index=True)


def _read(
    spec: LayerSpec, name: str, implied: bool, folder: Path, site: Site, window: Bounds, journal: Journal
) -> tuple[pd.DataFrame, BaseGeometry] | None:
    role = ROLES[name]
    wanted = frozenset(word for key, others in role.keys.items() for word in (key, *others.split()))
    asked = Request(name, hints=tuple(role.hints.split()), columns=wanted, aliases=role.keys, frame=site.frame)
    spec = LayerSpec(path=spec.path) if implied else spec
    with spec.opened(folder, asked) as (path, request):
        if implied and not site.reader.is_osm(path):
            return None
        if role.windowed or site.reader.is_osm(path):
            request = request.around(window)
        features = site.reader.read(path, request, journal)
        if implied and features.bounds is None:
            return None
        found = localise(features, site.frame, request, path.name, journal)
        table = _converted(_of_dimension(found, name, path.name, journal), name, spec, folder, journal)
        if name == "population":
            table = _counted(table, found, spec, path, journal)
        if name == "places":
            table = places.distinct(table) if found.origin == "osm" else places.as_drawn(table)
        _credit(found, spec, journal)
        return table, found.coverage


def _of_dimension(found: Located, role: str, layer: str, journal: Journal) -> Located:
    dimensions = ROLES[role].dimensions
    right = np.isin(shapely.get_dimensions(found.geometries), dimensions)
    shapes = " or ".join(_SHAPES[dimension] for dimension in dimensions)
    if len(right) and not right.any():
        raise InputError(f"the {role} must be {shapes}", "Check that it is the right layer.")
    if not right.all():
        text = Text(
            "{n} features of {layer} have the wrong kind of geometry, and are not counted.",
            "{n} objets de {layer} n'ont pas le bon type de géométrie, et ne sont pas comptés.",
        )
        journal.warn("geometry-dropped", text.format(n=int((~right).sum()), layer=layer))
    return Located(found.attributes[right], found.geometries[right], found.origin, found.coverage)


def _converted(found: Located, name: str, spec: LayerSpec, folder: Path, journal: Journal) -> pd.DataFrame:
    role, table = ROLES[name], found.attributes
    columns = Columns(table, role.keys, {} if spec.attributes else spec.columns, found.origin == "osm")
    if spec.attributes:
        rows = load_table(spec.attributes, folder, journal, role.keys | spec.aliases)
        table = joined(table.assign(id=columns.text("id")), rows, partial=role.windowed)
        if unmatched := len(set(rows["id"]) - set(table["id"])):
            text = Text(
                "{n} rows of {file} match no feature around the site.",
                "{n} lignes de {file} ne correspondent à aucun objet autour du site.",
            )
            journal.warn("rows-unmatched", text.format(n=unmatched, file=spec.attributes.path))
        columns = Columns(table, role.keys, spec.columns, columns.osm)
    ids = columns.text("id")
    common = pd.DataFrame({"id": ids.where(ids != "", table.index.astype("str")), "name": columns.text("name")})
    return common.assign(**dict(role.convert(columns).items()), geometry=found.geometries)


def _counted(table: pd.DataFrame, found: Located, spec: LayerSpec, path: Path, journal: Journal) -> pd.DataFrame:
    """People in each cell, from a count or a density."""
    area = shapely.area(table["geometry"].to_numpy())
    if spec.values is None and {"density", "densite", "pd"} & set(fold(path.stem).split("_")):
        raise InputError("its name suggests a density", 'Say what it holds: values = "count", "per_km2" or "per_ha".')
    if spec.values in _AREAS:
        if (area == 0).any():
            raise InputError("a point cannot hold a density", 'Give polygons, or values = "count".')
        table["people"] *= area / _AREAS[spec.values]
    if unknown := int(table["people"].isna().sum()):
        text = Text(
            "{n} cells of {layer} around the site have no value: nobody is counted there.",
            "{n} mailles de {layer} autour du site sont sans valeur : personne n'y est compté.",
        )
        journal.warn("population-unknown", text.format(n=unknown, layer=path.name))
    if found.origin == "raster" and spec.values is None:
        text = Text(
            "{layer} holds people per cell, not a density.", "{layer} donne des personnes par maille, non une densité."
        )
        journal.assume("raster-counts", text.format(layer=path.name))
    return table.dropna(subset="people").assign(spread=spec.spread)


def _without_equipment(buildings: gpd.GeoDataFrame, site: Site) -> gpd.GeoDataFrame:
    """A tank is no building, though cadastres draw it as one."""
    vessels = site.equipment.geometry[site.equipment["kind"].isin(["tank", "sphere", "vessel", "other"])].to_numpy()
    shapes = buildings.geometry.to_numpy()
    vessel, building = shapely.STRtree(shapes).query(vessels, predicate="intersects")
    shared = shapely.area(shapely.intersection(vessels[vessel], shapes[building]))
    same = shared > 0.5 * np.maximum(shapely.area(vessels[vessel]), shapely.area(shapes[building]))
    return buildings.drop(index=building[same]).reset_index(drop=True)


def _credit(found: Located, spec: LayerSpec, journal: Journal) -> None:
    headings = {fold(str(heading)) for heading in found.attributes.columns}
    if spec.credit:
        journal.credit(spec.credit)
    elif headings & {"usage1", "usage_1", "cleabs", "pos_sol"} or {"nature", "toponyme"} <= headings:
        journal.credit("IGN BD TOPO, Licence Ouverte")
    elif "ind" in headings:
        journal.credit("Insee Filosofi, Licence Ouverte")
