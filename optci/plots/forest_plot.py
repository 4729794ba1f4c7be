"""A forest plot of a file or a data frame. What it needs is imported on use."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Unpack

from optci.batches.options import PlotOptions
from optci.core.running.files import PathLike, check_output

if TYPE_CHECKING:
    from pathlib import Path

    from matplotlib.figure import Figure
    from pandas import DataFrame

    from optci.batches.request import BatchRequest


def forest_plot(
    data: PathLike | DataFrame, path: PathLike | None = None, **options: Unpack[PlotOptions]
) -> Figure:
    """Draw the intervals of `batch` as a forest plot, as `optci batch --plot` does.

    Parameters
    ----------
    data : path or pandas.DataFrame
        As in `batch`.
    path : path, optional
        Also write the plot as .png, .svg or .pdf. A long PDF runs over pages.
    title, digits, group_names : optional
        As in `report`.
    favours : two str, optional
        What a value to the left of no effect favours, and what one to the right does.
    **options
        Those of `batch`. With `strata`, each stratum stands above its common value.

    Returns
    -------
    matplotlib.figure.Figure
        The labels, counts and limits in columns, with the intervals between them.

    Raises
    ------
    InputError
        If `batch` would refuse the data or an option, or the plot would pass 500 rows.

    Examples
    --------
    >>> import optci, pandas as pd
    >>> trials = pd.DataFrame({"trial": ["A", "B"], "x": [7, 4], "n": 9, "y": [1, 2], "m": 6})
    >>> optci.forest_plot(trials, measure="ratio", method="koopman").axes[0].get_xscale()
    'log'
    """
    from optci.batches.printed.style import Style
    from optci.batches.report import deliver
    from optci.batches.request import check_batch, check_names
    from optci.plots.forest import draw_forest, save_forest
    from optci.plots.forest_content import check_forest, forest_of

    check_names(options, PlotOptions)
    request = check_batch(data, options)
    style = Style.checked(options, request.layout)
    target = None if path is None else check_plot_path(path, request)
    forest = forest_of(deliver(request, partial(check_forest, request, style)), request, style)
    if target:
        save_forest(forest, target)
    return draw_forest(forest)


def check_plot_path(path: PathLike, request: BatchRequest) -> Path:
    """Refuse a file that could not be written, before any work."""
    from optci.plots.figure import SUFFIXES

    return check_output(path, SUFFIXES, inputs=request.paths)
