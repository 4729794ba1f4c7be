from pathlib import Path

import pandas as pd
import pytest


def test_simulate_exports_and_plots(cli):
    result = cli(
        "simulate --procedure conservative --p1 0.3 --p2 0.2 --half-width 0.05 "
        "--json --output s.xlsx --plot s.png"
    ).json
    assert (result["mean_observations"], result["width_achieved"], result["approximate"]) == (
        1538,
        1,
        True,
    )
    assert pd.read_excel("s.xlsx", engine="openpyxl").coverage[0] == pytest.approx(
        result["coverage"]
    )
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
def test_the_papers_studies_run(cli):
    rows = pd.DataFrame(cli("simulate --paper --replications 20 --json").json["results"])
    assert len(rows) == 9 * 13
    s8 = rows[rows.scenario == "s8"].set_index(["table", "procedure"]).sort_index()
    assert set(zip(s8.p1, s8.p2, s8.cost_x, strict=True)) == {(0.5, 0.2, 5)}
    assert s8.mean_observations[3, "conservative"].item() == 2 * 769  # z^2 / (2 h^2) a group.
    # With known p, the cheapest split costs (sqrt(5 * 0.25) + 0.4)^2 / (6 * 0.41) of an even one.
    assert s8.cost_ratio[5, "batched-cost"].item() == pytest.approx(0.937, abs=0.02)
    assert (rows[rows.table.isin([4, 5])].width_achieved == 1).all()

    command = "simulate --rare-events --half-width 0.1 --replications 20 --json"
    rare = pd.DataFrame(cli(command).json["results"]).set_index(["p1", "p2", "interval"])
    assert len(set(rare.index)) == 90
    assert rare.mean_observations[0.01, 0.01, "wald"] == 100  # The initial sample is enough.
    assert rare.mean_observations[0.5, 0.5, "wald"] == pytest.approx(4 * 0.25 * 19.6**2, rel=0.03)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("next --x 60 --n 50 --y 1 --m 50 --half-width 0.05", "x = 60 is more than n = 50"),
        ("next --x 1 --n 50 --y 1 --m 50 --half-width 0.05 --cost-x 0", "cost_x must be positive"),
        ("next --x 1 --n 50 --y 1 --m 50 --half-width 0.05 --batch 0", "batch must be at least 1"),
        ("next --x 1 --n 50", "--plan"),
        ("simulate --p1 1.2 --p2 0.2 --half-width 0.05", "p1 must be from 0 to 1"),
        (
            "simulate --p1 0.2 --p2 0.2 --half-width 0.05 --procedure look-ahead --depth 3",
            "lower either",
        ),
        ("simulate --p1 0.2 --p2 0.2 --half-width 0.05 --exact", "exact figures are for"),
    ],
)
def test_bad_input(cli, command, message):
    done = cli(command)
    assert done.status == 2
    assert message in done.err
