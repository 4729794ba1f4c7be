"""A checksum of the source that compiled code may have been made from."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^ *from optci([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def source_checksum(*files: Path) -> str:
    """Of these files, and of every file of optci that they import, directly or not.

    It follows `from optci... import`, the one form in which the package imports itself.
    """
    found, waiting = set(files), list(files)
    while waiting:
        new = set(_imported_by(waiting.pop())) - found
        found |= new
        waiting += new
    checksums = sorted(hashlib.sha256(_source(file)).digest() for file in found)
    return hashlib.sha256(b"".join(checksums)).hexdigest()[:12]


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imported_by(file: Path) -> tuple[Path, ...]:
    return tuple(
        imported
        for module, names in _IMPORT.findall(_source(file))
        for imported in _files_of(module.decode(), names.decode())
    )


def _files_of(module: str, names: str) -> Iterator[Path]:
    """The module's file; or if it is a folder, its own file and those of the names."""
    place = PACKAGE.joinpath(*module.split("."))
    if not place.is_dir():
        yield place.with_suffix(".py")
        return
    for name in ("__init__", *re.findall(r"\w+", names)):
        if (file := place / f"{name}.py").exists():
            yield file
