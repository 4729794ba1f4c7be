"""An interval for each study in a file or a data frame.

The readers are imported on use, so that `import optci` does not wait for them.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Unpack

from optci.batches.options import BatchOptions, ReportOptions
from optci.core.running.files import PathLike
from optci.core.running.progress import silent

if TYPE_CHECKING:
    from pandas import DataFrame


def batch(data: PathLike | DataFrame, **options: Unpack[BatchOptions]) -> DataFrame:
    """Give an interval for each study in a file or a data frame, as `optci batch` does.

    Each option of the command is a keyword, with _ for -; messages spell them as the command does.
    Where several values may be given, so may one. For --report there is `report`, and for --plot
    `forest_plot`.

    Parameters
    ----------
    data : path or pandas.DataFrame
        Text, a workbook, or a SAS, Stata, SPSS, Parquet or JSON Lines file. It is not changed.
    x_column, n_column, y_column, m_column : str, optional
        The counts, with a row for each study; x and n alone with a row for each arm.
        `x_failures_column` and `y_failures_column` may replace the totals. Pairs have
        `both_column`, `first_only_column`, `second_only_column` and `neither_column`.
    x_time_column, y_time_column : str, optional
        The person-time, in place of the totals, for rates.
    group_column : str, optional
        The arm, with a row for each subject or arm.
    groups : two values, optional
        The arms that are group 1 and group 2.
    control : value, optional
        Compare every other arm with this one. With ``simultaneous=True``, alpha is divided by the
        number of those comparisons, and each p-value is multiplied by it.
    outcome_column : str or two str, optional
        A subject's outcome, or the two outcomes of a pair.
    success, failure, missing : list, optional
        The outcomes of each meaning; "" is a blank. With `failure`, a value in no list is refused.
        For another column, `missing` takes "site=NA" or ``{"site": "NA"}``.
    count_column : str, optional
        How many subjects or pairs each row stands for.
    id_column : str, optional
        An id twice in one result is refused. With ``measure="paired"``, it pairs the rows.
    any : bool, default False
        Count each id once, as a success if any of its rows is.
    subjects : path or pandas.DataFrame, optional
        Everyone, by id and group. `data` then has events, and a subject with one is a success.
    where : dict, optional
        The value or values to keep in each column, in each file that has it.
    by, strata : list of str, optional
        Columns whose values each get a result, and those over which a common one is found.
    add_up, as_is : bool, default False
        Add the rows of one arm; take each row as one subject or stratum, whatever it looks like.
    measure : str, optional
        "difference" (the default), "ratio", "odds-ratio", "paired", "paired-odds-ratio",
        "proportion", "rate", "rate-ratio" (the default with times) or "rate-difference".
        ``one_proportion=True`` asks for one group alone, and ``efficacy=True`` for 1 - a ratio.
    nnt : bool, default False
        Add the number needed to treat, as `nnt` and, in words, `nnt_interval`.
    method, alpha, alternative, central, gamma, floor : optional
        As in `difference_ci`.
    p_value : bool, default False
        Add a p-value, by the method `test` and for the value `null`, as in `p_value`.
    central_p_value : bool, default False
        With `central`, add the p-value that is twice the smaller tail.
    accuracy : bool, default False
        Give the figures of `accuracy`, at any `prevalence`. The columns are TP, FP, FN and TN, or
        `tp_column`, `fp_column`, `fn_column` and `tn_column`; for subjects, `reference_column`
        and `test_column`.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of text that is not Unicode or Windows-1252.
    output : path, optional
        Also write .csv or .xlsx; with ``keep_workbook=True``, as a copy of the input.

    Returns
    -------
    pandas.DataFrame
        The table that the command prints. It has a column `error` if a row has no interval, and
        `warning` if one is in doubt; both are logged too. Its `attrs` hold the `ledger` of rows
        read, used and left out, and the `notes`, `warnings` and `bad_rows`. A frame with a row for
        each study keeps its index and types.

    Raises
    ------
    InputError
        If an option is bad, or the data cannot be read as the options say.

    Examples
    --------
    >>> import optci, pandas as pd
    >>> arms, cured = ["Drug"] * 9 + ["Placebo"] * 6, list("YYYYYYYNN" "YNNNNN")
    >>> trial = pd.DataFrame({"arm": arms, "cured": cured})
    >>> table = optci.batch(trial, group_column="arm", outcome_column="cured")
    >>> table[["x", "n", "y", "m", "lower", "upper"]]
       x  n  y  m   lower   upper
    0  7  9  1  6  0.0455  0.8786
    >>> table.attrs["ledger"]["used"]
    15
    """
    from optci.batches.frame import as_frame
    from optci.batches.report import deliver, hand_over
    from optci.batches.request import check_keywords, check_names

    if options.get("accuracy"):
        from optci.batches.accuracy.request import check_accuracy
        from optci.batches.accuracy.run import run_accuracy

        check_names(options)
        request = check_accuracy(data, options)
        return as_frame(hand_over(run_accuracy(request, silent), request.pairs), data)
    return as_frame(deliver(check_keywords(data, options)), data)


def report(
    data: PathLike | DataFrame, path: PathLike | None = None, **options: Unpack[ReportOptions]
) -> str:
    """Make the table that a journal prints, as `optci batch --report` does.

    Limits are rounded outward, and a p-value is the one that goes with its interval, if any does.

    Parameters
    ----------
    data : path or pandas.DataFrame
        As in `batch`.
    path : path, optional
        Also write the table as .docx, .html, .md, .tex or .xlsx.
    title : str, optional
        What stands over the table.
    digits : int, optional
        The decimals of estimates and limits. A row gets more if its conclusion needs them.
    group_names : two str, optional
        What to call group 1 and group 2.
    **options
        Those of `batch`.

    Returns
    -------
    str
        The table and its footnotes, as Markdown.

    Raises
    ------
    InputError
        If `batch` would refuse the data or an option, or there are over 5,000 results.

    Examples
    --------
    >>> import optci, pandas as pd
    >>> trial = pd.DataFrame({"outcome": ["Cured"], "x": 7, "n": 9, "y": 1, "m": 6})
    >>> text = optci.report(trial, group_names=["Drug", "Placebo"])
    >>> [cell.strip() for cell in text.splitlines()[2].split("|")[1:-1]]
    ['Cured', '7/9 (77.8)', '1/6 (16.7)', '61.1 (4.5 to 87.9)']
    """
    from optci.batches.printed.style import Style
    from optci.batches.printed.table import check_table, check_table_path, table_of
    from optci.batches.report import deliver
    from optci.batches.request import check_batch, check_names
    from optci.reports.formats.markdown import markdown_text
    from optci.reports.saving import save_table

    check_names(options, ReportOptions)
    if options.get("accuracy"):
        return _accuracy_report(data, path, options)
    request = check_batch(data, {**options, "report": True})
    style = Style.checked(options, request.layout)
    target = None if path is None else check_table_path(path, request)
    table = table_of(deliver(request, partial(check_table, request, style)), request, style)
    if target:
        save_table(table, target)
    return markdown_text(table)


def _accuracy_report(data: object, path: PathLike | None, options: ReportOptions) -> str:
    from optci.batches.accuracy.printed import accuracy_table, check_printable
    from optci.batches.accuracy.request import check_accuracy
    from optci.batches.accuracy.run import run_accuracy
    from optci.batches.printed.style import Style
    from optci.batches.printed.table import check_table_path
    from optci.batches.report import hand_over
    from optci.reports.formats.markdown import markdown_text
    from optci.reports.saving import save_table

    request = check_accuracy(data, options)
    style = Style.checked(options, request.pairs.layout)
    target = None if path is None else check_table_path(path, request.pairs)
    found = run_accuracy(request, silent, check_printable)
    hand_over(found, request.pairs)
    table = accuracy_table(found, request.question, style.title, style.digits)
    if target:
        save_table(table, target)
    return markdown_text(table)
