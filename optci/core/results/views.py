"""Hooks by which a value's own methods reach the code that shows or writes it.

That code lies above the value and registers itself here, so imports still point one way.
"""

from functools import singledispatch
from typing import Any

from optci.core.running.files import PathLike


@singledispatch
def as_text(value: object) -> str:
    """The value for a terminal."""
    raise NotImplementedError


@singledispatch
def as_sentence(value: object) -> str:
    """The value for a protocol or a paper."""
    raise NotImplementedError


@singledispatch
def as_html(value: object) -> str:
    """The value for a notebook."""
    raise NotImplementedError


@singledispatch
def as_frame(value: object) -> Any:
    """The value as a pandas data frame."""
    raise NotImplementedError


@singledispatch
def write(value: object, path: PathLike) -> None:
    """Save the value, whole or not at all."""
    raise NotImplementedError
