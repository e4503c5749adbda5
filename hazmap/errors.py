"""Errors in what the user gave. The command line prints them without a traceback and exits with status 2."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from os import PathLike


@dataclass(frozen=True)
class Problem:
    """One thing to mend: why, how, in which file, and where in it (a row, a key, a feature)."""

    cause: str
    remedy: str
    file: str = ""
    place: str = ""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause.rstrip('.')}. {self.remedy}".strip()


class InputError(ValueError):
    """One or more problems in the input."""

    def __init__(self, cause: str, remedy: str = "", file: str | PathLike[str] = "", place: str = "") -> None:
        super().__init__(cause, remedy, str(file), place)
        self.problems = [Problem(cause, remedy, str(file), place)]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> "InputError":
        """An error that lists several problems, each once."""
        error = cls("")
        error.problems = list(dict.fromkeys(problems))
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Problems:
    """Gathers problems so that the user sees all of them at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, cause: str, remedy: str, file: str | PathLike[str] = "", place: str = "") -> None:
        self.found.append(Problem(cause, remedy, str(file), place))

    @contextmanager
    def collect(self, file: str | PathLike[str] = "", place: str = "") -> Iterator[None]:
        """Keep the problems that the block raises, located as `located` does, and carry on after it."""
        try:
            with located(file, place):
                yield
        except InputError as error:
            self.found.extend(error.problems)

    def raise_if_any(self) -> None:
        if self.found:
            raise InputError.of(self.found)


@contextmanager
def located(file: str | PathLike[str] = "", place: str = "") -> Iterator[None]:
    """Give a file and a place to the problems raised in the block that name no file yet."""
    try:
        yield
    except InputError as error:
        error.problems = [
            p if p.file else replace(p, file=str(file), place=", ".join(filter(None, (place, p.place))))
            for p in error.problems
        ]
        raise


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, else the list.

    >>> suggest("hieght_m", ["height_m", "mass_kg"])
    "Did you mean 'height_m'?"
    """
    names = sorted(known)
    longer = [name for name in names if name.startswith(f"{word}_")]
    if near := longer or get_close_matches(word, names, n=1):
        return f"Did you mean {near[0]!r}?"
    if not names:
        return "None is defined: define it first."
    return f"Use one of: {', '.join(names[:30])}{', …' if len(names) > 30 else ''}."
