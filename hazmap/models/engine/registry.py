"""Finds the models: every module of `hazmap.models` that defines `MODEL`."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path
from typing import Any

from hazmap.errors import InputError, suggest
from hazmap.models.engine.base import Model
from hazmap.text import LANGUAGES, Text, fold


def get(name: str) -> Model[Any]:
    """A model by name, for which only its own module is imported; or by its title in any language."""
    if name in _modules() and (model := _model_of(name)):
        return model
    for model in every():
        if fold(name) in (fold(model.title(language)) for language in LANGUAGES):
            return model
    raise InputError(
        Text("unknown model {name!r}", name=name), suggest(name, (model.name for model in every())), place="model"
    )


def every() -> list[Model[Any]]:
    return [model for name in _modules() if (model := _model_of(name))]


@cache
def _modules() -> list[str]:
    return sorted(m.name for m in pkgutil.iter_modules([str(Path(__file__).parents[1])]) if not m.ispkg)


def _model_of(module: str) -> Model[Any] | None:
    return getattr(importlib.import_module(f"hazmap.models.{module}"), "MODEL", None)
