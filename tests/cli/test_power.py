import pytest


def test_json(cli):
    found = cli("power --n 50 --m 50 --p1 0.6 --p2 0.35 --json").json
    assert found["power"] == pytest.approx(0.6894533148, abs=1e-9)
    assert found["type_1_error"] == pytest.approx(0.04879622604, rel=1e-6)
    assert found["sentence"].startswith("With 50 subjects in group 1")


def test_an_effect_on_the_margin_gives_the_error_rate_there(cli):
    found = cli("power --n 40 --m 40 --p1 0.6 --p2 0.7 --null -0.1 --alternative greater --json")
    assert 0.03 < found.json["power"] <= found.json["type_1_error"] <= 0.05


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--n 9 --m 9 --p1 0.2 --p2 0.5 --alternative greater", "-0.3 is below the null 0"),
        ("--n 9 --p1 0.5 --null 0.2 --alternative less", "p = 0.5 is above the null 0.2"),
        ("--n 9 --m 9 --p1 0.8 --p2 0.5 --null -0.1 0.1", "outside the margins"),
        ("--n 9 --m 9 --p1 80 --p2 0.5", "p1 must be from 0 to 1"),
        ("--n 9 --m 9 --p1 0.8", "need p2"),
        ("--n 9 --p1 0.8 --p2 0.5", "needs m"),
        ("--n 9 --p1 0.8", "needs the null"),
        ("--n 9 --p1 0.8 --measure paired", "needs p2"),
        ("--n 9 --m 9 --p1 0.3 --p2 0.1 --measure paired", "takes no m"),
        ("--n 9 --p1 0.8 --p2 0.5 --measure paired", "add up to at most 1"),
        ("--n 9 --m 9 --p1 0 --p2 0 --measure ratio", "undefined"),
        ("--n 0 --m 9 --p1 0.8 --p2 0.5", "n must be at least 1"),
        ("--n 9 --m 9 --p1 0.8 --p2 0.5 --method fisher --null 0.1", "only the null 0"),
        ("--n 9 --p1 0.8 --null 0.5 --method optimal", "compares two proportions"),
        ("--n 2001 --m 9 --p1 0.8 --p2 0.5 --method boschloo", "up to 2,000, not 2,001"),
        ("--n 10001 --m 9 --p1 0.8 --p2 0.5 --method berger-boos", "use method barnard (exact)"),
        ("--n 100001 --m 9 --p1 0.8 --p2 0.5 --method fisher", "up to 100,000"),
        ("--n 9 --m 9 --p2 0.5", "give p1 to find the power, or power"),
        ("--n 9 --m 9 --p1 0.8 --p2 0.5 --power 0.8", "not both"),
        ("--n 9 --m 9 --p2 0.5 --power 80", "for 80% use 0.8"),
        ("--n 3 --m 3 --p2 0.5 --power 0.8", "has only 0.1250"),
        ("--n 9 --m 9 --p2 0.5 --power 0.8 --null -0.1 0.1", "no smallest effect"),
        ("--n 9 --m 9 --p2 1 --power 0.8 --alternative greater", "no p1 lies on that side"),
        ("--n 101 --m 101 --p1 0.8 --p2 0.5 --method optimal", "up to 10,201"),
    ],
)
def test_bad_input_gets_one_line(cli, options, message):
    done = cli(f"power {options}")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_the_error_rate_at_a_null_point_is_called_so_and_keeps_its_digits(cli):
    done = cli(
        "power --n 20 --m 20 --p1 0.5 --p2 0.5 --method fisher --alternative greater --alpha 1e-4"
    )
    assert "Power         0.000025 (fisher, exact); the assumed point lies on the null" in done.out
    assert "of wrongly showing" in done.out


def test_a_size_that_equals_alpha_does_not_look_like_an_excess(cli):
    done = cli("power --n 1 --p1 0.9 --null 0.05 --alternative greater")
    assert "at most 0.05001 (alpha itself, but for rounding)" in done.out


def test_a_negative_null_may_have_an_exponent(cli):
    assert cli("power --n 9 --m 9 --p1 0.5 --p2 0.5 --null -1e-1 --json").json["null"] == -0.1
