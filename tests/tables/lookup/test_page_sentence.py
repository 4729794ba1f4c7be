import re
from decimal import Decimal

import pytest

from optci.methods.making.request import check_request
from optci.methods.making.solve_note import announce
from optci.methods.making.solve_time import expected_seconds
from optci.tables.sets.key import Key


def test_names_are_text_and_come_back_from_the_address(browser, page):
    find = page("x=7&n=9&y=1&m=6")
    assert "name" not in browser.current_url.partition("#")[2]
    find("outcome").send_keys("pCR {x}")
    find("name-1").send_keys("<b>A&B</b>", "\t", "#2 $&")
    find = page(browser.current_url.partition("#")[2])
    assert find("sentence").text.startswith(
        "We observed pCR {x} in 7/9 (77.8%) for <b>A&B</b> vs 1/6 (16.7%) for #2 $&. "
        "The difference in proportions (<b>A&B</b> minus #2 $&) was 61.11 percentage points, "
        "with an exact 95% confidence interval from 4.55 to 87.86 ("
    )
    assert find("groups").text == "<b>A&B</b>: 7/9 (77.8%). #2 $&: 1/6 (16.7%)."


@pytest.mark.parametrize(
    ("address", "words"),
    [
        (
            "measure=ratio&x=7&n=9&y=0&m=6",
            r"no finite estimate.* from 1\.\d+, with no upper",
        ),
        ("measure=odds-ratio&x=0&n=9&y=0&m=6", "no finite estimate.* from 0, with no upper limit"),
        (
            "measure=ratio&x=0&n=9&y=3&m=6&name-1=A",
            r"\(A relative to Group 2\) was 0, .* from 0 to",
        ),
        (
            "measure=proportion&x=0&n=9&name-2=B",
            r"0/9 \(0\.0%\), with .* from 0\.00% to \d\d\.\d\d% ",
        ),
        ("measure=paired&both=3&first-only=4&second-only=0&neither=2", "44.44 percentage points"),
    ],
)
def test_the_sentence_is_fit_to_print(page, address, words):
    sentence = page(address)("sentence").text
    assert re.search(words, sentence)
    assert not re.search("success|inf|undefined|nan", sentence.lower())


@pytest.mark.parametrize("address", ["x=1&n=6&y=7&m=9", "x=8&n=18198&y=162&m=18325"])
def test_percentage_points_keep_every_digit_of_the_limits(page, address):
    find = page(address)
    shown = re.search(r"\[(.*), (.*)\]", find("interval").text).groups()
    written = re.search(r"from (\S+) to (\S+)", find("sentence").text).groups()
    assert [Decimal(one) for one in written] == [100 * Decimal(one) for one in shown]


@pytest.mark.parametrize(
    ("address", "measure", "n", "m", "options"),
    [
        ("x=1&n=90&y=1&m=90", "difference", 90, 90, {}),
        ("level=99&x=1&n=70&y=1&m=95", "difference", 95, 70, {}),
        ("kind=refined&x=1&n=100&y=1&m=99", "difference", 100, 99, {"method": "refined"}),
        ("kind=central&x=1&n=60&y=1&m=40", "difference", 60, 40, {"central": True}),
        ("measure=ratio&x=1&n=50&y=1&m=40", "ratio", 50, 40, {}),
        ("measure=paired&both=90&first-only=4&second-only=1&neither=2", "paired", 97, None, {}),
    ],
)
def test_the_wait_is_the_one_that_ci_announces(page, caplog, address, measure, n, m, options):
    alpha = 0.01 if "level=99" in address else 0.05
    request = check_request(n, m, [alpha], {"measure": measure, **options})
    key = Key(measure, request.method.name, request.kind, n, m, alpha)
    announce({key: expected_seconds(request)}, cores=1)
    assert re.search(r"takes about \d+ \w+", caplog.text)[0] in page(address)("advice").text


def test_one_proportion_has_no_wait(page):
    assert page("measure=proportion&x=3&n=1500")("advice").text.endswith("run this command.")
