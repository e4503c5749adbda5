"""Industrial hazard zoning.

    study = hazmap.load("study.toml")
    results = study.run()
    results.zones  # a GeoDataFrame
    results.map()  # a folium map
    results.write("out")

Names are imported when first used, so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hazmap.errors import InputError
from hazmap.version import __version__

if TYPE_CHECKING:
    from hazmap.analysis.check import check
    from hazmap.models.calc import calc
    from hazmap.outputs.comparison import compare
    from hazmap.results import Results
    from hazmap.study.loaded import Study, load

__all__ = ["InputError", "Results", "Study", "__version__", "calc", "check", "compare", "load"]

_HOMES = {
    "Results": "results",
    "Study": "study.loaded",
    "calc": "models.calc",
    "check": "analysis.check",
    "compare": "outputs.comparison",
    "load": "study.loaded",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hazmap' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hazmap.{_HOMES[name]}"), name)
