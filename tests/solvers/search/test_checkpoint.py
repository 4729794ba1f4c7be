import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import optci
from optci.solvers.search import checkpoint
from optci.tables.files.records import to_record
from tests.support.paths import DATA
from tests.support.tables import same


@pytest.mark.parametrize(
    "options",
    [
        {"m": 2, "measure": "ratio"},
        {"m": 2, "measure": "ratio", "central": True},
        {"measure": "paired"},
    ],
    ids=str,
)
def test_a_stopped_solve_resumes_to_the_same_table(tmp_path, monkeypatch, options):
    def solved(**more):
        return optci.solve(3, effort="quick", checkpoint=tmp_path / "state.json", **options, **more)

    whole, record, stages = solved(jobs=1), checkpoint.Checkpoint.record, []

    def record_then_stop(self, level, state):
        record(self, level, state)
        stages.append(state.stage)
        if len(stages) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(checkpoint.Checkpoint, "record", record_then_stop)
    with pytest.raises(KeyboardInterrupt):
        solved()
    assert to_record(solved(jobs=2)) == to_record(whole)
    assert stages[:4] == [1, 2, 3, 4]


@pytest.mark.parametrize("stop_after", [2, 12])
def test_a_stopped_difference_resumes_to_the_same_table(
    small_table, tmp_path, monkeypatch, stop_after
):
    path, record, calls = tmp_path / "state.json", checkpoint.Checkpoint.record, []

    def record_then_stop(self, level, state):
        record(self, level, state)
        calls.append((state.stage, state.cursor))
        if len(calls) == stop_after:
            raise KeyboardInterrupt

    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(checkpoint.Checkpoint, "record", record_then_stop)
    with pytest.raises(KeyboardInterrupt):
        optci.solve(4, 3, effort="quick", checkpoint=path)
    with pytest.raises(optci.InputError, match="another solve"):
        optci.solve(4, 2, effort="quick", checkpoint=path)
    assert same(optci.solve(4, 3, effort="quick", checkpoint=path), small_table)
    assert calls == sorted(calls)
    assert not path.exists()


def test_a_format_1_checkpoint_resumes(small_table, tmp_path, monkeypatch):
    path, record, stages = tmp_path / "state.json", checkpoint.Checkpoint.record, []

    def noted(self, level, state):
        stages.append(state.stage)
        record(self, level, state)

    monkeypatch.setattr(checkpoint.Checkpoint, "record", noted)
    path.write_bytes((DATA / "checkpoint-1.json").read_bytes())
    assert same(optci.solve(4, 3, effort="quick", checkpoint=path), small_table)
    assert stages[0] == 4  # The sample has run three.


def test_another_file_is_not_taken_for_a_checkpoint(tmp_path):
    (path := tmp_path / "mine.json").write_text("{}")
    with pytest.raises(optci.InputError, match="not a checkpoint"):
        optci.solve(2, 1, checkpoint=path)
    assert path.read_text() == "{}"


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_leaves_only_the_checkpoint(tmp_path):
    command = "-m optci solve --n 40 --m 39 --output t.csv --checkpoint state.json"
    process = subprocess.Popen(
        [sys.executable, *command.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not (tmp_path / "state.json").exists():
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1] == "optci: interrupted\n"
    assert process.returncode == 130
    assert [path.name for path in tmp_path.iterdir()] == ["state.json"]


def test_the_checkpoint_of_another_highs_is_not_resumed(tmp_path, monkeypatch):
    settings, chosen = {"m": 1}, tmp_path / "state.json"
    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)
    with monkeypatch.context() as older:
        older.setattr(checkpoint.highs_version, "installed_version", lambda: "1.2.3")
        for path in (None, chosen):
            checkpoint.Checkpoint(settings, path).record("a", checkpoint.State(3, 0, 9, np.ones(4)))
            assert checkpoint.Checkpoint(settings, path).state("a").stage == 3
    assert checkpoint.Checkpoint(settings, None).state("a") is None
    with pytest.raises(optci.InputError, match="begun with HiGHS 1.2.3"):
        checkpoint.Checkpoint(settings, chosen)
