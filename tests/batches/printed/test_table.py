import re
from pathlib import Path

import pandas as pd
import pytest

import optci

PILOT = {"study": ["Pilot"], "x": 7, "n": 9, "y": 1, "m": 6}
TIMES = {"study": ["A"], "x": 41, "x_time": 28010, "y": 15, "y_time": 19017}
PAIRS = {"study": ["A"], "both": 20, "first_only": 12, "second_only": 2, "neither": 16}
VACCINE = {"study": ["A"], "x": 8, "n": 18198, "y": 162, "m": 18325}
SITES = {"site": ["A", "B"], "x": [20, 8], "n": [40, 12], "y": [25, 4], "m": [49, 10]}


def printed(data, **options):
    """The header, the rows, and the footnotes."""
    text = optci.report(pd.DataFrame(data) if isinstance(data, dict) else data, **options)
    text = re.sub(r"<sup>(.*?)</sup>", r"[\1]", text.replace("\\", "")).replace("&emsp;", ">")
    table, _, notes = text.partition("\n\n")
    header, _, *rows = (
        [cell.strip() for cell in row.split("|")[1:-1]] for row in table.split("\n")
    )
    return header, rows, notes


@pytest.mark.parametrize(
    ("data", "options", "name", "cells"),
    [
        (PILOT, {}, "Difference, percentage points", "7/9 (77.8)|1/6 (16.7)|61.1 (4.5 to 87.9)"),
        (PILOT, {"digits": 0}, "Difference, percentage points", "7/9 (78)|1/6 (17)|61 (4 to 88)"),
        (PILOT, {"method": "clopper-pearson"}, "Percentage", "7/9 (77.8)|77.8 (39.9 to 97.2)"),
        (
            VACCINE,
            {"efficacy": True, "method": "koopman"},
            "Efficacy, %",
            "8/18198 (<0.1)|162/18325 (0.9)|95.0 (90.0 to 97.6)",
        ),
        (
            TIMES,
            {"measure": "rate-ratio"},
            "Rate ratio",
            "41/28010 (0.00146)|15/19017 (0.000789)|1.856 (1.005 to 3.610)",
        ),
        (
            PAIRS,
            {"measure": "paired-odds-ratio"},
            "Paired odds ratio",
            "32/50 (64.0)|22/50 (44.0)|12, 2|6.00 (1.33 to 55.20)",
        ),
        (
            SITES,
            {"measure": "ratio", "strata": "site"},
            "Common risk ratio",
            "28/52 (53.8)|29/59 (49.2)|1.09 (0.75 to 1.59)",
        ),
    ],
)
def test_each_measure(data, options, name, cells):
    header, (row,), _ = printed(data, **options)
    assert (header[-1], row[1:]) == (f"{name} (95% CI)[a]", cells.split("|"))


def test_a_published_table_keeps_its_arms_and_headings(tmp_path):
    lines = "Term,Drug (N=9),Placebo (N=6)\nSkin,,\nRash,7,1\nOther,1,0\nGut,,\nOther,2,2\n"
    (tmp_path / "in.csv").write_text(lines)
    header, rows, _ = printed(tmp_path / "in.csv")
    assert header[:3] == ["Term", "Drug (N = 9) n/N (%)", "Placebo (N = 6) n/N (%)"]
    assert [row[0] for row in rows] == ["**Skin**", ">Rash", ">Other", "**Gut**", ">Other"]


def test_a_missing_outcome_is_in_the_arm_but_not_in_the_total():
    data = {"arm": ["Drug"] * 9 + ["Placebo"] * 7, "cured": [*"YYYYYYYNNYNNNNN", None]}
    header, rows, notes = printed(data, group_column="arm", outcome_column="cured")
    assert header[2] == "Placebo (N = 7) n/N (%)"
    assert rows == [["cured", "7/9 (77.8)", "1/6 (16.7)[b]", "61.1 (4.5 to 87.9)"]]
    assert "An event is cured = Y. Left out for a missing outcome: 1 subject." in notes


def test_a_p_value_that_is_not_the_intervals_is_said_to_be_so_and_marked():
    data = {"x": [3, 7], "n": 9, "y": 0, "m": 6}
    _, rows, notes = printed(data, method="wald", p_value=True)
    assert [row[-1].endswith("[c]") for row in rows] == [True, False]
    assert "does not go with the Wald interval" in notes
    assert "[c] The p-value and the interval disagree" in notes
    assert "No p-value goes with the length-optimised" in printed(data, p_value=True)[2]


def test_a_margin_is_not_reached_by_rounding():
    lower = optci.difference_ci(7, 9, 1, 6, method="mee").lower
    _, (row,), notes = printed(PILOT, method="mee", null=0.09, digits=0)
    assert 0.09 < lower < 0.1
    assert float(re.search(r"\((\S+) to", row[3])[1]) > 9
    assert "The null is a value of 9 percentage points," in notes


