import pytest

from tests.support.data_files import batch, refusal

DIVIDED = "AE,Drug (N=200),,Placebo (N=100),|,{0},{0}|Nausea,30,12,9,5"


@pytest.mark.parametrize("options", ["", "--x-column Drug --y-column Placebo"])
def test_subjects_are_read_and_not_their_events(cli, options):
    done = batch(cli, options, DIVIDED.format("Events,Subjects"))
    assert (done.status, done.estimates) == (0, [pytest.approx(0.01)])


@pytest.mark.parametrize("options", ["", "--x-column Drug --y-column Placebo"])
@pytest.mark.parametrize("under", ["Mild,Severe", "Events,N"])
def test_other_divisions_must_be_named(cli, options, under):
    assert "divides each arm" in refusal(cli, options, DIVIDED.format(under))
    second = under.partition(",")[2]
    done = batch(cli, f"--x-column 'Drug {second}' --y-column 'Placebo (N=100) {second}'")
    assert done.estimates == [pytest.approx(0.01)]
