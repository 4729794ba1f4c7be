import _thread
import signal
import time

import pytest

import optci
from optci.solvers.highs import programme
from optci.solvers.own_model import search
from tests.support.families import difference, lowest_coverage


@pytest.mark.parametrize("seconds", [1e-9, 0.3])
def test_a_time_limit_gives_an_exact_table(seconds):
    model, began = difference(30, 10, 10), time.process_time()
    table = optci.solve_model(*model, time_limit=seconds)
    assert time.process_time() - began < seconds + 1
    assert table.min_coverage >= 0.95
    assert 0 < table.lower_bound <= (2108 - 121) / 121 / 30 <= table.average_length + 1e-12


def test_the_count_of_work_ends_the_search(monkeypatch):
    monkeypatch.setattr(search, "STAGE_TERMS", 3000)
    model = difference(20, 8, 6)
    table = optci.solve_model(*model)
    assert table.total > 886
    assert table.lower_bound <= (886 - 63) / 63 / 20
    assert lowest_coverage(table, *model) >= 0.95


def test_ctrl_c_during_a_run_of_highs_reaches_the_caller(monkeypatch, request):
    # A shell's background job starts with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    run, runs = programme.highspy.Highs.run, []

    def interrupted(highs):
        runs.append(highs)
        _thread.interrupt_main()
        return run(highs)

    monkeypatch.setattr(programme.highspy.Highs, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        optci.solve_model(*difference(12, 5, 4))
    assert len(runs) == 1
