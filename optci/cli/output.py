"""Deliver results, so that a full disk or a locked file never loses one without a word."""

import io
import os
import secrets
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from optci.cli import common
from optci.core.checks import InputError
from optci.core.running.files import PathLike, WriteError


def prepare_standard_output() -> None:
    """Make every write whole or an error, and let any label pass."""
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper):
        return
    stream.reconfigure(errors="backslashreplace")  # A user's label may not fit the code page.
    if isinstance(stream.buffer, io.RawIOBase):  # Unbuffered, it would drop a short write.
        buffered = open(stream.fileno(), "wb", closefd=False)  # noqa: SIM115
        sys.stdout = io.TextIOWrapper(buffered, stream.encoding, stream.errors, None, True)


def abandon_standard_output() -> None:
    """After a failed write, keep Python from failing again when it flushes at exit."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def save_result(write: Callable[[Path], object], path: PathLike) -> None:
    """Write a finished result. If that fails, write it elsewhere, and say where in the error."""
    path = Path(path)
    try:
        write(path)
    except WriteError as error:
        name = f"{path.stem}-rescued-{secrets.token_hex(2)}{path.suffix}"
        for other in (path.with_name(name), Path(tempfile.gettempdir(), name)):
            with suppress(WriteError):
                write(other)
                raise InputError(f"{error}; the result is in {other} instead") from error
        raise
    common.note(f"Wrote {path}")
