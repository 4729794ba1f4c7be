"""A printed table as a web page that needs no other file."""

from html import escape

from optci.reports.table import Cell, PrintedTable, Row, printable

STYLE = """\
body { font: 11pt/1.3 "Times New Roman", Times, serif; margin: 2em; }
main { display: table; min-width: 34em; }
table { width: 100%; border-collapse: collapse; border: solid black; border-width: 1.5px 0; }
caption { font-weight: bold; text-align: left; padding-bottom: 0.5em; contain: inline-size; }
th, td { padding: 0.2em 0.6em; text-align: center; vertical-align: top; }
td { white-space: nowrap; }
th { max-width: 12em; overflow-wrap: break-word; }
th:first-child { text-align: left; max-width: 22em; }
th[scope="row"] { font-weight: normal; }
thead th { vertical-align: bottom; border-bottom: 1px solid black; }
tr { break-inside: avoid; }
sup { line-height: 0; font-weight: normal; }
p { font-size: 9pt; margin: 0.4em 0; contain: inline-size; overflow-wrap: break-word; }"""


def html_text(table: PrintedTable) -> str:
    """The whole page."""
    title = escape(printable(table.title))
    header = "".join(
        f'<th scope="col">{"<br>".join(map(escape, cell.lines))}{_mark(cell)}</th>'
        for cell in table.header
    )
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        f'<head><meta charset="utf-8"><title>{title or "Table"}</title>',
        f"<style>\n{STYLE}\n</style></head>",
        "<body><main><table>",
        *([f"<caption>{title}</caption>"] if title else []),
        f"<thead><tr>{header}</tr></thead>",
        "<tbody>",
        *(_row(row, len(table.header)) for row in table.rows),
        "</tbody></table>",
        *(f"<p>{_mark(note)} {escape(note.line)}</p>" for note in table.footnotes),
        "</main></body></html>",
    ]
    return "\n".join(lines) + "\n"


def _row(row: Row, columns: int) -> str:
    label, *others = (escape(cell.line) + _mark(cell) for cell in row.cells)
    role = f'colspan="{columns}"' if row.is_heading else 'scope="row"'
    indent = f' style="padding-left: {0.6 + row.depth:g}em"' if row.depth else ""
    cells = "".join(f"<td>{text}</td>" for text in others)
    return f"<tr><th {role}{indent}>{label}</th>{cells}</tr>"


def _mark(cell: Cell) -> str:
    return f"<sup>{cell.mark}</sup>" if cell.marks else ""
