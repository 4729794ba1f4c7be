"""The counts in one row, however its cells give them."""

import re
from functools import lru_cache
from typing import Any

from optci.core.checks import LARGEST_COUNT, InputError, check_count, check_time
from optci.studies.counting.decimal_marks import decimal_marks
from optci.studies.counting.names import PAIR_CELLS, TIMES
from optci.studies.counting.study import StudyCounts
from optci.studies.counting.values import is_missing
from optci.studies.finding.data_rows import Unsound, check_sound
from optci.studies.finding.header import check_plain_total, total_in
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_error, parse_amount, plain
from optci.studies.read.grid import Row

_FRACTION = re.compile(r"([^/()]+?)\s*(?:/|⁄| of )\s*([^/()]+?)\s*(?:\([^()]*\))?")
_PERCENT_FIRST = re.compile(r"[\d.,]+\s*%\s*\((.+)\)")
_PERCENTAGE = re.compile(r"(\d+(?:[.,]\d+)?)\s*%|\(\s*(\d+(?:[.,]\d+)?)\s*\)")
_COUNT_AND_PERCENT = re.compile(
    r"([^()%]+?)\s*\(\s*([<>]?)\s*(\d*)[.,·]?(\d*)\s*%?\s*\)\s*(?:\[\s*\d+\s*\])?"
)
"""As in 7 (77.8%), which the number of events may follow in square brackets."""


class RowCounts:
    """Reads the counts of a row: with totals, with failures, or from 7/9 or 7 (77.8%)."""

    def __init__(self, sheet: Sheet, *, empty_groups: bool = False) -> None:
        sheet.check_distinct()
        self.places = {role: sheet.header.places[role] for role in sheet.wanted.counts}
        self.timed = TIMES[0] in self.places
        self.names = {
            role: sheet.name_at(at) or sheet.wanted.names[role] for role, at in self.places.items()
        }
        self.width = len(sheet.header.cells)
        self.least = 0 if empty_groups else 1
        self.header_totals = header_totals(sheet)
        self.says_fraction = "n/N" in "".join(map(plain, sheet.header.cells)).replace(" ", "")
        self.decimal_marks = {
            role: decimal_marks(sheet, at) for role, at in self.places.items() if role in TIMES
        }

    def __call__(self, row: Row) -> StudyCounts:
        """The counts. A cell that holds just a count is rewritten as a whole number."""
        check_sound(row)
        read: dict[str, float] = {}
        counts: StudyCounts
        if PAIR_CELLS[0] in self.places:
            counts = tuple(self._cell(row, role, read) for role in PAIR_CELLS)
            if not self.least <= sum(counts) <= LARGEST_COUNT:
                raise InputError(f"there must be from 1 to {LARGEST_COUNT:,} pairs")
        else:
            counts = self._group(row, "x", "n", read)
            if "y" in self.places:
                counts += self._group(row, "y", "m", read)
        for role, count in read.items():
            row[self.places[role]] = count
        return counts

    def missing_in(self, row: Row) -> set[str]:
        """The roles whose cells are missing, in a row whose cells have not slipped."""
        lacking = {role for role, at in self.places.items() if is_missing(row[at])}
        return set() if isinstance(row, Unsound) and lacking != set(self.places) else lacking

    def has_own_total(self, row: Row) -> bool:
        """Whether a cell under a header with a total is such as 7/9."""
        return any(is_fraction(row[self.places[role]]) for role in self.header_totals)

    def doubt(self, row: Row) -> str:
        """For a row that has counts: a cell a/b with nothing to show that b is its total."""
        for role, total in self.header_totals.items():
            cell = row[self.places[role]]
            if self.says_fraction or not is_fraction(cell) or " of " in cell:
                continue
            x, n = _fraction(cell, self.names[role], self.least)
            if n != total and not _shows_percentage(cell, x, n):
                return (
                    f"{plain(cell)} is read as {x} of {n}, but the header has N={total}. If it is "
                    f"subjects and their events, or two kinds of subject, write {x} alone; if not, "
                    "give --as-is."
                )
        return ""

    def _group(self, row: Row, events: str, total: str, read: dict[str, float]) -> StudyCounts:
        if self.timed:
            return self._cell(row, events, read), self._time(row, f"{events}_time", read)
        name, cell = self.names[events], row[self.places[events]]
        if total in self.places:
            if type(cell) is str and "(" in cell:
                n = self._cell(row, total, read, self.least)
                x = _count_of(cell, name, n)
            else:
                x, n = self._cell(row, events, read), self._cell(row, total, read, self.least)
        elif (failures := f"{events}_failures") in self.places:
            x = self._cell(row, events, read)
            n = x + self._cell(row, failures, read)
            check_count(n, f"{name} + {self.names[failures]}", least=self.least)
        elif events in self.header_totals and not is_fraction(cell):
            check_plain_total(name)
            n = check_count(self.header_totals[events], f"the total in {name}", least=1)
            x = _count_of(cell, name, n)
        else:
            x, n = _fraction(cell, name, self.least)
        if x > n:
            raise InputError(
                f"{name} = {x} is more than {self.names.get(total, 'its total')} = {n}"
            )
        return x, n

    def _time(self, row: Row, role: str, read: dict[str, float]) -> float:
        name, cell = self.names[role], row[self.places[role]]
        time = parse_amount(cell, name, decimal_marks=self.decimal_marks[role])
        if time or self.least:
            check_time(time, name)
        read[role] = tidy_time(time)
        return time

    def _cell(self, row: Row, role: str, read: dict[str, float], least: int = 0) -> int:
        count = read[role] = count_in(row[self.places[role]], self.names[role], least)
        return count


