import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import optci
from optci.tables.sets.cached import cache_table, cached_table
from optci.tables.sets.key import Key
from tests.support.oracles import exact_mean_coverage
from tests.support.paths import DATA

BOTH = "mean coverage 95%, never below 90%"


@pytest.fixture(scope="module")
def table():
    return optci.solve(3, 4, method="average", floor=0.9, prior=(1, 2, 3, 4), effort="quick")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve --n 3 --m 2 --method average --floor 0.96", "at most the level 0.95, not 0.96"),
        ("solve --n 3 --method average --floor 93", "write 0.93 for 93%"),
        ("solve --n 3 --method average --floor 0", "above 0"),
        ("solve --n 3 --method average --floor 0.8 --alpha 0.1 0.05", "goes with one alpha"),
        ("solve --n 3 --m 2 --floor 0.9", "floor is for method average"),
        ("solve --n 201 --method average", "take n up to 200"),
        ("solve --n 3 --m 2 --method average --central", "no central form"),
        ("solve --n 3 --m 2 --method average --measure ratio", "difference or proportion"),
        ("solve --n 3 --method average --population 10", "with population"),
        ("solve --n 2 --m 1 --inside average --effort quick", "no exact table lies inside"),
        ("ci --x 1 --n 3 --floor 0.9", "floor is for method average"),
        ("ci --x 1 --n 3 --method average --alternative less", "no one-sided form"),
        ("ci --x 4 --n 6 --method average --stages 3 6 --futility 0", "with stages"),
        ("compare --n 3 --methods wilson --floor 0.9", "floor is for method average"),
        ("test --x 1 --n 3 --y 1 --m 3 --method average", "inverts no test"),
        ("power --n 3 --m 3 --p1 0.8 --p2 0.2 --method average", "inverts no test"),
    ],
)
def test_what_cannot_be_is_refused(cli, command, message):
    found = cli(command)
    assert found.status == 2
    assert message in found.err


def test_an_interval_states_both_guarantees_and_each_floor_has_its_own_cache(cli):
    for _ in range(2):
        low, usual = (optci.proportion_ci(0, 5, method="average", floor=f) for f in (0.9, None))
        assert (low.floor, usual.floor, low.exact) == (0.9, 0.93, False)
        assert low.upper < usual.upper
    assert f"(average, not exact: {BOTH})" in str(low)
    found = cli("ci --x 0 --n 5 --method average --floor 0.9 --json")
    assert "Solving" not in found.err
    assert [found.json[name] for name in ("exact", "mean_coverage", "floor")] == [False, 0.95, 0.9]


def test_compare_does_not_call_it_exact(cli):
    found = cli("compare --n 5 --methods average blaker --floor 0.9").out
    assert BOTH in found
    frame = optci.compare(5, methods=["average", "blaker"], floor=0.9)
    assert frame["certified"].tolist() == [False, True]


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_file_keeps_both_guarantees(cli, table, suffix):
    table.save(f"table.{suffix}")
    loaded = optci.load(f"table.{suffix}")
    assert (loaded.floor, loaded.settings["prior"]) == (0.9, [1, 2, 3, 4])
    assert loaded.certificate == (None if suffix == "csv" else table.certificate)
    assert not loaded[1, 1].exact
    assert "mean coverage 95% under Beta(1, 2) and Beta(3, 4), never below 90%" in str(loaded)
    found = cli(f"verify table.{suffix} --json")
    assert (found.status, found.json["exact"], found.json["floor"]) == (0, False, 0.9)
    assert found.json["mean_coverage"] == table.certificate.mean_coverage


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_stored_sample_still_opens(suffix):
    stored = optci.load(DATA / f"table-3-average.{suffix}")
    certificate = optci.verify(stored)
    assert (stored.floor, certificate.status) == (0.8, "certified")
    assert stored.certified == (suffix != "csv")


@pytest.mark.parametrize("edit", [{"floor": None}, {"floor": 0.92}, {"settings": {}}])
def test_a_file_whose_claim_is_edited_loses_its_certificate(table, tmp_path, edit):
    table.save(path := tmp_path / "table.json")
    record = json.loads(path.read_text())
    assert record["format_version"] == 3
    path.write_text(json.dumps(record | edit))
    assert optci.load(path).certificate is None
    assert replace(table, floor=None)[1, 1].exact is False


