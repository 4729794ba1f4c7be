import io
import zipfile

import openpyxl
import pytest

from optci.batches.output.losses import losses


def workbook_with(parts):
    content = io.BytesIO()
    openpyxl.Workbook().save(content)
    with zipfile.ZipFile(content, "a") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("part", "text", "lost"),
    [
        (
            "xl/worksheets/sheet2.xml",
            '<legacyDrawingHF r:id="a"/>',
            "picture in a header or footer",
        ),
        ("xl/drawings/vmlDrawing1.vml", '<x:ClientData ObjectType="Checkbox">', "checkbox"),
        ("xl/featurePropertyBag/featurePropertyBag.xml", "", "checkbox in a cell"),
        ("xl/python.xml", "", "the part xl/python.xml"),
    ],
)
def test_whatever_is_dropped_is_named(part, text, lost):
    assert losses(workbook_with({part: text})) == [f"{lost} (1)"]


def test_a_comment_is_no_loss():
    assert losses(workbook_with({"xl/drawings/vmlDrawing1.vml": 'ObjectType="Note"'})) == []
