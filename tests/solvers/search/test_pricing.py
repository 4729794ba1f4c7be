"""The method `average`, whose search is that of `optimal` with a price."""

import itertools

import highspy
import numpy as np
import pytest

import optci
from optci.coverage.coherence import coherence
from optci.solvers.search import checkpoint, stages
from tests.support.oracles import exact_mean_coverage, searched_min_coverage


def solve(*sizes, **options):
    return optci.solve(*sizes, **{"method": "average", "effort": "quick", "jobs": 1} | options)


@pytest.mark.parametrize(
    ("sizes", "prior"), [((6, 5), None), ((3, 4), (1, 3, 2, 2)), ((30,), None)]
)
def test_both_guarantees_hold_and_the_mean_is_spent(sizes, prior):
    table = solve(*sizes, floor=0.8, prior=prior)
    mean = exact_mean_coverage(table, prior or (1, 1, 1, 1))
    assert 0.95 <= table.certificate.mean_coverage <= mean < 0.9502
    assert table.m is None or 0.8 <= searched_min_coverage(table) < 0.9
    assert {name for name, holds in coherence(table).items() if not holds} == (
        {"symmetric"} if prior else set()
    )
    assert prior or table.gap < 0.002


@pytest.mark.parametrize(
    ("n", "m", "prototype"),
    [
        (10, 10, 0.6432),
        pytest.param(14, 7, 0.6540, marks=pytest.mark.long),
        pytest.param(15, 15, 0.5387, marks=pytest.mark.long),
        pytest.param(30, 10, 0.5275, marks=pytest.mark.long),
        pytest.param(25, 25, 0.4272, marks=pytest.mark.long),
    ],
)
def test_it_is_as_short_as_a_prototype_whose_coverage_was_only_sampled(n, m, prototype):
    table = solve(n, m)
    assert table.floor == 0.93
    assert table.lower_bound < table.average_length < 1.003 * prototype
    assert table.average_length < optci.solve(n, m, method="newcombe").average_length


@pytest.mark.parametrize("alpha", [0.05, 0.18])
def test_with_the_floor_at_the_level_it_is_optimal_but_not_called_exact(alpha):
    table = solve(3, 2, alpha=alpha, floor=1 - alpha)
    optimal = solve(3, 2, alpha=alpha, method="optimal")
    assert np.array_equal([table.lower, table.upper], [optimal.lower, optimal.upper])
    assert table.lower_bound == optimal.lower_bound
    assert (table[1, 1].exact, optimal[1, 1].exact) == (False, True)


def test_levels_nest_and_are_the_same_alone():
    family = optci.solve_family(12, method="average", effort="quick", jobs=1)
    assert [table.floor for table in family] == [0.86, 0.93, 0.986]
    assert not optci.nesting_violations(family)
    assert np.array_equal(solve(12, alpha=0.1, floor=0.86).lower, family[0].lower)


def test_a_search_that_has_no_time_still_keeps_both():
    table = solve(6, 5, floor=0.6, time_limit=1e-9)
    assert table.certified
    assert exact_mean_coverage(table) >= 0.95


def test_a_stopped_search_resumes_at_its_price_on_any_number_of_cores(monkeypatch, tmp_path):
    whole, rounds, anneal = solve(6, 5, floor=0.9), itertools.count(), stages.anneal_round

    def stopping(*arguments):
        if next(rounds) == 4:
            raise KeyboardInterrupt
        return anneal(*arguments)

    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(stages, "anneal_round", stopping)
    path = tmp_path / "state.json"
    with pytest.raises(KeyboardInterrupt):
        solve(6, 5, floor=0.9, checkpoint=path)
    with pytest.raises(optci.InputError, match="another solve"):
        solve(6, 5, floor=0.91, checkpoint=path)
    assert np.array_equal(solve(6, 5, floor=0.9, checkpoint=path, jobs=2).lower, whole.lower)


@pytest.mark.parametrize(("sizes", "prior"), [("--n 2 --m 1", (1, 1, 1, 1)), ("--n 3", (1, 2))])
def test_the_written_model_has_a_row_that_keeps_the_mean(cli, sizes, prior):
    options = f"{sizes} --method average --floor 0.1 --alpha 0.2 --prior {prior[0]} {prior[1]}"
    assert cli(f"solve {options} --delta-step 0.05 --write-model model.lp").status == 0
    solved = cli(f"solve {options} --effort quick --jobs 1 --json").json
    lengths = []
    for has_row in (True, False):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel("model.lp")
        (row,) = (at for at, name in enumerate(highs.getLp().row_names_) if "mean_cov" in name)
        if not has_row:
            highs.changeRowBounds(row, -np.inf, np.inf)
        highs.run()
        steps = highs.getObjectiveValue() / np.size(solved["lower"])
        lengths.append(steps * (0.05 if solved["m"] else 0.025))
    assert lengths[1] < solved["lower_bound"] < lengths[0] < solved["expected_length"] + 0.03
