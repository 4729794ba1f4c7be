"""How one proportion is sampled, if not by a fixed number of independent trials."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self


@dataclass(frozen=True)
class Design(ABC):
    """Its fields are its options, by their names in Python and in files.

    Attributes
    ----------
    name
        What the registries of methods and tests call it.
    optimal_among
        The exact tables that its `optimal` one is compared with, as words that follow "table".
    takes_prior
        Whether that one can be made for a prior.
    """

    name: ClassVar[str]
    optimal_among: ClassVar[str] = ""
    takes_prior: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        """From some of its options. It refuses those that make no design."""

    @classmethod
    def option_names(cls) -> list[str]:
        """The names of its fields."""
        return [item.name for item in fields(cls)]

    @property
    def options(self) -> dict[str, Any]:
        """What `checked` would make this design from."""
        return {name: getattr(self, name) for name in self.option_names()}

    @property
    def reflected(self) -> Self:
        """The design with successes and failures traded."""
        return self

    @property
    def why_no_table(self) -> str | None:
        """The limit that it is past, if it is too large for a table of all outcomes."""
        return None

    @property
    @abstractmethod
    def largest_size(self) -> int:
        """The most subjects that a study can have."""

    @abstractmethod
    def planned_size(self, n: int | None) -> int:
        """The n of a table or a plan, from the n that was given. It refuses one that cannot be."""

    def size_for_study(self, n: int) -> int:
        """The n of the table that has a study which ended with n subjects."""
        return self.planned_size(n)

    @abstractmethod
    def sizes_text(self, n: int) -> str:
        """The size and the design, for a title."""

    @abstractmethod
    def subjects_text(self, n: int) -> str:
        """The same, to follow "With" in a sentence."""

    @abstractmethod
    def outcome_text(self, n: int) -> str:
        """What an outcome of a table is, as a sentence."""

    @property
    @abstractmethod
    def assumptions_text(self) -> str:
        """What every guarantee rests on, as a list in a sentence."""
