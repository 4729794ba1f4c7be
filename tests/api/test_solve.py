import pytest

from tests.support.processes import host


@pytest.mark.long
def test_overlapping_solves_finish_and_leave_the_process_as_it_was():
    code = """
        import sys, time, numpy, optci, threadpoolctl
        from concurrent.futures import ThreadPoolExecutor
        def state():
            threads = {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
            return sys.getswitchinterval(), threads
        before, said = state(), 0
        with ThreadPoolExecutor(3) as pool:
            tasks = [pool.submit(optci.solve, n, 3, effort="quick") for n in (4, 5)]
            tasks.append(pool.submit(optci.solve, 3, 2, method="full1"))
            while not all(task.done() for task in tasks):
                print("tick", flush=True)
                said += 1
                time.sleep(0.005)
        print(said, state() == before, tasks[0].result().average_length)
    """
    *ticks, last = host(code, OPENBLAS_NUM_THREADS="2").splitlines()
    assert last == f"{len(ticks)} True 1.11013"
