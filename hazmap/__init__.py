"""Industrial hazard zoning.

    study = hazmap.load("study.toml")
    results = study.run()
    results.zones  # a GeoDataFrame
    results.map()  # a folium map
    results.write("out")

Names are imported when first used, so that the command line starts at once.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from hazmap.compat.finder import Finder
from hazmap.errors import InputError
from hazmap.version import __version__

if TYPE_CHECKING:
    from hazmap.analysis.review.whole_study import Checked
    from hazmap.api.results import Results
    from hazmap.api.study import Study, check, load
    from hazmap.models.engine.calc import calc
    from hazmap.models.engine.phenomenon import Phenomenon, Zone
    from hazmap.outputs.curves import draw_curves
    from hazmap.study.examples import copy_example
    from hazmap.workflows.compare.comparison import Comparison, compare
    from hazmap.workflows.compare.variants import Variants, compare_variants
    from hazmap.workflows.exercise.drill import Exercise, exercise
    from hazmap.workflows.protection import ProtectionPlan, protect
    from hazmap.workflows.siting import Siting, siting

__all__ = [
    "Checked",
    "Comparison",
    "Exercise",
    "InputError",
    "Phenomenon",
    "ProtectionPlan",
    "Results",
    "Siting",
    "Study",
    "Variants",
    "Zone",
    "__version__",
    "calc",
    "check",
    "compare",
    "compare_variants",
    "copy_example",
    "draw_curves",
    "exercise",
    "load",
    "protect",
    "siting",
]

_HOMES = {
    "Checked": "analysis.review.whole_study",
    "Comparison": "workflows.compare.comparison",
    "Phenomenon": "models.engine.phenomenon",
    "Results": "api.results",
    "Study": "api.study",
    "Zone": "models.engine.phenomenon",
    "calc": "models.engine.calc",
    "check": "api.study",
    "compare": "workflows.compare.comparison",
    "copy_example": "study.examples",
    "draw_curves": "outputs.curves",
    "Exercise": "workflows.exercise.drill",
    "exercise": "workflows.exercise.drill",
    **dict.fromkeys(("Variants", "compare_variants"), "workflows.compare.variants"),
    **dict.fromkeys(("ProtectionPlan", "protect"), "workflows.protection"),
    **dict.fromkeys(("Siting", "siting"), "workflows.siting"),
    "load": "api.study",
}

sys.meta_path.insert(0, Finder())


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hazmap' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hazmap.{_HOMES[name]}"), name)
