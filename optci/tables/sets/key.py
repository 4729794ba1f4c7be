"""The name of a table in the published set or in the cache."""

from typing import NamedTuple

from optci.core.parts.design import Design
from optci.core.results.table import IntervalTable, measure_of


class Key(NamedTuple):
    """What names a table at default settings."""

    measure: str
    method: str
    kind: str
    n: int
    m: int | None
    alpha: float
    design: Design | None = None
    floor: float | None = None

    @classmethod
    def of(cls, table: IntervalTable) -> "Key":
        """The key of a table."""
        labels = table.measure, table.method, table.kind, table.n, table.m, table.alpha
        return cls(*labels, measure_of(table).space.design, table.floor)
