"""Solve the paper's models."""

import pytest

from optci.core.parts.measure import measure_for
from optci.solvers.highs.pyomo_model import solve_model


def outcome_probabilities(n, m, p1, p2):
    return measure_for("difference", n, m).space.probabilities(p1, p2).reshape(-1, n + 1, m + 1)


def optimum(problem, formulation):
    solved = solve_model(problem.whole_model(formulation))
    assert solved.bound == pytest.approx(solved.objective)
    return solved.objective / (problem.grid.delta_steps if formulation == "steps" else 1)
