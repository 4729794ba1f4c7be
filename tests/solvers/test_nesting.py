import numpy as np

from optci.core.parts.measure import measure_for
from optci.solvers.nesting import Solved, _as_entries_of
from optci.solvers.search.problem import Problem
from optci.solvers.target import Target


def test_entries_carry_over_between_one_layer_and_two():
    measure = measure_for("difference", 1, 1)
    one = Problem.of(Target(measure), 0.05)
    two = Problem.of(Target.of(measure, (1, 9, 9, 1), None), 0.1)
    assert (len(one.layers), len(two.layers)) == (1, 2)
    mirrored = Solved(one, np.array([1, 2, 3, 4]))
    assert _as_entries_of(two, mirrored, np.minimum).tolist() == [1, 2, 3, 4, 1, 2, 3, 4]
    lopsided = Solved(two, np.array([1, 6, 3, 8, 5, 2, 7, 4]))
    assert _as_entries_of(one, lopsided, np.minimum).tolist() == [1, 2, 3, 4]
    assert _as_entries_of(one, lopsided, np.maximum).tolist() == [5, 6, 7, 8]
