"""The work that a solve may still do: a count, and a deadline if the user gave one."""

import time
from dataclasses import dataclass

MOST_TERMS = 300_000
"""No larger model is built."""
SECONDS_PER_TERM = 1e-5
"""Building cannot be cut short, so no model is begun that would take past the deadline."""


@dataclass
class Budget:
    """Work is counted in the terms of Pyomo models. The deadline is on the monotonic clock.

    One Problem 2 may have at most `most_weights` probabilities in its rows.
    """

    terms: float
    most_weights: float
    deadline: float

    @property
    def seconds(self) -> float:
        """The time that is left."""
        return max(self.deadline - time.monotonic(), 0.0)

    def grant(self, terms: int) -> bool:
        """Whether this much work may be done in one piece. If so, it is paid for."""
        if terms > min(self.terms, MOST_TERMS) or terms * SECONDS_PER_TERM >= self.seconds:
            return False
        self.terms -= terms
        return True
