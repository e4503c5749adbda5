import json
import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest
import shapely

from hazmap.workflows.batch.sites import batch
from tests.sites import InventedSite, rings, tank


@pytest.fixture
def studies(tmp_path):
    paths = []
    for rank in range(4):
        (folder := tmp_path / f"s{rank}").mkdir()
        site = (
            InventedSite(folder, lon=2 + 0.002 * rank**2)
            .source()
            .layer("population", shapely.points([(50, 0)]), people=[10 * rank])
        )
        paths.append(site.write(rings("a", "S", 200 if rank == 0 else 20, 250, 300, probability="D"), name=f"s{rank}"))
    return paths


def test_a_bad_study_stops_no_other_and_a_batch_resumes(studies, tmp_path, cli):
    good = studies[3].read_text(encoding="utf-8")
    studies[3].write_text("nonsense")
    out = tmp_path / "out"
    assert cli("batch", *studies, "-o", out)[0] == 2
    assert list(pd.read_csv(out / "ranking.csv")["site"].fillna("failed")) == ["failed", "s2", "s1", "s0"]
    assert pd.read_csv(out / "domino.csv")[["site_source", "site_target"]].to_numpy().tolist() == [["s0", "s1"]]
    studies[3].write_text(good, encoding="utf-8")
    next(out.glob("sites/s1-*/results.gpkg")).unlink()
    assert [outcome.state for outcome in batch(studies, out)] == ["kept", "done", "kept", "done"]


@pytest.mark.long
def test_a_cluster_that_loses_a_worker_gives_the_local_results(studies, tmp_path):
    from distributed import Client

    def start(*arguments):
        return subprocess.Popen(
            [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--scheduler-file",
                contact,
            ],
            stderr=subprocess.DEVNULL,
        )

    contact = tmp_path / "scheduler.json"
    processes = [
        start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0"),
        *(start("worker", "--no-nanny", "--nthreads", "1", "--name", name) for name in "ab"),
    ]
    try:
        with Client(scheduler_file=str(contact), timeout=90) as client, ThreadPoolExecutor(1) as pool:
            client.wait_for_workers(2, timeout=90)
            victim = next(
                address for address, worker in client.scheduler_info()["workers"].items() if worker["name"] == "a"
            )
            running = pool.submit(
                batch, studies, tmp_path / "cluster", scheduler=json.loads(contact.read_text())["address"]
            )
            while not client.processing()[victim]:
                assert not running.done()
                time.sleep(0.01)
            processes[1].kill()
            assert {outcome.state for outcome in running.result(180)} == {"done"}
    finally:
        for process in processes:
            process.kill()
            process.wait()
    batch(studies, tmp_path / "local")
    for name in ("ranking.csv", "domino.csv"):
        assert (tmp_path / "cluster" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()


def test_a_local_worker_that_dies_fails_no_study(studies, tmp_path):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(batch, studies, tmp_path / "out", workers=2)
        while not (workers := multiprocessing.active_children()):
            assert not running.done()
            time.sleep(0.01)
        workers[0].kill()
        assert [outcome.state for outcome in running.result(180)] == ["done"] * 4


def test_work_that_always_kills_its_process_fails_alone():
    from hazmap.workflows.batch.workers import executor

    with executor(None, 1) as pool:
        fatal, sound = pool.submit(os._exit, 1), pool.submit(abs, -3)
        assert "died twice" in str(fatal.exception(60)) and sound.result(60) == 3


def test_no_pool_has_more_processes_than_windows_allows(studies, tmp_path, monkeypatch):
    sizes, start = [], ProcessPoolExecutor.__init__
    monkeypatch.setattr(
        ProcessPoolExecutor, "__init__", lambda pool, n, *rest: (sizes.append(n), start(pool, n, *rest))[1]
    )
    assert batch(studies[:1], tmp_path / "out", workers=64)[0].state == "done"
    assert 0 < max(sizes) <= 61


def test_equipment_that_two_studies_share_is_one(tmp_path):
    tanks = {"shapes": [tank(0, 0), tank(500, 0)], "id": ["A", "B"]}
    paths = [InventedSite(tmp_path / n).layer("equipment", **tanks).write(rings("a", n, 50, 60, 70)) for n in "AB"]
    batch(paths, tmp_path / "out", workers=1)
    assert pd.read_csv(tmp_path / "out" / "domino.csv").empty
