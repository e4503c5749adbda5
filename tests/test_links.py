"""Nothing outside a results folder is written or deleted through a link inside it."""

import json
import os
import shutil

import pytest

from tests.sites import rings

pytestmark = pytest.mark.skipif(os.name == "nt", reason="making a link needs a right that few Windows users have")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["tables", "tables/distances.csv", ".hazmap", ".hazmap/files.json", ".hazmap/lock"])
def test_a_link_is_refused(site, cli, name):
    study, out, elsewhere = (
        site.source().write(rings("a", "S", 1, 2, 3)),
        site.folder / "out",
        site.folder / "elsewhere",
    )
    cli("run", study, "-o", out, "--only", "tables")
    elsewhere.mkdir()
    shutil.move(out / name, elsewhere / "moved")
    (out / name).symlink_to(elsewhere / "moved")
    before = contents(elsewhere)
    status, printed = cli("run", site.write(rings("a", "S", 10, 20, 30)), "-o", out, "--only", "tables")
    assert contents(elsewhere) == before
    assert status == 2 and "is a link" in printed and name.rpartition("/")[2] in printed


def test_an_unfinished_swap_deletes_nothing_through_a_link(site, cli):
    out, mine = site.folder / "out", site.folder / "mine"
    (out / ".hazmap").mkdir(parents=True), mine.mkdir()
    (mine / "thesis.txt").write_text("years of work")
    (out / "docs").symlink_to(mine)
    (out / ".hazmap" / "swap.json").write_text(json.dumps(["docs/thesis.txt"]))
    cli("run", site.source().write(rings("a", "S", 1, 2, 3)), "-o", out, "--only", "tables")
    assert (mine / "thesis.txt").exists()


def test_an_edited_result_is_not_set_aside_through_a_link_and_the_folder_may_be_one(site, cli):
    (real := site.folder / "real").mkdir()
    (out := site.folder / "out").symlink_to(real)
    study = site.source().write(rings("a", "S", 1, 2, 3))
    cli("run", study, "-o", out, "--only", "tables")
    (out / "tables" / "distances.csv").write_text("edited")
    (out / "tables" / "distances.edited-1.csv").symlink_to(site.folder / "outside.csv")
    assert cli("run", study, "-o", out, "--only", "tables")[0] == 0
    assert not (site.folder / "outside.csv").exists()
    assert (out / "tables" / "distances.edited-2.csv").read_text() == "edited"


def test_a_batch_refuses_a_link_to_its_sites(site, cli):
    (out := site.folder / "out").mkdir(), (elsewhere := site.folder / "elsewhere").mkdir()
    (out / "sites").symlink_to(elsewhere)
    assert cli("batch", site.source().write(rings("a", "S", 1, 2, 3)), "-o", out)[0] == 2
    assert not list(elsewhere.iterdir())