def test_a_bad_row_a_warning_and_a_second_method_have_footnotes():
    data = {"study": [*"ABC"], "x": [7, 10, 9000], "n": [9, 9, 30000], "y": 1, "m": 6}
    _, rows, notes = printed(data)
    assert (rows[0][-1][-3:], rows[2][-1][-3:]) == ("[b]", "[d]")
    assert rows[1] == ["B", "—", "—", "no interval[c]"]
    assert "[c] No interval: x = 10 is more than n = 9." in notes
    assert "[d] By the Miettinen–Nurminen score interval, which is approximate" in notes
    arms = {"arm": ["Standard care", "Test"], "x": 1, "n": 9}
    assert "Warning, for every row: Standard care looks" in printed(arms, group_column="arm")[2]


@pytest.mark.long
def test_average_is_not_called_exact():
    notes = printed(PILOT, one_proportion=True, method="average")[2]
    assert re.findall(r"\w+ exact", notes) == ["not exact"]
    assert "at least 95% on average" in notes
    assert "never below 93%" in notes


def test_a_few_arms_stand_side_by_side_and_many_get_a_row_each():
    arms = pd.DataFrame({"arm": [*"PABCD"], "x": [1, 2, 8, 4, 5], "n": [9, 10, 11, 12, 13]})
    options = {"group_column": "arm", "control": "P", "method": "mee", "simultaneous": True}
    header, (row,), notes = printed(arms[:3], p_value=True, **options)
    assert [name[:9] for name in header[1:5]] == [
        "A (N = 10",
        "B (N = 11",
        "P (N = 9)",
        "A vs P Di",
    ]
    assert (header[-1], row[2:4]) == ("B vs P Adjusted p[b]", ["8/11 (72.7)", "1/9 (11.1)"])
    alone = {"x": [8], "n": 11, "y": 1, "m": 9}
    assert row[6] == printed(alone, method="mee", alpha=0.025)[1][0][3]
    assert "alpha 0.05/2 (Bonferroni), so their intervals hold together at about 95%" in notes
    _, rows, _ = printed(arms, **options)
    assert [row[:3] for row in rows][-1] == ["D vs P", "5/13 (38.5)", "1/9 (11.1)"]


def test_the_command_writes_the_table_and_prints_what_it_did(cli):
    Path("in.csv").write_text("x,n,y,m\n7,9,1,6\n")
    done = cli("batch in.csv --report out.html --title Cure --group-names Drug Placebo")
    assert (done.status, done.out) == (0, cli("batch in.csv").out)
    assert re.search(r"Cure.*Drug<br>\(N = 9\).*4\.5 to 87\.9", Path("out.html").read_text(), re.S)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--report out.pdf", "must end in"),
        ("--report in.md", "it is the input"),
        ("--report out.xlsx --output out.xlsx", "it is the output too"),
        ("--title Cure", "--title goes with --report or --plot"),
        ("--report out.md --favours A B", "--favours goes with --plot"),
        ("--report out.md --digits -1", "digits"),
        ("--report out.md --group-names A A", "two different names"),
        ("--report out.md --group-names placebo Active", "in the wrong place"),
        ("--report out.md --one-proportion --group-names A B", "not for one group"),
    ],
)
def test_refusals_come_before_any_work(cli, options, message):
    Path("in.md").write_text("arm,x,n\nDrug,7,90\nPlacebo,1,61\n")
    done = cli(f"batch in.md --group-column arm {options}")
    assert (done.status, done.out, list(Path().glob("out.*"))) == (2, "", [])
    assert message in done.err


def test_two_margins_are_refused():
    with pytest.raises(optci.InputError, match="takes one null"):
        printed(PILOT, null=(-0.2, 0.2))


ARMS = {"group_column": "arm", "x_column": "events", "n_column": "total", "control": "Placebo"}
UNEVEN = {
    "site": list("AAABB"),
    "arm": ["Low", "High", "Placebo", "Low", "Placebo"],
    "events": [4, 7, 1, 3, 9],
    "total": [10, 11, 13, 12, 17],
}


def test_each_comparison_names_the_strata_that_it_lacks():
    *_, notes = printed(UNEVEN, strata="site", **ARMS)
    assert "The comparison of High leaves out site B, where one of its groups is empty." in notes
    assert "of Low leaves out" not in notes


def test_a_limit_of_simultaneous_intervals_has_the_divided_tail():
    options = {"simultaneous": True, "central": True, "method": "newcombe", "where": "site=A"}
    assert "one-sided level of 98.75%" in printed(UNEVEN, **options, **ARMS)[2]


def test_no_n_is_given_for_an_arm_whose_size_in_some_row_is_not_shown():
    options = ARMS | {"control": None, "groups": ["High", "Placebo"]}
    header, *_ = printed(UNEVEN, by="site", method="newcombe", **options)
    assert "N =" not in "".join(header)


def test_renamed_arms_are_said_and_a_total_does_not_hide_a_swap(caplog):
    options = ARMS | {"control": None, "groups": ["Low", "Placebo"], "where": "site=A"}
    with caplog.at_level("INFO", "optci"):
        printed(UNEVEN, group_names=["High", "Control"], **options)
    assert "Low is shown as High. Placebo is shown as Control." in caplog.text
    with pytest.raises(optci.InputError, match="in the wrong place"):
        printed(UNEVEN, group_names=["Placebo (n=13)", "Low (n=10)"], **options)
