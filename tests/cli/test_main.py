from pathlib import Path

import pytest

import optci
from optci.cli import COMMANDS
from tests.support.intervals import NEW


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve --n 0 --m 6", "n must be at least 1"),
        ("solve --n 9 --m -1", "m must be at least 1"),
        ("solve --n 9.5 --m 6", "n must be a whole number"),
        ("solve --n nine", "'nine' is not a number"),
        ("solve --n 9 --m 6 --alpha 95", "use 0.05"),
        ("solve --n 9 --m 6 --alpha 0.95", "use 0.05"),
        ("solve --n 9 --m 6 --alpha 1e-6", "at least 0.0001"),
        ("solve --n 9 --m 6 --method full1 --delta-step 0.03", "must divide 1"),
        ("solve --n 9 --m 6 --method full1 --delta-step 0.0001", "too fine"),
        ("solve --n 9 --m 6 --delta-step 0.01", "not optimal"),
        ("solve --n 9 --m 6 --output nowhere/t.csv", "does not exist"),
        ("solve --n 9 --m 6 --output t.txt", ".csv, .json, .xlsx"),
        ("solve --n 101 --m 101", "n = m = 100"),
        ("solve --n 9 --method optimal", "needs m"),
        ("solve --n 9 --m 6 --central --alternative less", "two tails"),
        ("solve --n 9 --m 6 --time-limit 0", "must be positive"),
        ("solve --n 9 --m 6 --jobs 0", "jobs must be at least 1"),
        ("ci --x 7 --n 9 --y 1", "both --y and --m"),
        ("verify missing.csv", "cannot read missing.csv"),
        ("compare", "--paper"),
        ("plot --n 3 --m 2 --output p.jpg", ".png"),
        ("tables --output set", "--max-n"),
        ("tables --max-n 500 --output set", "n = m = 100"),
        ("tables --max-n 90 --output set", "a workbook holds"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_no_work(cli, command, message):
    done = cli(command)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("command", COMMANDS)
def test_help(cli, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        cli(f"{command} --help")
    assert f"usage: optci {command}" in capsys.readouterr().out


@pytest.mark.long
@pytest.mark.parametrize("name", NEW)
def test_compare_plot_and_tables_take_the_measure(cli, name):
    sizes = f"--n 3 --measure {name}" + " --m 2" * (name != "paired")
    rows = cli(f"compare {sizes} --methods optimal agresti-min --json").json["comparison"]
    assert rows[0]["average_length"] <= rows[1]["average_length"]
    assert all(0.95 < row["average_coverage"] < 1 and row["undercoverage"] == 0 for row in rows)
    for picture in ("coverage", "slice", "intervals", "length"):
        assert (
            cli(f"plot {picture} {sizes} --methods chan-zhang --output {picture}.png").status == 0
        )
    built = cli(
        f"tables --max-n 1 --alpha 0.05 --effort quick --measure {name} --output set --json"
    )
    assert optci.load(built.json["files"][0]).measure == name
    assert (
        "made with measure" in cli("tables --max-n 1 --alpha 0.05 --effort quick --output set").err
    )


def test_lack_of_memory_gets_one_message(cli, monkeypatch):
    def fail(*_, **__):
        raise MemoryError

    monkeypatch.setattr("optci.cli.ci.interval_for", fail)
    done = cli("ci --x 1 --n 2")
    assert (done.status, done.err) == (2, "optci: there is not enough memory for this\n")
