import pytest


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--null -0.4 0.4", "is chan-zhang, with --central --alpha 0.1."),
        ("--method berger-boos --gamma 0.01", "is berger-boos, with --gamma 0.01."),
        ("--null -0.4 0.4 --alpha 0.5", None),
        ("--alpha 1e-12", None),
    ],
)
def test_only_an_interval_that_ci_gives_is_named(cli, options, advice):
    done = cli(f"test --x 90 --n 200 --y 21 --m 40 {options}")
    assert done.status == 0
    assert advice in done.err if advice else "goes with" not in done.err


def test_the_interval_of_an_equivalence_test_keeps_its_gamma(cli):
    done = cli("test --x 9 --n 20 --y 9 --m 20 --null -0.4 0.4 --method berger-boos --alpha 1e-6")
    assert "--central --alpha 2e-06 --gamma 1e-08." in done.err