def test_verify_checks_each_guarantee():
    wilson = optci.solve(10, method="wilson")
    mean = float(exact_mean_coverage(wilson))
    assert 0.95 < mean < 0.96
    assert optci.verify(replace(wilson, floor=0.8)).certified
    too_high, too_low = replace(wilson, floor=0.9), replace(wilson, floor=0.8, alpha=0.04)
    assert str(optci.verify(too_high)).startswith("refuted: coverage is 0.83")
    assert str(optci.verify(too_low)).startswith("refuted: the mean coverage")
    assert optci.verify(replace(too_low, alpha=1 - mean)).status == "undecided"


def test_a_floor_needs_a_mean_that_can_be_proven(table):
    for change in ({"kind": "central"}, {"settings": {"prior": [1, 1]}}):
        with pytest.raises(optci.InputError, match="floor is for|prior must"):
            replace(table, **change)


def test_a_set_keeps_its_floor_and_is_never_called_exact(cli, monkeypatch):
    monkeypatch.setattr("optci.tables.lookup.book.PASTED_ROWS", 1)
    command = "tables --sizes 2x1 --proportions 1 --method average --alpha 0.05 --effort quick"
    command += " --jobs 1 --output set --floor"
    assert BOTH in cli(command, 0.9).out
    assert "2 already there" in cli(command, 0.9).out
    assert "made with floor 0.9, not 0.8" in cli(command, 0.8).err
    assert json.loads(Path("set/settings.json").read_text())["format_version"] == 3
    assert [one.floor for one in optci.load_all("set/tables.csv")] == [0.9, 0.9]
    book = openpyxl.load_workbook("set/lookup.xlsx", read_only=True)
    text = " ".join(str(row) for name in ("Lookup", "About") for row in book[name].values).lower()
    assert BOTH in book["Many rows"]["D2"].value
    book.close()
    assert BOTH in text
    assert text.count("exact") == text.count("not exact")


def test_a_batch_states_both_guarantees(cli):
    Path("studies.csv").write_text("x,n\n0,5\n2,5\n")
    found = cli("batch studies.csv --one-proportion --method average --floor 0.9")
    assert f"average (not exact: {BOTH})" in found.err
    frame = optci.batch("studies.csv", one_proportion=True, method="average", floor=0.9)
    assert frame["floor"].tolist() == [0.9, 0.9]
    assert frame["upper"][0] == optci.proportion_ci(0, 5, method="average", floor=0.9).upper


@pytest.fixture(scope="module")
def under_a_prior():
    return optci.solve(1, 1, method="average", floor=0.8, prior=[9, 1, 1, 9], effort="quick")


def test_the_prior_is_named_wherever_the_mean_is_stated(cli, tmp_path, under_a_prior):
    prior = "Beta(9, 1) and Beta(1, 9)"
    claim = f"not exact: mean coverage 95% under {prior}, never below 80%"
    under_a_prior.save("t.csv")
    cli("plot intervals --table t.csv --output t.svg")
    assert claim in cli("verify t.csv").out
    assert claim in str(under_a_prior[1, 0])
    assert "Beta(9, 1)" in (tmp_path / "t.svg").read_text()
    assert cli("verify t.csv --json").json["prior"] == [9, 1, 1, 9]
    for frame in (under_a_prior.to_frame(), under_a_prior[1, 0].to_frame()):
        assert frame.loc[0, ["mean_coverage", "floor", "prior"]].tolist() == [0.95, 0.8, prior]


@pytest.mark.long
def test_a_table_for_a_prior_stands_in_for_no_other(cli, under_a_prior):
    cache_table(key := Key.of(under_a_prior), under_a_prior)
    assert cached_table(key) is None
    command = "tables --max-n 1 --method average --floor 0.8 --alpha 0.05 --effort quick --output s"
    cli(command)
    under_a_prior.save("s/parts/n1-m1.json")
    assert "1 solved, 0 already there" in cli(command).out
