"""Read text files as people save them."""

import codecs
import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from optci.core.checks import InputError
from optci.core.running.files import PathLike
from optci.studies.read.grid import BLOCK_ROWS, Block, CellGrid, Row, check_height
from optci.studies.read.signatures import check_is_text

MOST_BYTES = 200_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike) -> bytes:
    """The content of an input file; "-" is standard input."""
    try:
        if path == "-":
            content = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            with open(path, "rb") as file:
                content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > MOST_BYTES:
        raise InputError(f"{name_of(path)} is past the limit of {MOST_BYTES // 10**6} MB; split it")
    if not content or content.isspace():
        raise InputError(f"{name_of(path)} is empty")
    return content


def name_of(path: PathLike) -> str:
    """An input, as messages call it."""
    return "standard input" if path == "-" else str(path)


def decode(content: bytes, path: PathLike, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked:
        check_is_text(content, str(path))
    if not marked and 8 * content[:200].count(0) > len(content[:200]):
        marked = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        return content.decode(marked or encoding or "utf-8"), []
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    except UnicodeError as error:
        if marked or encoding:
            raise InputError(f"{path} is not {marked or encoding} text") from error
    try:
        note = f"{path} was read as Windows-1252; if labels look wrong, save it as UTF-8"
        return content.decode("cp1252"), [note]
    except UnicodeError as error:
        raise InputError(f"{path} is not UTF-8 or Windows-1252 text; save it as UTF-8") from error


def text_grids(text: str, path: str) -> list[CellGrid]:
    """The text under each separator, the likeliest first."""
    height = max(text.count("\n"), text.count("\r"))
    check_height(path, height - 1)
    content = text.removeprefix("\ufeff").removesuffix("\x1a").encode(errors="replace")
    grids = []
    for separator in ",;\t| ":
        aligned = separator == " " or (separator == "\t" and _is_aligned_with_tabs(text))
        blocks = partial(_blocks, content, separator, aligned, path)
        grids.append(CellGrid(blocks, height, separator=separator, aligned=aligned))
    return grids


def _is_aligned_with_tabs(text: str) -> bool:
    """Whether the first lines have equally many cells only if a run of tabs is taken as one."""
    lines = [line.rstrip() for line in text[:100_000].splitlines()[:50] if "\t" in line.strip()]
    if any(line.startswith("\t") for line in lines):
        return False
    runs = {len(re.findall("\t+", line)) for line in lines}
    return len(runs) == 1 and len({line.count("\t") for line in lines}) > 1


def _lines(content: bytes, separator: str, aligned: bool) -> Iterable[str]:
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
    if separator == " ":
        return (line.replace("\t", " ").strip() for line in lines)
    return (re.sub("\t+", "\t", line.strip()) for line in lines) if aligned else lines


def _blocks(
    content: bytes, separator: str, aligned: bool, path: str, width: int | None
) -> Iterator[Block]:
    lines = partial(_lines, content, separator, aligned)
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=separator == " ")
    only_tried, first = width is None, 1
    quotes_checked = only_tried
    while True:
        rows: list[Row] = []
        lines_before = reader.line_num
        try:
            rows.extend(islice(reader, BLOCK_ROWS))
        except csv.Error as error:
            if not only_tried:
                raise InputError(f"{path}, line {reader.line_num}: {error}") from error
        if not rows:
            return
        numbers = range(first, first + len(rows))
        if not quotes_checked and reader.line_num - lines_before > len(rows):
            doubted = (n for n, row in zip(numbers, rows, strict=True) if _may_hide(row, separator))
            if number := next(doubted, None):
                _check_quotes(lines(), separator, f"{path}, row {number}")
                quotes_checked = True
        yield Block(numbers, rows)
        first = numbers.stop


def _may_hide(row: Row, separator: str) -> bool:
    """Whether a cell looks as if it had swallowed the rows after it."""
    return any(
        separator in cell and ("\n" in cell or "\r" in cell or separator == " ") for cell in row
    )


def _check_quotes(lines: Iterable[str], separator: str, place: str) -> None:
    """A quote that never closes would swallow the rows after it without a word."""
    try:
        for _ in csv.reader(lines, delimiter=separator, strict=True):
            pass
    except csv.Error as error:
        raise InputError(f"{place}: a quote is not closed") from error
