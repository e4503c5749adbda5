"""A change to one tank with the study in memory, against a cold run; then siting.

Usage: python benchmarks/what_if.py STUDY. Each figure is the median over ten tanks, each moved by 12 m.
"""

import statistics
import subprocess
import sys
import tempfile
import time

import hazmap
from hazmap.analysis.domino.screening import pairs
from hazmap.outputs.topics.exposure import zone_table
from hazmap.outputs.topics.land_use import zoning_layer


def timed(make) -> tuple[hazmap.Results, float, float]:
    """The time to zones, then to counts, domino pairs and zoning."""
    start = time.perf_counter()
    results = make()
    zones = time.perf_counter()
    for analysis in (zone_table, pairs, zoning_layer):
        analysis(results.assessment)
    return results, zones - start, time.perf_counter() - zones


def main(study: str) -> None:
    base, *cold = timed(lambda: hazmap.load(study).run())
    print(f"cold: {cold[0]:.2f} s to load and draw zones, then {cold[1]:.2f} s")
    tanks = list(dict.fromkeys(p.equipment.id for p in base.phenomena if p.equipment.kind == "tank"))
    tanks = tanks[:: max(len(tanks) // 10, 1)][:10]
    for label, keys in {
        "moved": lambda name: {"move": {name: [12, 0]}},
        "taller": lambda name: {"set": {name: {"height_m": 17}}},
    }.items():
        times = [timed(lambda name=name, keys=keys: base.variant(keys(name)))[1:] for name in tanks]
        zones, rest = (f"{statistics.median(own):.2f} s ({max(own):.2f} at most)" for own in zip(*times, strict=True))
        print(f"{label}: zones {zones}, then {rest}")
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "hazmap", "siting", study, tanks[0], "-o", folder], check=True, capture_output=True
        )
        print(f"siting: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main(sys.argv[1])
