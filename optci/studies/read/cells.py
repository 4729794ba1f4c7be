"""What one cell says, however it was typed.

A cell is None, text, a number, a truth value, a date, or one of the classes here.
"""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable

from optci.core.checks import InputError

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_RAISE = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NO_DIGITS = re.compile(r"(?<![^\W\d])([²³¹¼-¾⁰⁴-⁹₀-₉⅐-⅞①-⒛⓪㉑-㉟㊱-㊿]+)")
"""Footnote marks and fractions, of which Unicode's normal form would make plain digits."""
_ERROR = re.compile(
    r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!|NV|WERT!|BEZUG!|VALEUR!)"
    r"|Err:\d{3}",
    re.IGNORECASE,
)


class Uncalculated(str):
    """The text of a formula whose result the workbook does not hold."""


class ErrorCell(str):
    """What a formula gave in place of a value, such as #DIV/0!."""


class DeclaredMissing(str):
    """The label or code of a value that a data set calls missing. It is no blank."""


class Percent(float):
    """A number that the sheet shows as a percentage, so 1 is 100%."""

    def __repr__(self) -> str:
        return repr(whole_if_possible(float(self)))


class Duration(datetime.timedelta):
    """A length of time, which is written in hours as a sheet shows it."""

    def __str__(self) -> str:
        minutes, seconds = divmod(round(abs(self.total_seconds())), 60)
        sign = "-" if self.days < 0 else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def whole_if_possible(number: float) -> float:
    """7 for 7.0, since most formats have only one type of number."""
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


def shows_percent(number_format: str) -> bool:
    """Whether a number format multiplies by 100. A quoted or escaped % does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", number_format)


def is_error(cell: object) -> bool:
    """Whether a cell is a spreadsheet's error, or the text that one leaves in a CSV file."""
    return isinstance(cell, ErrorCell) or (
        isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))
    )


def is_blank(cell: object) -> bool:
    """Whether a cell holds nothing."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_number(cell: object) -> bool:
    """Whether a cell is a number, or text that reads as one."""
    if isinstance(cell, str):
        return bool(_NUMBER.fullmatch(text := plain(cell)) or _SPACED.fullmatch(text))
    return isinstance(cell, int | float)


def is_words(cell: object) -> bool:
    """Whether a cell holds text that does not start as a number does."""
    if not isinstance(cell, str) or isinstance(cell, Uncalculated) or is_blank(cell):
        return False
    return not (is_number(cell) or is_error(cell) or plain(cell)[:1].isdigit())


def check_calculated(cell: object, name: str) -> None:
    """Refuse a formula that has no result."""
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"{name} is the formula {cell}, which was never calculated; "
            "open the workbook, recalculate it and save it"
        )


def parse_number(cell: object, name: str) -> float:
    """A cell as a number. It may be text, with a decimal comma or a typographic minus."""
    if is_blank(cell):
        raise InputError(f"{name} is empty")
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    check_calculated(cell, name)
    text = plain(cell)
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{name} must be a number, not {str(cell)!r}")
    return float(text.replace(",", "."))


def parse_amount(cell: object, name: str, *, decimal_marks: str = "") -> float:
    """A count or a time. 1,000 and 1.000 are refused, unless the mark is surely decimal."""
    if is_error(cell):
        raise InputError(f"{name} is the error {cell}")
    if isinstance(cell, DeclaredMissing):
        raise InputError(f"{name} is {cell}, which is declared missing")
    if isinstance(cell, Percent):
        raise InputError(f"{name} is the percentage {100 * cell:g}%, not a count or time")
    if isinstance(cell, str):
        text = plain(cell)
        if may_be_grouped(text) and text[-4] not in decimal_marks:
            raise InputError(
                f"{name} = {text} is ambiguous; write thousands without a separator, "
                "or add a 0 to decimals"
            )
        if _SPACED.fullmatch(text):
            cell = re.sub("[ '’]", "", text)
    return parse_number(cell, name)


def may_be_grouped(text: str) -> bool:
    """Whether the one mark in a number, as in 1,234 or 1.234, may set off thousands."""
    return bool(_GROUPED.fullmatch(text))


def plain(cell: object) -> str:
    """The text of a cell, without typography. A raised digit stays one, unless it ends a word.

    >>> plain("４２"), plain("4²"), plain("m²")
    ('42', '4²', 'm2')
    """
    text = "" if cell is None else str(cell)
    if not text.isascii():
        parts = _NO_DIGITS.split(text)
        parts[::2] = (unicodedata.normalize("NFKC", part) for part in parts[::2])
        text = "".join(parts).replace("\u2212", "-").replace("\u200b", "")
    return text.strip().removeprefix("'")


def with_raised(runs: Iterable[tuple[str, bool]]) -> str:
    """Text from its runs, each with whether it is raised or lowered. 4 and a raised 2 is no 42."""
    text = ""
    for run, is_raised in runs:
        text += run.translate(_RAISE) if is_raised and not text[-1:].isalpha() else run
    return text


def name_key(cell: object) -> str:
    """What two spellings of one column name share."""
    return re.sub(r"[\s_\-\"\ufeff]", "", unicodedata.normalize("NFKC", plain(cell))).casefold()
