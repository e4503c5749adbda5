"""OpenStreetMap files (.osm, .pbf), and which of their objects each role takes."""

import re
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyogrio

from hazmap.errors import InputError
from hazmap.io.damage import gdal_errors, to_the_end
from hazmap.io.frame import WGS84
from hazmap.io.source import LEFT_BY_WHERE, Bounds, Features, Request, from_arrow
from hazmap.io.where import matches, names_in
from hazmap.text import Text
from hazmap.words import role_name

TANKS = ("storage_tank", "gasometer")
PLACE_KINDS = {
    "school": "school kindergarten college university childcare nursery",
    "hospital": "hospital clinic",
    "care_home": "nursing_home retirement_home social_facility",
    "fire_station": "fire_station",
    "public": "place_of_worship townhall library theatre cinema community_centre marketplace prison conference_centre "
    "events_venue bus_station ferry_terminal public_building hotel camp_site museum stadium sports_centre "
    "supermarket mall",
}
_KIND_OF = {tag: kind for kind, tags in PLACE_KINDS.items() for tag in tags.split()}
_ALL = ("multipolygons", "lines", "points")
_READ_WHOLE = 25_000_000  # bytes: a smaller file is parsed once for all roles, a larger one around the site each time
_TELLING = ("building", "man_made", "highway", "railway", "amenity", "healthcare", "tourism", "leisure", "shop")
_NO_NODES = Text("ways whose nodes are not in the file; extract it again with complete ways")
_CUT = Text("{file} lacks some nodes of these ways, which are cut short: extract it again with complete ways.")
_CONFIG = Path(__file__).with_name("osmconf.ini")


def place_kinds(tags: pd.DataFrame) -> pd.Series:
    """The kind of sensitive place that each object is; NaN for none."""
    kinds = pd.Series(np.nan, tags.index, dtype=object)
    for column in ("amenity", "healthcare", "tourism", "leisure", "shop", "building"):
        if column in tags and (found := tags[column].isin(_KIND_OF) & kinds.isna()).any():
            kinds[found] = tags[column][found].map(_KIND_OF)
    return kinds


def _is_building(tags: pd.DataFrame) -> pd.Series:
    return tags["building"].notna() & ~tags["building"].isin(["no", *TANKS]) & ~tags["man_made"].isin(TANKS)


def _is_water(tags: pd.DataFrame) -> pd.Series:
    return (
        tag(tags, "natural").isin(["water", "coastline", "bay"])
        | tag(tags, "waterway").isin(["river", "riverbank", "canal", "dock"])
        | (tags["landuse"].isin(["basin", "reservoir"]) if "landuse" in tags else False)
    )


_ROLES: dict[str, tuple[tuple[str, ...], Callable[[pd.DataFrame], pd.Series]]] = {
    "equipment": (("multipolygons", "points"), lambda tags: tags["man_made"].isin(TANKS)),
    "buildings": (("multipolygons",), _is_building),
    "roads": (("lines",), lambda tags: tags["highway"].notna() & ~tags["highway"].isin(["proposed", "abandoned"])),
    "railways": (("lines",), lambda tags: tags["railway"].isin(["rail", "light_rail", "tram", "narrow_gauge"])),
    "places": (("multipolygons", "points"), lambda tags: place_kinds(tags).notna()),
    "water": (("multipolygons", "lines"), _is_water),
}
_NARROWED = ("buildings", "roads", "railways")  # their `where` narrows the role's choice; another's replaces it


