"""Whether the other times in a column show what 1,523 or 1.523 means."""

import re

from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import may_be_grouped, plain

_ONE_MARK = re.compile(r"[\d '’]*([.,])\d+")
_SEVERAL_MARKS = re.compile(r"\d+([.,]\d+){2,}")


def decimal_marks(sheet: Sheet, place: int) -> str:
    """The usual mark, and that of cells such as 0,875 if no other cell speaks against it."""
    cells = {row[place] for block in sheet.data_rows() for row in block.rows}
    texts = [plain(cell) for cell in cells if isinstance(cell, str)]
    matches = (_ONE_MARK.fullmatch(text) for text in texts if not may_be_grouped(text))
    shown = {match[1] for match in matches if match}
    is_sure = len(shown) == 1 and not any(map(_SEVERAL_MARKS.fullmatch, texts))
    usual = "" if sheet.grid.separator == ";" else "."
    return usual + shown.pop() if is_sure else usual
