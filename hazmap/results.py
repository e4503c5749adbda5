"""The results of a study, as Python sees them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import pandas as pd

from hazmap.analysis.assessment import Assessment, assess
from hazmap.analysis.targets import targets
from hazmap.errors import InputError, suggest
from hazmap.models.phenomenon import Phenomenon
from hazmap.outputs import products, writer
from hazmap.outputs.accounts import account_table
from hazmap.outputs.geopackage import exported
from hazmap.outputs.topics.exposure import zone_table
from hazmap.outputs.topics.parcels import answer_layer
from hazmap.outputs.topics.zones import zone_layer
from hazmap.progress import Progress
from hazmap.study.loaded import Study
from hazmap.text import Text

if TYPE_CHECKING:
    import folium
    import matplotlib.figure


@dataclass(eq=False)
class Results:
    """Tables and layers have the names and columns of the files that `write` makes."""

    assessment: Assessment

    @classmethod
    def of(cls, study: Study, progress: Progress, cache: Path | None = None) -> "Results":
        return cls(assess(study, progress, cache))

    @property
    def study(self) -> Study:
        return self.assessment.study

    @property
    def phenomena(self) -> list[Phenomenon]:
        return self.assessment.as_stated

    @cached_property
    def zones(self) -> gpd.GeoDataFrame:
        """In the study's coordinate system."""
        return self._exported(zone_layer(self.assessment))

    @property
    def exposure(self) -> pd.DataFrame:
        return zone_table(self.assessment).plain(self.study.language)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = [*products.tables(self.assessment).values(), account_table(self.assessment)]
        return {table.name: table.plain(self.study.language) for table in tables}

    @cached_property
    def layers(self) -> dict[str, gpd.GeoDataFrame]:
        return {name: self._exported(layer) for name, layer in products.layers(self.assessment).items()}

    @property
    def warnings(self) -> list[str]:
        """Of every analysis, in English."""
        products.tables(self.assessment)
        return [line.en for line in self.assessment.journal.lines("warning")]

    def figure(self, name: str) -> "matplotlib.figure.Figure":
        """One of those that a run writes in figures/."""
        from hazmap.outputs.figures import drawn

        figures = products.figures(self.assessment)
        if name not in figures:
            raise InputError(Text("this study has no figure {name!r}", name=name), suggest(name, figures))
        return drawn(figures[name], self.study.language)

    def query(
        self,
        point: tuple[float, float] | None = None,
        *,
        parcel: str | None = None,
        layer: "str | PathLike[str] | None" = None,
        crs: str | None = None,
    ) -> gpd.GeoDataFrame:
        """May one build at a point (lon, lat, or x, y), on a parcel of the study, or on each feature of a layer?"""
        return self._exported(answer_layer(self.assessment, targets(self.assessment, point, parcel, layer, crs)))

    def map(self) -> "folium.Map":
        """The page of map.html."""
        from hazmap.outputs.web.page import study_map

        return study_map(self.assessment)

    def write(self, folder: str | PathLike[str], only: Iterable[str] | str | None = None) -> writer.Written:
        """All outputs, or `only` some of layers, tables, figures, map, atlas and report."""
        return writer.write(self.assessment, Path(folder), only)

    def _exported(self, layer: products.Layer) -> gpd.GeoDataFrame:
        return exported(layer, self.study.site.frame, self.study.site.crs, self.study.language, self.assessment.journal)
