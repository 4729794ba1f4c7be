import pytest

STRATA = "--stratified --x 900 900 --n 902 902 --y 1 1 --m 902 902 --measure odds-ratio"


@pytest.mark.parametrize(
    ("options", "bound"),
    [
        ("--x 4100 --x-time 28010 --y 15 --y-time 19017", "1e-300"),
        ("--x 2000 --n 2001 --null 0.5", "1e-300"),
        ("--x 900 --n 901 --y 1 --m 901 --method fisher", "1e-300"),
        ("--x 60 --n 61 --y 1 --m 61", "1e-20"),
        (STRATA, "1e-300"),
        (f"{STRATA} --method exact-conditional --central", "1e-100"),
    ],
)
def test_a_p_value_too_small_to_resolve_prints_as_a_bound(cli, options, bound):
    assert cli(f"test {options}").out.startswith(f"p < {bound} for ")
    assert cli(f"test {options} --json").json["p_value"] < float(bound)


def test_a_tiny_p_value_that_is_resolved_keeps_its_digits(cli):
    done = cli("test --x 900 --n 900 --null 0.5 --alternative greater")
    assert done.out.startswith("p = 1.184e-271 for ")  # 2 ** -900, rounded up


@pytest.mark.parametrize(
    ("options", "start", "end"),
    [
        ("--x 7 --n 9 --y 1 --m 6", "p = 0.02692", "gamma 1e-06"),
        ("--x 700 --n 900 --y 1 --m 600", "p <= 1e-06", "gamma 1e-06"),
        ("--x 700 --n 900 --y 1 --m 600 --central", "p <= 2e-06", "central, gamma 1e-06"),
        ("--x 700 --n 900 --y 1 --m 600 --alpha 5e-8", "p <= 5e-10", "gamma 5e-10"),
    ],
)
def test_berger_boos_shows_its_gamma_and_its_floor_as_a_bound(cli, options, start, end):
    done = cli(f"test {options} --method berger-boos")
    assert done.out == f"{start} for p1 - p2 != 0 (berger-boos, {end}, exact)\n"
