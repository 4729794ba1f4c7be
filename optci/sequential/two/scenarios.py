"""The simulation studies of the two papers."""

from dataclasses import replace
from itertools import combinations_with_replacement, product
from typing import Any

from optci.core.running.progress import Progress, silent
from optci.sequential.two.procedure import Procedure
from optci.sequential.two.simulate import baseline_of, study_rows

SCENARIOS = list(product((1, 1 / 3, 5), ((0.3, 0.2), (0.5, 0.2), (0.5, 0.5))))
# Each table's procedures and batch sizes. The first is its baseline.
TABLES = {
    3: [("conservative", 10), ("two-stage", 10), ("two-stage-cost", 10)],
    4: [("naive", 1), ("sequential", 1), ("batched-cost", 1)],
    5: [("naive", 10), ("batched", 10), ("batched-cost", 10)],
    6: [("two-stage-cost", 10), ("batched-cost", 1), ("batched-cost", 10), ("look-ahead", 10)],
}
PROPORTIONS = (0.01, 0.03, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 0.9)


def paper_tables(replications: int, seed: int, progress: Progress) -> list[dict[str, Any]]:
    """Tables 3 to 6 of Erazo, Goldsman & Mei, over their nine scenarios."""
    entries = [(table, entry, columns[0]) for table, columns in TABLES.items() for entry in columns]
    rows = []
    for at, (ratio, (p1, p2)) in enumerate(SCENARIOS):
        progress("scenarios", at / len(SCENARIOS))
        procedures = [Procedure(name, 0.05, cost_x=ratio, batch=b) for _, (name, b), _ in entries]
        baselines = [Procedure(name, 0.05, cost_x=ratio, batch=b) for _, _, (name, b) in entries]
        found = study_rows(procedures, baselines, p1, p2, replications, seed, silent)
        rows += [
            {"table": entry[0], "scenario": f"s{at + 1}"} | row
            for entry, row in zip(entries, found, strict=True)
        ]
    return sorted(rows, key=lambda row: row["table"])


def rare_events(
    procedures: list[Procedure], replications: int, seed: int, progress: Progress
) -> list[dict[str, Any]]:
    """Each procedure with both intervals, over the 45 scenarios of Erazo & Goldsman."""
    both = [replace(one, interval=name) for one in procedures for name in ("wald", "agresti-caffo")]
    pairs, rows = list(combinations_with_replacement(PROPORTIONS, 2)), []
    for at, (p2, p1) in enumerate(pairs):
        progress("scenarios", at / len(pairs))
        rows += study_rows(
            both, [baseline_of(one) for one in both], p1, p2, replications, seed, silent
        )
    return rows
