from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pyomo.core as pyo
import pytest
from scipy.stats import binom

import optci
from optci.classical.unconditional.grid_inversion import agresti_min_on_grid
from optci.core.checks import SolverError
from optci.core.grids import Grid
from optci.core.parts.measure import measure_for
from optci.models.region import region_model
from optci.solvers.highs.pyomo_model import solve_model
from optci.solvers.paper import grid_methods as paper_methods
from optci.solvers.paper.grid_methods import GridProblem
from tests.support.models import optimum, outcome_probabilities


def brute_force(alpha, steps):
    """The least total length at n = m = 1, over every table on the grid."""
    spans = np.array(list(combinations_with_replacement(range(-steps, steps + 1), 2)))
    tables = spans[np.indices([len(spans)] * 4).reshape(4, -1).T]
    for i, j in product(range(steps + 1), repeat=2):
        weights = np.outer(binom.pmf([0, 1], 1, i / steps), binom.pmf([0, 1], 1, j / steps)).ravel()
        covers = (tables[..., 0] <= i - j) & (i - j <= tables[..., 1])
        tables = tables[covers @ weights >= 1 - alpha]
    return np.diff(tables).sum(axis=(1, 2)).min() / steps


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda found: replace(found, upper=found.lower), "on its grid"),
        (lambda found: replace(found, bound=found.bound + 0.5), "above the table's length"),
    ],
)
def test_the_solvers_answer_is_rechecked(monkeypatch, fault, message):
    honest = paper_methods.GridProblem.blyth_still
    monkeypatch.setattr(paper_methods.GridProblem, "blyth_still", lambda *a: fault(honest(*a)))
    with pytest.raises(SolverError, match=message):
        optci.solve(3, 2, method="bsg")


@pytest.mark.parametrize("alpha", [0.12, 0.27])
@pytest.mark.parametrize("formulation", ["steps", "paper"])
def test_brute_force(formulation, alpha):
    problem = GridProblem(measure_for("difference", 1, 1), alpha, Grid(3, 3), symmetric=False)
    assert optimum(problem, formulation) == pytest.approx(brute_force(alpha, 3))


@pytest.mark.parametrize("symmetric", [True, False])
def test_both_formulations_and_the_windows_reach_one_optimum(symmetric):
    problem = GridProblem(measure_for("difference", 3, 2), 0.1, Grid(10, 10), symmetric)
    best = optimum(problem, "steps")
    assert (
        best
        < -2 * agresti_min_on_grid(measure_for("difference", 3, 2), 0.1, problem.grid).sum() / 10
    )
    for formulation in ("steps", "paper"):
        table = optci.solve(
            3,
            2,
            alpha=0.1,
            method="full1",
            delta_step=0.1,
            formulation=formulation,
            symmetric=symmetric,
        )
        assert table.average_length * 12 == pytest.approx(best)
        # The printed model is solved whole. The windows have the weaker bound of Problem 1.
        floor = 1 - 1e-9 if formulation == "paper" else 0.97
        assert floor * best <= table.lower_bound * 12 <= best + 1e-9


@pytest.mark.parametrize("formulation", ["steps", "paper"])
def test_highs_accepts_the_agresti_min_start(formulation):
    problem = GridProblem(measure_for("difference", 4, 3), 0.05, Grid(20, 20))
    total = -2 * agresti_min_on_grid(measure_for("difference", 4, 3), 0.05, problem.grid).sum()
    model = problem.whole_model(formulation)
    # With no time to search, an incumbent can only be the start. The printed model has continuous
    # variables, which HiGHS must fill in first, so there it is stopped at its first solution.
    stop = (
        {"seconds": 0} if formulation == "steps" else {"nodes": 0, "options": {"presolve": "off"}}
    )
    assert solve_model(model, **stop).objective == pytest.approx(
        total / (1 if formulation == "steps" else 20)
    )
    for variable in model.component_data_objects(pyo.Var):
        variable.value = 0
    assert solve_model(model, **stop).objective is None


def test_the_papers_confidence_set_with_a_gap():
    """Peer & Azriel, section 3.2: (0, 5) must be accepted at -0.40 and -0.37, but not at -0.38."""
    for step, size, needed in [(-40, 17, 1), (-38, 18, 0), (-37, 19, 1)]:
        model = region_model(outcome_probabilities(5, 5, *Grid(100, 200).points(step)), 0.1)
        assert solve_model(model).objective == pytest.approx(size)
        model.accepted[0, 5].fix(1 - needed)
        assert solve_model(model).objective > size + 0.5
    assert "(0, 5)" in optci.solve(5, 5, alpha=0.1, method="bsg").notes[-1]


def test_generalised_blyth_still_is_no_longer_than_in_table_1():
    table = optci.solve(9, 6, method="bsg", p_step=0.02)
    assert table.average_length <= 0.789
    # Filling the gaps is all that separates the table from its bound.
    assert 0.775 < table.lower_bound < table.average_length


def test_full1_matches_gurobi():
    """Peer & Azriel, Table 1: 1.004 at alpha 0.01."""
    table = optci.solve(9, 6, alpha=0.01, method="full1")
    assert table.average_length <= 1.0045
    assert table.lower_bound == pytest.approx(1.00371, abs=5e-6)
    for i, j in product(range(0, 101, 3), range(101)):
        covered = (table.lower <= (i - j) / 100) & ((i - j) / 100 <= table.upper)
        assert (
            outcome_probabilities(9, 6, np.array([i / 100]), np.array([j / 100])) * covered
        ).sum() >= 0.99 - 1e-12
