"""The results of many sites together: envelopes, a ranking, and domino effects from one site to another."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.envelopes import envelopes, nested
from hazmap.analysis.exposure import exposure
from hazmap.outputs.folder import HIDDEN, deliver
from hazmap.outputs.products import Table
from hazmap.outputs.spreadsheets import write_csv
from hazmap.text import Text

_SUMMARY = Path(HIDDEN) / "site.json"
_LEVELS = ("SELS", "SEL", "SEI")


def summarise(assessment: Assessment, folder: Path) -> Path:
    """What the merge needs of one site, in WGS 84. Its domino zones are its SELS zones of heat and blast."""
    study, regions = assessment.study, nested(assessment.zones)

    def located(rows: list[dict[str, Any]], shapes: list[Any]) -> list[dict[str, Any]]:
        degrees = shapely.to_wkb(study.site.frame.from_local(shapes, "EPSG:4326"), hex=True)
        return [
            {"site": study.name, "folder": folder.name, **row, "geometry": shape}
            for row, shape in zip(rows, degrees, strict=True)
        ]

    people = exposure(assessment, [regions.get(level) for level in _LEVELS])["people"]
    found, strong = (
        envelopes(assessment),
        [z for z in assessment.zones if z.level == "SELS" and z.region and z.effect != "toxic" and z.threshold],
    )
    content = {
        "ranking": {"site": study.name, "warnings": len(assessment.journal.lines("warning"))}
        | {f"people_{level.lower()}": n for level, n in zip(_LEVELS, people, strict=True)},
        "envelopes": located(
            [{"effect": e.effect, "level": e.level, "kinetics": e.kinetics} for e in found],
            [e.region.geometry for e in found],
        ),
        "zones": located(
            [
                {"scenario": z.phenomenon.scenario.id, "source": z.phenomenon.equipment.id, "effect": z.effect}
                for z in strong
            ],
            [z.geometry for z in strong],
        ),
        "equipment": located(
            [{"target": item.id} for item in study.equipment], [item.geometry for item in study.equipment]
        ),
    }
    (folder / _SUMMARY).write_text(json.dumps(content), encoding="utf-8")
    return folder / _SUMMARY


def merge(sites: Sequence[tuple[str, Path, str]], folder: Path) -> None:
    """From each site's study, folder and error. A site that failed, or whose people are unknown, comes first."""
    summaries = {
        place: json.loads((place / _SUMMARY).read_text(encoding="utf-8")) for _, place, error in sites if not error
    }

    def layer(name: str, *columns: str) -> gpd.GeoDataFrame:
        frame = pd.DataFrame(
            [row for summary in summaries.values() for row in summary[name]],
            columns=["site", "folder", *columns, "geometry"],
        )
        return gpd.GeoDataFrame(frame, geometry=shapely.from_wkb(frame["geometry"].to_numpy(object)), crs=4326)

    rows = [
        {"study": study, "folder": place.name, "error": error} | summaries.get(place, {}).get("ranking", {})
        for study, place, error in sites
    ]
    counts = [f"people_{level.lower()}" for level in reversed(_LEVELS)]
    ranking = pd.DataFrame(rows, columns=["site", *counts, "warnings", "error", "folder", "study"])
    ranking = ranking.sort_values(counts, ascending=False, na_position="first", kind="stable")
    reached = layer("equipment", "target").sjoin(
        layer("zones", "scenario", "source", "effect"), lsuffix="target", rsuffix="source"
    )
    reached = reached[reached["folder_target"] != reached["folder_source"]]
    reached = reached[["site_source", "scenario", "source", "effect", "site_target", "target", "geometry"]]
    with deliver(folder) as delivery:
        layer("envelopes", "effect", "level", "kinetics").to_file(delivery.path / "region.gpkg", layer="envelopes")
        reached.to_file(delivery.path / "region.gpkg", layer="domino", index=False)
        for name, frame in (("ranking", ranking), ("domino", pd.DataFrame(reached.drop(columns="geometry")))):
            write_csv(Table(name, Text(name, name), frame), delivery.path / f"{name}.csv", "en")
