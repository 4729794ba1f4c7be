"""The grid of typed cells that every format is read into, and its limits."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from optci.core.checks import InputError

MOST_ROWS = 2_000_000
MOST_COLUMNS = 16_384
"""As many as Excel has."""
MOST_CELLS = 50_000_000
BLOCK_ROWS = 256
NEAR = 20
"""Empty columns to the right of a table are closed up beyond this many."""

Row: TypeAlias = list[Any]
Record: TypeAlias = tuple[int, Row]
"""A row with its number in the file."""


class Block(NamedTuple):
    """Some rows with their numbers. A long file is read block by block, and never held whole."""

    numbers: Sequence[int]
    rows: list[Row]


class Merge(NamedTuple):
    """A merged cell that reaches down over several rows."""

    place: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Looks:
    """How a workbook shows its cells. It fills as the rows are read; places count from 0."""

    formats: dict[int, dict[int, str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)


@dataclass(frozen=True)
class CellGrid:
    """One way to see a file as rows: a sheet, a data set, or text under one separator.

    Attributes
    ----------
    blocks
        Reads the rows afresh. Given the width of the table, it may close up empty columns far to
        the right of it.
    height
        About how many rows there are.
    title, visible
        For a sheet, its name and whether it is shown.
    separator, aligned
        For text, what divides the cells, and whether a run of those counts as one.
    names
        For a data set, the names of the columns. Its rows are then all data.
    value_labels
        For a data set, the label that stands in the cells for each code, by the column's place.
    held
        What a reader has made of the rows, so that other options can be tried without them.
    """

    blocks: Callable[[int | None], Iterator[Block]]
    height: int
    title: str | None = None
    visible: bool = True
    separator: str | None = None
    aligned: bool = False
    names: Row | None = None
    value_labels: Mapping[int, Mapping[Any, str]] = field(default_factory=dict)
    looks: Looks = field(default_factory=Looks)
    notes: tuple[str, ...] = ()
    held: dict[object, Any] = field(default_factory=dict)

    def top(self, last_row: int) -> list[Record]:
        """The rows up to this one."""
        numbers, rows = next(self.blocks(None), ([], []))
        return [(at, row) for at, row in zip(numbers, rows, strict=True) if at <= last_row]


def in_blocks(records: Iterable[Record]) -> Iterator[Block]:
    """Gather rows into blocks."""
    records = iter(records)
    while some := list(islice(records, BLOCK_ROWS)):
        yield Block([number for number, _ in some], [row for _, row in some])


def spread(cells: Iterable[tuple[int, Any]], width: int | None) -> Row:
    """A row from the places and values of the cells that hold something."""
    row: Row = []
    for at, value in cells:
        if width is not None and at > width + NEAR:
            at = max(len(row), width + NEAR)
        row += [None] * (at + 1 - len(row))
        row[at] = value
    return row


def check_height(name: str, height: int) -> None:
    """Refuse too many rows."""
    if height > MOST_ROWS:
        raise InputError(f"{name} is past the limit of {MOST_ROWS:,} rows; split it")


def check_extent(name: str, height: int, width: int, *, stored: int = 0) -> None:
    """Refuse a range that is too large. As many cells as the file has `stored` bytes may pass."""
    check_height(name, height - 1)
    if width > MOST_COLUMNS:
        raise InputError(
            f"{name} has {width:,} columns, past Excel's {MOST_COLUMNS:,}; delete those not needed"
        )
    if height * width > max(MOST_CELLS, stored):
        raise InputError(
            f"{name} spans {height:,} rows and {width:,} columns, past the limit of "
            f"{MOST_CELLS:,} cells; delete any stray cell far from the table, or split it"
        )
