"""What became of every row of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

MOST_NUMBERS = 10


@dataclass
class LeftOut:
    """The rows left out for one reason: how many, what each stands for, and the first numbers."""

    count: int = 0
    unit: str = "row"
    numbers: list[int] = field(default_factory=list)


@dataclass
class Ledger:
    """Each row that is read is either used or left out. The header and empty rows are not read.

    A reason completes the words "Left out".
    """

    read: int = 0
    used: int = 0
    reasons: dict[str, LeftOut] = field(default_factory=dict)

    @property
    def left_out(self) -> int:
        """How many rows were left out, for any reason."""
        return sum(entry.count for entry in self.reasons.values())

    def leave_out(
        self, reason: str, numbers: Sequence[int] = (), count: int | None = None, unit: str = "row"
    ) -> None:
        """Enter the rows of these numbers; or `count` rows, of which these are the first."""
        if count := len(numbers) if count is None else count:
            entry = self.reasons.setdefault(reason, LeftOut(unit=unit))
            entry.count += count
            entry.numbers += numbers[: MOST_NUMBERS - len(entry.numbers)]

    def summary(self) -> str:
        """The three totals."""
        return f"{self.read:,} read, {self.used:,} used, {self.left_out:,} left out."

    def line(self, reason: str) -> str:
        """One reason, with its rows."""
        entry = self.reasons[reason]
        text = f"Left out {reason}: {counted(entry.count, entry.unit)}"
        if not entry.numbers:
            return f"{text}."
        numbers = ", ".join(map(str, entry.numbers))
        more = ", ..." if entry.count > len(entry.numbers) else ""
        return f"{text} ({'row' if entry.count == 1 else 'rows'} {numbers}{more})."

    def as_data(self) -> dict[str, Any]:
        """For JSON, and for a data frame's attrs."""
        reasons = [
            {"reason": reason, "count": entry.count, "first_rows": entry.numbers}
            for reason, entry in self.reasons.items()
        ]
        return {"read": self.read, "used": self.used, "left_out": self.left_out, "reasons": reasons}


def counted(count: int, noun: str) -> str:
    """A number of things.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
