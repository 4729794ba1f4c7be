import shutil
import subprocess
from dataclasses import replace

import pytest

from optci.reports.formats.latex import latex_text
from optci.reports.saving import save_table
from optci.reports.table import Cell, Row
from tests.support.printed import TABLE


def test_text_stays_text_and_a_letter_that_is_lacking_is_announced(caplog):
    text = latex_text(TABLE)
    assert r"\textbackslash{}input\{x\} 5\% of \$a\_b\textasciicircum{}2\$ \#1" in text
    assert "{[}a{]}(b) {*}c{*}" in text
    assert "-{}-" in text
    assert "[U+8A66]" in caplog.text


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_it_compiles_with_any_letter_over_several_pages(tmp_path):
    letters = [*range(33, 0x500), *range(0x2010, 0x2030), 0x20AC, 0x2122, 0x1F600]
    texts = [" ".join(map(chr, letters[at : at + 12])) for at in range(0, len(letters), 12)]
    rows = [*TABLE.rows, *(Row([Cell(text), Cell("1")]) for text in ["[1]", "*", *texts])]
    save_table(replace(TABLE, rows=rows), tmp_path / "table.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout[-600:]
    assert b" pages, " in done.stdout
