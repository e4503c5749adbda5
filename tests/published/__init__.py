"""Published cases. The tests and docs/validation.md are both made from the `CASES` of the modules here."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """A published figure beside hazmap's. With a relative `tolerance` it is a test; without, a comparison."""

    quantity: str
    published: float
    computed: float
    tolerance: float | None = None


@dataclass(frozen=True)
class Case:
    """One publication. `remark` is Markdown, or a function that computes it, shown under the rows."""

    title: str
    source: str
    rows: Callable[[], list[Row]]
    remark: str | Callable[[], str] = ""


def all_cases():
    names = sorted(m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_"))
    return [case for name in names for case in importlib.import_module(f"{__name__}.{name}").CASES]
