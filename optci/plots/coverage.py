"""Coverage over the parameter space and along a slice (Peer & Azriel, Figures 1 and 2)."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from optci.classical.roots import last_above
from optci.core.arrays import Floats
from optci.core.grids import format_rounded
from optci.core.parts.ordered import CountedValues
from optci.core.parts.sample_space import Point
from optci.core.results.table import IntervalTable, flat_limits, measure_of
from optci.coverage.criteria import coverage_at
from optci.plots.figure import COLOURS, WARNING, axis_names, draw_map, heading, panels, plain


def coverage_map(tables: Mapping[str, IntervalTable]) -> Figure:
    """One square for each method, with undercoverage marked."""
    first = next(iter(tables.values()))
    level = 1 - first.alpha
    figure, grid = panels(len(tables), 3.6, 3.9)
    blues = ListedColormap(colormaps["Blues"](np.linspace(0.05, 0.75, 128)))
    style = {"cmap": blues.with_extremes(under=WARNING), "norm": Normalize(level - 1e-12, 1)}
    for axes, (name, table) in zip(grid, tables.items(), strict=True):
        image = draw_map(axes, table, coverage_at, **style)
        least = table.certificate.min_coverage if table.certificate else None
        axes.set_title(_caption(name, table, "min. coverage", least), fontsize=10)
    figure.colorbar(image, ax=grid, label="coverage", shrink=0.8)
    marked = Patch(color=WARNING, label=f"coverage below {level:.10g}")
    figure.legend(handles=[marked], loc="outside lower center", frameon=False)
    figure.suptitle(f"Coverage of {heading(first)}")
    return figure


def coverage_slice(tables: Mapping[str, IntervalTable], p1: float) -> Figure:
    """Coverage against p2 with p1 fixed, or against p for one proportion."""
    first = next(iter(tables.values()))
    level, names = 1 - first.alpha, axis_names(first)
    figure, grid = panels(len(tables), 4.2, 2.9)
    lowest = level
    for axes, (name, table) in zip(grid, tables.items(), strict=True):
        p, point = _line(table, p1)
        coverage = coverage_at(table, *point)
        lowest = min(lowest, coverage.min())
        axes.plot(p, coverage, color=COLOURS[0], linewidth=0.9)
        axes.fill_between(p, np.minimum(coverage, level), level, color=WARNING, linewidth=0)
        axes.axhline(level, color="black", linewidth=0.8, linestyle="--")
        axes.set(xlim=(0, round(p[-1], 6)), xlabel=names[-1], ylabel="coverage")
        axes.set_title(_caption(name, table, "lowest on this line", coverage.min()), fontsize=10)
    grid[0].set_ylim(
        lowest - max(first.alpha, 1 - lowest) / 10, 1 + max(first.alpha, 1 - lowest) / 20
    )
    figure.suptitle(
        f"Coverage of {heading(first)}" + (f", at {names[0]} = {p1:g}" if names[1:] else "")
    )
    return figure


def _line(table: IntervalTable, p1: float) -> tuple[Floats, Point]:
    """Places along the line, with one on each side of every jump; and their points."""
    measure, jumps = measure_of(table), np.unique(flat_limits(table))
    single, end = len(measure.space.point_names) == 1, 1.0
    if not single:
        end += min(measure.space.cells(p1, 1.0))  # For pairs, p1 + p2 is at most 1.
        limits, ends = jumps, np.full(len(jumps), end - 1e-12)
        jumps = last_above(
            lambda p2: measure.parameter.value_at(p1, p2) - limits, 1e-12 + 0 * ends, ends
        )
    p = np.r_[np.linspace(0, end, 1000), jumps - 1e-7, jumps + 1e-7]
    p = np.unique(np.clip(p, 1e-9, max(end - 1e-9, 1e-9)))
    if isinstance(space := measure.space, CountedValues):
        p = np.r_[p, jumps - 1 / space.total, jumps + 1 / space.total]
        p = np.unique(space.nearest_value(np.clip(p, 0, 1)))
    return p, (p,) if single else (np.full_like(p, p1), p)


def _caption(name: str, table: IntervalTable, what: str, least: float | None) -> str:
    text = f"{plain(name)}\nlength {table.average_length:.4f}"
    return text if least is None else f"{text}, {what} {format_rounded(least, 4, up=False)}"
