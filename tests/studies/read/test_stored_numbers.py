import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

from optci.studies.read.stored_numbers import time_reader
from tests.support.data_files import batch, write_labelled
from tests.support.studies import SUBJECTS

HOURS = [["arm", "cured", "t"], *([a, c, 3600 * h] for h in (24, 48) for a, c in ("AY", "BN"))]


@pytest.mark.parametrize(("name", "shown"), [("in.sav", "TIME8"), ("in.xpt", "TIME8.")])
def test_a_duration_stays_one(cli, name, shown):
    write_labelled(name, HOURS, variable_format={"t": shown})
    rows = batch(cli, f"{SUBJECTS} --by t", name=name).rows
    assert [row["t"] for row in rows] == ["24:00:00", "48:00:00"]


@pytest.mark.parametrize(
    ("name", "shown"), [("in.sav", "DATE11"), ("in.xpt", "DATE9."), ("in.dta", "%td")]
)
def test_a_date_out_of_range_costs_nothing(cli, name, shown):
    write_labelled(name, [*HOURS, ["A", "N", 1e15]], variable_format={"t": shown})
    assert batch(cli, SUBJECTS, name=name).counts == [(2, 3, 0, 2)]


@pytest.mark.parametrize(
    ("file_format", "shown", "number"),
    [("SAS", "YYMMDD10", 3653), ("Stata", "%td", 3653), ("SPSS", "EDATE10", 12_219_379_200)],
)
def test_where_each_program_starts_its_days(file_format, shown, number):
    assert time_reader(file_format, shown)(number) == datetime.date(1970, 1, 1)


def test_single_precision(cli):
    dose = np.array([0.1, 0.1, 0.2], dtype=np.float32)
    frame = pd.DataFrame({"arm": [*"ABA"], "cured": [*"YNN"], "dose": dose})
    frame.to_stata("in.dta", write_index=False)
    frame.to_parquet("in.parquet")
    assert pyreadstat.read_dta("in.dta")[0]["dose"][0] != 0.1
    for name in ("in.dta", "in.parquet"):
        assert batch(cli, f"{SUBJECTS} --where dose=0.1", name=name).counts == [(1, 1, 0, 1)]


def test_parquet_with_a_bad_date_and_durations(cli):
    times = pa.array([86_400, 86_400, 172_800, 172_800], pa.duration("s"))
    days = pa.array([1, 2, 2**30, 4], pa.date32())
    columns = {"arm": [*"ABAB"], "cured": [*"YNNY"], "t": times, "day": days}
    parquet.write_table(pa.table(columns), "in.parquet")
    assert batch(cli, f"{SUBJECTS} --by t", name="in.parquet").counts == [
        (1, 1, 0, 1),
        (0, 1, 1, 1),
    ]
