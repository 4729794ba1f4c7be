"""Whether the other times in a column show what 1,523 or 1.523 means."""

import re
from collections.abc import Iterable, Mapping

from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import may_be_grouped, plain

_ONE_MARK = re.compile(r"[\d '’]*([.,])\d+")
_SEVERAL_MARKS = re.compile(r"\d+([.,]\d+){2,}")


def decimal_marks(sheet: Sheet, places: Mapping[str, int]) -> dict[str, str]:
    """For each role, the marks that are surely decimal in its column."""
    if not places:
        return {}
    cells: dict[str, set[object]] = {role: set() for role in places}
    for block in sheet.data_rows():
        for role, at in places.items():
            cells[role].update(row[at] for row in block.rows)
    usual = "" if sheet.grid.separator == ";" else "."
    return {role: usual + _shown_mark(found) for role, found in cells.items()}


def _shown_mark(cells: Iterable[object]) -> str:
    """The mark of cells such as 0,875 and 2,25, unless another cell speaks against it."""
    marks = set()
    for text in (plain(cell) for cell in cells if isinstance(cell, str)):
        if _SEVERAL_MARKS.fullmatch(text):
            return ""
        if (match := _ONE_MARK.fullmatch(text)) and not may_be_grouped(text):
            marks.add(match[1])
    return marks.pop() if len(marks) == 1 else ""
