"""Hazard levels and zoning in the GeoPackage layout of the CNIG standard for risk plans, version 1.0.1."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.land_use.zoning import LandUse, land_use
from hazmap.analysis.overlay.envelopes import nested
from hazmap.io.paths import for_gdal
from hazmap.outputs import palette
from hazmap.outputs.geopackage import write_layers
from hazmap.outputs.products import Layer, Symbol, located_frame
from hazmap.rules.land_use import FAMILIES, HAZARD_LEVELS, ZONES, family
from hazmap.text import Text, verbatim

_TYPES = {"thermal": "211", "overpressure": "212", "toxic": "213", "all": "999"}
_LEVELS = {level: f"{rank:02}" for rank, level in enumerate(reversed(HAZARD_LEVELS), start=1)}
_INTENSITIES = {"SELS": "Z2", "SEL": "Z3", "SEI": "Z4", "indirect": "Z5"}
_REGULATIONS = {"G": "06", "R": "04", "r": "03", "B": "02", "b": "02", "rec": "05"}
_NO_CODE = "projet"


def write_cnig(assessment: Assessment, folder: Path) -> None:
    """cnig/pprt_<GASPAR code>.gpkg. With no code in the study, it is a draft named pprt_projet."""
    plan, study = land_use(assessment), assessment.study
    if not plan.hazard and not plan.slow:
        return
    code = study.spec.land_use.gaspar or _NO_CODE
    prefix, path = f"pprt_{code.lower()}_", folder / "cnig" / f"pprt_{code.lower()}.gpkg"
    path.parent.mkdir()
    layers: list[Layer] = []
    for name, key, rows, column, symbols in _tables(assessment, plan):
        frame = pd.DataFrame(rows)
        shapes = frame.pop("geometry")
        frame.insert(0, key, [f"{len(layers) + 1}{rank + 1:03}" for rank in range(len(frame))])
        frame.insert(1, "codeprocedure", code)
        located = located_frame(assessment, frame, shapes)
        layers.append(Layer(prefix + name, verbatim(name), located, column=column, symbols=symbols))
    write_layers(layers, path, study.site.frame, study.site.crs, "fr", assessment.journal)
    procedure = pd.DataFrame({"codeprocedure": [code], "libelleprocedure": [study.name], "typeprocedure": ["PPRT"]})
    with for_gdal(path, writing=True) as plain:
        pyogrio.write_dataframe(procedure, plain, layer=f"{prefix}procedure", driver="GPKG")


def _tables(
    assessment: Assessment, plan: LandUse
) -> Iterator[tuple[str, str, list[dict[str, Any]], str, dict[str, Symbol]]]:
    outline = {"": Symbol(Text("outline"), None, "#333333", dashed=True)}
    whole = shapely.union_all([*plan.zoning.values(), plan.slow and plan.slow.geometry])
    rows = [{"etatprocedure": "PRESCRIT", "dateetat": date.today().isoformat(), "geometry": whole}]
    yield "perimetre_s", "idperimetre", rows, "", outline
    symbols = palette.coded_symbols(HAZARD_LEVELS, palette.HAZARD_COLOURS)
    by_code = {_LEVELS[level]: symbol for level, symbol in symbols.items()}
    for effect in FAMILIES:
        if effect in plan.hazard:
            rows = [_row(effect, level, None, area) for level, area in plan.hazard[effect].items()]
            yield f"zonealeatechnorapide_{_TYPES[effect]}_s", "idzonealea", rows, "niveaualea", by_code
        slow = [z for z in assessment.zones if z.phenomenon.kinetics == "slow" and z.phenomenon.scenario.land_use]
        regions = nested(zone for zone in slow if family(zone.effect) == effect and zone.level != "indirect")
        if regions:
            level, region = list(regions.items())[-1]
            rows = [_row(effect, None, level, region.geometry)]
            yield f"zonealeatechnolent_{_TYPES[effect]}_s", "idzonealea", rows, "", outline
    if plan.hazard:
        rows = [_row("all", level, intensity, area) for (level, intensity), area in plan.synthesis.items()]
        yield "zonealeatechnosynthese_s", "idzonealea", rows, "niveaualea", by_code
        rows = [
            {
                "codezonereglement": zone,
                "libellezonereglement": ZONES[zone].fr,
                "typereglement": _REGULATIONS[zone],
                "geometry": area,
            }
            for zone, area in plan.zoning.items()
        ]
        zones = palette.coded_symbols(ZONES, palette.ZONE_COLOURS)
        yield "zonereglementaireurba_s", "idzonereglementaire", rows, "codezonereglement", zones


def _row(effect: str, level: str | None, intensity: str | None, geometry: Any) -> dict[str, Any]:
    return {
        "typealea": _TYPES[effect],
        "niveaualea": _LEVELS.get(level or ""),
        "occurrence": None,
        "description": level and Text("Hazard: {level}", level=HAZARD_LEVELS[level]).fr,
        "intensite": _INTENSITIES.get(intensity or ""),
        "geometry": geometry,
    }
