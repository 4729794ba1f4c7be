from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optci
from optci.batches import results
from optci.core.checks import SolverError
from optci.methods.answers.hypothesis import Hypothesis
from tests.support.data_files import batch
from tests.support.reference_report import STRATA
from tests.support.studies import rows_of


def numbers(found):
    return pytest.approx([found.estimate, found.lower, found.upper], rel=1e-9, abs=0)


def first(table):
    return table[["estimate", "lower", "upper"]].iloc[0].tolist()


def strata(counts):
    frame = pd.DataFrame(dict(zip("xnym", counts, strict=True)))
    return frame.assign(site=[f"S{at}" for at in frame.index])


@pytest.mark.parametrize("measure", ["rate", "rate-ratio", "rate-difference"])
def test_rates_keep_their_digits_in_any_unit(measure):
    frame = pd.DataFrame({"x": [41], "x_time": [2.8015e14], "y": [15], "y_time": [1.9e14]})
    counts = frame.iloc[0].tolist()[: 2 if measure == "rate" else 4]
    table = optci.batch(frame, measure=measure, null=1e-13)
    assert first(table) == numbers(optci.rate_ci(*counts, measure=measure))
    assert table.p_value[0] == optci.p_value(*counts, measure=measure, null=1e-13).p_value


def test_subjects_add_up_to_the_events_and_time_of_each_arm(cli):
    Path("in.csv").write_text("arm,e,years\nA,0,0.1\nA,2,0.2\nPlacebo,3,1.125\nPlacebo,0,0\n")
    command = "batch in.csv --group-column arm --x-column e --x-time-column years --add-up"
    (row,) = rows_of(cli(command))
    assert [row[name] for name in ("x", "x_time", "y", "y_time")] == ["2", "0.3", "3", "1.125"]
    assert float(row["upper"]) == optci.rate_ci(2, 0.3, 3, 1.125).upper
    assert [row["arm"] for row in rows_of(cli(f"{command} --measure rate"))] == ["A", "Placebo"]


def test_a_total_of_fractional_times_is_not_added_again(cli):
    Path("in.csv").write_text("site,x,x_time\nA,3,0.1\nB,4,0.2\nTotal,7,0.3\n")
    (row,) = rows_of(cli("batch in.csv --measure rate --add-up"))
    assert (row["x"], row["x_time"]) == ("7", "0.3")


@pytest.mark.parametrize(
    ("separator", "time", "error"),
    [
        (",", "12.345", ""),
        (";", "12,5", ""),
        (",", '"12,345"', "is ambiguous"),
        (";", "12.345", "is ambiguous"),
        (",", "0", "must be positive"),
        (",", "", "is empty"),
    ],
)
def test_a_time_is_read_or_is_the_fault_of_its_row(cli, separator, time, error):
    Path("in.csv").write_text(f"x{separator}x_time\n1{separator}2\n3{separator}{time}\n")
    done = cli("batch in.csv --measure rate")
    assert done.status == (2 if error else 0)
    assert error in rows_of(done)[1].get("error", "")


def test_the_paired_odds_ratio_is_counted_from_pairs():
    pairs = pd.DataFrame({"a": list("YYYYNN"), "b": list("YNNNYN")})
    table = optci.batch(pairs, measure="paired-odds-ratio", outcome_column=["a", "b"])
    assert first(table) == numbers(optci.paired_ci(1, 3, 1, 1, measure="paired-odds-ratio"))


def test_strata_get_the_test_that_goes_with_their_interval():
    counts, options = STRATA["rabbits"], {"method": "exact-conditional", "central": True}
    table = optci.batch(
        strata(counts), strata="site", measure="odds-ratio", p_value=True, **options
    )
    assert first(table) == numbers(optci.odds_ratio_ci(*counts, stratified=True, **options))
    tested = optci.p_value(*counts, measure="odds-ratio", stratified=True, **options)
    assert (table.p_value[0], table.test[0]) == (tested.p_value, "exact-conditional")
    assert "by exact-conditional (exact)" in table.attrs["notes"][0]


def test_an_undefined_test_leaves_the_interval_and_warns():
    counts = STRATA["no events in group 2"]
    table = optci.batch(strata(counts), strata="site", measure="odds-ratio", test="breslow-day")
    assert table.lower[0] == pytest.approx(2.627082613)
    assert "breslow-day is undefined" in table.warning[0]


