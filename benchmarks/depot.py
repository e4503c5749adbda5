"""The time that one study takes, as the median of five runs.

Usage: python benchmarks/depot.py STUDY
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time


def seconds(study: str, only: str, runs: int = 1) -> float:
    """Of the last of these runs into one new folder, with a cache that starts empty."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        for _ in range(runs):
            start = time.perf_counter()
            command = [sys.executable, "-m", "hazmap", "run", study, "-o", folder, "--only", only]
            subprocess.run(command, check=True, capture_output=True, env=os.environ | {"HAZMAP_CACHE_DIR": cache})
        return time.perf_counter() - start


if __name__ == "__main__":
    for only, runs in [
        ("layers,tables,map", 1),
        ("layers,tables,map", 2),
        ("layers,tables,map,figures", 1),
        ("layers,tables,map,figures,atlas,report", 1),
    ]:
        times = [seconds(sys.argv[1], only, runs) for _ in range(5)]
        label = only + ", again" * (runs > 1)
        print(f"{label}: {statistics.median(times):.1f} s ({min(times):.1f} to {max(times):.1f})")
