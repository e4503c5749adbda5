"""Builds the folium page, with every script inside it.

folium passes names through HTML, JavaScript and Jinja without escaping them. So no user text goes through it: all of
it travels as JSON in raw elements, and the scripts show it with `textContent`.
"""

import base64
import html
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, MacroElement
from xstatic.pkg import jquery, leaflet

from hazmap.analysis.assessment import Assessment
from hazmap.io.frame import LocalFrame
from hazmap.outputs.products import Addon, topics
from hazmap.outputs.web.background import background
from hazmap.outputs.web.encoding import projection, script_json
from hazmap.text import UNDER_ONE, Language, Text, say
from hazmap.version import __version__
from hazmap.zones.contour import Bounds

ASSETS = Path(__file__).with_name("assets")
_BASE_SCRIPTS = ("shapes.js", "dom.js", "panel.js", "finder.js", "background.js")

WORDS = {
    "more": Text("Analyses"),
    "overlays": Text("Also show"),
    "warnings": Text("Warnings"),
    "assumptions": Text("Assumptions"),
    "simplified": Text("Simplified on this map only:"),
    "buildings": Text("Buildings"),
    "roads": Text("Roads and railways"),
    "underOne": UNDER_ONE,
    "zoomIn": Text("Zoom in"),
    "zoomOut": Text("Zoom out"),
    "online": Text("online"),
    "panel": Text("Hide or show the panel"),
    "find": Text("Find a parcel, place or street…"),
    "notFound": Text("Nothing has this name on the map."),
    "street": Text("street"),
    "water": Text("Water"),
    "hint": Text("Click anywhere to see what reaches that spot."),
}


class _Raw(Element):
    """Text that goes into the page as it is, and not through Jinja."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _AfterMap(MacroElement):
    """A script that runs once the map exists."""

    def __init__(self, script: str) -> None:
        super().__init__()
        self.script = script

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        self.get_root().script.add_child(_Raw(self.script), name=self.get_name())  # type: ignore[attr-defined]


def page(
    title: str,
    language: Language,
    frame: LocalFrame,
    extent: Bounds,
    addons: Iterable[Addon],
    details: Mapping[str, Any] | None = None,
) -> folium.Map:
    """A map of the local frame, opened on `extent`.

    `details` may give note, warnings, assumptions, credits, and what `background` returns.
    """
    chart = folium.Map(
        (frame.lat, frame.lon), tiles=None, zoom_start=15, max_zoom=21, zoom_snap=0.25, zoom_control=False
    )
    chart.default_js, chart.default_css = [], []
    root: Any = chart.get_root()
    root.title = html.escape(title)
    root.header.add_child(_Raw(_libraries()), name="hazmap")
    data = {
        "title": title,
        "language": language,
        "made": f"hazmap {__version__}, {say(date.today(), language)}",
        "words": WORDS,
        "extent": extent,
        "projection": projection(frame, extent),
        **(details or {}),
    }
    scripts = [f"window.hazmap = {{ map: {chart.get_name()}, data: {script_json(data, language)} }};"]
    scripts += [_call(name, "hazmap.data") for name in _BASE_SCRIPTS]
    scripts += [_call(addon.script, script_json(addon.data, language)) for addon in addons]
    chart.add_child(_AfterMap("\n".join([*scripts, "hazmap.start();"])))
    return chart


def study_map(assessment: Assessment) -> folium.Map:
    addons: Sequence[Addon] = [addon for topic in topics() for addon in topic.addons(assessment)]
    study, journal = assessment.study, assessment.journal
    details = background(assessment) | {
        "note": f"{study.spec.note} {say(assessment.one_wind or '', study.language)}".strip(),
        "warnings": journal.lines("warning", most=5),
        "assumptions": journal.lines("assumption", most=5),
        "credits": list(journal.credits),
    }
    return page(study.name, study.language, study.site.frame, assessment.extent, addons, details)


def _call(script: str, data: str) -> str:
    return f'(function (hazmap, data) {{\n"use strict";\n{_read(ASSETS / script)}}})(hazmap, {data});'


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _libraries() -> str:
    folder = Path(leaflet.BASE_DIR)

    def inline(match: re.Match[str]) -> str:
        return f"url(data:image/png;base64,{base64.b64encode((folder / match[1]).read_bytes()).decode()})"

    css = re.sub(r"url\((images/[\w-]+\.png)\)", inline, _read(folder / "leaflet.css"))
    css += "".join(_read(path) for path in sorted(ASSETS.glob("*.css")))
    scripts = [_read(Path(jquery.BASE_DIR) / "jquery.min.js"), _read(folder / "leaflet.js")]
    code = "".join(f"<script>{re.sub(r'//# sourceMappingURL=.*', '', script)}</script>" for script in scripts)
    return f'<link rel="icon" href="data:,"><style>{css}</style>{code}'
