import pytest
from selenium.webdriver.support.select import Select

from optci.studies.counting.names import USUAL_NAMES

STUDY = {"x": 7, "n": 9, "x_failures": 2, "y": 1, "m": 6, "y_failures": 5}
LIMITS = "0.0455", "0.8786"


def limits(row):
    return row["lower"], row["upper"]


def test_every_header_that_batch_knows_is_read_by_name(page, paste):
    for measure, width in (("difference", 4), ("proportion", 2)):
        page(f"measure={measure}")
        (expected,) = paste([["A", 7, 9, 1, 6][: 1 + width]])
        assert expected["note"] == "exact"
        for names in (names for names in USUAL_NAMES if len(names) == width):
            if "x_time" in names:  # Person-time must not be taken for the size of a group.
                assert limits(paste([list(names.values()), [7, 9, 1, 6][:width]])[-1]) == ("", "")
                continue
            roles = list(reversed(names))
            header = [*(f" {names[role].upper()}" for role in roles), "study"]
            assert paste([header, [*(STUDY[role] for role in roles), "A"]]) == [expected]


def test_totals_and_failures_that_disagree_are_a_doubt(page, paste):
    page()
    rows = paste("ai,bi,n1i,ci,di,n2i\n7,2,9,1,5,6\n7,1,9,1,5,6\n7,NA,9,1,NA,6")
    assert ["ai, bi, ci, di give other counts" in row["note"] for row in rows] == [0, 1, 0]


def test_failures_are_not_taken_for_totals(page, paste):
    find = page()
    (row,) = paste("study\ttpos\ttneg\tcpos\tcneg\nB\t4\t19\t11\t18\n")
    assert [row[name] for name in "xnym"] == ["4", "23", "11", "29"]
    assert "tneg as x’s failures" in find("reading").text
    assert "4/23 (17.4%) vs 11/29 (37.9%)" in find("results").text


@pytest.mark.parametrize(
    "text",
    [
        "study,cured,ill,cured c,ill c\nA,7,9,1,6",
        "a b c d\n7 9 1 6",
        "\t+\t-\t+\t-\nA\t7\t9\t1\t6",
        "\tDrug\t\tPlacebo\t\n\tyes\tno\tyes\tno\nA\t7\t9\t1\t6",
        "x,n,y,m,N\n7,9,1,6,15",
        "Table 1\nArm\t+\t-\t+\t-\nA\t7\t9\t1\t6",
        "Table 1\nArm\t1\t0\t1\t0\nA\t7\t9\t1\t6",
        "Arm\t1\t0\t1\t0\nA\t3\t9\t1\t6",
        "\tDrug\t\tPlacebo\t\n\t1\t2\t1\t2\nA\t3\t9\t1\t6",
        "x,n,y,m\n7,9,1,6\ngood,bad,good,bad\n7,9,1,6",
    ],
)
def test_an_unknown_header_gets_a_question_and_no_interval(page, paste, text):
    find = page()
    assert limits(paste(text)[-1]) == ("", "")
    assert "Which column is which?" in find("questions").text


def answer(find, *picks):
    for one, pick in zip(find("questions").find_elements("tag name", "select"), picks, strict=True):
        Select(one).select_by_visible_text(pick)


def test_the_answers_say_how_the_rows_are_read(browser, page, paste):
    find, text = page(), "trial,well c,all c,well,ill\nA,1,6,7,2"
    paste(text)
    picks = ["well, column 4", "ill, column 5, as failures", "well c, column 2", "well c, column 2"]
    answer(find, *picks)
    assert "Say above" in find("results").text
    answer(find, *picks[:-1], "all c, column 3")
    assert "[0.0455, 0.8786]" in find("results").text
    assert limits(paste(text.replace("ill", "all"))[0]) == ("", "")


def test_a_bad_row_gets_words_and_spoils_no_other(page, paste):
    page()
    lines = ["study,x,n,y,m", "Lee, 2,7,9,1,6", "B,NR,NR,NR,NR", "C,1,9,7,6", "D,7,9,1,6"]
    *bad, good = paste("\n".join(lines))
    for row, words in zip(bad, ["6 cells", "whole number", "more successes"], strict=True):
        assert words in row["note"]
        assert limits(row) == ("", "")
    assert limits(good) == LIMITS
    assert "at most one label" in paste("A,2020,7,9,1,6")[0]["note"]


