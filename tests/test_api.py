"""What programs rely on: the public names, and those of the last release."""

import importlib
import inspect
import json
import re
from functools import reduce
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import hazmap
from hazmap.compat.moved import MODULES
from tests import api_page
from tests.sites import rings, square, tank

ROOT = Path(__file__).parents[1]
RELEASED = [line.split() for line in (ROOT / "tests" / "released.txt").read_text().splitlines()[1:]]


def _fault(module, written):
    name, _, arguments = written.partition("(")
    try:
        found = reduce(getattr, name.split("."), module)
        if arguments:
            ordered, _, keywords = (part.strip(",") for part in arguments.rstrip(")").partition("*"))
            signature, names = inspect.signature(found), list(filter(None, ordered.split(",")))
            own = [None] * ("." in name and inspect.isfunction(found))
            signature.bind(*own, *names, **dict.fromkeys(filter(None, keywords.split(","))))
            now = [key for key, p in signature.parameters.items() if p.kind != p.VAR_POSITIONAL][len(own) :]
            assert now[: len(names)] == names
    except (AttributeError, TypeError, AssertionError) as error:
        return f"{module.__name__}.{written}: {error}"
    return None


def test_every_released_name_takes_its_arguments():
    faults = [_fault(importlib.import_module(module), name) for module, *names in RELEASED for name in names]
    assert len(faults) > 900
    assert not list(filter(None, faults))


def test_a_program_written_for_the_release_still_runs(site):
    from hazmap.models.base import Context, given
    from hazmap.study.loaded import Study, load

    from hazmap.analysis import people, residents
    from hazmap.text import Text

    site.source().layer("buildings", [square(50, 0, 10), square(80, 0, 20)], use=["house"] * 2)
    study = load(site.write(rings("a", "S", 100, 200, 400)))
    assessment = study.run().assessment
    assert isinstance(study, Study) and Study is hazmap.Study
    assert residents.residents(assessment).in_buildings == pytest.approx([2.5, 10])
    assert residents.dwellings(assessment.surroundings.buildings, assessment) == pytest.approx([1, 4])
    assert sum(group.people.sum() for group in people.groups(assessment)) == pytest.approx(12.5)
    assert assessment.kept(assessment.phenomena[0], "mine", lambda: 7) == 7

    context = Context(study.equipment[0], "", study.spec.weather[0], study.rules, study.substances)
    context.show("x", "Length", "Longueur", 2, "m")
    context.warn("mine", "{n} tanks", "{n} bacs", n=2.5)
    assert (context.values[0].label.fr, context.journal.lines("warning")[0].fr) == ("Longueur", "2,5 bacs")
    assert (given("Mass", "Masse", 3).default, (Text("a", "b") + Text("c", "d"))("fr")) == (3, "bd")


def test_the_source_uses_no_moved_name():
    gone = [name for name in MODULES if not (ROOT / "hazmap" / name.replace(".", "/")).is_dir()]
    old = re.compile(rf"from hazmap\.({'|'.join(map(re.escape, gone))}) import")
    assert not [path for path in (ROOT / "hazmap").rglob("*.py") if old.search(path.read_text(encoding="utf-8"))]


def test_the_public_names_are_listed_described_and_all_that_notebooks_use():
    public = set(dir(hazmap)) - {"__version__"}
    assert public == set(api_page.ORDER.split())
    assert (ROOT / "docs" / "api.md").read_text(encoding="utf-8") == api_page.markdown()
    for thing in filter(inspect.isfunction, (getattr(hazmap, name) for name in public)):
        assert all(word in thing.__doc__ for word in ("Parameters", "Examples", *inspect.signature(thing).parameters))
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        code = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        assert set(re.findall(r"\bhazmap\.(\w+)", code)) <= public and ".assessment" not in code


def test_frames_and_dicts_give_what_their_files_give(site, monkeypatch):
    site.layer("equipment", [tank(0, 0), tank(60, 0)], id=["T1", "=T2"]).layer("buildings", [square(90, 0, 10)])
    attributes = pd.DataFrame({"id": ["T1", "=T2"], "height_m": [12.125, 15], "substance": "essence"})
    attributes.to_csv(site.folder / "a.csv", index=False)
    frames = {role: gpd.read_file(site.folder / name) for role, name in site.layers.items()}
    site.layers["equipment"] = {"path": "equipment.gpkg", "attributes": "a.csv"}
    blast = {"id": "blast", "model": "tank_explosion", "equipment": "*", "probability": "D"}
    from_files = site.run(blast)

    (empty := site.folder / "empty").mkdir()
    monkeypatch.chdir(empty)
    frames["equipment"] = {"path": frames["equipment"], "attributes": attributes.set_index("id")}
    keys = {"language": "en", "layers": frames, "scenario": [blast]}
    results = hazmap.load(keys).run()
    for name in ("distances", "exposure", "zoning"):
        pd.testing.assert_frame_equal(results.tables[name], from_files.tables[name])
    assert len(hazmap.check(keys).study.run().phenomena) == 2 and not list(empty.iterdir())
    results.write("out", "tables")
    read = json.loads((empty / "out" / "run.json").read_text(encoding="utf-8"))["inputs"]
    assert set(read) == {"keys.json", "equipment.parquet", "attributes.xlsx", "buildings.parquet"}
