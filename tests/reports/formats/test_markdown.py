import re

from optci.reports.formats.markdown import markdown_text
from tests.support.printed import AWKWARD, TABLE


def test_text_stays_text():
    rows = [line for line in markdown_text(TABLE).splitlines() if line.startswith("| &emsp;")]
    labels = [re.split(r"(?<!\\)\|", row)[1].strip().removeprefix("&emsp;") for row in rows]
    assert [re.sub(r"\\(.)", r"\1", label) for label in labels] == AWKWARD
    assert not set(re.sub(r"\\.", "", "".join(labels))) & set("<*_`[]|&$~")
