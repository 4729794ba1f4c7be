"""Save and load tables, in the format that the file's name or content shows.

Readers and writers are imported on use, so that looking up an interval does not wait for them.
"""

from __future__ import annotations

import json
import logging
from collections.abc import Iterable
from pathlib import Path

from optci.core.checks import InputError
from optci.core.results import views
from optci.core.results.table import IntervalTable
from optci.core.running.files import PathLike, check_output, write_text
from optci.tables.files.records import from_document, to_document

SUFFIXES = (".csv", ".json", ".xlsx")


def save(tables: IntervalTable | Iterable[IntervalTable], path: PathLike) -> None:
    """Write several tables to one file, whole or not at all.

    Parameters
    ----------
    tables
        One table, or any number.
    path
        A name that ends in .csv, .json or .xlsx. A CSV file keeps no certificate.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If there is no table, or the file cannot be written.

    Examples
    --------
    >>> import optci, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(optci.solve_family(5), path := pathlib.Path(folder, "family.json"))
    ...     len(load_all(path))
    3
    """
    tables = [tables] if isinstance(tables, IntervalTable) else list(tables)
    if not tables or not all(isinstance(table, IntervalTable) for table in tables):
        raise InputError("tables must hold at least one IntervalTable, and nothing else")
    suffix = check_output(path, SUFFIXES).suffix.lower()
    if suffix == ".csv":
        from optci.tables.files.long_form import tables_csv

        write_text(path, tables_csv(tables))
    elif suffix == ".json":
        write_text(path, json.dumps(to_document(tables)) + "\n")
    else:
        from optci.tables.files.workbook import write_workbook

        write_workbook(tables, path)


@views.write.register
def _save_one(table: IntervalTable, path: PathLike) -> None:
    save([table], path)


def load_all(
    path: PathLike, *, sheet: str | None = None, measure: str | None = None
) -> list[IntervalTable]:
    """Read every table in a file that optci wrote, or in anybody's CSV or xlsx file.

    Parameters
    ----------
    path
        A file of your own needs the columns x, lower and upper, and y unless it is for one
        proportion.
    sheet
        The sheet to read, if a workbook has several that fit.
    measure
        Needed if the file is not for a difference, and has no column to say so.

    Returns
    -------
    list of IntervalTable
        A certificate stored in JSON or Excel comes back only if the limits are unchanged.

    Raises
    ------
    InputError
        If the file cannot be read, or a table in it is damaged or incomplete.

    Examples
    --------
    >>> import optci, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "mine.csv")
    ...     _ = path.write_text("x,lower,upper\\n0,0,0.95\\n1,0.05,1\\n")
    ...     optci.verify(load_all(path)[0]).status
    'certified'
    """
    from optci.studies.finding.sheet import open_source
    from optci.studies.read.books import is_xlsx
    from optci.studies.read.text import decode, read_bytes
    from optci.tables.files.long_form import WANTED, tables_from

    content = read_bytes(path)
    is_json = Path(path).suffix.lower() == ".json" or content.lstrip().startswith(b"{")
    found = None if is_json else open_source(path, sheet=sheet, content=content).find([WANTED])
    try:
        if found is None:
            return _of_measure(from_document(json.loads(decode(content, path)[0])), measure)
        tables = _of_measure(tables_from(found, measure), measure)
        for note in found.notes:
            logging.getLogger("optci").warning(note)
        if not is_xlsx(content):
            return tables
        from optci.tables.files.workbook import described

        return described(tables, content, compare_sheets=sheet is None)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is damaged or is not an optci table file ({error!r})") from error


def _of_measure(tables: list[IntervalTable], measure: str | None) -> list[IntervalTable]:
    if others := [table.measure for table in tables if measure not in (None, table.measure)]:
        raise InputError(f"it holds a table of measure {others[0]}, not {measure}")
    return tables


def load(path: PathLike, *, measure: str | None = None) -> IntervalTable:
    """Read a file that holds one table.

    Parameters
    ----------
    path, measure
        As in `load_all`.

    Returns
    -------
    IntervalTable

    Raises
    ------
    InputError
        If the file cannot be read, or holds several tables.

    Examples
    --------
    >>> import optci, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     optci.solve(8).save(path := pathlib.Path(folder, "table.json"))
    ...     load(path)[3]
    0.3750, 95% interval [0.1111, 0.7108] (blyth-still, exact)
    """
    tables = load_all(path, measure=measure)
    if len(tables) > 1:
        raise InputError(f"{path} holds {len(tables)} tables; read them with load_all")
    return tables[0]
