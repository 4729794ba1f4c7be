"""A printed table as the Markdown of GitHub and Pandoc."""

import re

from optci.reports.table import Cell, PrintedTable, Row, printable

_MARKUP = re.compile(r"[\\`*_\[\]|&~$#^@{}]|<(?![\d ])|(?<=-)-|:(?=\S)")
"""A < before a number opens no tag. Two hyphens could become a dash, and :word: a picture."""


def markdown_text(table: PrintedTable) -> str:
    """The title, the table, and a paragraph for each footnote."""
    columns = len(table.header)
    grid = [list(map(_marked, table.header)), *(_cells(row, columns) for row in table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*grid, strict=True)]
    rule = [":" + "-" * (widths[0] - 1), *(f":{'-' * (width - 2)}:" for width in widths[1:])]
    grid.insert(1, rule)
    lines = [f"| {' | '.join(map(str.ljust, cells, widths))} |" for cells in grid]
    title = _escaped(printable(table.title))
    notes = [f"{_mark(note)} {_escaped(note.line)}".strip() for note in table.footnotes]
    return "\n\n".join([*([f"**{title}**"] if title else []), "\n".join(lines), *notes]) + "\n"


def _cells(row: Row, columns: int) -> list[str]:
    label, *others = map(_marked, row.cells)
    if row.is_heading:
        label, others = f"**{label}**", [""] * (columns - 1)
    return ["&emsp;" * row.depth + label, *others]


def _marked(cell: Cell) -> str:
    return _escaped(cell.line) + _mark(cell)


def _mark(cell: Cell) -> str:
    return f"<sup>{cell.mark}</sup>" if cell.marks else ""


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)
