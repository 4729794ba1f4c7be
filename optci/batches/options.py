"""The names and types of the options of a batch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypedDict

from optci.core.running.files import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame

ACCURACY_OPTIONS = (
    *("accuracy", "prevalence", "reference_column", "test_column"),
    *("tp_column", "fp_column", "fn_column", "tn_column"),
)


class BatchOptions(TypedDict, total=False):
    """The keyword options that `optci.batch` describes."""

    x_column: str | None
    n_column: str | None
    y_column: str | None
    m_column: str | None
    x_failures_column: str | None
    y_failures_column: str | None
    x_time_column: str | None
    y_time_column: str | None
    both_column: str | None
    first_only_column: str | None
    second_only_column: str | None
    neither_column: str | None
    group_column: str | None
    groups: Sequence[object] | None
    control: object
    simultaneous: bool
    outcome_column: str | Sequence[str] | None
    success: object
    failure: object
    missing: object
    count_column: str | None
    id_column: str | None
    any: bool
    subjects: PathLike | DataFrame | None
    where: Mapping[str, object] | str | Sequence[str] | None
    by: str | Sequence[str] | None
    strata: str | Sequence[str] | None
    add_up: bool
    as_is: bool
    measure: str | None
    one_proportion: bool
    efficacy: bool
    nnt: bool
    method: str | None
    gamma: float | None
    floor: float | None
    alpha: float
    alternative: str
    central: bool
    p_value: bool
    central_p_value: bool
    test: str | None
    null: float | None
    sheet: str | None
    encoding: str | None
    output: PathLike | None
    keep_workbook: bool
    accuracy: bool
    prevalence: float | None
    reference_column: str | None
    test_column: str | None
    tp_column: str | None
    fp_column: str | None
    fn_column: str | None
    tn_column: str | None


class ReportOptions(BatchOptions, total=False):
    """Those of `optci.report`."""

    title: str | None
    digits: int | None
    group_names: Sequence[str] | None


class PlotOptions(ReportOptions, total=False):
    """Those of `optci.forest_plot`."""

    favours: Sequence[str] | None
