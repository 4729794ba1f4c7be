import optci
from optci.core.grids import UNITS
from optci.core.parts.measure import measure_for
from optci.solvers.run import Run
from optci.solvers.search.annealer.rounds import agresti_min_start
from optci.solvers.search.checkpoint import State
from optci.solvers.search.problem import Problem
from optci.solvers.search.stages import repair, search
from optci.solvers.target import Target


def test_milp_windows_shorten_a_certified_agresti_min_start():
    problem, run = Problem.of(Target(measure_for("difference", 4, 3)), 0.05), Run()
    start = repair(problem, agresti_min_start(problem, UNITS, run), run)
    *_, end = search(problem, State(1000, 0, UNITS, start), run, None)
    assert end.lower.sum() > start.sum()
    lower, upper = (side.reshape(5, 4) / UNITS for side in problem.sides(end.lower))
    assert optci.verify(
        optci.IntervalTable(lower=lower, upper=upper, alpha=0.05, method="milp")
    ).certified
