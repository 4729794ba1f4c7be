"""A printed table as a Word document."""

import datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt

from optci.core.running.files import PathLike, atomic_path
from optci.reports.table import Cell, PrintedTable, Row, printable

A4, MARGIN = (Mm(210), Mm(297)), Mm(20)
LETTER_WIDTH = 0.52
"""For each point of its size."""
INDENT_POINTS, CELL_MARGIN = 10, Pt(2)


def save_document(table: PrintedTable, path: PathLike) -> None:
    """A real table, whose header repeats on each page."""
    document = docx.Document()
    about = document.core_properties
    about.author, about.comments = "optci", ""
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    room, letters = _set_page(document, wide=table.is_wide), table.widths()
    points = max(6, min(10, int(room.pt / LETTER_WIDTH / sum(letters))))
    style = document.styles["Normal"]
    style.font.name, style.font.size = "Times New Roman", Pt(points)
    style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(1.5)
    style.paragraph_format.line_spacing = 1
    if title := printable(table.title):
        paragraph = document.add_paragraph()
        paragraph.add_run(title).bold = True
        paragraph.paragraph_format.space_after = Pt(6)
    _add_table(document, table, [Emu(room * one // sum(letters)) for one in letters])
    for note in table.footnotes:
        paragraph = document.add_paragraph()
        _add_mark(paragraph, note)
        paragraph.add_run(f" {note.line}" if note.marks else note.line)
        for run in paragraph.runs:
            run.font.size = Pt(min(points, 8.5))
    with atomic_path(path) as temporary:
        document.save(str(temporary))


def _set_page(document: Any, *, wide: bool) -> Emu:
    """Returns the width of the text."""
    (section,) = document.sections
    section.orientation = WD_ORIENT.LANDSCAPE if wide else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = A4[::-1] if wide else A4
    section.left_margin = section.right_margin = MARGIN
    section.top_margin = section.bottom_margin = MARGIN
    return Emu(section.page_width - 2 * MARGIN)


def _add_table(document: Any, table: PrintedTable, widths: list[Emu]) -> None:
    grid = document.add_table(rows=0, cols=len(widths))
    grid.autofit = False
    # Word's own margins would break a number such as <0.001 in a narrow column.
    margins, twips = _element("tblCellMar"), str(CELL_MARGIN.twips)
    margins.extend(_element(side, w=twips, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    cells = _new_row(grid, "cantSplit", "tblHeader")
    for at, (target, name) in enumerate(zip(cells, table.header, strict=True)):
        _write(target, "\n".join(name.lines), name, bold=True, centred=at > 0)
        _add_rules(target, "top", "bottom")
        target._tc.tcPr.append(_element("vAlign", val="bottom"))
    for row in table.rows:
        cells = _add_row(grid, row)
    for target in cells if table.rows else ():
        _add_rules(target, "bottom")


def _add_row(grid: Any, row: Row) -> list[Any]:
    cells = _new_row(grid, "cantSplit")
    if row.is_heading:
        cells = [cells[0].merge(cells[-1])]
    for at, (target, cell) in enumerate(zip(cells, row.cells, strict=True)):
        _write(target, cell.line, cell, bold=row.is_heading, centred=at > 0)
    label = cells[0].paragraphs[0].paragraph_format
    label.left_indent, label.keep_with_next = Pt(INDENT_POINTS * row.depth), row.is_heading
    return cells


def _new_row(grid: Any, *properties: str) -> list[Any]:
    row = grid.add_row()
    row._tr.get_or_add_trPr().extend(map(_element, properties))
    return list(row.cells)


def _write(target: Any, text: str, cell: Cell, *, bold: bool, centred: bool) -> None:
    paragraph = target.paragraphs[0]
    paragraph.add_run(text).bold = bold or None
    _add_mark(paragraph, cell)
    if centred:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER


def _add_mark(paragraph: Any, cell: Cell) -> None:
    if cell.marks:
        paragraph.add_run(cell.mark).font.superscript = True


def _add_rules(target: Any, *sides: str) -> None:
    borders = _element("tcBorders")
    borders.extend(_element(side, val="single", sz="6", color="000000") for side in sides)
    target._tc.get_or_add_tcPr().append(borders)


def _element(name: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})
