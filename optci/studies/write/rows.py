"""Write plain rows under a header, as CSV, JSON or Excel."""

import csv
import io
import json
import logging
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from optci.core.running.files import PathLike, write_text

_FORMULA = re.compile(r"\s*(=.|[-+@].*[^\W_])", re.DOTALL)
_SIGNED_NUMBER = re.compile(r"\s*[-+]\s*([\d.,]+([eE][-+]?\d+)?\s*%?|inf)\s*", re.IGNORECASE)


def would_run(cell: object) -> bool:
    """Whether a spreadsheet that opens a CSV file would take this text for a formula.

    >>> [would_run(cell) for cell in ("=1+1", "-ve", "@risk", "-0.5", "+", "a=b")]
    [True, True, True, False, False, False]
    """
    return (
        isinstance(cell, str) and bool(_FORMULA.match(cell)) and not _SIGNED_NUMBER.fullmatch(cell)
    )


def formulas_in(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> list[str]:
    """The distinct texts that a spreadsheet would run."""
    texts = {cell for cell in chain(header, chain.from_iterable(rows)) if isinstance(cell, str)}
    return sorted(filter(would_run, texts))


def csv_text(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Comma-separated text."""
    lines = [header, *rows]
    text = _written(lines, "\n")
    if "\r" not in text:
        return text
    # The writer quotes a carriage return in a cell only if lines end in one.
    return "".join(_written([line], "\r\n").removesuffix("\r\n") + "\n" for line in lines)


def _written(lines: Iterable[Sequence[Any]], line_end: str) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(lines)
    return text.getvalue()


def save_rows(
    path: PathLike,
    title: str,
    header: Sequence[Any],
    rows: Sequence[Sequence[Any]],
    formats: dict[str, str] | None = None,
) -> None:
    """Write the format that the name ends in. `title` names the sheet, or the JSON list."""
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        text = _inert_csv_text(header, rows)
        # Without the mark, Excel reads UTF-8 as the local code page.
        write_text(path, text if text.isascii() else "\ufeff" + text)
    elif suffix == ".json":
        records = [dict(zip(header, row, strict=True)) for row in rows]
        write_text(path, json.dumps({title.lower(): records}) + "\n")
    else:
        from optci.studies.write import excel

        book = excel.new_book()
        excel.add_list(book, title, header, rows, formats)
        excel.save_book(book, path)


def _inert_csv_text(header: Sequence[Any], rows: Sequence[Sequence[Any]]) -> str:
    """An apostrophe makes text of what would be run. optci reads such a label without it."""
    inert = {text: f"'{text}" for text in formulas_in(header, rows)}
    if not inert:
        return csv_text(header, rows)
    logging.getLogger("optci").warning(
        f"A spreadsheet would run a label such as {next(iter(inert))[:40]!r} as a formula, so the "
        "CSV file has an apostrophe before each."
    )
    lines = ([inert.get(cell, cell) for cell in row] for row in (header, *rows))
    return csv_text(next(lines), lines)
