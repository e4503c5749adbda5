"""poi.pdf: a page for each chosen phenomenon, for the on-site emergency plan."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import matplotlib
import pandas as pd
import shapely
from matplotlib.figure import Figure

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.overlay.intensity import worst_levels
from hazmap.errors import InputError
from hazmap.io.source import Bounds
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.outputs.paper.atlas import legend
from hazmap.outputs.paper.canvas import MM, STYLE, Canvas
from hazmap.outputs.paper.document import Document
from hazmap.outputs.paper.sheets import draw_phenomenon, methods_of
from hazmap.outputs.topics.domino import LABELS, conflicts
from hazmap.outputs.vocabulary import COLUMNS, KINDS, zone_name
from hazmap.physics import foam
from hazmap.rules.effects import EFFECTS, KINETICS, LEVELS
from hazmap.text import Text, joined, number, upward

NOT_REACHED = Text("not reached")
_ON_SITE = ("control_room", "fire_station", "assembly_point")
_MOST_NEIGHBOURS = 6


def largest(assessment: Assessment) -> list[Phenomenon]:
    """Of each scenario."""
    ordered = sorted(assessment.as_stated, key=lambda p: max((zone.distance_m for zone in p.zones), default=0))
    found = {phenomenon.scenario.id: phenomenon for phenomenon in ordered}
    return [found[name] for name in dict.fromkeys(p.scenario.id for p in assessment.as_stated)]


def chosen(assessment: Assessment) -> list[Phenomenon]:
    found = []
    for pattern in assessment.study.spec.poi.phenomena:
        matches = [p for p in assessment.as_stated if fnmatchcase(f"{p.scenario.id}/{p.equipment.id}", pattern)]
        if not matches:
            raise InputError(
                Text("no phenomenon matches {pattern!r}", pattern=pattern),
                'Write as in "fire/T1" or "fire/*".',
                assessment.study.path,
                "poi",
            )
        found += matches
    return list(dict.fromkeys(found)) or largest(assessment)


def inset(
    document: Document, assessment: Assessment, bounds: Bounds, draw: Callable[[Canvas], None], height: float = 125
) -> None:
    """A map across the page, at a true scale, with its legend."""
    with matplotlib.rc_context(STYLE):
        figure = Figure((178 * MM, height * MM))
        canvas = Canvas(figure, (5, 8, 120, height - 9), assessment, bounds)
        draw(canvas)
        legend(canvas, loc="upper left", bbox_to_anchor=(0.705, 1))
        caption = joined(" | ", [f"1:{number(canvas.scale, document.language, 0)}", *assessment.journal.credits])
        figure.text(0.03, 0.005, caption(document.language), size=6)
        document.picture(figure, 17.8)


def write_poi(assessment: Assessment, folder: Path) -> None:
    document = Document(f"{assessment.study.name} | POI", assessment.study.language)
    for phenomenon in chosen(assessment):
        document.heading(phenomenon.model.title + f" – {phenomenon.label}")
        west, south, east, north = shapely.total_bounds(
            [phenomenon.equipment.geometry.buffer(40), *(z.geometry for z in phenomenon.zones)]
        )
        inset(document, assessment, (west, south, east, north), partial(draw_phenomenon, phenomenon))
        if assessment.one_wind:
            document.text(assessment.one_wind)
        rows = [
            (
                EFFECTS[z.effect].label,
                zone_name(z.level, z.threshold, z.unit, document.language, z.exposure_s),
                *(upward(d) if z.region else NOT_REACHED for d in (z.distance_m, z.edge_distance_m)),
            )
            for z in phenomenon.zones
        ]
        document.rows([COLUMNS[key] for key in ("effect", "level", "distance_m", "edge_distance_m")], rows)
        document.bullets([*_times(phenomenon), *_foam(phenomenon, assessment), *phenomenon.journal.lines("warning")])
        _neighbours(document, phenomenon, assessment)
        _places(document, phenomenon, assessment)
        document.add("break")
    document.save(folder / "poi.pdf")


def _times(phenomenon: Phenomenon) -> list[Text]:
    lines = [COLUMNS["kinetics"] + Text(": ") + KINETICS[phenomenon.kinetics] + ". " + methods_of([phenomenon])]
    if times := phenomenon.numbers("time_to_boilover_s"):
        lines.append(Text("Boil-over from {h} h after the fire starts.", h=min(times) // 360 / 10))
    if times := phenomenon.numbers("fire_duration_s"):
        lines.append(Text("Left alone, the fire lasts {h} h.", h=upward(max(times) / 360) / 10))
    elif phenomenon.numbers("pool_area_m2"):
        lines.append(Text("The fire's duration is unknown: no inventory is given."))
    return lines


def _foam(phenomenon: Phenomenon, assessment: Assessment) -> list[Text]:
    if not (areas := phenomenon.numbers("pool_area_m2")):
        return []
    keys = assessment.study.spec.poi
    if keys.application_l_m2_min and keys.application_s:
        needs = foam.by_rate(
            max(areas), keys.application_l_m2_min, keys.application_s / 60, keys.expansion, keys.dosage_pct / 100
        )
        basis = Text("{r} L/m²/min for {t} min", r=keys.application_l_m2_min, t=keys.application_s / 60)
    else:
        needs = foam.by_depth(max(areas), keys.foam_depth_m, keys.expansion, keys.dosage_pct / 100)
        basis = Text("one blanket {d} m deep, with no losses", d=keys.foam_depth_m)
    text = Text(
        "Foam on {area} m² ({basis}; expansion {x}, dosage {p} %): {foam} m³ of foam, from {concentrate} m³ of "
        "concentrate and {water} m³ of water. Cooling water is not included."
    )
    return [text.format(area=max(areas), basis=basis, x=keys.expansion, p=keys.dosage_pct, **vars(needs))]


def _neighbours(document: Document, phenomenon: Phenomenon, assessment: Assessment) -> None:
    frame = conflicts(assessment).frame
    frame = frame[(frame["scenario"] == phenomenon.scenario.id) & (frame["source"] == phenomenon.equipment.id)]
    frame = frame.sort_values(
        ["engulfed", "time_to_failure_s", "spacing_m"], ascending=[False, True, True]
    ).drop_duplicates("target")
    if frame.empty:
        return
    hot = (frame["effect"] == "thermal").any()
    document.heading(Text("Neighbours to cool, the most urgent first") if hot else Text("Neighbours at risk"), 2)
    rows = [
        (
            r.target_name,
            float("nan")
            if pd.isna(r.intensity)
            else "≥ " * (not r.exact) + f"{number(r.intensity, document.language)} {r.unit}",
            bool(r.engulfed),
            r.time_to_failure_s // 6 / 10,
        )
        for r in frame.head(_MOST_NEIGHBOURS).itertuples()
    ]
    document.rows([LABELS["target"], COLUMNS["intensity"], LABELS["engulfed"], Text("Fails in (min)")], rows)
    if len(frame) > _MOST_NEIGHBOURS:
        document.text(Text("Then: ") + ", ".join(frame["target_name"].iloc[_MOST_NEIGHBOURS:]))


def _places(document: Document, phenomenon: Phenomenon, assessment: Assessment) -> None:
    if (places := assessment.surroundings.places) is None:
        return
    places = places[
        places["kind"].isin(_ON_SITE) | shapely.intersects(assessment.study.site.boundary, places.geometry.to_numpy())
    ]
    regions = {(z.level, z.effect): z.region for level in LEVELS for z in phenomenon.zones if z.level == level}
    levels = worst_levels(
        {f"{level} ({EFFECTS[effect].label(document.language)})": r for (level, effect), r in regions.items()},
        places.geometry.to_numpy(),
    )
    rows = [
        (name, KINDS[kind], level or Text("outside the zones"))
        for name, kind, level in zip(places["name"], places["kind"], levels, strict=True)
    ]
    document.rows([COLUMNS["place"], COLUMNS["kind"], COLUMNS["level"]], rows)
