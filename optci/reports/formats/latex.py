"""A printed table as a LaTeX document, whose body can be copied into a manuscript."""

import logging
import re
import unicodedata

from optci.reports.table import Cell, PrintedTable, Row, printable

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_MATHEMATICS = {
    **{chr(ord("α") + at): f"\\{name}" for at, name in enumerate(_GREEK.split()) if name != "-"},
    "−": "-",
    "∞": r"\infty",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "Δ": r"\Delta",
    "µ": r"\mu",
    "±": r"\pm",
    "×": r"\times",
    "<": "<",
    ">": ">",
    "|": "|",
}
_COMMANDS = {
    **{sign: f"\\ensuremath{{{command}}}" for sign, command in _MATHEMATICS.items()},
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # After the end of a row, these would be taken for its options.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
}
_LIGATURE = re.compile(r"([-,'])(?=\1)")
_KNOWN, _UNKNOWN = "–—‘’“”†‡•…‰€™", "ĦħĸĿŀŉŦŧſ"
"""What pdfLaTeX has beyond the Latin alphabets, and what it lacks within them."""
PORTRAIT_POINTS, LANDSCAPE_POINTS, LETTER_WIDTH = 483, 731, 0.5
"""The width of the text on A4, and that of a letter for each point of its size."""


def latex_text(table: PrintedTable) -> str:
    """The whole document."""
    body = _body(table)
    lines = [
        r"\documentclass{article}",
        rf"\usepackage[a4paper,margin=2cm{',landscape' if table.is_wide else ''}]{{geometry}}",
        r"\usepackage{array,booktabs,longtable,iftex}",
        r"\ifPDFTeX\usepackage[T1]{fontenc}",
        *_stand_ins("".join(body)),
        r"\fi",
        r"\begin{document}",
        "% To use the table elsewhere, copy this group, and load array, booktabs and longtable.",
        *body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _body(table: PrintedTable) -> list[str]:
    widths = table.widths()
    room = LANDSCAPE_POINTS if table.is_wide else PORTRAIT_POINTS
    points = max(5, min(10, int(room / LETTER_WIDTH / sum(widths))))
    columns = "".join(
        rf">{{\{'centering' if at else 'raggedright'}\arraybackslash}}"
        + _paragraph(width / sum(widths))
        for at, width in enumerate(widths)
    )
    names = " & ".join(map(_name, table.header, "l" + "c" * len(widths)))
    header, title = rf"\toprule {names} \\ \midrule", _escaped(printable(table.title))
    return [
        rf"\begingroup\fontsize{{{points}}}{{{points + 2}}}\selectfont",
        r"\setlength{\tabcolsep}{3pt}\setlength{\LTpost}{4pt}\setlength{\parindent}{0pt}",
        r"\renewcommand{\arraystretch}{1.15}",
        rf"\begin{{longtable}}{{{columns}}}",
        *([_spanning(title, len(widths)) + r" \\[4pt]"] if title else []),
        rf"{header} \endfirsthead",
        rf"{header} \endhead",
        r"\bottomrule \endfoot",
        *(_row(row, len(widths)) for row in table.rows),
        r"\end{longtable}",
        r"\footnotesize\raggedright",
        *(rf"{_mark(note)} {_escaped(note.line)}\par".strip() for note in table.footnotes),
        r"\endgroup",
    ]


def _paragraph(share: float) -> str:
    return rf"p{{\dimexpr{share - 0.0001:.4f}\linewidth-2\tabcolsep}}"


def _name(cell: Cell, side: str) -> str:
    lines = r"\\ ".join(map(_escaped, cell.lines))
    align = r"\raggedright" if side == "l" else r"\centering"
    return rf"\parbox[b]{{\linewidth}}{{{align}\bfseries\strut {lines}{_mark(cell)}\strut}}"


def _spanning(text: str, columns: int) -> str:
    return rf"\multicolumn{{{columns}}}{{{_paragraph(1)}}}{{\raggedright\bfseries {text}\strut}}"


def _row(row: Row, columns: int) -> str:
    label, *others = (_escaped(cell.line) + _mark(cell) for cell in row.cells)
    if row.depth:
        label = rf"\hangindent={row.depth}em\hspace*{{{row.depth}em}}{label}"
    if row.is_heading:  # The star keeps it on the page of its first row.
        return _spanning(label, columns) + r" \\*"
    return " & ".join([label, *others]) + r" \\"


def _mark(cell: Cell) -> str:
    return rf"\textsuperscript{{{cell.mark}}}" if cell.marks else ""


def _escaped(text: str) -> str:
    letters = unicodedata.normalize("NFC", text)
    return _LIGATURE.sub(r"\1{}", "".join(_COMMANDS.get(one, one) for one in letters))


def _stand_ins(text: str) -> list[str]:
    """pdfLaTeX stops at a letter that it lacks, unless it is told what to print."""
    lacking = [one for one in sorted(set(text)) if one in _UNKNOWN or one > "ſ"]
    codes = [f"{ord(one):04X}" for one in lacking if one not in _KNOWN]
    if codes:
        logging.getLogger("optci").warning(
            f"pdfLaTeX lacks some letters of the table, and prints codes such as [U+{codes[0]}]; "
            "use LuaLaTeX with a font that has them."
        )
    return [rf"\DeclareUnicodeCharacter{{{code}}}{{[U+{code}]}}" for code in codes]