class OsmFile:
    """One file, which several roles may read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._parsed: dict[str, Future[Features]] = {}

    def read(self, request: Request) -> Features:
        if request.role not in _ROLES and not request.where:
            remedy = Text("Say which with `where`, as in where = \"name = 'Dépôt'\".")
            raise InputError(
                Text("hazmap cannot tell which OpenStreetMap objects are the {role}", role=role_name(request.role)),
                remedy,
            )
        layers, belongs = _ROLES.get(request.role, (_ALL, None))
        if request.where and request.role not in _NARROWED:
            layers, belongs = _ALL, None

        account = request.account

        def chosen(features: Features) -> Features:
            features = features.take(belongs(features.attributes).to_numpy()) if belongs else features
            account.found["feature"] += len(features.geometries)
            if request.where:
                kept = matches(_with_tags(features.attributes, request.where), request.where)
                account.set_aside((~kept).sum(), LEFT_BY_WHERE)
                features = features.take(kept)
            return features

        pyogrio.set_gdal_config_options({"OGR_GEOMETRY_ACCEPT_UNCLOSED_RING": True})  # closed and repaired later
        with gdal_errors():
            if self.path.stat().st_size <= _READ_WHOLE:
                parts = [chosen(self._whole(layer)) for layer in layers]
            else:
                parts = [chosen(batch) for layer in layers for batch in self._batches(layer, request.box(WGS84))]
        attributes = pd.concat([part.attributes for part in parts], ignore_index=True)
        way = attributes.get("osm_way_id", attributes["osm_id"])
        attributes = attributes.assign(id=attributes["osm_id"].fillna(way)).drop(
            columns=["osm_id", "osm_way_id"], errors="ignore"
        )
        shapes = np.concatenate([part.geometries for part in parts])
        if belongs and request.role != "water" and len(broken := self._broken):
            broken = broken[belongs(broken).to_numpy()]
            lost = broken["id"][~broken["id"].isin(attributes["id"])]
            account.found["feature"] += len(lost)
            account.set_aside(len(lost), _NO_NODES, lost, code="osm-nodes-missing")
            if len(cut := broken["id"][broken["id"].isin(attributes["id"])]):
                account.warn("osm-nodes-missing", _CUT.format(file=account.file), *cut)
        return Features(attributes.set_axis(attributes.index + 1), shapes, WGS84, origin="osm")

    @cached_property
    def _broken(self) -> pd.DataFrame:
        """The id and the tags of each way of an XML file that lacks some of its nodes. GDAL says nothing of them."""
        nodes, ways = set(), []
        if self._options["USE_CUSTOM_INDEXING"] == "NO":
            with suppress(ElementTree.ParseError):  # GDAL has refused a damaged file already
                for _, element in ElementTree.iterparse(self.path):
                    if element.tag == "node":
                        nodes.add(element.get("id"))
                    elif element.tag == "way" and (lacking := {n.get("ref") for n in element.iter("nd")} - nodes):
                        tags = {tag.get("k"): tag.get("v") for tag in element.iter("tag") if tag.get("k") in _TELLING}
                        ways.append((lacking, tags | {"id": element.get("id")}))
                    if element.tag in ("node", "way", "relation"):
                        element.clear()
        return pd.DataFrame(
            [tags for lacking, tags in ways if lacking - nodes], columns=["id", *_TELLING], dtype=object
        )

    def _whole(self, layer: str) -> Features:
        if not self._parsed:
            with ThreadPoolExecutor(2) as pool:  # GDAL goes through the whole file for each layer
                self._parsed = {name: pool.submit(self._parse, name) for name in _ALL}
        return self._parsed[layer].result()

    def _parse(self, layer: str) -> Features:
        with to_the_end():
            table = pyogrio.read_arrow(self.path, layer=layer, **self._options)[1]
        return Features(*from_arrow(table, "wkb_geometry"), WGS84)

    def _batches(self, layer: str, box: Bounds | None) -> Any:
        import pyarrow as pa

        opened = pyogrio.open_arrow(self.path, layer=layer, bbox=box, use_pyarrow=True, **self._options)
        with to_the_end(), opened as (_, reader):
            yield Features(*from_arrow(reader.schema.empty_table(), "wkb_geometry"), WGS84)
            for batch in reader:
                yield Features(*from_arrow(pa.Table.from_batches([batch]), "wkb_geometry"), WGS84)

    @property
    def _options(self) -> dict[str, str]:
        """A file saved from an editor has negative ids in any order, which GDAL's own index drops."""
        with self.path.open("rb") as stream:
            packed = b"OSMHeader" in stream.read(32)
        return {"CONFIG_FILE": str(_CONFIG), "USE_CUSTOM_INDEXING": "YES" if packed else "NO"}


def _with_tags(attributes: pd.DataFrame, where: str) -> pd.DataFrame:
    """With a column for any other tag that the condition names."""
    others = {name: tag(attributes, name) for name in names_in(where) if name.lower() not in attributes}
    way = attributes.get("osm_way_id", attributes["osm_id"])
    return attributes.assign(**others | {"id": attributes["osm_id"].fillna(way)})


def tag(attributes: pd.DataFrame, key: str) -> pd.Series:
    """A tag that has no column of its own."""
    tags = attributes["other_tags"].dropna()
    return tags.str.extract(f'"{re.escape(key)}"=>"([^"]*)"', expand=False).reindex(attributes.index)
