"""Runs the states of a draft, each taking over from those before it what has not changed."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import shapely
from pyproj import CRS
from shapely.geometry import shape

from hazmap.analysis.assessment import Assessment, assess
from hazmap.analysis.memory import Memory, Recent
from hazmap.errors import InputError, located
from hazmap.io.frame import WGS84, LocalFrame
from hazmap.io.paths import signature
from hazmap.io.reader import Reader
from hazmap.journal import Journal
from hazmap.progress import Progress
from hazmap.rules.book import Rules
from hazmap.rules.substances import Substances
from hazmap.schema import parse
from hazmap.study.frequencies import Frequencies
from hazmap.study.layers import Layers
from hazmap.study.reading import StudyData, build
from hazmap.study.site import Site, load_site, no_equipment, steady_frame
from hazmap.study.spec import StudySpec
from hazmap.workbench.draft import DRAFTED_IN, State

_STAND_INS = {"scenario": [{"id": "-", "model": "-"}], "equipment": "-"}


def files_of(keys: Any) -> list[str]:
    """Every text of the keys that may be the name of a file."""
    if isinstance(keys, dict | list):
        return [name for part in (keys.values() if isinstance(keys, dict) else keys) for name in files_of(part)]
    return [keys] if isinstance(keys, str) and Path(keys).suffix[1:2].isalpha() else []


def signatures(folder: Path, keys: Any) -> dict[str, Any]:
    return {name: signature(folder, name) for name in files_of(keys)}


class Engine:
    def __init__(self, progress: Progress) -> None:
        self.progress, self.memory, self.reader = progress, Memory(), Reader()
        self._sites, self._studies, self._runs = Recent(3), Recent(6), Recent(4)
        self._files: dict[str, Any] = {}

    def stamp(self, path: Path, state: State) -> str:
        """Changes with the state, and with any file that it names."""
        return json.dumps([asdict(state), signatures(path.parent, state.keys)], default=str)

    def _fresh(self, path: Path, state: State) -> None:
        """Forgets what was read, if a file has changed."""
        files = signatures(path.parent, state.keys)
        if any(self._files.get(name, found) != found for name, found in files.items()):
            self.reader = Reader()
        self._files |= files

    def study(self, path: Path, state: State) -> StudyData:
        """Even with no scenario yet; and with no equipment, if it is known where the site is."""
        return self._studies.kept(self.stamp(path, state), lambda: self._built(path, state))

    def run(self, path: Path, state: State) -> Assessment:
        study = self.study(path, state)
        return self._runs.kept(study, lambda: assess(study, self.progress, memory=self.memory))

    def _built(self, path: Path, state: State) -> StudyData:
        self._fresh(path, state)
        keys = state.written(path.parent, DRAFTED_IN)
        layers = keys.get("layers", {})
        whole = keys | {"scenario": keys.get("scenario") or _STAND_INS["scenario"]}
        with located(path.name):
            spec = parse(StudySpec, whole | {"layers": {"equipment": _STAND_INS["equipment"]} | layers})
            spec = spec if keys.get("scenario") else spec.model_copy(update={"scenario": ()})
            if "equipment" in layers:
                return build(path, spec, load=self._site)
        if state.origin is None:
            raise InputError("the site has no position yet", "Give one, or add a file.")
        frame, rules, journal = steady_frame(*state.origin), Rules(spec.rules), Journal()
        site = Site(frame, CRS(WGS84), no_equipment(frame), _fence(state, frame), self.reader)
        spec = spec.model_copy(update={"layers": spec.layers.model_copy(update={"equipment": ()})})
        return StudyData(
            path, spec, rules, Substances(spec.substance), Frequencies(spec, rules, journal), site, [], journal
        )

    def _site(self, layers: Layers, folder: Path, crs: str | None, journal: Journal) -> Site:
        """The user's own layers are read once, whatever is laid over them."""
        own = [spec for spec in layers.equipment if not spec.edits] or layers.equipment

        def load() -> tuple[Site, Journal]:
            return load_site(layers, folder, crs, told := Journal(), self.reader), told

        site, told = self._sites.kept((self.reader, repr((own, layers.boundary, crs))), load)
        journal.merge(told)
        return site

    def around(self, study: StudyData, margin: float) -> Assessment:
        """With no phenomenon: it reads the surroundings out to `margin` metres."""
        found = Assessment(
            replace(study, spec=study.spec.model_copy(update={"risk": None})), [], [], Journal(), memory=Memory()
        )
        shapes = [study.site.boundary, *(list(study.site.equipment.geometry) or [shapely.Point(0, 0)])]
        found.extent = found.reach = tuple(shapely.total_bounds(shapes).tolist())
        west, south, east, north = found.extent
        found.window = west - margin, south - margin, east + margin, north + margin
        return found


def _fence(state: State, frame: LocalFrame) -> Any:
    drawn = [shape(feature["geometry"]) for feature in state.drawn["boundary"]]
    return shapely.union_all(frame.to_local(drawn, WGS84)) if drawn else None
