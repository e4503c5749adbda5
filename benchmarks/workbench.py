"""A tank is dropped 12 m away in Chromium: the time until its zones, then the counts, are drawn and current.

Usage: python -m benchmarks.workbench STUDY. It works on a copy of the study's folder; the median is over ten tanks.
"""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import hazmap
from tests.workbench import Page, served

TIMER = """() => {
  const waiting = { zones: ".leaflet-zones-pane", counts: "#figure-conflicts", all: "#figure-escalations" };
  window.times = {};
  addEventListener("pointerup", () => {
    const start = performance.now(), look = () => {
      for (const [name, selector] of Object.entries(waiting))
        if (!document.querySelector(`${selector}.stale`)) times[name] ??= (performance.now() - start) / 1000;
      if (!times.all) setTimeout(look, 10);
    };
    look();
  }, { once: true });
}"""


def main(path: Path) -> None:
    study, times = hazmap.load(path), []
    tanks = list(dict.fromkeys(p.equipment for p in study.run().phenomena if p.equipment.kind == "tank"))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        shutil.copytree(path.parent.parent, copy := Path(folder) / "data")  # a study may name files beside its folder
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("HAZMAP_CHROMIUM") or shutil.which("chromium")
        )
        with served(copy / path.parent.name / path.name) as (address, _):
            (page := Page(browser, address)).figures()
            for tank in tanks[:: max(len(tanks) // 10, 1)][:10]:
                page.enter("#hz-find", tank.id)
                page.wait_for_timeout(500)
                page.drag(
                    *(study.site.frame.projection(tank.centre.x + dx, tank.centre.y, inverse=True) for dx in (0, 12))
                )
                page.wait_for_selector("#figure-conflicts.stale")
                page.evaluate(TIMER)
                page.mouse.up()
                while "all" not in (own := page.evaluate("times")):
                    page.wait_for_timeout(500)
                times.append(own)
    for name in ("zones", "counts", "all"):
        own = [each[name] for each in times]
        print(f"{name}: {statistics.median(own):.2f} s ({min(own):.2f} to {max(own):.2f})")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
