import pytest

import optci
from optci.sequential import design
from optci.sequential.one.design import RULES


@pytest.mark.parametrize(
    ("shape", "rule", "size", "bound"),
    [
        (1, "two-stage", 65.1, 61.1),
        (1, "sequential", 63.1, 61.1),
        (1, "bayes", 62.6, 61.1),
        (3, "sequential", 76.7, 74.6),
    ],
)
def test_tables_1_and_2_of_asparouhov(shape, rule, size, bound):
    plan = design(0.1, rule=rule, prior=(shape, shape), randomised=True)
    assert plan.lower_bound < plan.average_sample_size <= size * 1.003
    assert plan.lower_bound == pytest.approx(bound, rel=0.003)
    assert plan.min_coverage >= 0.95
    assert not plan.certified


@pytest.mark.parametrize(("h", "push", "classical"), [(0.1, 78, 104), (0.065, 199, 240)])
def test_fixed_sizes_of_asparouhov(h, push, classical):
    assert design(h, rule="push", randomised=True).max_sample_size == push
    assert design(h, rule="clopper-pearson").max_sample_size == classical


@pytest.mark.long
@pytest.mark.parametrize("prior", [(1, 1), pytest.param((1, 9), marks=pytest.mark.long)])
def test_the_default_rule_is_the_cheapest_certified_one(prior):
    default = design(0.1, prior=prior)
    rivals = [design(0.1, prior=prior, rule=rule) for rule in RULES]
    assert default.certified
    assert default.average_sample_size == min(r.average_sample_size for r in rivals if r.certified)


def test_the_default_passes_over_a_rule_that_a_prior_defeats():
    with pytest.raises(optci.InputError, match="cannot reach the level"):
        design(0.1, prior=(0.2, 20), rule="bayes")
    assert design(0.1, prior=(0.2, 20)).certified


@pytest.mark.parametrize(
    "settings",
    [{"prior": (1000, 1000)}, {"alpha": 0.5, "prior": (0.5, 0.5), "randomised": True}],
)
def test_extreme_settings_still_give_a_plan(settings):
    plan = design(0.35, **settings)
    assert plan.min_coverage >= 1 - plan.alpha
    assert plan.lower_bound <= plan.average_sample_size < 12


def test_figure_1_of_yaacoub():
    plan = design(0.05, rule="optimal-stopping", cost=1e-4, calibrate="average")
    assert (plan.min_sample_size, plan.max_sample_size) == (59, 561)


def test_optimal_stopping_beats_its_rivals_as_in_yaacoubs_figures():
    for calibrate, measure in (("average", "average_coverage"), ("worst-case", "min_coverage")):
        best, *rivals = (
            design(0.1, rule=rule, calibrate=calibrate)
            for rule in ("optimal-stopping", "conditional", "frey", "fixed-bayes")
        )
        assert all(best.average_sample_size < rival.average_sample_size for rival in rivals)
        assert all(getattr(plan, measure) >= 0.95 for plan in (best, *rivals))
        assert ("MISSES THE LEVEL" in repr(best)) == (calibrate == "average")


@pytest.mark.parametrize(
    ("alpha", "k", "gamma"), [(0.1, 4, 0.0754), (0.05, 4, 0.0356), (0.01, 6, 0.0068)]
)
def test_freys_settings_keep_their_level(alpha, k, gamma):
    """Yaacoub et al., Table I, at h = 0.1."""
    assert design(0.1, rule="frey", alpha=alpha, k=k, gamma=gamma).certified
