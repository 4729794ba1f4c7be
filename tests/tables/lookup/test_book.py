import io
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

import optci
from optci.cli.ci import FUNCTIONS
from optci.studies.write.excel import save_book
from optci.tables.lookup.book import write_lookup_book
from optci.tables.sets.published import Key, stored_table
from tests.support.tables import FOLDER

TABLES = "xl/worksheets/sheet4.xml"
needs_calc = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice Calc is not installed"
)


def without_tables(path):
    """openpyxl would take minutes over the long sheet, so it is put back afterwards."""
    content = io.BytesIO()
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(content, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, re.sub(rb"<row .*</row>", b"", part) if name == TABLES else part)
    return content


def recalculated(path, folder, lookup, rows, change=None):
    """Type into the two sheets, and read what LibreOffice makes of them."""
    book = openpyxl.load_workbook(without_tables(path))
    for cell, value in lookup.items():
        book["Lookup"][cell] = value
    for number, row in enumerate(rows, 5):
        for column, value in enumerate(row, 2):
            book["Many rows"].cell(number, column, value)
    with zipfile.ZipFile(path) as archive:
        tables = archive.read(TABLES).decode()
    save_book(book, folder / "typed.xlsx", {"Tables": lambda _: (change or str)(tables)})
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "typed.xlsx"],
        cwd=folder,
        check=True,
    )
    book = openpyxl.load_workbook(folder / "out/typed.xlsx", data_only=True, read_only=True)
    many = book["Many rows"].iter_rows(
        min_row=5, max_row=5 + len(rows), min_col=6, max_col=9, values_only=True
    )
    return [book["Lookup"][f"B{row}"].value for row in range(10, 14)], list(many)


@needs_calc
@pytest.mark.shipped
def test_the_formulas_of_the_published_workbook(tmp_path):
    good = [(x, 6, y, 9) for x in range(7) for y in range(10)] + [
        (7, 9, 1, 6),
        (50, 50, 0, 50),
        (0, 1, 1, 1),
        (3, 8),
        (100, 100),
    ]
    bad = {
        (10, 9, 1, 6): "more successes",
        (1, 9, 7, 6): "more successes",
        (1.5, 9, 1, 6): "whole",
        (-1, 9, 1, 6): "negative",
        (0, 0, 0, 6): "at least one",
        (1, 9, 0, 0): "at least one",
        ("seven", 9, 1, 6): "as a number",
        (1, 9, "x", 6): "as a number",
        (None, 9, 1, 6): "as a number",
        (1, 9, 1): "both y and m",
        (1, 31, 1, 6): "outside the set. Use the page lookup.html",
        (1, 101): "outside the set",
    }
    typed = {"B5": 1, "C5": 22, "B6": 7, "C6": 24, "B9": "refined"}
    lookup, many = recalculated(FOLDER / "lookup.xlsx", tmp_path, typed, good + list(bad))
    expected = optci.difference_ci(1, 22, 7, 24, method="refined")
    assert lookup == [pytest.approx(expected.estimate), expected.lower, expected.upper, "OK"]
    for counts, row in zip(good, many, strict=False):
        expected = (optci.difference_ci if counts[2:] else optci.proportion_ci)(*counts)
        status = "OK" if counts[2:] else "OK: one proportion, as y and m are empty"
        assert row == (pytest.approx(expected.estimate), expected.lower, expected.upper, status)
    for words, row in zip(bad.values(), many[len(good) :], strict=False):
        assert words in row[3]
        assert not any(row[:3])
    assert not any(many[-1])


@needs_calc
def test_one_proportion_is_not_sent_to_the_page_for_a_kind_that_it_lacks(tmp_path):
    keys = [
        Key("proportion", "blyth-still", "two-sided", 8, None, 0.05),
        Key("difference", "refined", "two-sided", 3, 2, 0.05),
    ]
    write_lookup_book(list(map(stored_table, keys)), path := tmp_path / "own.xlsx", "test", "")
    typed = {"B5": 3, "C5": 8, "B6": None, "C6": None, "B9": "refined"}
    assert "One proportion lacks this kind" in recalculated(path, tmp_path, typed, [])[0][3]


@needs_calc
def test_a_one_sided_workbook_swaps_the_groups_rightly(tmp_path):
    options = {"alternative": "greater", "effort": "quick", "alpha": 0.025}
    write_lookup_book([optci.solve(3, 2, **options)], tmp_path / "own.xlsx", "test", "optci tables")
    rows = [(2, 2, 1, 3), (1, 3, 3, 2), (1, 4, 1, 2)]
    lookup, many = recalculated(tmp_path / "own.xlsx", tmp_path, {"B8": 0.8}, rows)
    assert "more successes" in many[1][3]
    assert "lookup.html" in many[2][3]
    assert many[0][1:3] == (optci.solve(2, 3, **options)[2, 1].lower, 1)
    assert "level is not in the set" in lookup[3]


@needs_calc
def test_a_sorted_sheet_gives_words_and_no_wrong_limit(tmp_path, small_table):
    write_lookup_book([small_table], path := tmp_path / "own.xlsx", "test", "optci tables")

    def reversed_rows(xml):
        rows = re.findall(r'<row r="\d+">(.*?)</row>', xml)
        return re.sub(r'(<row r="\d+">).*?</row>', lambda row: f"{row[1]}{rows.pop()}</row>", xml)

    *limits, status = recalculated(path, tmp_path, {}, [(3, 4, 1, 3)], reversed_rows)[1][0]
    assert not any(limits)
    assert "was sorted" in status


@needs_calc
@pytest.mark.parametrize(
    ("key", "typed", "counts"),
    [
        (("ratio", 5, 3), (2, 3, 0, 5), (2, 3, 0, 5)),
        (("paired", 6, None), (3, 6, 1), (0, 3, 1, 2)),
    ],
)
def test_the_workbook_of_another_measure(tmp_path, key, typed, counts):
    table = stored_table(Key(key[0], "optimal", "two-sided", *key[1:], 0.05))
    write_lookup_book([table], tmp_path / "own.xlsx", "test", "optci tables")
    *numbers, status = recalculated(tmp_path / "own.xlsx", tmp_path, {}, [typed])[1][0]
    expected = FUNCTIONS[key[0]](*counts)
    assert list(map(float, numbers)) == pytest.approx(
        [expected.estimate, expected.lower, expected.upper]
    )
    assert status == "OK"


def test_only_the_inputs_take_typing_and_the_words_come_from_the_tables(tmp_path):
    tables = [
        stored_table(Key("difference", "optimal", "two-sided", *size, 0.05))
        for size in [(1, 1), (2, 1), (2, 2), (9, 6)]
    ]
    write_lookup_book(tables[:3], tmp_path / "own.xlsx", "test", "optci tables", on_page=tables)
    book = openpyxl.load_workbook(tmp_path / "own.xlsx")
    for sheet in book:
        assert sheet.protection.sheet
        assert not sheet.protection.password
        assert not sheet.protection.autoFilter

    def unlocked(cells):
        return {cell.coordinate for row in cells for cell in row if not cell.protection.locked}

    assert unlocked(book["Lookup"]) == {"B5", "C5", "B6", "C6", "B8", "B9"}
    assert unlocked(book["Many rows"][1:5]) == {"B2", "B3", "A5", "B5", "C5", "D5", "E5"}
    words = book["Lookup"]["A17"].value
    assert "This workbook covers any two groups of up to 2. " in words
    assert "shortest 95% intervals for any two groups of up to 2; groups of 9 against 6." in words
