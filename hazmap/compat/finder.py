"""Makes `import` follow the table of moved names."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from hazmap.compat.moved import METHODS, MODULES, NAMES


def _found(place: str) -> Any:
    module, _, name = place.partition(":")
    return getattr(importlib.import_module(f"hazmap.{module}"), name)


class _Retired:
    """A method or a property that is imported when it is first used."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return _found(f"compat.retired:{self.name}").__get__(instance, owner)


class _Forwarding(Loader):
    """Loads the module, if there still is one, and gives it the names that it had."""

    def __init__(self, own: Any, path: str) -> None:
        self.own, self.path = own, path

    def __getattr__(self, name: str) -> Any:
        return getattr(self.own, name)  # its source and its files

    def exec_module(self, module: ModuleType) -> None:
        if self.own:
            self.own.exec_module(module)
        if self.path in METHODS:
            owner, *names = METHODS[self.path]
            for name in names:
                setattr(getattr(module, owner), name, _Retired(name))
        vars(module)["__getattr__"] = self._earlier

    def _earlier(self, name: str) -> Any:
        renamed, home = NAMES.get(self.path, {}), MODULES.get(self.path)
        if name in renamed:
            return _found(renamed[name])
        if home and name == "__all__":
            return [*renamed, *(each for each in dir(importlib.import_module(f"hazmap.{home}")) if each[0] != "_")]
        if home and not name.startswith("__") and not (self.own and self._is_part(name)):
            return _found(f"{home}:{name}")
        raise AttributeError(f"module 'hazmap.{self.path}' has no attribute {name!r}")

    def _is_part(self, name: str) -> bool:
        """Whether a module that became a package has a module of that name, which is then imported as usual."""
        return PathFinder.find_spec(name, sys.modules[f"hazmap.{self.path}"].__path__) is not None


class Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        own = name.removeprefix("hazmap.")
        if own == name or not (own in MODULES or own in NAMES or own in METHODS):
            return None
        spec = PathFinder.find_spec(name, path)
        spec = spec if spec and spec.origin else ModuleSpec(name, None)
        spec.loader = _Forwarding(spec.loader, own)
        return spec
