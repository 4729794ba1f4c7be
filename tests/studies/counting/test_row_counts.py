import pytest

from tests.support.data_files import batch, refusal

PILOT = pytest.approx(7 / 9 - 1 / 6)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Event,Drug (N=9),Placebo (N=6)|Nausea,7 (77.8%),1 (16.7%)", ""),
        ("Event,Placebo N = 6,Drug n=9,Total (N=15)|Nausea,1 (17),7 (78) [9],8 (53)", ""),
        ("Event,Drug,Placebo|,(N=9),(N=6)|Skin,,|Rash,7,1 (16.6)", ""),
        (
            "E;Low (N=5);High (N=9);Placebo (N=6)|Rash;0;7 (77,8 %);1",
            "--x-column High --y-column Placebo",
        ),
        ("Event,Drug (N=9),,Placebo (N=6),|,%,n,%,n|Rash,78,7,17,1", ""),
        ("x,y|77.8% (7/9),16.7% (1/6)", ""),
    ],
)
def test_counts_as_papers_print_them(cli, text, options):
    done = batch(cli, options, text)
    assert (done.status, done.estimates, done.warning) == (0, [PILOT], "")


def test_a_percentage_must_fit_the_total(cli):
    done = batch(cli, "", 'E,"A (N=1,000)",B (N=6)|a,3 (<1%),0|Women,7 (87.5%),0|Age,54 (8),0')
    assert (done.status, done.estimates) == (2, [0.003, None, None])
    assert "7 of 1000 is 0.7%" in done.err


def test_rows_under_other_totals_get_no_interval(cli):
    done = batch(cli, "", "E,A (N=9),B (N=6)|a,7,1|Serious,A (N=20),B (N=10)|b,7,1")
    assert done.estimates == [PILOT, None]


def test_three_arms_are_not_chosen_from(cli):
    assert "less the totals" in refusal(cli, "", "E,A (N=9),B (N=6),C (N=5)|a,7,1,1")


@pytest.mark.parametrize(
    ("label", "cell", "in_doubt"),
    [
        ("Sex", "28/32", True),
        ("AE", "10/14", True),
        ("AE", "10/14 (16.7%)", True),
        ("AE", "10/14 (71%)", False),
        ("AE n/N", "10/14", False),
        ("AE", "10/60", False),
    ],
)
def test_a_cell_with_another_total_than_the_header(cli, label, cell, in_doubt):
    done = batch(cli, "", f"{label},Drug (N=60),Placebo (N=58)|a,{cell},5")
    assert ("the header has N=60" in done.warning) == in_doubt
    assert "read with its own total" in done.err
    assert batch(cli, "--as-is").warning == ""


def test_a_bad_cell_is_named_as_the_file_names_its_column(cli):
    done = batch(cli, "", "Events 1,Total 1,Events 2,Total 2|7,9,1,6|,9,1,6")
    assert done.rows[1]["error"] == "Events 1 is empty"
