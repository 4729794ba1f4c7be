"""What all figures share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from optci.core.arrays import Floats
from optci.core.results.interval import level_text
from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.files import PathLike, atomic_path
from optci.tables.display import sizes_text

SUFFIXES = (".png", ".svg", ".pdf")
# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
WARNING = "#D55E00"
# Two primes, so that the pixels do not line up with a method's grid and hide what lies between.
PIXELS = 397, 401


def panels(
    count: int, width: float, height: float, *, across: int = 3
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels of the given size in inches, on shared axes."""
    columns = 2 if count == 4 and across == 3 else min(count, across)
    rows = -(-count // columns)
    figure = Figure(figsize=(width * columns + 1, height * rows + 0.6), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, sharey=True).flat)
    for spare in grid[count:]:
        spare.remove()
    for axes in grid[:count]:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid[:count]


def heading(table: IntervalTable) -> str:
    """The level, the measure and the sizes."""
    quantity = measure_of(table).quantity
    target = "" if quantity.is_implied else f" for {quantity.label}"
    return f"{level_text(table.alpha, table.kind)} intervals{target}, {sizes_text(table)}"


def axis_names(table: IntervalTable) -> list[str]:
    """The coordinates of a parameter point, as mathematics."""
    return [
        f"$p_{{{name[1:]}}}$" if name[1:] else "$p$" for name in measure_of(table).space.point_names
    ]


def draw_map(
    axes: Axes,
    table: IntervalTable,
    function: Callable[[IntervalTable, Floats, Floats], Floats],
    **style: Any,
) -> AxesImage:
    """Colour each point (p1, p2) that the table's measure has by a function of the table there."""
    p1, p2 = np.meshgrid(*((np.arange(count) + 0.5) / count for count in PIXELS))
    possible, values = (
        np.min(measure_of(table).space.cells(p1, p2), axis=0) > 0,
        np.full(p1.shape, np.nan),
    )
    values[possible] = function(table, p1[possible], p2[possible])
    across, up = axis_names(table)
    axes.set(xlabel=across, ylabel=up)
    return axes.imshow(
        values, origin="lower", extent=(0, 1, 0, 1), interpolation="nearest", **style
    )


def plain(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write PNG, SVG or PDF, whole or not at all."""
    with atomic_path(path) as temporary:
        figure.savefig(temporary, format=Path(path).suffix[1:].lower(), dpi=150)
