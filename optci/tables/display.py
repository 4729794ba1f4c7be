"""A table as rows, as text and as HTML."""

import html
import math
from typing import Any

import numpy as np

from optci.core.grids import format_rounded
from optci.core.results import views
from optci.core.results.certificate import verdict_text
from optci.core.results.interval import guarantee_columns, level_text, mean_and_floor, prior_text
from optci.core.results.table import IntervalTable, flat_limits, measure_of, objective_of, prior_of
from optci.solvers.highs import version as highs_version
from optci.tables import format_1

COLUMNS = ("n", "m", "alpha", "method", "x", "y", "estimate", "lower", "upper", "kind")
MOST_SHOWN = 1000
"""A table with more outcomes shows only its facts."""
X_WIDTH, LABEL_WIDTH = 5, 16
"""Characters for the column of x, and for the label of a fact."""


def long_rows(table: IntervalTable) -> list[tuple[Any, ...]]:
    """One row of `COLUMNS` for each outcome. What the table lacks, or is undefined, is None."""
    measure, labels = measure_of(table), (table.m, table.alpha, table.method)
    # Adding 0.0 turns -0.0 into 0.0.
    estimates = np.round(measure.space.flat(table.estimate), 10) + 0.0
    (lower, upper), missing = flat_limits(table), np.full(measure.space.size, None)
    counts = dict(zip(measure.space.outcome_names, measure.space.outcomes, strict=True))
    columns = [
        counts.get("n", np.full(measure.space.size, table.n)),
        counts["x"],
        counts.get("y", missing),
        np.where(np.isnan(estimates), missing, estimates),
        lower,
        upper,
    ]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [(n, *labels, *row, table.kind) for n, *row in rows]


def beside_columns(table: IntervalTable) -> dict[str, list[Any]]:
    """What the table's design reports with the limits of each outcome."""
    beside = measure_of(table).space.beside_limits(slice(None), *flat_limits(table))
    return {name: values.tolist() for name, values in beside.items()}


def count_limits(table: IntervalTable) -> list[tuple[int, int]]:
    """For each x, the limits for the count in the population; none if there is no population."""
    beside = beside_columns(table)
    return list(zip(beside.get("lower_count", ()), beside.get("upper_count", ()), strict=True))


def row_labels(table: IntervalTable) -> list[Any]:
    """What each of `rows_by_x` is for: x, or x/n where a trial can stop at several sizes."""
    space = measure_of(table).space
    if "n" in space.outcome_names:
        return [f"{x}/{n}" for x, n in zip(*space.outcomes, strict=True)]
    return list(range(table.n + 1))


def row_heading(table: IntervalTable) -> str:
    """What stands above `row_labels`."""
    return "x/n" if "n" in measure_of(table).space.outcome_names else "x"


def sizes_text(table: IntervalTable) -> str:
    """Such as "n = 9, m = 6"."""
    if design := measure_of(table).space.design:
        return design.sizes_text(table.n)
    return measure_of(table).quantity.sizes_template.format(n=table.n, m=table.m)


def title(table: IntervalTable) -> str:
    """What the table is for, in one line."""
    target = f"{measure_of(table).quantity.label}, {sizes_text(table)}"
    claim = ""
    if table.floor is not None:
        claim = f", not exact: {mean_and_floor(table.alpha, table.floor, prior_of(table))}"
    return f"{level_text(table.alpha, table.kind)} intervals for {target} ({table.method}{claim})"


def outcome_text(table: IntervalTable) -> str:
    """What x and y are."""
    if design := measure_of(table).space.design:
        return design.outcome_text(table.n)
    return measure_of(table).quantity.outcome_template.format(n=table.n, m=table.m)


def coverage_text(table: IntervalTable) -> str:
    """The verdict of the certificate."""
    if table.certificate is None:
        return "not checked"
    return verdict_text(table.certificate, measure_of(table).space.point_names)


def bound_class(table: IntervalTable) -> str:
    """The tables that `lower_bound` holds for."""
    if design := measure_of(table).space.design:
        return f"any exact table{design.optimal_among}"
    if table.floor is not None:
        return "any table with this mean coverage and floor"
    settings, traits = table.settings, []
    if "delta_step" in settings:
        scope = "any table exact on this grid"
        if settings.get("formulation") == "paper" and settings["symmetric"]:
            traits.append("is symmetric")
        if settings.get("effort") == "thorough":
            traits.append("holds a step nearest each estimate")
    else:
        scope = "any exact table"
        if table.kind != "two-sided":
            scope += " of this kind"
            traits.append("contains its estimates")
        if "inside" in settings:
            scope += f" inside {settings['inside']}"
    return scope + (f" that {' and '.join(traits)}" if traits else "")


