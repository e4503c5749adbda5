"""Which of its inputs a model looks at, so that a key with no effect can be named."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from hazmap.schema import Schema
from hazmap.text import Text

S = TypeVar("S", bound=Schema)

NO_EFFECT = Text("These keys have no effect here.")

_READ: ContextVar[set[str] | None] = ContextVar("read", default=None)


@cache
def _watching(schema: type[S]) -> type[S]:
    fields = frozenset(schema.model_fields)

    def look(self: Any, name: str) -> Any:
        if name in fields and (read := _READ.get()) is not None:
            read.add(name)
        return object.__getattribute__(self, name)

    return type(schema.__name__, (schema,), {"__getattribute__": look, "__module__": schema.__module__})


@contextmanager
def watched(inputs: S, read: set[str]) -> Iterator[S]:
    """A copy of the inputs. Within the block, each key that is read of it, or of its own copies, is added to `read`."""
    copy, token = inputs.model_copy(), _READ.set(read)
    object.__setattr__(copy, "__class__", _watching(type(inputs)))
    try:
        yield copy
    finally:
        _READ.reset(token)
