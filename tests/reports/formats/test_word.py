import docx

from optci.reports.saving import save_table
from tests.support.printed import AWKWARD, TABLE


def test_text_stays_text_under_a_header_that_repeats(tmp_path):
    save_table(TABLE, tmp_path / "table.docx")
    document = docx.Document(tmp_path / "table.docx")
    header, heading, *rows = document.tables[0].rows
    assert [row.cells[0].text for row in rows] == AWKWARD
    assert [cell.text for cell in heading.cells] == ["Skin", "Skin"]
    assert "tblHeader" in header._tr.xml
    runs = rows[0].cells[1].paragraphs[0].runs
    assert [(run.text, run.font.superscript) for run in runs][1:] == [("a,b", True)]
    assert [one.text for one in document.paragraphs] == [
        TABLE.title,
        "For all: <b>",
        "a First_note",
    ]
