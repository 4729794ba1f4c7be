"""A plan as a workbook that someone can follow with a pencil."""

import numpy as np
from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties

from optci.core.running.files import PathLike
from optci.sequential.one.plan import Plan, figure_lines, title
from optci.studies.write import excel

DOT_COLOUR = "C00000"
CAUTIONS: list[tuple[str, str | None]] = [
    ("Before you publish", None),
    (
        "The counts",
        "Trials (n) are all the observations so far, and successes (x) are those with the event. "
        "The interval is for p, the probability of a success.",
    ),
    (
        "Stopping",
        "The coverage holds for independent trials, and only if you stop exactly where the plan "
        "says. Choose the plan before you see any data.",
    ),
    (
        "One limit alone",
        "The interval spends alpha unevenly, so one limit of a 95% interval is not a 97.5% bound.",
    ),
    ("Rounding", "To show fewer digits, round the lower limit down and the upper limit up."),
]


def write_chart(plan: Plan, path: PathLike) -> None:
    """Instructions, then when to stop, then the interval for each stop."""
    book, totals = excel.new_book(), plan._scheme.stops.totals
    if totals is None:
        steps = [
            "Count trials and successes as you go.",
            f"From trial {plan.min_sample_size} on, look up the number of trials in When to stop, "
            "after every trial. If your successes are listed there, stop. Otherwise, go on.",
        ]
    else:
        steps = [
            f"Take {len(totals) - 1} trials, and count the successes.",
            "Look up that count in When to stop, and go on until you have that many trials in all.",
        ]
    steps.append("Find your trials and successes in Intervals, and read the limits.")
    if plan.randomised:
        steps[-1] += (
            " Draw one uniform number from 0 to 1, record it, and use the row that holds it."
        )
    lines = [(title(plan), None), *((f"Step {at}", text) for at, text in enumerate(steps, 1))]
    excel.add_prose(book, "Plan", [*lines, ("Figures", None), *figure_lines(plan), *CAUTIONS])
    if totals is None:
        excel.add_list(book, "When to stop", ["trials", "stop if successes are"], _stop_lines(plan))
    else:
        header = ["first-stage successes", "trials in all"]
        excel.add_list(book, "When to stop", header, enumerate(totals.tolist()))
    _add_intervals(book, plan)
    excel.save_book(book, path)


def _stop_lines(plan: Plan) -> list[tuple[int, str]]:
    stops, lines = plan._scheme.stops, []
    for trials in np.unique(stops.trials).tolist():
        counts = np.sort(stops.successes[stops.trials == trials])
        runs = np.split(counts, np.flatnonzero(np.diff(counts) > 1) + 1)
        words = (f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
        lines.append((trials, "  or  ".join(words)))
    return lines


def _add_intervals(book: Workbook, plan: Plan) -> None:
    scheme = plan._scheme
    cuts, point, piece = scheme.pieces()
    columns = {
        "trials": scheme.stops.trials[point],
        "successes": scheme.stops.successes[point],
        "lower": np.floor(scheme.lower[piece] * 1e5 + 1e-6) / 1e5,
        "upper": np.ceil(scheme.upper[piece] * 1e5 - 1e-6) / 1e5,
    }
    if plan.randomised:
        columns |= {"draw from": cuts[:-1] - point, "draw below": cuts[1:] - point}
    rows = sorted(zip(*(column.tolist() for column in columns.values()), strict=True))
    formats = dict.fromkeys(list(columns)[2:], "0.00000")
    sheet = excel.add_list(book, "Intervals", list(columns), rows, formats)
    if plan.randomised or scheme.stops.totals is not None:
        return
    chart = ScatterChart()
    trials, successes = (Reference(sheet, column, 2, column, len(rows) + 1) for column in (1, 2))
    series = Series(successes, trials)
    series.marker.symbol, series.marker.size = "circle", 3
    series.marker.graphicalProperties = GraphicalProperties(solidFill=DOT_COLOUR)
    series.graphicalProperties.line.noFill = True
    series.graphicalProperties.solidFill = DOT_COLOUR
    chart.series.append(series)
    chart.title, chart.legend, chart.height, chart.width = "Stop on reaching a dot", None, 11, 17
    for axis, name in ((chart.x_axis, "trials"), (chart.y_axis, "successes")):
        axis.title, axis.delete = name, False
        axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="D9D9D9")))
    front = book.worksheets[0]
    front.add_chart(chart, f"A{front.max_row + 2}")
