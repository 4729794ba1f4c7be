import itertools
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import optci

TRIALS = pd.DataFrame(
    {"trial": ["A", "B", "C"], "x": [7, 0, 4], "n": 9, "y": [1, 3, 0], "m": [6, 8, 7]}
)


def texts(figure):
    return [text.get_text() for text in figure.texts]


def caption(figure):
    return " ".join(texts(figure)[-1].split())


def marks(figure, marker):
    return [one.get_xdata()[0] for one in figure.axes[0].lines if one.get_marker() == marker]


def test_a_ratio_has_a_log_axis_with_arrows_for_unbounded_limits():
    figure = optci.forest_plot(TRIALS, measure="ratio", method="koopman")
    found, (axes,) = optci.batch(TRIALS, measure="ratio", method="koopman"), figure.axes
    assert (axes.get_xscale(), axes.lines[0].get_xdata()[0]) == ("log", 1)
    assert (*marks(figure, "<"), *marks(figure, ">")) == axes.get_xlim()
    assert marks(figure, "|") == [found.lower[0], found.upper[0], found.upper[1], found.lower[2]]
    assert marks(figure, "s") == [found.estimate[0]]
    assert {"trial", "A", "7/9", "1/6"} <= set(texts(figure))


def test_the_open_end_of_a_one_sided_interval_is_an_arrow():
    figure = optci.forest_plot(TRIALS, method="newcombe", alternative="greater")
    assert (len(marks(figure, ">")), marks(figure, "<")) == (3, [])


def test_each_stratum_stands_above_the_diamond_of_its_common_value():
    figure = optci.forest_plot(TRIALS, strata="trial", measure="odds-ratio")
    common = optci.batch(TRIALS, strata="trial", measure="odds-ratio").iloc[0]
    heights = {text.get_text(): text.get_position()[1] for text in figure.texts}
    assert heights["A"] > heights["B"] > heights["C"] > heights["Common value"]
    (diamond,) = figure.axes[0].patches
    assert diamond.get_xy()[:3, 0].tolist() == [common.lower, common.estimate, common.upper]


def test_no_text_runs_into_another_or_off_the_page():
    labels = ["W" * 300, "Adverse events that led to stopping the study drug " * 2, "C"]
    style = {"title": "WIDE " * 60, "favours": labels[:2], "group_names": labels[1:]}
    figure = optci.forest_plot(TRIALS.assign(trial=labels), method="mee", nnt=True, **style)
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [one.get_window_extent(renderer) for one in (*figure.texts, figure.axes[0])]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_labels_stay_text_and_a_bad_row_keeps_its_place(cli):
    Path("in.csv").write_text("term,x,x_time\n$5 to $\\bad <b>\x07 試 m²,3,2.5\nBad,1,0\n", "utf-8")
    done = cli("batch in.csv --measure rate --plot out.svg")
    written = [element.text for element in ElementTree.parse("out.svg").iter()]
    assert {"$5 to $\\bad <b> 試 m²", "3/2.5", "Bad", "no interval"} <= set(written)
    assert (done.status, done.out.count("\n")) == (2, 3)


@pytest.mark.parametrize(
    ("rows", "path", "message"), [(1, "out.gif", "must end in"), (501, "out.png", "up to 500 rows")]
)
def test_a_plot_that_cannot_be_made_is_refused_before_any_work(cli, rows, path, message):
    Path("in.csv").write_text("x,n,y,m\n" + "1,90,2,97\n" * rows)
    done = cli(f"batch in.csv --plot {path}")
    assert (done.status, done.out, Path(path).exists()) == (2, "", False)
    assert message in done.err


def intervals(figure):
    return [text for text in texts(figure) if re.fullmatch(r"\S+ \(\S+ to \S+\)", text)]


def test_a_p_value_says_if_it_is_for_heterogeneity():
    options = {"strata": "trial", "measure": "odds-ratio"}
    shown = texts(optci.forest_plot(TRIALS, test="breslow-day", **options))
    assert ("p for\nheterogeneity" in shown, "p" in shown) == (True, False)
    assert "p" in texts(optci.forest_plot(TRIALS, p_value=True, **options))


def test_a_p_value_that_underflows_is_a_bound():
    rates = pd.DataFrame({"x": [4100], "x_time": 28010, "y": 15, "y_time": 19017})
    assert "<0.001" in texts(optci.forest_plot(rates, measure="rate-ratio", p_value=True))


@pytest.mark.parametrize("measure", ["difference", "ratio", "odds-ratio"])
def test_a_stratum_with_an_empty_cell_has_real_limits_beside_a_wald_interval(measure):
    sites = pd.DataFrame({"site": [*"ABC"], "x": [0, 0, 3], "n": 66, "y": [0, 7, 5], "m": 64})
    wald, score = (
        optci.forest_plot(sites, strata="site", measure=measure, method=method)
        for method in ("mantel-haenszel", "miettinen-nurminen")
    )
    assert intervals(wald)[:3] == intervals(score)[:3]
    assert "Each stratum has the Miettinen–Nurminen score" in caption(wald)


def test_the_note_counts_the_rows_that_are_in_no_line():
    figure = optci.forest_plot(TRIALS.assign(n=[9, 0, 9]), strata="trial")
    assert "Left out in a stratum with an empty group: 1 row." in caption(figure)


