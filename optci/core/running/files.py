"""Writing files whole or not at all."""

import hashlib
import json
import os
import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from optci.core.checks import InputError

PathLike: TypeAlias = str | os.PathLike[str]


class WriteError(InputError):
    """A file could not be written."""


def check_output(
    path: PathLike, suffixes: Collection[str], *, inputs: Collection[PathLike | None] = ()
) -> Path:
    """Refuse, before any work is done, an output that could not or must not be written."""
    path = Path(path)
    if path.suffix.lower() not in suffixes:
        raise WriteError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
    try:
        if path.is_dir():
            raise WriteError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise WriteError(f"cannot write {path}: the folder {path.parent} does not exist")
        if path.exists():
            if any(f and os.path.exists(f) and path.samefile(f) for f in inputs):
                raise WriteError(f"cannot write {path}: it is the input; choose another name")
            if not os.access(path, os.W_OK):
                raise WriteError(f"cannot write {path}: the file is read-only")
        probe = _temporary_beside(path.resolve())
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}") from error
    return path


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` once the block has ended without an error."""
    target = Path(path).resolve()
    temporary = _temporary_beside(target)
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically, with its line ends as they are."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(text.encode())


def digest(content: object) -> str:
    """A checksum of JSON content, which layout and key order do not change."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".optci-{secrets.token_hex(6)}{path.suffix.lower()}")
