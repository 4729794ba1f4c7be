import pytest

from tests.support.data_files import batch
from tests.support.studies import SUBJECTS


@pytest.mark.parametrize(
    ("success", "other", "in_doubt"),
    [
        ("Responder", "Respondr", True),
        ("Responder", "Repsonder", True),
        ("CR", "CR*", True),
        ("Sí", "Si", True),
        ("ja", "J", True),
        ("ja", "n", False),
        ("I", "II", False),
        ("PR", "PR (unconfirmed)", True),
        ("Responder", "Nonresponder", False),
        ("Symptomatic", "Asymptomatic", False),
        ("Stage II", "Stage III", False),
        ("Cured (early)", "Cured (late)", False),
        ("CR", "PR", False),
        ("++", "+", False),
    ],
)
def test_a_failure_that_looks_like_a_success(cli, success, other, in_doubt):
    options = f"{SUBJECTS} --success '{success}'"
    done = batch(cli, options, f"arm,cured|A,{success}|B,{other}")
    assert (done.counts, "look like a success" in done.warning) == ([(1, 1, 0, 1)], in_doubt)
    assert batch(cli, f"{options} --failure '{other}'").warning == ""