def test_there_is_no_plot_without_an_interval(cli):
    Path("in.csv").write_text("site,x,n,y,m\nA,17,34,10,40\nD,,7,2,9\n")
    done = cli("batch in.csv --strata site --plot out.png")
    assert (done.status, Path("out.png").exists()) == (2, False)
    assert "x is empty" in done.err
    assert "no plot" in done.err


def test_a_footnote_has_its_dagger_even_on_a_bad_row():
    rows = pd.DataFrame(
        {"visit": [1, 1, 2], "arm": ["Standard care", "Test", "Test"], "x": 1, "n": 9}
    )
    options = {"group_column": "arm", "by": "visit", "method": "mee"}
    figure = optci.forest_plot(rows, **options)
    assert "no interval †" in texts(figure)


@pytest.mark.parametrize(("measure", "sizes"), [("difference", "n m"), ("rate", "x_time y_time")])
def test_a_column_has_one_number_of_decimals(measure, sizes):
    rows = pd.DataFrame({"x": [40, 505, 1], "y": [11, 499, 3]})
    rows = rows.assign(**dict.fromkeys(sizes.split(), (123, 88391, 2000)))
    method = "mee" if measure == "difference" else None
    shown = intervals(optci.forest_plot(rows, measure=measure, method=method))
    assert len(shown) == 3
    assert len(set(map(len, re.findall(r"\.(\d+)", " ".join(shown))))) == 1


def test_the_plot_speaks_of_the_arms_and_the_method_as_a_reader_would():
    style = {"title": "Cure", "group_names": ["Drug", "Placebo"], "favours": ["placebo", "drug"]}
    figure = optci.forest_plot(TRIALS[:1], **style)
    assert {"Cure", "Drug\nevents/total", "61.1 (4.5 to 87.9)"} <= set(texts(figure))
    assert "length-optimised interval (after Peer and Azriel), which is exact" in caption(figure)
    assert "The difference is Drug minus Placebo." in caption(figure)
    across = {text.get_text(): text.get_position()[0] for text in figure.texts}
    (axes,) = figure.axes
    null = (axes.transData + figure.transFigure.inverted()).transform((0, 0))[0]
    assert across["← Favours placebo"] < null < across["Favours drug →"]
    assert axes.xaxis.get_major_formatter()(0.25, 0) == "25"


@pytest.mark.parametrize(("measure", "null"), [("difference", 0), ("ratio", 1)])
def test_the_axis_has_room_on_both_sides_of_no_effect(measure, null):
    (axes,) = optci.forest_plot(TRIALS[:1], measure=measure, method="miettinen-nurminen").axes
    assert 0.2 < (axes.transData + axes.transAxes.inverted()).transform((null, 0))[0] < 0.8


def test_each_arm_has_a_line_against_the_control():
    arms = pd.DataFrame({"arm": ["Low", "Placebo", "High"], "x": [4, 1, 7], "n": 9})
    options = {"group_column": "arm", "control": "Placebo", "simultaneous": True}
    figure = optci.forest_plot(arms, method="mee", **options)
    assert {"Low vs Placebo", "High vs Placebo"} <= set(texts(figure))
    assert marks(figure, "|")[::2] == list(optci.batch(arms, method="mee", **options).lower)
    assert "hold together at about 95%" in caption(figure)


def test_a_long_pdf_runs_over_pages(cli):
    rows = (f"System {at // 7},Term {at},{at % 9},9,1,6\n" for at in range(50))
    Path("in.csv").write_text("system,term,x,n,y,m\n" + "".join(rows))
    assert cli("batch in.csv --method newcombe --plot out.pdf").status == 0
    boxes = re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", Path("out.pdf").read_bytes())
    assert len(boxes) == 2
    assert all(float(height) < 1.42 * float(width) for width, height in boxes)


def test_the_number_needed_to_treat_has_its_estimate():
    row = pd.DataFrame({"x": [20], "n": 40, "y": 25, "m": 60})
    shown = texts(optci.forest_plot(row, method="newcombe", nnt=True))
    assert "benefit 12.00 (benefit 3.684 to ∞ to harm 9.002)" in shown


@pytest.mark.parametrize("time", [1, 700, 1344, 3000, 52407])
def test_a_rate_axis_has_at_least_three_ticks(time):
    rates = pd.DataFrame({"x": [7, 3], "x_time": time})
    (axes,) = optci.forest_plot(rates, measure="rate").axes
    low, high = axes.get_xlim()
    assert sum(low <= tick <= high for tick in axes.get_xticks()) >= 3


@pytest.mark.parametrize(("null", "dashed"), [(0.001, [0.001]), (1, [])])
def test_a_dashed_line_marks_a_null_other_than_no_effect(null, dashed):
    options = {"measure": "ratio", "method": "koopman", "test": "miettinen-nurminen"}
    (axes,) = optci.forest_plot(TRIALS, null=null, **options).axes
    assert [line.get_xdata()[0] for line in axes.lines if line.is_dashed()] == dashed
    assert axes.get_xlim()[0] < null


def test_a_failure_in_a_stratum_leaves_the_common_value(monkeypatch, caplog):
    def fail(*given):
        raise ArithmeticError("no root")

    monkeypatch.setattr("optci.plots.forest_content.answer", fail)
    figure = optci.forest_plot(TRIALS, strata="trial")
    assert ("Common value" in texts(figure), "A" in texts(figure)) == (True, False)
    assert "no lines for the strata" in caplog.text
