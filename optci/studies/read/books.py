"""Open a workbook of any kind, and say plainly why one cannot be opened."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from optci.core.checks import InputError
from optci.studies.read.grid import Block, CellGrid
from optci.studies.read.ods import ods_grids
from optci.studies.read.xls import xls_grids
from optci.studies.read.xlsb import xlsb_grids
from optci.studies.read.xlsx import xlsx_grids

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_UNPACKED_BYTES = 10**9
OTHER_ZIPS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}


def is_xlsx(content: bytes) -> bool:
    """Whether the content is a zip file that is no other kind of workbook."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except zipfile.BadZipFile:
        return content.startswith(ZIP)
    return content.startswith(ZIP) and not {"content.xml", "xl/workbook.bin"} & set(names)


def workbook_grids(content: bytes, name: str, title: str | None) -> list[CellGrid]:
    """The sheet of that title, or else every visible sheet."""
    with _readable(name, content):
        grids = list(_reader(content, name)(content, name))
    titles = [str(grid.title) for grid in grids]
    if title is not None and title not in titles:
        raise InputError(f"{name} has no sheet {title!r}, only {', '.join(titles)}")

    def blocks(grid: CellGrid, width: int | None) -> Iterator[Block]:
        with _readable(name, content):
            yield from grid.blocks(width)

    chosen = [grid for grid in grids if grid.title == title or (title is None and grid.visible)]
    return [replace(grid, blocks=partial(blocks, grid)) for grid in chosen]


def _reader(content: bytes, name: str) -> Callable[[bytes, str], Iterator[CellGrid]]:
    if content.startswith(OLD_EXCEL):
        return xls_grids
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = set(archive.namelist())
    if sum(item.file_size for item in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than 1 GB; split it")
    for part, what in OTHER_ZIPS.items():
        if part in parts:
            raise InputError(f"{name} is {what}, not a workbook; save its table as CSV or .xlsx")
    if "content.xml" in parts:
        return ods_grids
    if "[Content_Types].xml" not in parts:
        raise InputError(f"{name} is a zip archive, not a readable .xlsx workbook; unpack it first")
    return xlsb_grids if "xl/workbook.bin" in parts else xlsx_grids


@contextmanager
def _readable(name: str, content: bytes) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # Damage fails in many ways, and calamine's panic is one.
        if content.startswith(OLD_EXCEL) and "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{name} is password-protected; save it without one") from error
        if content.startswith(OLD_EXCEL) and "WordDocument".encode("utf-16-le") in content:
            raise InputError(f"{name} is a Word document, not a workbook") from error
        what = ".xlsx workbook" if is_xlsx(content) else "workbook"
        raise InputError(f"{name} is not a readable {what}: {error}") from error
