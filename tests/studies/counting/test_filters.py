import pytest

from tests.support.data_files import batch, refusal

STUDIES = "site,year,x,n,y,m|A,2020,7,9,1,6|B,2020.0,3,10,2,10|,2021,1,2,1,2|a=b,2021,0,2,1,2"


@pytest.mark.parametrize(
    ("where", "events"),
    [
        ("year=2020", [7, 3]),
        ("site=a site=B", [7, 3]),
        ("site=a site=B year=2020 x=3", [3]),
        ("site=", [1]),
        ("site=a=b", [0]),
        ("B=2021", [1, 0]),
    ],
)
def test_values_of_one_column_are_alternatives(cli, where, events):
    assert [row["x"] for row in batch(cli, f"--where {where}", STUDIES).rows] == events


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("site=C", "no site in in.csv is C; its values are A, B"),
        ("place=A", "needs a column place"),
        ("site!=A", "takes COLUMN=VALUE"),
        ("site", "takes COLUMN=VALUE"),
        ("site=A year=2021", "has all the values"),
    ],
)
def test_a_filter_that_cannot_be_meant(cli, where, message):
    assert message in refusal(cli, f"--where {where}", STUDIES)