def test_pasted_text_stays_text(browser, page, paste):
    find, label = page(), "<img src=x onerror=alert(1)> 007"
    first, short = paste(f"study\ty\tm\tx\tn\r\n{label}\t1\t6\t7\t9\r\n=1+1\t1\t6\t\t\r\n")
    assert (first["study"], limits(first)) == (label, LIMITS)
    assert label in find("results").text
    assert (short["lower"], short["note"]) == ("", "Enter a count for x.")
    assert "\n'=1+1\t" in browser.execute_script("return tabSeparated(pastedRows())")
    paste("<b>a</b>,b,c,d\n1,2,3,4")
    assert "<b>a</b>" in find("questions").text


def test_rows_with_no_header_do_not_change_their_meaning_with_the_measure(page, paste):
    find, text = page(), "A\t2\t3\t1\t3"
    paste(text)
    assert find("reading").text == "With no header, reading the counts as x, n, y, m."
    Select(find("measure")).select_by_value("ratio")
    assert "2/3 (66.7%) vs 1/3 (33.3%)" in find("results").text
    Select(find("measure")).select_by_value("paired")
    assert "pasted as x, n, y, m" in find("results").text
    assert paste(text)[0]["note"] == "exact"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,7,9,10\n2,3,10,4,10", "differ in length"),
        ("study,x,n,y,m,year\nB,3,9,10,2002", "5 cells"),
        ("study,x,n,y,m\nA,4²,50,2,50", "not “4²”"),
        ("A\t7/9¹\t1/6", "at most one label"),
        ("study\tx\ty\nA\t7\t1/6\nB\t7/9\t①/6", "Enter a count"),
        ("Event\tDrug (N=90)\tPlacebo (N=6)\nAge\t54 (12)\t1 (16.7%)", "does not fit 54 of 90"),
        ("from,to,a,b,c,d\n7/9,8/9,1,2,3,4", "Say above"),
        ("x,n,y,m\nnone,all,some,all", "no counts"),
    ],
)
def test_rows_that_could_be_misread_get_words(page, paste, text, words):
    page()
    rows = paste(text)
    assert words in rows[0]["note"]
    assert {limits(row) for row in rows} == {("", "")}


@pytest.mark.parametrize("header", ["", "study\tx\tn\ty\tm\n"])
@pytest.mark.parametrize("cells", ["70%\t100%\t10%\t100%", "7/9\t\t1/6\t", "NR\tNR\tNR\tNR"])
def test_no_row_vanishes_or_blocks_the_next(page, paste, header, cells):
    page()
    rows = paste(f"{header}A\t7\t9\t1\t6\nB\t{cells}\nC\t7\t9\t1\t6")
    assert list(map(limits, rows)) == [LIMITS, ("", ""), LIMITS]


@pytest.mark.parametrize(("measure", "width"), [("difference", 4), ("proportion", 2)])
@pytest.mark.parametrize("count", [10, 12, 21])
def test_equal_counts_in_the_first_study_are_no_codes(page, paste, measure, width, count):
    page(f"measure={measure}")
    first, second = ["A", *[count] * width], ["B", 7, 9, 1, 6][: 1 + width]
    expected = paste([second, first])[::-1]
    assert all(row["lower"] for row in expected)
    assert paste([first, second]) == expected


def test_equal_counts_under_an_unknown_header_stay_a_study(page, paste):
    page()
    assert len(paste("s,a,b,c,d\nA,12,12,12,12\nB,7,9,1,6")) == 2


def test_the_upper_row_of_a_header_is_part_of_each_name(page, paste):
    find, text = page(), "\t{}\t\t{}\t\nStudy\tEvents\tAll\tEvents\tAll\nA\t7\t9\t1\t6"
    paste(text.format("Drug", "Placebo"))
    names = ["Drug Events", "Drug All", "Placebo Events", "Placebo All"]
    answer(find, *(f"{name}, column {at}" for at, name in enumerate(names, 2)))
    assert "Placebo Events as y" in find("reading").text
    assert limits(paste(text.format("Placebo", "Drug"))[0]) == ("", "")


