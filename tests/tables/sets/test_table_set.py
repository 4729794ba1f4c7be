import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.paths import DATA

SET = "tables --max-n 3 --alpha 0.05 --effort quick --proportions 2 --json --output"


def wait_for_a_part(folder, process):
    while process.poll() is None and not list(folder.glob("parts/n*.json")):
        time.sleep(0.02)


def start(folder, *more):
    return subprocess.Popen([sys.executable, "-m", "optci", *SET.split(), str(folder), *more])


@pytest.mark.long
def test_a_killed_build_resumes_and_dask_gives_the_same(cli, tmp_path):
    local = tmp_path / "local"
    process = start(local, "--jobs", "1")
    wait_for_a_part(local, process)
    process.kill()
    process.wait()
    kept = {path: path.stat().st_mtime_ns for path in local.glob("parts/n*.json")}
    resumed = cli(SET, local).json
    assert 0 < resumed["reused"] == len(kept) < resumed["tables"] == 8
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    assert "made with effort quick, not normal" in cli(SET.replace("quick", "normal"), local).err

    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        flags = "--nthreads 1 --no-nanny --no-dashboard --host 127.0.0.1"
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            *flags.split(),
        ]
        workers = [subprocess.Popen(command) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            process = start(tmp_path / "dask", "--scheduler", cluster.scheduler_address)
            wait_for_a_part(tmp_path / "dask", process)
            workers[0].kill()
            assert len(list(tmp_path.glob("dask/parts/n*.json"))) < 8
            assert process.wait(timeout=240) == 0
        finally:
            for child in (*workers, process):
                child.kill()
                child.wait()
    assert (tmp_path / "dask/tables.json").read_text() == (local / "tables.json").read_text()


@pytest.mark.parametrize(("sample", "more"), [("set-1", ""), ("set-2", "--measure ratio")])
def test_a_folder_of_each_format_is_reused(cli, sample, more):
    shutil.copytree(DATA / sample, "set")
    done = cli(f"tables --max-n 1 --alpha 0.05 --effort quick --output set --json {more}")
    assert done.json["reused"] == 1
    assert Path("set/settings.json").read_text() == (DATA / sample / "settings.json").read_text()


def test_files_of_unknown_origin_are_left_alone(cli):
    Path("tables.csv").write_text("mine")
    assert "unknown settings" in cli("tables --max-n 1 --output .").err
    assert Path("tables.csv").read_text() == "mine"
