"""Read the sheets of an .ods workbook from its XML.

The libraries for this format either blank its errors or build its whole range, of which one
repeated row can stand for a million.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from optci.core.checks import InputError
from optci.studies.read.cells import (
    Duration,
    ErrorCell,
    Percent,
    Uncalculated,
    whole_if_possible,
    with_raised,
)
from optci.studies.read.grid import Block, CellGrid, Looks, Merge, check_extent, in_blocks, spread

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
RAISED = "raised"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


@dataclass
class _Table:
    """One sheet as it is read. A run of equal rows is held once, with its row numbers."""

    name: str
    runs: list[tuple[range, list[tuple[int, Any]]]] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)
    next_row: int = 1
    next_column: int = 0
    height: int = 0

    def add_column(self, column: Element) -> None:
        places = range(self.next_column, self.next_column + _repeats(column, "columns"))
        self.next_column = places.stop
        if _is_hidden(column):
            check_extent(self.name, 1, places.stop)
            self.looks.hidden_columns.update(places)

    def add_row(self, row: Element) -> None:
        numbers = range(self.next_row, self.next_row + _repeats(row, "rows"))
        self.next_row, place = numbers.stop, 0
        cells: list[tuple[int, Any]] = []
        for cell in row:
            places = range(place, place + _repeats(cell, "columns"))
            place = places.stop
            if (value := _typed(cell)) is not None:
                check_extent(self.name, 1, places.stop)
                cells += [(at, value) for at in places]
                if (span := int(cell.get(f"{TABLE}number-rows-spanned", 1))) > 1:
                    self.looks.merges.append(Merge(places[0], numbers[0], numbers[0] + span - 1))
        if cells:
            self.height += len(numbers)
            check_extent(self.name, self.height, len(cells))
            self.runs.append((numbers, cells))
            if _is_hidden(row):
                self.looks.hidden_rows.update(numbers)

    def blocks(self, width: int | None) -> Iterator[Block]:
        return in_blocks((at, spread(cells, width)) for run, cells in self.runs for at in run)


def ods_grids(content: bytes, name: str) -> Iterator[CellGrid]:
    """Each sheet."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise InputError(f"{name} is password-protected; save it without one")
    table, hidden_styles, raised_styles = _Table(name), set(), set()
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{TABLE}table-row":
            table.add_row(element)
            element.clear()
        elif element.tag == f"{TABLE}table-column":
            table.add_column(element)
        elif element.tag == f"{TEXT}span":
            element.set(RAISED, "yes" * (element.get(f"{TEXT}style-name") in raised_styles))
        elif element.tag == f"{STYLE}style":
            if any(part.get(f"{STYLE}text-position", "0")[:1] != "0" for part in element):
                raised_styles.add(element.get(f"{STYLE}name"))
            if any(part.get(f"{TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table":
            title = element.get(f"{TABLE}name", "")
            visible = element.get(f"{TABLE}style-name") not in hidden_styles
            yield CellGrid(table.blocks, table.height, title, visible, looks=table.looks)
            table = _Table(name)
            element.clear()


def _repeats(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}-repeated", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _typed(cell: Element) -> Any:
    value_type = cell.get(f"{OFFICE}value-type")
    if cell.get(f"{CALC}value-type") == "error":
        return ErrorCell(_shown(cell))
    if value_type in ("float", "currency"):
        return whole_if_possible(float(cell.attrib[f"{OFFICE}value"]))
    if value_type == "percentage":
        return Percent(cell.attrib[f"{OFFICE}value"])
    if value_type == "boolean":
        return cell.get(f"{OFFICE}boolean-value", "").lower() == "true"
    if value_type == "date":
        day = cell.attrib[f"{OFFICE}date-value"]
        return (datetime.datetime if "T" in day else datetime.date).fromisoformat(day)
    if value_type == "time":
        return _time(cell.attrib[f"{OFFICE}time-value"])
    formula = cell.get(f"{TABLE}formula")
    if formula and value_type is None and cell.find(f"{TEXT}p") is None:
        return Uncalculated(formula.removeprefix("of:"))
    return cell.get(f"{OFFICE}string-value") or _shown(cell) or None


def _time(text: str) -> datetime.time | Duration | str:
    """A time of day, or a length of time if it is not within one day."""
    if not (match := _DURATION.fullmatch(text)):
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    seconds += 60 * minutes + 3600 * hours + 86_400 * days
    if match[1] or seconds >= 86_400:
        return Duration(seconds=-seconds if match[1] else seconds)
    return (datetime.datetime.min + datetime.timedelta(seconds=seconds)).time()


def _shown(cell: Element) -> str:
    """The paragraphs of a cell, without those of its comment."""
    return "\n".join(map(_text, cell.findall(f"{TEXT}p")))


def _text(element: Element) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", 1)), 32_767)
    if element.tag == f"{TEXT}tab":
        return "\t"
    if element.tag == f"{TEXT}line-break":
        return "\n"
    runs = [(element.text or "", False)]
    for part in element:
        runs += [(_text(part), bool(part.get(RAISED))), (part.tail or "", False)]
    return with_raised(runs)
