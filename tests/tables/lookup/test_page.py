from contextlib import contextmanager

import numpy as np
import pytest
from selenium.webdriver.support.select import Select

import optci
from optci.cli.ci import FUNCTIONS
from optci.core.parts.measure import measure_for
from optci.tables.lookup.page import write_lookup_page
from optci.tables.sets.published import EDITION
from tests.support.paths import ROOT

PAGE = ROOT / "tables/lookup.html"
KINDS = {"shortest": {}, "refined": {"method": "refined"}, "central": {"central": True}}


@pytest.mark.parametrize(
    ("measure", "kind", "level", "sizes"),
    [
        ("difference", "shortest", 95, (24, 22)),
        ("difference", "shortest", 95, (46, 51)),
        ("difference", "shortest", 99, (6, 29)),
        ("difference", "refined", 95, (7, 18)),
        ("difference", "central", 95, (3, 30)),
        ("ratio", "shortest", 95, (15, 4)),
        ("ratio", "shortest", 95, (6, 9)),
        ("ratio", "shortest", 95, (50, 3)),
        ("ratio", "shortest", 95, (17, 44)),
        ("odds-ratio", "shortest", 95, (14, 15)),
        ("paired", "shortest", 95, (17,)),
        ("proportion", "shortest", 90, (100,)),
    ],
)
def test_every_published_outcome_is_as_the_library_gives_it(
    page, paste, measure, kind, level, sizes
):
    page(f"measure={measure}&kind={kind}&level={level}", PAGE)
    assert_whole_table(paste, measure, sizes, alpha=round(1 - level / 100, 2), **KINDS[kind])


@pytest.mark.parametrize(
    ("measure", "sizes"),
    [
        ("difference", (6, 9)),
        ("ratio", (6, 9)),
        ("odds-ratio", (9, 6)),
        ("paired", (9,)),
        ("proportion", (9,)),
    ],
)
def test_limits_survive_their_encoding(page, paste, measure, sizes):
    page(f"measure={measure}")
    assert_whole_table(paste, measure, sizes)


def assert_whole_table(paste, measure, sizes, **options):
    counts = measure_for(measure, *sizes).space.counts
    rows, expected = paste(zip(*counts, strict=True)), FUNCTIONS[measure](*counts, **options)
    assert {row["note"] for row in rows} == {"exact"}
    assert [float(row["lower"]) for row in rows] == expected.lower.tolist()
    assert [float(row["upper"]) for row in rows] == expected.upper.tolist()
    estimates = [float(row["estimate"].replace("undefined", "nan")) for row in rows]
    np.testing.assert_allclose(estimates, expected.estimate, 1e-3, 1e-4)


def test_only_the_table_that_is_asked_for_is_decoded(browser, page):
    page("x=7&n=9&y=1&m=6")
    assert browser.execute_script("return decodedTables.size") == 1


def test_by_keyboard_and_back_from_the_address(browser, page, cli):
    find = page(path=PAGE)
    find("kind").send_keys("\t", "1", "\t", "6", "\t", "7", "\t", "9")
    interval = "[-0.8786, -0.0455]"
    assert interval in find("interval").text
    assert interval in cli("ci --x 1 --n 6 --y 7 --m 9").out
    assert (
        "-61.11 percentage points, with an exact 95% confidence interval from -87.86 to -4.55"
        in find("sentence").text
    )
    assert f"edition {EDITION}" in find("sentence").text
    find("show").send_keys("\n")
    find = page(browser.current_url.partition("#")[2])
    assert browser.find_element("css selector", "td.here").text == interval
    assert len(find("whole").find_elements("tag name", "td")) == 70


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("x=10&n=9&y=1&m=6", "more successes than trials"),
        ("x=1&n=9&y=7&m=6", "more successes than trials"),
        ("x=1&n=900&y=601&m=600", "more successes than trials"),
        ("measure=proportion&x=10&n=9", "more successes than trials"),
        ("x=1&n=9&y=1&m=1000000001", "at most 1,000,000,000"),
        ("x=1.5&n=9&y=1&m=6", "whole number"),
        ("x=-1&n=9&y=1&m=6", "whole number"),
        ("x=1&n=1.000&y=1&m=6", "without a separator"),
        ("x=0&n=0&y=1&m=6", "at least one trial"),
        ("x=1&n=9&y=1", "Enter a count for m"),
        ("x=<b>1</b>&n=9&y=1&m=6", "<b>1</b>"),
        ("measure=paired&both=0&first-only=0&second-only=0&neither=0", "at least one pair"),
        ("measure=paired&x=5&n=30&y=2", "The address has “x”"),
        ("alpha=0.01&x=7&n=9&y=1&m=6", "The address has “alpha”"),
        ("kind=refined&level=99&x=7&n=9&y=1&m=6", "lacks the measure, kind or level"),
    ],
)
def test_bad_inputs_get_words_and_no_number(page, address, words):
    find = page(address)
    assert words in find("answer").text
    assert not find("interval").text
    assert not find("found").is_displayed()