def header_totals(sheet: Sheet) -> dict[str, int]:
    """The totals that the header gives, by the role of the events, if no column has totals."""
    if set(sheet.wanted.counts) - {"x", "y"}:
        return {}
    names = {role: sheet.header.cells[sheet.header.places[role]] for role in sheet.wanted.counts}
    return {role: total for role, name in names.items() if (total := total_in(name)) is not None}


@lru_cache(maxsize=8192, typed=True)
def count_in(cell: Any, name: str, least: int = 0) -> int:
    """A cell as a count."""
    return check_count(parse_amount(cell, name), name, least=least)


def tidy_time(time: float) -> float:
    """A time as a cell: a whole one has no decimal point."""
    return int(time) if time.is_integer() and time < 1e15 else time


def is_fraction(cell: object) -> bool:
    """Whether a cell is written as events of a total."""
    return isinstance(cell, str) and plain(cell)[:1].isdecimal() and bool(_as_fraction(cell))


def _as_fraction(cell: str) -> re.Match[str] | None:
    inner = _PERCENT_FIRST.fullmatch(plain(cell))
    return _FRACTION.fullmatch(inner[1] if inner else plain(cell))


def _fraction(cell: Any, name: str, least: int) -> tuple[int, int]:
    if hasattr(cell, "month"):
        raise InputError(
            f"{name} is a date; a spreadsheet may have made it from a cell such as 7/9"
        )
    if not isinstance(cell, str) or is_error(cell) or not (match := _as_fraction(cell)):
        raise InputError(f"{name} must be events of a total, such as 7/9, not {plain(cell)!r}")
    return count_in(match[1], name), count_in(match[2], f"the total in {name}", least)


def _shows_percentage(cell: str, events: int, total: int) -> bool:
    """Whether a cell such as 7/9 (78%) has a percentage that fits it."""
    match = _PERCENTAGE.search(plain(cell))
    if not match or not total:
        return False
    return abs(float((match[1] or match[2]).replace(",", ".")) - 100 * events / total) < 1


def _count_of(cell: Any, name: str, total: int) -> int:
    """A count, whose percentage shows whether it really is out of this total."""
    match = _COUNT_AND_PERCENT.fullmatch(plain(cell)) if type(cell) is str else None
    if not match or not (match[3] or match[4]) or not total:
        return count_in(cell, name)
    count, bound, whole, decimals = count_in(match[1], name), match[2], match[3], match[4]
    printed, true = float(f"{whole}.{decimals}0"), 100 * count / total
    if bound:
        agrees = true < printed if bound == "<" else true > printed
    else:  # Some tables cut the last digit off, and do not round it.
        agrees = -0.5001 <= (true - printed) * 10 ** len(decimals) < 1
    if not agrees:
        raise InputError(
            f"{name} is {plain(cell)}, but {count} of {total} is {true:.1f}%; "
            f"if it has another total, write it as {count}/TOTAL"
        )
    return count
