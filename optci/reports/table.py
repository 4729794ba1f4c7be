"""A table of finished text, which knows nothing of any format."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

LABEL_LETTERS, HEADER_LETTERS, CELL_LETTERS = 40, 18, 30
"""A longer text wraps."""
UPRIGHT_LETTERS = 105
"""A wider table needs its page turned."""


@dataclass(frozen=True)
class Cell:
    """Plain text, and the marks of its footnotes. Only in the header does a newline count."""

    text: str = ""
    marks: Sequence[str] = ()

    @property
    def lines(self) -> list[str]:
        """Each line, fit to print."""
        return [printable(line) for line in self.text.split("\n")]

    @property
    def line(self) -> str:
        """All on one line, fit to print."""
        return printable(self.text)

    @property
    def mark(self) -> str:
        """The marks as one superscript."""
        return ",".join(self.marks)


@dataclass(frozen=True)
class Row:
    """A cell for each column; or one alone, which heads the deeper rows that follow."""

    cells: Sequence[Cell]
    depth: int = 0

    @property
    def is_heading(self) -> bool:
        """Whether it spans the table."""
        return len(self.cells) == 1


@dataclass(frozen=True)
class PrintedTable:
    """The first of at least two columns has the labels. A footnote's marks stand before it."""

    title: str
    header: Sequence[Cell]
    rows: Sequence[Row]
    footnotes: Sequence[Cell]

    def widths(self) -> list[int]:
        """About how many letters each column needs, with a gap."""
        widths = []
        for at, name in enumerate(self.header):
            longest_word = max(map(len, name.line.split()), default=0)
            lengths = [min(max(map(len, name.lines)), HEADER_LETTERS), longest_word + 1]
            lengths += [
                len(row.cells[at].line) + len(row.cells[at].mark) + (0 if at else 2 * row.depth)
                for row in self.rows
                if not row.is_heading
            ]
            widths.append(min(max(lengths), CELL_LETTERS if at else LABEL_LETTERS) + 3)
        return widths

    @property
    def is_wide(self) -> bool:
        """Whether it needs a page in landscape."""
        return sum(self.widths()) > UPRIGHT_LETTERS


class Footnotes:
    """Gives each text a letter, in the order in which they are first asked for."""

    def __init__(self) -> None:
        self._marks: dict[str, str] = {}

    def marks(self, *texts: str) -> list[str]:
        """The letters of these texts."""
        return [self._marks.setdefault(text, _letters(len(self._marks))) for text in texts]

    def cells(self) -> list[Cell]:
        """Each text under its letter."""
        return [Cell(text, [mark]) for text, mark in self._marks.items()]


def printable(text: str) -> str:
    """One line, with no control character, which would make a file of XML unreadable."""
    clean = "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
    return " ".join(clean.split())


def _letters(number: int) -> str:
    before, last = divmod(number, len(ascii_lowercase))
    return (_letters(before - 1) if before else "") + ascii_lowercase[last]