@pytest.mark.parametrize(
    ("address", "groups"),
    [
        ("x=7&n=9&y=1&m=6", "Group 1: 7/9 (77.8%). Group 2: 1/6 (16.7%)."),
        ("x=8&n=18198&y=9999&m=10000", "Group 1: 8/18198 (0.044%). Group 2: 9999/10000 (99.990%)."),
        (
            "measure=paired&both=3&first-only=4&second-only=0&neither=2",
            "First: 7/9 (77.8%). Second: 3/9 (33.3%).",
        ),
    ],
)
def test_each_group_has_its_percentage(page, address, groups):
    assert page(address)("groups").text == groups


@pytest.mark.parametrize("kind", KINDS)
def test_the_sentence_has_the_words_of_the_menu(page, kind):
    find = page(f"kind={kind}")
    words = Select(find("kind")).first_selected_option.text
    assert words.startswith("Two-sided")
    assert f"({words.lower()}; method" in find("sentence").text
    assert "7/9 (77.8%) vs 1/6 (16.7%)" in find("sentence").text


def test_changing_the_measure_keeps_the_typed_counts(page):
    find = page("level=99")
    find("y").send_keys("\b", "2")
    for measure, name, count in [
        ("proportion", "x", "7"),
        ("paired", "both", ""),
        ("ratio", "y", "2"),
    ]:
        Select(find("measure")).select_by_value(measure)
        assert find(name).get_attribute("value") == count
        assert ("is now 95%" in find("changed").text) == (measure == "proportion")
    assert "7/9 (77.8%) vs 2/6 (33.3%)" in find("sentence").text


def test_a_phone_needs_no_sideways_scrolling(browser, page, paste):
    phone = {"width": 340, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    page("kind=shortest&x=7&n=30&y=1&m=30&table=1")
    paste(f"{'A long label' * 4}\t8\t18198\t162\t18325\na\tb\tc\td\te\nB\t1\t2\t3\t4")
    widest = browser.execute_script(
        "return Math.max(document.documentElement.scrollWidth, ...[...document.querySelectorAll("
        "'#results td, select')].map((one) => one.getBoundingClientRect().right))"
    )
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert widest <= 340


@contextmanager
def printing(browser):
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        yield
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_pasted_results_print_without_the_example(browser, page, paste):
    find = page()
    paste("A\t7\t9\t1\t6")
    with printing(browser):
        shown = {name: find(name).text for name in ("results", "answer", "rows-help")}
    assert "Difference in proportions, with 95% intervals" in shown["results"]
    assert "[0.0455, 0.8786] exact" in shown["results"]
    assert not shown["answer"]
    assert not shown["rows-help"]


@pytest.mark.parametrize(("n", "m", "breaking"), [(30, 30, "avoid"), (60, 58, "auto")])
def test_a_printed_table_names_itself_and_a_long_one_runs_on(browser, page, n, m, breaking):
    block = page(f"x=1&n={n}&y=1&m={m}&table=1", PAGE)("whole").find_element("class name", "scroll")
    head = block.find_element("tag name", "thead")
    assert "95%" not in head.text
    with printing(browser):
        printed = head.text, block.value_of_css_property("break-inside")
    assert f"95% intervals for the difference in proportions, n = {n}, m = {m}" in printed[0]
    assert printed[1] == breaking


def test_a_users_own_set(page, paste, tmp_path):
    options = {"alternative": "less", "effort": "quick", "alpha": 0.025}
    write_lookup_page([optci.solve(3, 2, **options)], tmp_path / "own.html", "</script>/*DATA*/")
    find = page("x=2&n=2&y=1&m=3", tmp_path / "own.html")
    assert f"[-1.0000, {optci.solve(2, 3, **options)[2, 1].upper:.4f}]" in find("interval").text
    assert "</script>/*DATA*/" in find("edition").text
    (row,) = paste([(20, 70, 9, 40)])
    del options["effort"]
    expected = optci.difference_ci(20, 70, 9, 40, method="miettinen-nurminen", **options)
    assert f"[{row['lower']}, {row['upper']}]" in str(expected)
    assert row["note"].endswith("--m 40 --alternative less --alpha 0.025")


def test_a_page_of_average_tables_never_calls_them_exact(browser, page, paste, tmp_path):
    tables = optci.solve_family(3, method="average", alphas=[0.1, 0.05], effort="quick", jobs=1)
    write_lookup_page(tables, path := tmp_path / "lookup.html", "test")
    find = page("level=95", path)
    find("show").click()
    (row,) = paste([(1, 3)])
    both = "not exact: mean coverage 95%, never below 93%"
    assert both in find("sentence").text
    assert both in row["interval"]
    shown = f"{browser.title} {browser.find_element('tag name', 'main').text} {row}".lower()
    assert shown.count("exact") == shown.count("not exact")
    assert "90%" not in find("kind").text
