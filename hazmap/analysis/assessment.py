"""A study with its zones computed: what every analysis starts from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from hazmap.analysis.cache import Cache, digest, from_region, to_region
from hazmap.errors import InputError, Problems, located
from hazmap.journal import Journal
from hazmap.marks import Mark, weakest
from hazmap.models.phenomenon import Phenomenon, Zone
from hazmap.models.plan import plan
from hazmap.models.runner import compute, draw_region
from hazmap.progress import Progress, silent, tracked
from hazmap.rules.book import Rule
from hazmap.schema import Schema
from hazmap.study.loaded import Study
from hazmap.study.surroundings import Surroundings, load_surroundings
from hazmap.study.workbook import is_workbook
from hazmap.text import Text
from hazmap.zones.contour import Bounds
from hazmap.zones.region import Region

T = TypeVar("T")
S = TypeVar("S", bound=Schema)

_LEAST_MARGIN = 500.0  # m of surroundings beyond the zones, for the maps' background and the roads out


@dataclass(eq=False)
class Assessment:
    """`phenomena` are by the retained methods; `alternatives` by those that are only compared, and feed nothing."""

    study: Study
    phenomena: list[Phenomenon]
    alternatives: list[Phenomenon]
    journal: Journal
    progress: Progress = silent
    cache: Cache = field(default_factory=Cache)
    memo: dict[Callable[..., Any], Any] = field(default_factory=dict)

    @cached_property
    def zones(self) -> list[Zone]:
        return [zone for phenomenon in self.phenomena for zone in phenomenon.zones]

    def kept(self, phenomenon: Phenomenon, what: object, work: Callable[[], Any]) -> Any:
        """The result of some work on one phenomenon, from the cache if neither it nor the site has changed.

        `what` names the work, with anything else that it depends on.
        """
        if self.cache.path is None or not all(hazard.field.exact for hazard in phenomenon.hazards):
            return work()  # given contours cost nothing, and may come from a file
        return self.cache.get(
            digest(self._site_key, phenomenon.scenario, phenomenon.equipment.id, phenomenon.method, what), work
        )

    @cached_property
    def _site_key(self) -> str:
        study = self.study
        equipment = [(item.id, item.geometry.wkb_hex, item.attributes) for item in study.equipment]
        return digest(
            study.spec.model_dump(exclude={"scenario"}), equipment, study.site.frame.lon, study.site.frame.lat
        )

    @cached_property
    def surroundings_key(self) -> str:
        """Changes with any file that was read and any key of the study, but for its scenarios."""
        _ = self.surroundings
        files = [
            value for path, value in self.journal.checksums.items() if path != self.study.path or is_workbook(path)
        ]
        return digest(files, self.window, self._site_key)

    def rule(self, rule: Rule[S]) -> S:
        """A rule's values. Asking for them cites the rule, for it is about to decide a result."""
        self.journal.cite(self.study.rules[rule].source)
        return self.study.rules[rule].values

    def mark(self, *rules: Rule[Any]) -> Mark:
        """Of a result that rests on these rules."""
        return weakest(self.study.rules[rule].source.mark for rule in rules)

    @cached_property
    def extent(self) -> Bounds:
        """Of the boundary, the sources and their zones."""
        shapes = [phenomenon.equipment.geometry for phenomenon in self.phenomena] + [self.study.site.boundary]
        west, south, east, north = shapely.total_bounds(shapes + [zone.geometry for zone in self.zones])
        return float(west), float(south), float(east), float(north)

    @cached_property
    def window(self) -> Bounds:
        """The ground whose layers are read: the extent, with a margin of half its size."""
        west, south, east, north = self.extent
        margin = max(_LEAST_MARGIN, (east - west) / 2, (north - south) / 2)
        steps = np.array([west - margin, south - margin, east + margin, north + margin]) / _LEAST_MARGIN
        west, south, east, north = (np.concatenate([np.floor(steps[:2]), np.ceil(steps[2:])]) * _LEAST_MARGIN).tolist()
        return west, south, east, north

    @cached_property
    def surroundings(self) -> Surroundings:
        self.progress("Reading the surroundings", 0, 1)
        study = self.study
        with located(study.path):
            return load_surroundings(study.spec.layers, study.folder, study.site, self.window, self.journal)


def once(analysis: Callable[[Assessment], T]) -> Callable[[Assessment], T]:
    """Makes an analysis run once for each assessment, however many outputs ask for it."""

    @wraps(analysis)
    def kept(assessment: Assessment) -> T:
        if analysis not in assessment.memo:
            assessment.memo[analysis] = analysis(assessment)
        result: T = assessment.memo[analysis]
        return result

    return kept


def assess(study: Study, progress: Progress = silent, cache: Path | None = None) -> Assessment:
    """Compute every phenomenon, or raise one InputError for all those that cannot be."""
    journal, problems = Journal(), Problems()
    assessment = Assessment(study, [], [], journal, progress, Cache(cache))

    def draw(phenomenon: Phenomenon, rank: int, threshold: float) -> Region | None:
        return to_region(
            assessment.kept(
                phenomenon, (rank, threshold), lambda: from_region(draw_region(phenomenon, rank, threshold))
            )
        )

    for job in tracked(plan(study, journal), "Computing zones", progress):
        with problems.collect(study.path, job.place):
            assessment.phenomena.append(compute(job, job.methods[0], study.rules, study.substances, study, draw))
        for method in job.methods[1:]:
            try:
                assessment.alternatives.append(compute(job, method, study.rules, study.substances, study, draw))
            except InputError as error:
                text = Text(
                    "The method {method} could not be compared: {why}",
                    "La méthode {method} n'a pu être comparée : {why}",
                )
                label = f"{job.scenario.id} / {job.equipment.name}"
                journal.warn("method-not-compared", text.format(method=method, why=str(error)), label)
    problems.raise_if_any()
    journal.merge(study.journal)
    for phenomenon in assessment.phenomena:
        _report(phenomenon, phenomenon.label, journal)
    for phenomenon in assessment.alternatives:
        _report(phenomenon, f"{phenomenon.label} ({phenomenon.method})", journal)
    return assessment


def _report(phenomenon: Phenomenon, label: str, journal: Journal) -> None:
    for source in phenomenon.journal.sources:
        if source.mark == Mark.UNCONFIRMED:
            text = Text(
                "A result rests on unconfirmed figures: {subject}, {citation}.",
                "Un résultat repose sur des valeurs non confirmées : {subject}, {citation}.",
            )
            phenomenon.journal.warn("unconfirmed", text.format(subject=source.subject, citation=source.citation))
    journal.cite(*phenomenon.journal.sources)
    for notice in phenomenon.journal.notices:
        journal.note(notice, label)
