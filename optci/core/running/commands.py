"""Write a command so that it can be pasted into a POSIX shell, cmd or PowerShell."""

import os
import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"[\w+=:./-]+")
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`!]|\\(\\|$)')


def quoted(word: str, *, windows: bool = os.name == "nt") -> str:
    """One argument. Only double quotes mean the same in all three shells.

    A word that they cannot protect is quoted for this system: on Windows, for PowerShell if it has
    a $ or a backtick, which cmd does not mind.

    >>> print(quoted("arm"), quoted("Week 8"), quoted(""))
    arm "Week 8" ""
    """
    if _BARE.fullmatch(word):
        return word
    if not windows:
        return shlex.quote(word) if _ACTIVE_IN_DOUBLE_QUOTES.search(word) else f'"{word}"'
    if "$" in word or "`" in word:
        return "'" + word.replace("'", "''") + "'"
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def command_line(words: Iterable[str]) -> str:
    """Several arguments."""
    return " ".join(map(quoted, words))
