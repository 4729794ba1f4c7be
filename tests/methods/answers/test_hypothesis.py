import pytest
from scipy.stats import chi2_contingency

STRATA = "--stratified --x 20 8 --n 40 12 --y 25 4 --m 49 10"
GROUPS = "--x 7 --n 9 --y 1 --m 6"
RATES = "--x 7 --x-time 9 --y 1 --y-time 6"
PAIRS = "--both 2 --first-only 7 --second-only 1 --neither 3"


@pytest.mark.parametrize(
    ("options", "lacking"),
    [
        (f"{STRATA} --method breslow-day", "--measure odds-ratio"),
        (f"{STRATA} --method exact-conditional", "--measure odds-ratio"),
        (f"{PAIRS} --method mid-p", "--measure paired-odds-ratio"),
        (f"{RATES} --method blaker --measure rate-difference", "--measure rate-ratio"),
        (f"{GROUPS} --method cochran-mantel-haenszel", "--stratified"),
    ],
)
def test_a_test_of_another_measure_names_the_option_that_serves(cli, options, lacking):
    done = cli(f"test {options}")
    assert (done.status, f"add {lacking}" in done.err) == (2, True)
    assert cli(f"test {options} {lacking}").status == 0


def test_a_test_for_other_counts_names_its_measure(cli):
    assert "--measure paired, with other counts" in cli(f"test {GROUPS} --method mcnemar").err


@pytest.mark.parametrize("name", ["chi-square", "chisq", "Chi2", "chi_squared"])
def test_chi_square_points_to_the_test_that_it_is(cli, name):
    study = "--x 7 --n 20 --y 2 --m 25"
    assert "use method farrington-manning" in cli(f"test {study} --method {name}").err
    assert "use method mee" in cli(f"ci {study} --method {name}").err
    found = cli(f"test {study} --method farrington-manning --json").json["p_value"]
    assert found == pytest.approx(chi2_contingency([[7, 13], [2, 23]], correction=False).pvalue)
