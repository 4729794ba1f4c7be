import pytest

from tests.support.processes import host

BLAS_HOST = """
    import numpy, threadpoolctl
    from concurrent.futures import ThreadPoolExecutor
    from optci.core.running.blas import single_threaded_blas
    def show():
        print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
    with ThreadPoolExecutor(1) as setup:
        setup.submit(threadpoolctl.threadpool_limits, 3).result()
    callers = [(ThreadPoolExecutor(1), single_threaded_blas()) for _ in range(2)]
    for thread, limit in callers:
        thread.submit(limit.__enter__).result()
    for thread, limit in callers[::{order}]:
        thread.submit(show).result()
        thread.submit(limit.__exit__, None, None, None).result()
    show()
    with threadpoolctl.threadpool_limits(2):
        show()
"""


@pytest.mark.parametrize("order", ["1", "-1"], ids=["first in, first out", "first in, last out"])
def test_blas_is_the_hosts_again_whichever_caller_leaves_last(order):
    assert host(BLAS_HOST.replace("{order}", order)).split() == ["1", "1", "3", "2"]