def test_the_number_needed_to_treat_has_words_and_no_bare_limits():
    table = optci.batch(strata(STRATA["two strata"]), method="mee", nnt=True)
    needed = optci.difference_ci(*STRATA["two strata"], method="mee").nnt()
    assert table.columns[-3:].tolist() == ["method", "nnt", "nnt_interval"]
    assert table.nnt_interval.tolist() == needed.text.tolist()
    assert table.nnt.tolist() == pytest.approx(needed.estimate)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "try --measure rate"),
        ("--measure rate-ratio", "--y-time-column"),
        ("--measure rate --outcome-column x", "a rate needs events and time"),
        ("--measure rate --strata x", "strata go with measure"),
        ("--measure rate --nnt", "goes with measure difference"),
        ("--measure rate --n-column x_time", "--n-column has no part"),
    ],
)
def test_options_that_do_not_fit_are_refused(cli, options, message):
    Path("in.csv").write_text("x,x_time\n1,2\n")
    done = cli(f"batch in.csv {options}")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


@pytest.mark.parametrize(
    ("options", "doubted"),
    [
        ("", "miettinen-nurminen"),
        ("--method mantel-haenszel --null 2", "miettinen-nurminen"),
        ("--method mantel-haenszel --test breslow-day", "breslow-day"),
        ("--method exact-conditional --p-value", None),
    ],
)
def test_a_warning_of_small_strata_travels_with_the_number(cli, options, doubted):
    pairs = [(1, 0)] * 60 + [(0, 1)] * 20 + [(1, 1)] * 70
    rows = (f"{at},case,{case}\n{at},control,{other}\n" for at, (case, other) in enumerate(pairs))
    Path("in.csv").write_text("set,status,exposed\n" + "".join(rows))
    layout = "--group-column status --outcome-column exposed --strata set"
    done = cli(f"batch in.csv {layout} --measure odds-ratio {options}")
    warning = rows_of(done)[0].get("warning")
    assert f"for {doubted}" in warning if doubted else warning is None
    assert done.status == 0


THREE = "site,x,n,y,m|A,7,9,1,6|B,2,9,0,6|C,3,10,2,10"


def failing_at_two(function, counts_at):
    def failing(*arguments, **options):
        if np.any(arguments[counts_at][0] == 2):
            raise SolverError("cannot advance")
        return function(*arguments, **options)

    return failing


@pytest.mark.parametrize(
    ("name", "counts_at", "options"),
    [("answer", 1, ""), ("common_answer", 2, "--by site --strata k")],
)
def test_a_failure_costs_one_result(cli, monkeypatch, name, counts_at, options):
    text = THREE.replace("|", "|1,").replace("site", "k,site")
    sound = batch(cli, options, text).rows
    monkeypatch.setattr(results, name, failing_at_two(getattr(results, name), counts_at))
    done = batch(cli, options)
    assert [row["lower"] for row in done.rows] == [sound[0]["lower"], None, sound[2]["lower"]]
    assert (done.status, "cannot advance" in done.rows[1]["error"]) == (2, True)


def test_a_failure_of_the_test_costs_one_p_value(cli, monkeypatch):
    monkeypatch.setattr(Hypothesis, "result", failing_at_two(Hypothesis.result, 1))
    done = batch(cli, "--test fisher", THREE)
    assert [row["p_value"] is None for row in done.rows] == [False, True, False]
    assert done.rows[1]["lower"] is not None
    assert done.warning == "There is no p-value for row 3: cannot advance."


def test_a_p_value_beside_a_central_interval(cli):
    Path("in.csv").write_text("x,n,y,m\n5,12,2,30\n")
    command = "batch in.csv --json --method chan-zhang --central --test barnard"
    for more, expected in (("", 0.00646), ("--central-p-value", 2 * 0.00646)):
        done = cli(f"{command} {more}")
        assert done.json["rows"][0][-2] == pytest.approx(expected, abs=5e-6)
        assert ("not the central one" in done.err) == (not more)
    assert "goes with --central" in cli("batch in.csv --central-p-value").err
