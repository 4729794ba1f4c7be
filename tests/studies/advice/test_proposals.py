import shlex
from pathlib import Path

import pytest

from tests.support.data_files import batch, refusal
from tests.support.studies import PILOT, SUBJECTS, limits, rows_of, subjects


@pytest.mark.parametrize(
    "text",
    [
        "ai,n1i,ci,n2i\n7,9,1,6",
        "ai,bi,ci,di\n7,2,1,5",
        "event.e;n.e;event.c;n.c\n7;9;1;6",
        "X1,N1,X2,N2\n7,9,1,6",
        "events1,total1,events2,total2\n7,9,1,6",
        "x,y\n7/9,1 of 6 (17%)",
        'trial  x n   y m\n"North side"  7 9  1 6',
        '"x" "n" "y" "m"\n"1" 7 9 1 6',
        "study,x,n,y,m\nA,7,9,1,6,check this\n\n* ITT, as randomised\n",
    ],
)
def test_files_that_need_no_options(cli, text):
    Path("in.txt").write_text(text)
    done = cli("batch in.txt")
    assert (done.status, limits(done)) == (0, [PILOT])


@pytest.mark.parametrize(
    "text",
    [
        "t cases well cases2 well2\nA 7 2 1 5",
        "t,cured,total,cured2,total2\nA,7,9,1,6",
        "t,drug,placebo\nA,7/9,1/6",
        "arm,events,total\ncontrol,1,6\nactive,7,9",
        None,
    ],
)
def test_the_options_in_the_message_read_the_file(cli, text):
    subjects() if text is None else Path("in.csv").write_text(text)
    done = cli("batch in.csv")
    assert (done.status, done.err.count("\n"), "Its columns are" in done.err) == (2, 1, True)
    assert limits(cli("batch in.csv", *shlex.split(done.err.partition(" try ")[2]))) == [PILOT]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("arm,cured\nA,1\nB,2\n", SUBJECTS, "say which is a success"),
        ("arm,cured\nA,CR\nB,PD\n", f"{SUBJECTS} --success PR", "no cured is PR"),
        ("arm,cured\nA,1\nB,0,1\n", SUBJECTS, "row 3: it has more cells"),
        ("arm,cured\nA,1\nA,0\n", SUBJECTS, "needs two"),
        ("arm,cured\nA,1\nB,0\n", "--outcome-column cured", "needs --group-column"),
        ("x n y m year\n7 9 6 2020\n", "", "fewer cells"),
        ("x,n,y,m\n7,9,1,6\n", "--by x", "a study already"),
        ("x,n,y,m\n7,9,1,6\n", "--keep-workbook --output o.xlsx", "needs an .xlsx input"),
    ],
)
def test_what_is_never_guessed(cli, text, options, message):
    Path("in.csv").write_text(text)
    done = cli(f"batch in.csv {options}")
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    "text",
    [
        "s,Treatment N,Treatment events,Control N,Control events|A,9,7,6,1",
        "s,x.ctrl,n.ctrl,x.drug,n.drug|A,1,6,7,9",
        ",Responder,Non-responder,Total|Active,7,2,9|Placebo,1,5,6|Total,8,7,15",
        "arm,cured,Count|Drug,Yes,7|Drug,No,2|Placebo,Yes,1|Placebo,No,5",
        "arm,events,total|Control group,1,6|Treatment,7,9",
    ],
)
def test_a_suggestion_follows_the_names_in_any_order(cli, text):
    done = batch(cli, refusal(cli, "", text).partition(" try ")[2])
    assert (done.estimates, done.warning) == ([pytest.approx(7 / 9 - 1 / 6)], "")


@pytest.mark.parametrize(
    "text",
    [
        "s,Drug %,Drug N,Placebo %,Placebo N|A,25,28,10,30",
        ",Drug,Placebo|Cured,18,9|Not cured,7,16",
        "s,a,b,c,d|A,7,9,1,6",
        "arm,smoker,female|A,Y,N|B,N,Y",
        "arm,prior|A,Y|B,N",
        "baseline_condition,improved|Good,Y|Poor,N",
        "arm,baseline_response,smoking_status|A,Y,N|B,N,Y",
        "term,arm,n_events,n_subjects,n_total|Rash,Drug,9,4,50|Rash,Placebo,3,2,48",
        "id,size,event|1,3,0|2,1,1",
        "USUBJID,TRT01A,AEDECOD,outcome|1,Drug,Rash,Y|2,Placebo,Itch,N",
    ],
)
def test_no_suggestion_without_evidence(cli, text):
    assert " try " not in refusal(cli, "", text)


