import pytest

COMMAND = "accuracy --tp 7 --fp 0 --fn 3 --tn 11"
AS_CI = {
    "sensitivity": "--x 7 --n 10",
    "specificity": "--x 11 --n 11",
    "ppv": "--x 7 --n 7",
    "npv": "--x 11 --n 14",
    "positive_likelihood_ratio": "--x 7 --n 10 --y 0 --m 11 --measure ratio",
    "negative_likelihood_ratio": "--x 3 --n 10 --y 11 --m 11 --measure ratio",
    "odds_ratio": "--x 7 --n 10 --y 0 --m 11 --measure odds-ratio",
    "youden": "--x 7 --n 10 --y 0 --m 11",
}


@pytest.mark.parametrize("options", ["", "--central --alpha 0.1", "--alternative less"])
def test_each_figure_is_as_ci_prints_it(cli, options):
    found = cli(f"{COMMAND} --json {options}").json
    for name, counts in AS_CI.items():
        method = "--method berger-boos" if "--y" in counts else ""
        assert found[name] == cli(f"ci --json {counts} {method} {options}").json


def test_the_text_has_a_line_for_each_figure_and_the_caveat(cli):
    found = cli(COMMAND)
    assert len(found.out.splitlines()) == len(AS_CI)
    assert found.out.startswith("sensitivity: estimate 0.7000, 95% interval [")
    assert "hold only if the sample has the population's prevalence" in found.err
    assert "at a prevalence of 0.25" in cli(f"{COMMAND} --prevalence 0.25").err
