"""The words and formulas with which the lookup page and workbook show a quantity.

A formula is plain arithmetic, so that it reads the same in a spreadsheet and in JavaScript. It
takes a study as its table has it: the outcome {x} and {y}, and the sizes {n} and {m}. What a study
lacks is 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StudyForm:
    """What the quantities of one design share: how a study is typed in, and where its limits are.

    Attributes
    ----------
    labels
        The page's label for each of the quantity's counts.
    study
        The formulas for x, n, y and m, from those counts by their names.
    groups
        The formulas for the successes and the size of each group, from the same counts.
    example
        Counts to show at first, for given n and m.
    ceilings, too_many
        Pairs of formulas of which the first cannot be above the second, and the words if it is.
    no_trials
        The words for a size of 0.
    place, largest_y
        The formulas for the number of an outcome in its table, and for the table's last column.
    counts_phrase, range_phrase, legend
        A study in a sentence, where {0} and {1} are its groups; a range of n in a sentence; and
        what x and y are in a table.
    sheet_columns, sheet_rows, sheet_legend, sheet_incomplete
        The headings of the workbook's input cells; what they are; and the words if one is amiss.
    """

    labels: tuple[str, ...]
    study: Mapping[str, str]
    groups: Mapping[str, tuple[str, str]]
    example: Callable[[int, int], tuple[int, ...]]
    ceilings: tuple[tuple[str, str], ...]
    too_many: str = "A group cannot have more successes than trials."
    no_trials: str = "A group needs at least one trial."
    place: str
    largest_y: str
    counts_phrase: str
    range_phrase: str = "{}"
    legend: str
    sheet_columns: tuple[str, str] = ("Successes", "Trials")
    sheet_rows: tuple[str, ...]
    sheet_legend: str
    sheet_incomplete: str


@dataclass(frozen=True, kw_only=True)
class Lookup:
    """One quantity in the page and the workbook.

    Attributes
    ----------
    menu, noun
        Its name in a list, and in a sentence.
    estimate
        The formulas for the numerator and the denominator of its estimate.
    opposite
        The formulas for the study whose lower limit gives the upper limit of this one, as far as
        the two differ.
    turned
        The formulas for a study with the groups in the other order and the same limits, if tables
        are kept for n >= m alone.
    approximation, approximation_script
        The method that the page uses outside its tables, and the function in its approximate.js.
    solved_up_to
        The size up to which `optci ci` solves a table for any groups.
    """

    form: StudyForm
    menu: str
    noun: str
    estimate: tuple[str, str]
    opposite: Mapping[str, str]
    turned: Mapping[str, str] | None = None
    approximation: str
    approximation_script: str
    solved_up_to: int
