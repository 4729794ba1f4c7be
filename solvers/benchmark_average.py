"""Measure the method `average`, at 95% with its default floor.

python solvers/benchmark_average.py lengths [NxM ...]   the table of docs/benchmarks.md
python solvers/benchmark_average.py picture FILE        the picture of docs/methods.md
"""

import sys
import time
from collections.abc import Sequence

import optci
from optci.core.grids import format_rounded
from optci.plots.figure import COLOURS, panels, save_figure

SIZES = ("10x10", "15x15", "30x10", "50x50", "50")
DRAWN = {
    (15, 15): "average optimal agresti-min chan-zhang miettinen-nurminen newcombe agresti-caffo",
    (30,): "average blyth-still clopper-pearson wilson jeffreys agresti-coull",
}
LABEL_PLACES = {
    **dict.fromkeys(("average", "optimal", "blyth-still"), ((-4, 5), "right")),
    "miettinen-nurminen": ((7, -3), "left"),
}
FLOORS = (0.85, 0.88, 0.9, 0.92, 0.93, 0.94, 0.945, 0.95)


def timed(sizes: Sequence[int], method: str | None) -> tuple[optci.IntervalTable, str]:
    """A table, and the CPU time that it took."""
    started = time.process_time()
    table = optci.solve(*sizes, method=method, jobs=1)
    return table, f"{time.process_time() - started:.1f} s"


def lengths(*texts: str) -> None:
    """Beside the default method and the usual approximate one."""
    for method in ("average", None):  # Loads and compiles.
        timed((6, 5), method)
    print("| size | `average` | gap | time | default | time | approximate | its lowest coverage |")
    print("|" + "---|" * 8)
    for text in texts or SIZES:
        sizes = tuple(map(int, text.split("x")))
        (ours, seconds), (exact, exact_seconds) = timed(sizes, "average"), timed(sizes, None)
        formula = optci.solve(*sizes, method="newcombe" if sizes[1:] else "wilson")
        cells = (
            sizes if sizes[1:] else sizes[0],
            f"{ours.average_length:.5f}",
            f"{format_rounded(100 * ours.gap, 2, up=True)}%",
            seconds,
            f"{exact.average_length:.5f}",
            exact_seconds,
            f"{formula.average_length:.5f}",
            format_rounded(formula.certificate.min_coverage, 3, up=False),
        )
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def picture(path: str) -> None:
    """Length against lowest coverage, with a line through the floors of `average`."""
    figure, grid = panels(len(DRAWN), 4.8, 3.4)
    for axes, (sizes, names) in zip(grid, DRAWN.items(), strict=True):
        tables = [optci.solve(*sizes, method="average", floor=floor, jobs=1) for floor in FLOORS]
        line = [(table.average_length, table.floor) for table in tables]
        axes.plot(*zip(*line, strict=True), color=COLOURS[0], label="average, by its floor")
        for row in optci.compare(*sizes, methods=names.split()).itertuples():
            colour = COLOURS[0 if row.method == "average" else 2 if row.certified else 1]
            place = row.average_length, row.min_coverage
            axes.plot(*place, "o", color=colour)
            offset, side = LABEL_PLACES.get(row.method, ((0, -14), "center"))
            axes.annotate(row.method, place, offset, textcoords="offset points", ha=side)
        axes.axhline(0.95, color="grey", linewidth=0.6, zorder=0)
        axes.margins(x=0.3, y=0.12)
        title = f"p1 - p2, n = {sizes[0]}, m = {sizes[1]}" if sizes[1:] else f"p, n = {sizes[0]}"
        axes.set(title=title, xlabel="average length of the 95% intervals")
    grid[0].set_ylabel("lowest coverage")
    for label, colour in (("exact", COLOURS[2]), ("approximate", COLOURS[1])):
        grid[0].plot([], "o", color=colour, label=label)
    legend = grid[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=3, frameon=False)
    save_figure(figure, path)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in ("lengths", "picture"):
        raise SystemExit(__doc__)
    {"lengths": lengths, "picture": picture}[sys.argv[1]](*sys.argv[2:])
