import optci
from optci.methods.making import build_set as build


def test_a_failed_case_does_not_drop_the_rest(cli, monkeypatch):
    def one_fails(work, cases, jobs, report):
        return ((case, MemoryError("full") if case.n == 2 else work(case)) for case in cases)

    monkeypatch.setattr(build, "run_locally", one_fails)
    done = cli("tables --proportions 3 --output set --json")
    assert (done.status, done.json["failed"]) == (
        1,
        [{"n": 2, "m": None, "error": "MemoryError: full"}],
    )
    assert {table.n for table in optci.load_all("set/tables.csv")} == {1, 3}


def test_a_set_keeps_the_tables_of_another_highs_and_says_so(cli, monkeypatch):
    monkeypatch.setattr(build, "run_locally", lambda work, cases, *_: ((c, work(c)) for c in cases))
    command = "tables --alpha 0.05 --effort quick --output set --json --sizes 1x1"
    with monkeypatch.context() as older:
        older.setattr(build.highs_version, "installed_version", lambda: "1.2.3")
        assert cli(command).err == ""
    extended = cli(command, "2x1")
    assert (extended.json["reused"], extended.json["solved"]) == (1, 1)
    assert "tables from HiGHS 1.2.3." in extended.err
    solvers = [table.settings["highs_version"] for table in optci.load_all("set/tables.json")]
    assert solvers == ["1.2.3", build.highs_version.installed_version()]
