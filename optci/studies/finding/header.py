"""Find the header of a table, and the wanted columns in it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from optci.core.checks import InputError
from optci.studies.read.cells import is_blank, is_words, name_key, plain
from optci.studies.read.grid import Record, Row

_LETTERS = re.compile("[A-Z]{1,3}")
_TOTAL = re.compile(
    r"[(\[]?\s*\bn\s*=\s*(\d{1,3}(?:[,. '’]\d{3})+|\d+)(?![\da-z_])\s*[)\]]?", re.IGNORECASE
)
_GOES_ON = re.compile(r"[.,'’]\d|\s*[-–+×/]\s*\d")


@dataclass(frozen=True)
class Wanted:
    """The columns of one layout.

    Attributes
    ----------
    names
        The name of the column for each role, such as {"x": "events"}.
    given
        The roles whose names the user gave. Those may be letters, and settle a doubt about case.
    counts
        The roles whose columns hold numbers.
    may_be_empty
        Whether a table with no rows says something, as a list of events does.
    """

    names: Mapping[str, str]
    given: frozenset[str] = frozenset()
    counts: tuple[str, ...] = ()
    may_be_empty: bool = False

    @property
    def lettered(self) -> list[str]:
        """The roles that may have been picked by letter."""
        return [role for role in self.given if _LETTERS.fullmatch(self.names[role])]


@dataclass(frozen=True)
class Header:
    """The names of the columns, the last row that they take, and the place of each role.

    `height` is the number of rows that they take: 2 under merged cells, and 0 for no header.
    """

    cells: Row
    number: int
    places: dict[str, int]
    height: int = 1
    notes: tuple[str, ...] = ()


def letter(place: int) -> str:
    """The letter of a column, as a spreadsheet shows it."""
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def total_in(name: object) -> int | None:
    """The size of a group, if the name of its column gives it.

    >>> total_in("Drug (N=1,204)"), total_in("Drug")
    (1204, None)
    """
    match = _TOTAL.search(plain(name)) if isinstance(name, str) else None
    return int(re.sub(r"\D", "", match[1])) if match else None


def check_plain_total(name: str) -> None:
    """Refuse a size that is more than one whole number, as N=25+26 and N=1.2k are."""
    if (match := _TOTAL.search(name)) and _GOES_ON.match(name, match.end(1)):
        raise InputError(f"the total in {name} is not one whole number")


def without_total(name: object) -> str:
    """The name of a column, less any size of its group."""
    return _TOTAL.sub(" ", plain(name))


def before_total(name: object) -> str:
    """The name of a column, up to any size of its group."""
    return _TOTAL.split(plain(name))[0].strip(" ,\n")


def place_of(cells: Row, name: str, *, trust_case: bool = True) -> int | None:
    """The place of a column, whatever its case or spacing. An exact match may settle a doubt."""
    places = [at for at, cell in enumerate(cells) if name_key(cell) == name_key(name)]
    exact = [at for at in places if plain(cells[at]) == name]
    places = exact if exact and trust_case else places
    if len(places) > 1:
        found = " and ".join(f"{letter(at)} ({plain(cells[at])})" for at in places)
        raise InputError(
            f"columns {found} are both called {name}; pick one by its letter, or rename one"
        )
    return places[0] if places else None


def named_places(cells: Row, wanted: Wanted) -> dict[str, int] | None:
    """The place of each role, if these cells hold all the wanted names."""
    if not {name_key(name) for name in wanted.names.values()} <= set(map(name_key, cells)):
        return None
    # Beside X, Y and M, a column n is not plainly the one that N would be.
    usual = [name for role, name in wanted.names.items() if role not in wanted.given]
    as_written = set(usual) <= set(map(plain, cells))
    places = {
        role: place_of(cells, name, trust_case=as_written or role in wanted.given)
        for role, name in wanted.names.items()
    }
    return {role: at for role, at in places.items() if at is not None}


def find_header(top: Sequence[Record], wanted: Wanted) -> Header | None:
    """The header among the top rows: by names in one row, by names over two, or by letters."""
    # Cells such as B and Y in a subject's row are data, though they could be names.
    if wanted.counts or len(wanted.lettered) < len(wanted.names):
        for above, (number, row) in zip([None, *top], top, strict=False):
            if (places := named_places(row, wanted)) is not None:
                return Header(_trimmed(row), number, places)
            if above and (places := named_places(cells := joined(above[1], row), wanted)):
                return Header(_trimmed(cells), number, places, height=2)
    if not wanted.lettered:
        return None
    width = max((len(_trimmed(row)) for _, row in top), default=0)
    return _by_letters(likely_header(top), width, wanted)


def stated_header(names: Row, wanted: Wanted) -> Header | None:
    """The header of a data set, whose names are known and stand in no row."""
    if (places := named_places(names, wanted)) is not None:
        return Header(names, 0, places, height=0)
    if not wanted.lettered:
        return None
    return _by_letters(Header(names, 0, {}, height=0), len(names), wanted)


def likely_header(top: Sequence[Record]) -> Header:
    """The first row that is about as wide as the table, with any second row of names under it."""
    filled = [sum(not is_blank(cell) for cell in row) for _, row in top]
    if not any(filled):
        return Header([], 0, {})
    at = next(at for at, count in enumerate(filled) if 2 * count > max(filled))
    for first in (at - 1, at):
        if 0 <= first < len(top) - 2 and filled[first] > 1:
            (_, upper), (number, lower), (_, data) = top[first : first + 3]
            spans = filled[first] < len(_trimmed(data))
            if spans and all_words(upper) and all_words(lower) and not all_words(data):
                return Header(_trimmed(joined(upper, lower)), number, {}, height=2)
    return Header(_trimmed(top[at][1]), top[at][0], {})


def all_words(row: Row) -> bool:
    """Whether some cells hold words, and the others nothing."""
    return any(map(is_words, row)) and all(is_words(cell) or is_blank(cell) for cell in row)


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if not is_blank(cell)), default=0)]


def joined(upper: Row, lower: Row) -> Row:
    """Two rows of names as one. A name above stands over the empty cells to its right."""
    names, over = [], ""
    for at in range(max(len(upper), len(lower))):
        first, second = (plain(row[at]) if at < len(row) else "" for row in (upper, lower))
        over = first or over
        names.append(f"{over} {second}".strip() if second else first)
    return names


def _by_letters(likely: Header, width: int, wanted: Wanted) -> Header | None:
    number, cells = likely.number, likely.cells
    if not wanted.counts and (places := named_places(cells, wanted)) is not None:
        return Header(cells, number, places, likely.height)
    letters = [letter(at) for at in range(width)]
    places = {}
    for role, name in wanted.names.items():
        if role in wanted.lettered and name in letters:
            at = letters.index(name)
            if name in (names := [plain(cell) for cell in cells]) and names.index(name) != at:
                raise InputError(
                    f"{name} is both the letter of one column and the name of column "
                    f"{letter(names.index(name))}; give names alone, or rename that column"
                )
        elif (found := place_of(cells, name)) is None:
            return None
        else:
            at = found
        places[role] = at
    cells = cells + [None] * (max(places.values()) + 1 - len(cells))
    counted = [cells[places[role]] for role in wanted.counts]
    if number and counted and not any(is_words(cell) or is_blank(cell) for cell in counted):
        note = "There is no header, only rows of counts."
        return Header([*letters], number - 1, places, height=0, notes=(note,))
    read = (f"{letter(at)} ({plain(cells[at])})" for at in places.values())
    return Header(
        cells, number, places, likely.height, (f"Reading the columns {', '.join(read)}.",)
    )
