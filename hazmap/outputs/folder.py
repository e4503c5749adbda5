"""Puts new results in place all together or not at all, and never at the cost of a file that hazmap did not write.

Files are written in a hidden folder, then swapped in. The folder's record (.hazmap/files.json) has the checksum of
each file written, which is how a file that a user edited, or never was ours, is told apart.
"""

import errno
import hashlib
import json
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePosixPath

from hazmap.errors import InputError
from hazmap.text import Text

HIDDEN = ".hazmap"
_RECORD = f"{HIDDEN}/files.json"


@dataclass
class Delivery:
    """Write under `path`. `replaces` says which earlier files are out of date if they are not written again."""

    path: Path
    replaces: Callable[[str], bool]
    earlier: list[str]
    set_aside: list[Path] = field(default_factory=list)
    """Earlier results that someone had edited, kept under a new name."""

    def files(self) -> list[str]:
        return sorted(file.relative_to(self.path).as_posix() for file in self.path.rglob("*") if file.is_file())


@contextmanager
def deliver(folder: Path, replaces: Callable[[str], bool] = lambda name: True) -> Iterator[Delivery]:
    """What the block writes reaches `folder` only if the block ends well."""
    new, old = folder / HIDDEN / "new", folder / HIDDEN / "old"
    with explained(folder):
        refuse_links(folder, [HIDDEN])
        refuse_links(folder, [path.relative_to(folder).as_posix() for path in (folder / HIDDEN).rglob("*")])
    with explained(folder), _alone(folder):
        _undo(folder)  # in case a run was killed in the middle of its swap
        new.mkdir()
        try:
            delivery = Delivery(new, replaces, [name for name in _record(folder) if (folder / name).is_file()])
            yield delivery
            _swap(folder, delivery, old)
        finally:
            _undo(folder)


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """A draft to write, which becomes `path` once it is whole. A file that is there already is never replaced."""
    if os.path.lexists(path):
        raise InputError("this file exists, and would be lost", "Choose another name, or move it away.", path)
    with explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=HIDDEN, dir=path.parent) as drafts:
            yield Path(drafts) / path.name
            (Path(drafts) / path.name).replace(path)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns a failure to write into a message for the user."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT) or "disk" in str(error.strerror).lower():
            cause, remedy = Text("the disk is full"), Text("Free some space, or write elsewhere with -o.")
        elif isinstance(error, PermissionError):
            cause = Text("it cannot be written: it is open in another program, or read-only")
            remedy = Text("Close it in Excel, QGIS or the PDF reader, or write elsewhere with -o.")
        else:
            cause, remedy = (
                Text("it cannot be written ({strerror})", strerror=error.strerror),
                Text("Check the disk's space, or choose another -o."),
            )
        name = str(error.filename or path).replace(f"{os.sep}{HIDDEN}{os.sep}new", "")
        raise InputError(cause, Text("{remedy} Earlier results are untouched.", remedy=remedy), name) from error


def refuse_run(folder: Path) -> None:
    """For what would write a map.html or tables of its own over those of a run."""
    if (folder / "run.json").exists():
        raise InputError("this folder holds the results of a run", "Choose another with -o.", folder)


def refuse_links(folder: Path, names: Iterable[str]) -> None:
    """Nothing is written or deleted through a symbolic link or a junction in a folder. The folder itself may be one."""
    for part in {part for name in names for part in (PurePosixPath(name), *PurePosixPath(name).parents[:-1])}:
        path = folder / part
        if path.is_symlink() or Path(os.path.realpath(path)) != Path(os.path.realpath(path.parent)) / path.name:
            remedy = Text("Remove the link, or write elsewhere with -o.")
            raise InputError("this is a link, and hazmap writes and deletes nothing through one", remedy, path)


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with a process that is killed."""
    (folder / HIDDEN).mkdir(parents=True, exist_ok=True)
    try:
        lock = sqlite3.connect(folder / HIDDEN / "lock", timeout=0)
    except sqlite3.Error as error:
        raise PermissionError(errno.EACCES, str(error), str(folder)) from error
    with closing(lock):
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if "locked" not in str(error):
                raise OSError(None, str(error), str(folder)) from error
            raise InputError("another run is writing here", "Wait for it, or choose another -o.", folder) from None
        yield


def _record(folder: Path) -> dict[str, str]:
    try:
        record = dict(json.loads((folder / _RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}  # every file then counts as someone else's, and is kept
    return {name: digest for name, digest in record.items() if _inside(name)}


def _inside(name: str) -> bool:
    return not (PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts or "\\" in name or ":" in name)


def _swap(folder: Path, delivery: Delivery, old: Path) -> None:
    record, names = _record(folder), delivery.files()
    outdated = [name for name in delivery.earlier if name not in names and delivery.replaces(name)]
    refuse_links(folder, [*names, *outdated])
    present = [name for name in (*names, *outdated) if os.path.lexists(folder / name)]
    for name in present:
        if name not in record or not (folder / name).is_file():
            raise InputError("hazmap did not write this file, and will not replace it", _MOVE_IT, folder / name)
        if (folder / f"{name}-wal").exists():
            raise PermissionError(errno.EACCES, "in use", str(folder / name))
    edited = [name for name in present if checksum(folder / name) != record[name]]
    kept = {name: record[name] for name in delivery.earlier if name not in outdated}
    (delivery.path / HIDDEN).mkdir()
    written = {name: checksum(delivery.path / name) for name in names}
    (delivery.path / _RECORD).write_text(json.dumps(kept | written, indent=1), encoding="utf-8")
    for name in edited:
        file = folder / name
        names_aside = (file.with_name(f"{file.stem}.edited-{n}{file.suffix}") for n in count(1))
        aside = next(path for path in names_aside if not os.path.lexists(path))
        delivery.set_aside.append(Path(shutil.copy2(file, aside)))
    plan = old.with_name("swap.json")
    plan.write_text(json.dumps([name for name in (*names, _RECORD) if not (folder / name).exists()]), encoding="utf-8")
    for name in (*present, *([_RECORD] if (folder / _RECORD).exists() else [])):
        _move(folder / name, old / name)
    for name in (*names, _RECORD):
        _move(delivery.path / name, folder / name)
    plan.unlink()


_MOVE_IT = Text("Move it away, or write elsewhere with -o.")


def _undo(folder: Path) -> None:
    """Take back a swap that did not finish, and clear the working folders."""
    new, old, plan = (folder / HIDDEN / name for name in ("new", "old", "swap.json"))
    if plan.exists():
        added = list(filter(_inside, json.loads(plan.read_text(encoding="utf-8") or "[]")))
        earlier = [file.relative_to(old).as_posix() for file in old.rglob("*") if file.is_file()]
        refuse_links(folder, added + earlier)
        for name in added:
            if not (new / name).exists():
                (folder / name).unlink(missing_ok=True)
        for name in earlier:
            _move(old / name, folder / name)
        plan.unlink()
    for working in (new, old):
        if working.exists():
            shutil.rmtree(working)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