def test_a_column_of_percentages_is_doubted(page, paste):
    find = page()
    paste("Study,Drug %,Drug N,Placebo,Placebo N\nA,7,9,1,6")
    names = ["Drug %", "Drug N", "Placebo", "Placebo N"]
    answer(find, *(f"{name}, column {at}" for at, name in enumerate(names, 2)))
    assert "“Drug %” is read as a count" in find("results").text


@pytest.mark.parametrize("last", ["Total,11,20,5,16", "Both,10,19,5,16"])
def test_a_sum_of_studies_is_doubted(page, paste, last):
    page()
    rows = paste(f"study,x,n,y,m\nA,7,9,1,6\nB,3,10,4,10\n{last}")
    assert ["no meta-analysis" in row["note"] for row in rows] == [False, False, True]


def test_copied_results_say_which_interval_they_are(page, paste):
    page("level=99")
    assert paste("A,7,9,1,6")[0]["interval"].startswith(
        "difference in proportions; 99%; two-sided, shortest on average; method “optimal”"
    )


def test_a_comma_in_quotes_does_not_separate_cells(page, paste):
    page()
    (row,) = paste('"study" "x" "n" "y" "m"\n"Lee, 2001" 7 9 1 6')
    assert (row["study"], limits(row)) == ("Lee, 2001", LIMITS)


@pytest.mark.parametrize(
    "text",
    [
        "A\t7/9\t1/6",
        "7 of 9;16.7% (1/6)",
        "study\ty\tx\nA\t1/6\t7/9 (78%)",
        "AE\tDrug (N=9)\tPlacebo (N=6)\tTotal (N=15)\nRash\t7 (77.8%)\t1 (16.7)\t8 (53.3)",
        "study,x,n,y,m\nA,7 (78%),９,1,6",
    ],
)
def test_counts_as_papers_print_them(page, paste, text):
    page()
    (row,) = paste(text)
    assert ([row[name] for name in "xnym"], limits(row), row["note"]) == (
        [*"7916"],
        LIMITS,
        "exact",
    )


def test_a_cell_unlike_its_column_is_doubted(page, paste):
    page()
    rows = paste("\tA (N=9)\tB (N=6)\nRash\t7 (78)\t0\nAge\t5\t4\nSex\t4/5\t3/3\nItch (%)\t7\t1")
    words = ["exact", "bare number", "header has N=9", "percentage"]
    assert [word in row["note"] for word, row in zip(words, rows, strict=True)] == [True] * 4
    assert rows[0]["note"] == "exact"


def test_a_raised_digit_on_the_clipboard_stays_raised(browser, page):
    find = page()
    browser.execute_script(
        "const data = new DataTransfer(); data.setData('text/plain', 'A\\t42\\t50\\t42\\t50');"
        "data.setData('text/html', '<table><tr><td>A<td>42<td>50<td>4<sup>2</sup><td>50</table>');"
        "arguments[0].dispatchEvent("
        "  new ClipboardEvent('paste', {clipboardData: data, bubbles: true, cancelable: true}));",
        find("rows"),
    )
    assert "y must be a whole number, 0 or more, not “4²”" in find("results").text


def test_a_total_in_the_header_is_one_whole_number(page, paste):
    page()
    (row,) = paste("AE\tDrug (N=1'200)\tPlacebo (N=6)\nRash\t7\t1")
    assert row["n"] == "1200"
    (row,) = paste("AE\tDrug (N=25+26)\tPlacebo (N=6)\nRash\t7\t1")
    assert (limits(row), "not one whole number" in row["note"]) == (("", ""), True)


def test_a_code_among_small_counts_is_doubted(page, paste):
    page()
    rows = paste("x,n,y,m\n5,999,2,9\n3,20,4,18\n5,30,7,21")
    assert ["may be a code" in row["note"] for row in rows] == [True, False, False]


def test_a_semicolon_in_one_label_is_no_separator(page, paste):
    page()
    rows = paste("study,x,n,y,m\nA; B,7,9,1,6\nC,7,9,1,6")
    assert [limits(row) for row in rows] == [LIMITS, LIMITS]
