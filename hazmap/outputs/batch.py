"""Many studies at once, in local processes or on a Dask cluster, merged into regional results."""

import json
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from hazmap.analysis.assessment import assess
from hazmap.errors import InputError
from hazmap.outputs import regional, writer
from hazmap.outputs.folder import HIDDEN, checksum, explained
from hazmap.outputs.manifest import versions
from hazmap.progress import Progress, silent
from hazmap.study.loaded import load
from hazmap.text import fold


@dataclass(frozen=True)
class Outcome:
    """`state` is "done", "kept" (from an earlier batch, with nothing changed) or "failed"."""

    study: Path
    folder: Path
    state: str
    error: str = ""


def batch(
    studies: Sequence[Path],
    folder: Path,
    only: str = "layers,tables",
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> list[Outcome]:
    """Run each study into its own folder under sites/. On a cluster, the workers must see the same paths."""
    outputs, outcomes = writer.chosen_outputs(f"layers,tables,{only}"), []
    places = {study.absolute(): folder.absolute() / "sites" / _name(study.absolute()) for study in studies}
    with _executor(scheduler, workers or min(len(places), os.cpu_count() or 1)) as executor:
        running = {executor.submit(run_site, study, place, outputs): study for study, place in places.items()}
        for future in as_completed(running):
            study = running[future]
            try:
                outcomes.append(future.result())
            except Exception as error:  # noqa: BLE001 (whatever stops one study is reported, and the others go on)
                outcomes.append(Outcome(study, places[study], "failed", f"{type(error).__name__}: {error}"))
            progress("Running the studies", len(outcomes), len(running))
    outcomes.sort(key=lambda outcome: list(places).index(outcome.study))
    regional.merge([(str(o.study), o.folder, o.error) for o in outcomes], folder)
    return outcomes


def _name(study: Path) -> str:
    """The same from one batch to the next, and distinct for studies of one name."""
    stem = study.parent.name if study.stem == "study" else study.stem
    return f"{fold(stem)[:40]}-{sha256(os.fsencode(study)).hexdigest()[:6]}"


@contextmanager
def _executor(scheduler: str | None, workers: int) -> Iterator[Any]:
    if scheduler is None:
        pool = ProcessPoolExecutor(workers, get_context("spawn"))
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client

        client = Client(scheduler, timeout=30)
    except ImportError:
        raise InputError("Dask is not installed", 'Install it with: pip install ".[cluster]"') from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"the scheduler does not answer ({error})", "Check its address.", place="--scheduler"
        ) from None
    with client:
        yield client.get_executor(pure=False)


def run_site(study: Path, folder: Path, outputs: list[str]) -> Outcome:
    """One study, unless its inputs, its results and the software are all as they were when it last finished."""
    stamp, asked = folder / HIDDEN / "batch.json", {"outputs": outputs, "versions": versions()}
    try:
        earlier = json.loads(stamp.read_text(encoding="utf-8"))
        if earlier["asked"] == asked and all(
            checksum(Path(path)) == digest for path, digest in earlier["files"].items()
        ):
            return Outcome(study, folder, "kept")
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass  # no stamp, or a damaged one: run it
    try:
        assessment = assess(load(study))
        written = writer.write(assessment, folder, outputs)
        with explained(folder):
            summary = regional.summarise(assessment, folder)
            files = assessment.journal.checksums | {
                path: checksum(path) for path in (summary, *(folder / name for name in written.files))
            }
            stamp.write_text(
                json.dumps({"asked": asked, "files": {str(path): digest for path, digest in files.items()}}),
                encoding="utf-8",
            )
    except InputError as error:
        return Outcome(study, folder, "failed", str(error))
    return Outcome(study, folder, "done")
