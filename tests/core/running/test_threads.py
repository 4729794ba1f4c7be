import threading

import pytest

import optci
from optci.core.running.threads import ThreadPool
from tests.support.processes import host


def test_results_come_in_order_and_errors_reach_the_caller():
    with ThreadPool(3) as pool:
        assert list(pool.map(abs, range(0, -20, -1))) == list(range(20))
        with pytest.raises(ZeroDivisionError):
            pool.submit(divmod, 1, 0).result()


def test_leaving_a_pool_ends_its_threads_and_drops_the_waiting_calls():
    before, started, release = set(threading.enumerate()), threading.Event(), threading.Event()
    with ThreadPool(1) as pool:
        running = pool.submit(lambda: (started.set(), release.wait()))
        waiting = pool.submit(abs, 1)
        started.wait()
        pool.shutdown(wait=False, cancel_futures=True)
        release.set()
    assert running.result() == (None, True)
    assert waiting.cancelled()
    assert set(threading.enumerate()) <= before


CALLS = """[
    optci.solve(2, 1, effort="quick").average_length,
    optci.solve(2, 1, method="full1", effort="thorough", delta_step=0.1).lower_bound,
    optci.difference_ci(1, 2, 0, 1, alpha=0.35).lower,
    optci.difference_ci(2, 3, 0, 2, method="wang").lower,
]"""


@pytest.mark.long
def test_a_thread_that_outlives_the_main_one_can_solve(tmp_path):
    code = f"""
import operator, threading
def late():
    threading.main_thread().join()
    import optci
    from optci.tables.sets.workers import run_locally
    print({CALLS}, list(run_locally(operator.is_not, [1], 1, print)))
threading.Thread(target=late).start()
"""
    expected = eval(CALLS, {"optci": optci})
    assert host(code, OPTCI_CACHE=str(tmp_path)) == f"{expected} [(1, True)]\n"
