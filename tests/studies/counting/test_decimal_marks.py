from pathlib import Path

import pytest

from tests.support.studies import rows_of


def first_row(cli, times):
    Path("in.csv").write_text("x;x_time\n" + "".join(f"3;{time}\n" for time in times.split()))
    return rows_of(cli("batch in.csv --measure rate"))[0]


@pytest.mark.parametrize("times", ["1,523 0,875", "1,523 7 2,25", "1.523 2.25"])
def test_other_times_settle_a_decimal_mark(cli, times):
    assert first_row(cli, times)["x_time"] == "1.523"


@pytest.mark.parametrize(
    "times", ["1,523 2,004 17", "1.523 2,25", "1,523 2,25 2.25", "1,523 2,25 1,204,000"]
)
def test_a_mark_that_is_not_settled_is_refused(cli, times):
    assert "is ambiguous" in first_row(cli, times)["error"]
