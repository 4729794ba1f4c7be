"""Write a printed table in the format that the name of its file asks for."""

from pathlib import Path

from optci.core.running.files import PathLike, write_text
from optci.reports.formats.html import html_text
from optci.reports.formats.latex import latex_text
from optci.reports.formats.markdown import markdown_text
from optci.reports.table import PrintedTable

SUFFIXES = (".docx", ".html", ".md", ".tex", ".xlsx")
_AS_TEXT = {".html": html_text, ".md": markdown_text, ".tex": latex_text}


def save_table(table: PrintedTable, path: PathLike) -> None:
    """Write it whole or not at all. The libraries for Word and Excel are imported on use."""
    suffix = Path(path).suffix.lower()
    if suffix == ".docx":
        from optci.reports.formats.word import save_document

        save_document(table, path)
    elif suffix == ".xlsx":
        from optci.reports.formats.workbook import save_workbook

        save_workbook(table, path)
    else:
        write_text(path, _AS_TEXT[suffix](table))
