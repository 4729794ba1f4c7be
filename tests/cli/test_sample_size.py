from pathlib import Path

import pytest


def test_json_and_a_plot(cli):
    done = cli("sample-size --p1 0.65 --p2 0.35 --power 0.9 --method fisher --json --plot p.svg")
    assert [done.json[key] for key in ("n", "m", "stable_n", "stable_m")] == [61, 61, 65, 65]
    assert done.json["checked_to"] >= 85
    assert done.json["power"] >= 0.9
    assert "stable from n = 65, m = 65" in Path("p.svg").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--p1 0.5 --p2 0.5 --power 0.8", "is the null itself"),
        ("--p1 0.6 --p2 0.7 --null -0.1 --alternative greater --power 0.8", "is the null itself"),
        ("--p1 0.2 --p2 0.5 --alternative greater --power 0.8", "wrong side"),
        ("--p1 0.8 --p2 0.5 --power 80", "for 80% use 0.8"),
        ("--p1 0.8 --p2 0.5 --power 1", "at most 0.999999"),
        ("--p1 0.8 --p2 0.5 --power 0.8 --allocation 0", "must be positive"),
        ("--p1 0.8 --null 0.5 --power 0.8 --allocation 2", "two independent groups"),
        ("--p1 0.8 --p2 0.5 --power 0.8 --plot p.jpg", ".png"),
        ("--p1 0.301 --p2 0.3 --power 0.8 --method barnard", "no exact test has more than 0.0769"),
        ("--p1 0.301 --p2 0.3 --power 0.8 --method fisher", "3,300,000; use method miettinen"),
        ("--p1 0.312 --p2 0.3 --power 0.8 --method barnard", "20,000 and 20,000, it has 0.7386"),
        ("--p1 0.312 --p2 0.3 --power 0.8 --method barnard", "23,200; use method fisher"),
        ("--p1 0.30001 --p2 0.3 --power 0.8", "more than 1,000,000,000"),
        ("--p1 0.3", "give --power to plan a test, or --half-width"),
        ("--p1 0.3 --half-width 0.1 --power 0.8", "takes no --power"),
        ("--p1 0.3 --half-width 0.1 --null 0", "takes no --null"),
        ("--p1 0.3 --half-width 0.1 --plot p.svg", "takes no --plot"),
        ("--p1 0.3 --half-width 0.1 --alternative less", "drop --alternative"),
        ("--p1 0.3 --half-width 5", "for 5 points use 0.05"),
        ("--p1 0.3 --half-width 0", "must be positive"),
        ("--p1 0.3 --half-width 1e-6", "more than 1,000,000,000"),
        ("--p1 0.3 --half-width 0.01 --method blyth-still", "at most 2,000 trials"),
        ("--p1 0.3 --p2 0.2 --half-width 0.05 --method optimal", "at most groups of 100 and 100"),
        ("--p1 0.3 --p2 0.2 --half-width 0.1 --measure ratio", "no expected half-width"),
        ("--p1 0.3 --p2 0.2 --half-width 0.1 --measure paired --method newcombe", "all four cells"),
        ("--p1 0.3 --p2 0.2 --half-width 0.1 --population 90", "is for one proportion"),
        ("--p1 0.4 --p2 0.3 --power 0.8 --method optimal", "use method barnard"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(cli, options, message):
    done = cli(f"sample-size {options}")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err
    assert not list(Path().iterdir())


def test_a_check_that_the_limit_cut_short_says_so(cli, monkeypatch):
    monkeypatch.setattr("optci.planning.search.LARGEST_SEARCH", 35)
    done = cli("sample-size --p1 0.4 --null 0.2 --alternative greater --power 0.8")
    assert "(checked to n = 35 only, the method's limit)" in done.out
    assert "no larger size was checked" in done.out
