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