def facts(table: IntervalTable) -> list[tuple[str, str]]:
    """The length, the bound and the coverage, as labels and texts."""
    settings, length = table.settings, objective_of(table)
    scale = " on the scale r / (1 + r)" if measure_of(table).scale.is_ratio else ""
    lines = [("Average length", f"{table.average_length:.5f}{scale}")]
    if counts := count_limits(table):
        total = sum(most - least + 1 for least, most in counts)
        lines.append(("Total", f"{total:,} counts in all the intervals"))
    if "prior" in settings:
        lines.append(("Expected length", f"{length:.5f} under {prior_text(settings['prior'])}"))

    def against(rival: float) -> str:
        change = 100 * (length / rival - 1)
        return f"this table is {abs(change):.2f}% {'longer' if change > 0 else 'shorter'}"

    def bounded(bound: float, scope: str) -> str:
        gap = format_rounded(round(100 * (1 - bound / length), 9) if length else 0.0, 2, up=True)
        return f"{format_rounded(bound, 5, up=False)} for {scope}; gap {gap}%"

    if rival := settings.get("agresti_min_length"):
        lines.append(("Agresti-Min", f"{rival:.5f} at step 0.001; {against(rival)}"))
    if rival := settings.get("inside_length"):
        lines.append(("Inside", f"{settings['inside']}, of length {rival:.5f}; {against(rival)}"))
    if table.lower_bound is not None:
        lines.append(("Lower bound", bounded(table.lower_bound, bound_class(table))))
    if "coherent_bound" in settings:
        scope = "the tables among those that are coherent too"
        lines.append(("Coherent bound", bounded(settings["coherent_bound"], scope)))
    lines.append(("Coverage", coverage_text(table)))
    if table.floor is not None:
        prior = prior_text(settings["prior"]) if "prior" in settings else "the uniform prior"
        lines.append(("Not exact", f"the level is only the mean coverage, under {prior}"))
    if highs_version.SETTING in settings:
        lines.append(("Solver", f"HiGHS {settings[highs_version.SETTING]}"))
    return lines + [("Note", note) for note in table.notes]


@views.as_text.register
def table_text(table: IntervalTable, width: int = 120) -> str:
    """The table for a terminal, in as many blocks of columns as the width needs."""
    lines = [title(table)]
    if measure_of(table).quantity.outcome_needs_words or table.design:
        lines.append(outcome_text(table))
    lines.append("")
    if (count := measure_of(table).space.size) > MOST_SHOWN:
        lines += [f"({count:,} intervals: save the table to see them)", ""]
    else:
        header, *rows = _grid(table)
        size = max(len(cell) for row in rows for cell in row[1:]) + 2
        first = max(X_WIDTH, *(len(row[0]) for row in rows))
        blocks = math.ceil((len(header) - 1) / max(1, (width - first) // size))
        across = math.ceil((len(header) - 1) / blocks)
        for start in range(1, len(header), across):
            for row in (header, *rows):
                if cells := "".join(cell.rjust(size) for cell in row[start : start + across]):
                    lines.append(row[0].rjust(first) + cells)
            lines.append("")
    return "\n".join(lines + [f"{label:<{LABEL_WIDTH}}{text}" for label, text in facts(table)])


@views.as_html.register
def _table_html(table: IntervalTable) -> str:
    parts = [f"<p><b>{html.escape(title(table))}</b></p>"]
    if measure_of(table).space.size <= MOST_SHOWN:
        header, *rows = _grid(table)
        parts.append('<table style="white-space:nowrap">')
        parts.append("<tr>" + "".join(f"<th>{cell}</th>" for cell in header) + "</tr>")
        for first, *cells in rows:
            parts.append(f"<tr><th>{first}</th>{''.join(f'<td>{c}</td>' for c in cells)}</tr>")
        parts.append("</table>")
    lines = (f"<b>{label}</b> {html.escape(text)}" for label, text in facts(table))
    return "".join(parts) + f"<p>{'<br>'.join(lines)}</p>"


@views.as_frame.register
def _table_frame(table: IntervalTable) -> Any:
    import pandas as pd

    frame = pd.DataFrame(long_rows(table), columns=list(COLUMNS))
    frame = frame.assign(**guarantee_columns(table.alpha, table.floor, prior_of(table)))
    return frame.assign(**format_1.measure_label(table.measure), **beside_columns(table))


def rows_by_x(table: IntervalTable) -> list[list[tuple[float, float]]]:
    """For each x, the limits at each y that it can have."""
    pairs = np.stack([table.lower, table.upper], axis=-1).reshape(table.n + 1, -1, 2)
    return [[(low, high) for low, high in row.tolist() if not np.isnan(low)] for row in pairs]


def _grid(table: IntervalTable) -> list[list[str]]:
    scale, rows = measure_of(table).scale, rows_by_x(table)
    pad = 6 if table.lower.ndim == 1 else 7

    def cell(lower: float, upper: float) -> str:
        return f"[{scale.text(lower, up=False):>{pad}},{scale.text(upper, up=True):>7}]"

    header = ["interval"] if table.lower.ndim == 1 else [f"y = {y}" for y in range(len(rows[0]))]
    cells = [[cell(*pair) for pair in row] for row in rows]
    if table.design:
        header += ["count" if count_limits(table) else "estimate"]
        more = [f"{least} to {most}" for least, most in count_limits(table)]
        for row, text in zip(
            cells, more or [f"{value:.4f}" for value in table.estimate], strict=True
        ):
            row.append(text)
    labelled = zip(row_labels(table), cells, strict=True)
    return [[row_heading(table), *header], *([str(label), *row] for label, row in labelled)]
