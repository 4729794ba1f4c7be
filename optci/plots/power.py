"""Power by sample size."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optci.planning.phrases import sizes_text
from optci.planning.results import SampleSize
from optci.planning.wording import claim, sides
from optci.plots.figure import COLOURS, WARNING, panels

MOST_DOTS = 150
"""With more sizes than this, dots would hide the line."""
LONG_LABELS = 100_000
"""From this size, fewer ticks leave room for their numbers."""


def power_figure(plan: SampleSize, curve: Mapping[int, float]) -> Figure:
    """The curve, with the target, the first size and the stable one."""
    figure, (axes,) = panels(1, 6.5, 4.0)
    look: dict[str, Any] = {"marker": "." if len(curve) <= MOST_DOTS else ""}
    if len(curve) <= max(curve) - min(curve) and plan.type_1_error is not None:
        # A line through only some sizes would show teeth that are not there.
        look = {"marker": ".", "markersize": 3, "linestyle": "", "label": "some of the sizes"}
    axes.plot(list(curve), list(curve.values()), color=COLOURS[0], linewidth=1, **look)
    target = f"target {plan.target_power:g}"
    axes.axhline(plan.target_power, color=COLOURS[-1], linestyle="--", linewidth=1, label=target)
    first = f"by {plan.approximation}:" if plan.approximation else "first"
    marks = [(first, plan.n, plan.m, "o", 8, WARNING)]
    if plan.stable_n is not None:
        marks.append(("stable from", plan.stable_n, plan.stable_m, "s", 12, COLOURS[2]))
    for name, n, m, marker, width, colour in marks:
        size, label = m or n, f"{name} {sizes_text(plan, n, m)}"
        axes.axvline(size, color=colour, linestyle=":", linewidth=1)
        style: dict[str, Any] = {"markersize": width, "markeredgewidth": 1.8, "fillstyle": "none"}
        axes.plot(size, curve[size], marker, color=colour, label=label, **style)
    truth = f"p = {plan.p1:g}" if plan.p2 is None else f"p1 = {plan.p1:g}, p2 = {plan.p2:g}"
    axes.set_title(f"Power to show {claim(plan)} at {truth}\n{plan.method}, {sides(plan)}")
    ylabel = "approximate power" if plan.type_1_error is None else "exact power"
    axes.set(xlabel="n" if plan.m is None else "m, the size of group 2", ylabel=ylabel)
    ticks = 10 if max(curve) < LONG_LABELS else 5
    axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.legend(loc="lower right", frameon=False)
    return figure
