"""The options that change how results are shown, and none of the numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from optci.core.checks import InputError, check_count
from optci.reports.table import printable
from optci.studies.counting.layout import FileLayout

STYLE_OPTIONS = ("title", "digits", "group_names", "favours")
MOST_DIGITS = 10


@dataclass(frozen=True)
class Style:
    """`favours` names what the left of a plot favours, and then the right."""

    title: str = ""
    digits: int | None = None
    group_names: tuple[str, ...] = ()
    favours: tuple[str, ...] = ()

    @classmethod
    def checked(cls, options: Mapping[str, Any], layout: FileLayout) -> "Style":
        """An option that is None was not given."""
        title, digits = options.get("title"), options.get("digits")
        if not isinstance(title, str | None):
            raise InputError(f"title must be text, not {type(title).__name__}")
        if digits is not None and (digits := check_count(digits, "digits")) > MOST_DIGITS:
            raise InputError(f"digits must be at most {MOST_DIGITS}, not {digits}")
        names, favours = (_two(options, name, layout) for name in ("group_names", "favours"))
        if names and layout.control is not None:
            raise InputError("--group-names names two arms; with --control the file names them")
        return cls(printable(title or ""), digits, names, favours)


def _two(options: Mapping[str, Any], name: str, layout: FileLayout) -> tuple[str, ...]:
    given, flag = options.get(name), f"--{name.replace('_', '-')}"
    if given is None:
        return ()
    if not (layout.two_arms or layout.paired):
        raise InputError(f"{flag} is for a comparison, not for one group")
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    texts = tuple(printable(str(one)) for one in several)
    if len(texts) != 2 or not all(texts) or texts[0] == texts[1]:
        raise InputError(f"{flag} takes two different names")
    return texts
