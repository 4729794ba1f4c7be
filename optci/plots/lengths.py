"""The intervals themselves, their expected length, and the gain over Agresti-Min."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optci.core.arrays import Floats
from optci.core.parts.quantity import Size
from optci.core.results.interval import level_text
from optci.core.results.table import IntervalTable, measure_of
from optci.coverage.comparison import expected_length
from optci.plots.figure import COLOURS, draw_map, heading, panels, plain
from optci.tables.display import row_labels, rows_by_x

MOST_PANELS = 12
RATIO_TICKS = {"0": 0, "1/4": 0.25, "1/2": 0.5, "1": 1, "2": 2, "4": 4, "∞": np.inf}


def intervals(tables: Mapping[str, IntervalTable]) -> Figure:
    """Each interval against x, with one panel for each y, or for evenly spread y if many."""
    first = next(iter(tables.values()))
    measure, several = measure_of(first), first.lower.ndim == 2
    columns, scale = len(rows_by_x(first)[0]), measure.scale
    shown = np.unique(np.linspace(0, columns - 1, MOST_PANELS).round().astype(int))
    figure, grid = panels(len(shown), 3.2 if several else 8, 2.8 if several else 4.5, across=4)
    x = np.arange(first.n + 1)
    width = min(2.5, (100 if several else 300) / (len(x) * len(tables)))

    def heights(values: Floats) -> Floats:
        return scale.bounded(values) if scale.is_ratio else values

    for axes, y in zip(grid, shown, strict=True):
        for at, ((name, table), colour) in enumerate(zip(tables.items(), cycle(COLOURS))):
            place = x + 0.7 * ((at + 0.5) / len(tables) - 0.5)
            lower, upper, estimate = (
                heights(values.reshape(len(x), -1)[:, y])
                for values in (table.lower, table.upper, table.estimate)
            )
            axes.vlines(place, lower, upper, color=colour, linewidth=width, label=plain(name))
            axes.plot(place, estimate, "o", color="black", markersize=width)
        axes.axhline(0, color="grey", linewidth=0.6, zorder=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="x", xlim=(-0.7, first.n + 0.7), title=f"y = {y}" if several else "")
        if "n" in measure.space.outcome_names:
            ticks = x[:: 1 + len(x) // 15]
            axes.set_xticks(ticks, [row_labels(first)[at] for at in ticks], fontsize=8)
            axes.set_xlabel("x/n at the stop")
        if scale.is_ratio:
            axes.set_yticks(heights(np.array(list(RATIO_TICKS.values()))), list(RATIO_TICKS))
    figure.supylabel(measure.quantity.label.removeprefix("the "))
    legend = grid[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(f"{heading(first)}; dots are the estimates")
    return figure


def length_map(tables: Mapping[str, IntervalTable], reference: IntervalTable) -> Figure:
    """By how much each method's expected length differs from the reference's."""

    def change(table: IntervalTable, *point: Floats) -> Floats:
        ours, theirs = (expected_length(one, *point) + 1e-300 for one in (table, reference))
        return np.asarray(100 * (ours / theirs - 1))

    figure, grid = panels(len(tables), 4.0, 4.0)
    label = f"expected length against {plain(reference.method)} (%)"
    if reference.lower.ndim == 1:
        p = np.unique(measure_of(reference).ordered.nearest_value(np.linspace(0, 1, 501)))
        for axes, (name, table) in zip(grid, tables.items(), strict=True):
            axes.plot(p, change(table, p), color=COLOURS[0])
            axes.axhline(0, color="grey", linewidth=0.6)
            axes.set(xlabel="$p$", xlim=(0, 1), title=plain(name))
        grid[0].set_ylabel(label)
    else:
        images = [
            draw_map(axes, table, change, cmap="RdBu_r")
            for axes, table in zip(grid, tables.values(), strict=True)
        ]
        ranges = [(image.norm.vmin or 0.0, image.norm.vmax or 0.0) for image in images]
        norm = CenteredNorm(0, max(float(np.abs(ranges).max()), 0.1))
        for axes, image, name, (least, most) in zip(grid, images, tables, ranges, strict=True):
            image.set_norm(norm)
            axes.set_title(f"{plain(name)}\nfrom {least:+.1f}% to {most:+.1f}%", fontsize=10)
        figure.colorbar(images[-1], ax=grid, label=f"{label}\nblue is shorter", shrink=0.8)
    figure.suptitle(f"Expected length of {heading(reference)}", wrap=True)
    return figure


def improvement(title: str, gains: Mapping[float, Mapping[Size, float]]) -> Figure:
    """The percentage of length saved, by level and size (Peer & Azriel, Figure 3)."""
    figure, grid = panels(len(gains), 4.6, 4.4)
    most = 100 * max(abs(gain) for by_size in gains.values() for gain in by_size.values())
    for axes, (alpha, by_size) in zip(grid, gains.items(), strict=True):
        if next(iter(by_size))[1] is None:
            axes.bar(
                [n for n, _ in by_size], 100 * np.array(list(by_size.values())), color=COLOURS[0]
            )
            axes.set_ylabel("average length saved (%)")
        else:
            _grid_of_sizes(axes, by_size, max(most, 0.1))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="n", title=level_text(alpha))
    figure.suptitle(f"Average length saved (%): {plain(title)}", wrap=True)
    return figure


def _grid_of_sizes(axes: Axes, by_size: Mapping[Size, float], most: float) -> None:
    """A square for each (n, m), with its figure if there is room."""
    sizes = np.array(list(by_size))
    least, count = sizes.min(), np.ptp(sizes) + 1
    saved = np.full((count, count), np.nan)
    saved[sizes[:, 1] - least, sizes[:, 0] - least] = 100 * np.array(list(by_size.values()))
    edges = np.arange(count + 1) + least - 0.5
    mesh = axes.pcolormesh(edges, edges, saved, cmap="RdBu", norm=CenteredNorm(0, 1.8 * most))
    if count > 16:
        axes.figure.colorbar(mesh, ax=axes, shrink=0.8)
    for n, m in sizes if count <= 16 else ():
        text = f"{saved[m - least, n - least]:.1f}"
        axes.text(n, m, text, ha="center", va="center", fontsize=min(10, 100 / count))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_ylabel("m")