def test_a_suggestion_for_repeated_subjects_keeps_them_apart(cli):
    rows = "id,arm,visit,cured|1,A,4,Y|1,A,8,N|2,B,4,N|2,B,8,N"
    done = batch(cli, refusal(cli, "", rows).partition(" try ")[2])
    assert done.counts == [(1, 1, 0, 1), (0, 1, 0, 1)]


def test_a_suggestion_for_frequencies_keeps_the_visits_apart(cli):
    rows = "visit,arm,cured,count|4,A,Y,3|4,A,N,7|4,B,N,8|8,A,Y,6|8,B,Y,3|8,B,N,7"
    done = batch(cli, refusal(cli, "", rows).partition(" try ")[2])
    assert done.counts == [(3, 10, 0, 8), (6, 6, 3, 10)]


def test_a_survival_time_is_no_visit(cli):
    advice = refusal(cli, "", "id,trt,time,status|1,A,4,0|2,B,4,1|3,A,8,1|4,B,8,0")
    assert advice.endswith("try --group-column trt --outcome-column status\n")


def test_a_success_that_is_no_yes_is_named(cli):
    advice = refusal(cli, "", "arm,response|A,good|A,poor|B,poor")
    assert "If good is a success, for a first result of 1/2 vs 0/1 (A vs B), try" in advice


@pytest.mark.parametrize("arms", [("Placebo", "Drug"), ("Drug", "Placebo")])
def test_a_column_may_say_which_counts_are_the_controls(cli, arms):
    counts = {"Drug": "9,7", "Placebo": "6,1"}
    row = ",".join(f"{arm},{counts[arm]}" for arm in arms)
    assert "7/9 vs 1/6" in refusal(cli, "", f"T.1,N.1,R.1,T.2,N.2,R.2|{row}")


def test_a_first_refusal_shows_the_layouts(cli):
    message = refusal(cli, "", "a,b,c|1,2,3")
    assert "each arm, --group-column --x-column --n-column; each subject" in message


@pytest.mark.parametrize(
    ("text", "estimate"),
    [
        ("study x1i t1i x2i t2i\nA 6 100 3 200", 4),
        ("x,x_time,y,y_time\n6,100,3,200", 4),
        ("study,events,time\nA,6,100", 0.06),
        ("ward,deaths,pyears\nA,6,100", 0.06),
        ("arm,events,time\nDrug,6,100\nPlacebo,3,200", 4),
        ("arm,deaths,years\nDrug,2,40\nDrug,4,60\nPlacebo,3,200", 4),
        ("study,arm,events,time\nA,Drug,6,100\nA,Placebo,3,200\nB,Drug,1,9\nB,Placebo,5,9", 4),
    ],
)
def test_a_file_of_rates_is_given_options_for_rates(cli, text, estimate):
    Path("in.txt").write_text(text)
    advised = cli("batch in.txt").err.partition("try ")[2]
    assert float(rows_of(cli(f"batch in.txt {advised}"))[0]["estimate"]) == estimate


def test_a_file_with_totals_and_times_is_given_both(cli):
    Path("in.csv").write_text("x1i,n1i,t1i,x2i,n2i,t2i\n9,335,413,19,336,398")
    message = cli("batch in.csv").err
    assert "--measure rate-ratio" in message
    assert "--n-column n1i" in message


def test_a_null_that_no_difference_can_have_asks_for_the_measure(cli):
    Path("in.csv").write_text("study,events,time\nA,0,1")
    assert "give --measure" in cli("batch in.csv --p-value --null 3.7").err


def test_the_name_of_an_event_is_no_outcome(cli):
    rows = "Event,Arm,Events,Years|Falls,A,9,28.1|Falls,B,5,19.2|Cuts,A,0,28.1|Cuts,B,2,19.2"
    assert refusal(cli, "", rows).endswith("--x-column Events --x-time-column Years --by Event\n")


@pytest.mark.parametrize(
    "text", ["study,events,total\nA,7,9\n", "both,first_only,second_only,neither\n3,9,1,4\n"]
)
def test_advice_for_another_measure_runs(cli, text):
    Path("in.csv").write_text(text)
    options = cli("batch in.csv").err.rpartition(", try ")[2]
    assert "estimate" in cli(f"batch in.csv {options} --method wald").out
