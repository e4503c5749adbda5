"""`hazmap run` in a process of its own, which tells its progress and can be killed: results are swapped in whole."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import hazmap
from hazmap.errors import InputError
from hazmap.text import Language, Text, say


class Export:
    """`status` has `state` (running, done, failed, cancelled), then `step`, `done`, `total`, `files` or `error`."""

    def __init__(self) -> None:
        self.status: dict[str, Any] = {}
        self._process: subprocess.Popen[str] | None = None

    def start(self, study: Path, outputs: list[str], language: Language, stamp: str) -> None:
        if self.status.get("state") == "running":
            raise InputError("another run is writing here", "Wait for it, or cancel it.")
        command = [sys.executable, "-P", "-m", __name__, str(study), ",".join(outputs), language]
        paths = [str(Path(hazmap.__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
        own = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
        self.status = status = {
            "state": "running",
            "stamp": stamp,
            "folder": str(study.with_name("results")),
            "step": Text("Reading the study")(language),
        }
        self._process = process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=own)

        def follow() -> None:
            with process:
                for line in process.stdout or ():
                    if line.startswith("{") and status["state"] == "running":
                        status.update(json.loads(line))
            if status["state"] == "running":
                status.update(state="failed", error=CRASHED(language))

        threading.Thread(target=follow, daemon=True).start()

    def cancel(self) -> None:
        if self._process and self.status.get("state") == "running":
            self.status["state"] = "cancelled"
            self._process.kill()
            self._process.wait()


CRASHED = Text("hazmap met a fault of its own. The window in which it was started has the details.")


def _main(study: str, outputs: str, language: Language) -> None:
    from hazmap.analysis.cache import user_cache

    def tell(**status: object) -> None:
        print(json.dumps(status), flush=True)

    try:
        loaded = hazmap.load(study)
        results = loaded.run(
            lambda step, done, total: tell(step=say(step, language), done=done, total=total),
            user_cache(loaded.path.resolve()),
        )
        files = results.write(loaded.folder / "results", outputs).files
        tell(
            state="done",
            files=files,
            warnings=[line(language) for line in results.assessment.journal.lines("warning", most=5)],
        )
    except InputError as error:
        tell(state="failed", error=error.text(language))


if __name__ == "__main__":
    _main(*sys.argv[1:])
