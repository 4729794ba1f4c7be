import pytest


@pytest.mark.parametrize(
    ("study", "noted"),
    [
        ("--x 25 --n 30 --y 5 --m 30 --measure odds-ratio --alpha 0.01", True),
        ("--x 120 --n 200 --y 80 --m 200 --measure odds-ratio --alpha 5e-8", True),
        ("--x 25 --n 30 --y 9 --m 30 --measure odds-ratio", False),
        # The approximate limit is far from the exact one here, but so is Berger and Boos's.
        ("--x 1 --n 30 --y 9 --m 30 --measure ratio --alpha 5e-8", False),
    ],
)
def test_a_limit_that_lies_far_out_is_named(cli, study, noted):
    done = cli(f"ci {study} --method agresti-min")
    assert ("lies far out" in done.err and "berger-boos" in done.err) == noted


@pytest.mark.parametrize(
    ("study", "noted"),
    [
        ("--x 9 --n 9 --y 6 --m 6 --method wald", True),
        ("--x 0 --n 9 --method wald --alternative less", True),
        ("--both 3 --first-only 0 --second-only 0 --neither 2 --method wald", True),
        ("--x 0 --n 9 --method wald --alternative greater", False),
        ("--x 0 --n 9 --method wilson", False),
        ("--x 7 --n 9 --y 1 --m 6 --method wald --alternative less --alpha 0.5", False),
    ],
)
def test_a_formula_with_no_variance_says_so(cli, study, noted):
    assert ("is the estimate itself" in cli(f"ci {study}").err) == noted


@pytest.mark.parametrize(("x", "noted"), [(0, False), (1, True), (2, False), (599, True)])
def test_a_limit_that_four_decimals_lose_is_named(cli, x, noted):
    assert ("Method blaker" in cli(f"ci --x {x} --n 600").err) == noted
