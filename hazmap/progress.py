"""How long work tells its caller where it stands."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from hazmap.text import Text, Worded

Progress = Callable[[str, int, int], None]
"""Called with the step's name in English, the items done and their total."""

T = TypeVar("T")


def silent(step: str, done: int, total: int) -> None:
    """Tells nobody."""


def tracked(items: Sequence[T], step: Text, progress: Progress) -> Iterator[T]:
    """Go through the items, reporting before each."""
    for done, item in enumerate(items):
        progress(Worded(step), done, len(items))
        yield item
