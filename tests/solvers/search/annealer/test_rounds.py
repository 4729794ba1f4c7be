import numpy as np

from optci.core.parts.measure import measure_for
from optci.core.running.threads import ThreadPool
from optci.solvers.run import Run
from optci.solvers.search.annealer.rounds import agresti_min_start, anneal_round, schedule
from optci.solvers.search.problem import Problem
from optci.solvers.target import Target


def test_a_round_shortens_the_start_alike_on_any_number_of_threads():
    problem = Problem.of(Target(measure_for("difference", 5, 4)), 0.05)
    first = schedule(problem, 200)[0]
    start, ends = agresti_min_start(problem, first.steps, Run()), []
    for threads in (1, 3):
        with ThreadPool(threads) as pool:
            ends.append(anneal_round(problem, start, first, 7, pool))
    assert ends[0].sum() > start.sum()
    assert np.array_equal(*ends)
