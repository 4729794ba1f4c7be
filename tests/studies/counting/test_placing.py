import pytest

from tests.support.data_files import batch
from tests.support.studies import SUBJECTS


@pytest.mark.parametrize(
    ("first", "second", "in_doubt"),
    [("Control group", "Treatment", True), ("N", "Y", True), ("Drug", "Placebo arm", False)],
)
def test_a_control_that_comes_first(cli, first, second, in_doubt):
    done = batch(cli, SUBJECTS, f"arm,cured|{second},Y|{first},N")
    assert (done.rows[0]["group_1"], "--groups" in done.warning) == (first, in_doubt)
    assert batch(cli, f"{SUBJECTS} --groups '{first}' '{second}'").warning == ""


def test_an_arm_may_be_called_na(cli):
    done = batch(cli, f"{SUBJECTS} --groups NA EU", "arm,cured|NA,Y|EU,N|NA,N")
    assert (done.counts, done.warning) == ([(1, 2, 0, 1)], "")
