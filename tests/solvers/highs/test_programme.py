import highspy
import pytest

import optci
from optci.solvers.highs import programme as highs
from tests.support.processes import host


@pytest.mark.long
def test_the_hosts_own_highs_runs_before_and_after():
    printed = host("""
        import highspy, optci
        def own():
            solver = highspy.Highs()
            solver.silent()
            solver.setOptionValue("threads", 2)
            solver.maximize(solver.addBinary())
            return solver.getModelStatus().name
        print(own(), optci.solve(4, 3, method="bsg").average_length, own())
    """)
    length = optci.solve(4, 3, method="bsg").average_length
    assert length < 1.2
    assert printed == f"kOptimal {length} kOptimal\n"


@pytest.mark.parametrize("method", ["bsg", "full1", "optimal"])
def test_a_failed_run_is_an_error(cli, monkeypatch, method):
    monkeypatch.setattr(highs, "_run", lambda solver: highspy.HighsStatus.kError)
    done = cli(f"solve --n 4 --m 3 --method {method}")
    assert (done.status, done.out) == (1, "")
    assert "HiGHS failed" in done.err
