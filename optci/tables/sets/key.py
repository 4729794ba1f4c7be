"""The name of a table in the published set or in the cache."""

from typing import NamedTuple

from optci.core.results.table import IntervalTable


class Key(NamedTuple):
    """What names a table at default settings."""

    measure: str
    method: str
    kind: str
    n: int
    m: int | None
    alpha: float

    @classmethod
    def of(cls, table: IntervalTable) -> "Key":
        """The key of a table."""
        return cls(*(getattr(table, name) for name in cls._fields))
