"""A printed table whose texts would be markup in some format."""

from optci.reports.table import Cell, PrintedTable, Row

AWKWARD = [
    "=1+1",
    "<script>alert(1)</script> &amp;",
    r"\input{x} 5% of $a_b^2$ #1 ~ & {",
    "[a](b) *c* | `d` -- _e_",
    "#N/A",
    "Sjögren ≥ 3 µg β 試",
]
TABLE = PrintedTable(
    "Table <1> & 100%",
    [Cell("Term"), Cell("Drug\n(N = 9)", ["a"])],
    [
        Row([Cell("Skin\x07\ufffe")]),
        *(Row([Cell(text), Cell("−1.0 (−∞ to 2.0)", ["a", "b"])], 1) for text in AWKWARD),
    ],
    [Cell("For all: <b>"), Cell("First_note", ["a"])],
)
