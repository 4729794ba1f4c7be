"""The formulas of the lookup workbook.

They use only IF, IFERROR, AND, OR, NOT, COUNT, COUNTA, INT, N, ROUND, ISNA, ISNUMBER, LEFT, INDEX
and MATCH, which Excel, LibreOffice and Google Sheets share.
"""

from dataclasses import dataclass

from optci.core.parts.measure import QUANTITIES, implied_measure
from optci.tables.lookup.catalogue import lookup_of

KEY_BASE = 10_000
CHOICE_BASE, LEVEL_UNITS = 10**9, 10**8

ONE_GROUP = implied_measure(has_m=False)
"""The measure of a study with y and m empty, in a workbook whose own measure is implied too."""

FINE, FINE_FOR_ONE_GROUP = "OK", "OK: one proportion, as y and m are empty"
"""The statuses that come with an interval. Each starts with the first."""

Cells = dict[str, str]
"""The cell, or the formula, for each of x, n, y and m."""


@dataclass(frozen=True)
class Addresses:
    """Where the formulas find the lists, the keys of columns and sizes, and the data."""

    levels: str
    choices: str
    column_keys: str
    size_keys: str
    starts: str
    counts: str
    limits: str


def level_of(cell: str) -> str:
    """The level in a cell as a fraction, whether it was typed as 95 or as 95%."""
    return f"IF(N({cell})>1,N({cell})/100,N({cell}))"


def column_formula(at: Addresses, level: str, choice: str) -> str:
    """The place of the pair of columns for a level and a choice; 0 if there is none."""
    key = f"MATCH({choice},{at.choices},0)*{CHOICE_BASE}+ROUND({level_of(level)}*{LEVEL_UNITS},0)"
    return f"=IFERROR(MATCH({key},{at.column_keys},0),0)"


def is_fine(status: str) -> str:
    """The test for whether the status in a cell comes with an interval."""
    return f'LEFT({status},{len(FINE)})="{FINE}"'


def typed_names(measure: str) -> list[str]:
    """Which of x, n, y and m a study of this measure has."""
    return list(lookup_of(measure).form.study)


def study_formulas(
    measure: str, at: Addresses, inputs: str, column: str, status: str, row: str
) -> list[str]:
    """Estimate, lower, upper, status and table row, for the input cells "x n y m"."""
    cells = dict(zip("xnym", inputs.split(), strict=True))
    stored = _as_stored(measure, cells)
    size_at = f"MATCH({stored['n']}*{KEY_BASE}+{stored['m']},{at.size_keys},0)"
    moved = (
        f"N(INDEX({at.counts},{row},{place}))<>{stored[name]}"
        for place, name in enumerate("nmxy", 1)
    )
    lower, upper = (f"INDEX({at.limits},{row},2*{column}{side})" for side in ("-1", ""))
    faults = [
        *_impossible(measure, cells),
        (f"{column}=0", "This kind or level is not in the set. Pick both from the lists."),
        (f"ISNA({size_at})", "These sizes are outside the set. Use the page lookup.html."),
        (f"OR({','.join(moved)})", "The sheet Tables was sorted or edited. Undo that."),
    ]
    if QUANTITIES[measure].is_implied:
        alone = f"AND(COUNT({lower})=0,COUNT({cells['m']})=0)"
        faults.append((alone, "One proportion lacks this kind. Pick another."))
    faults.append((f"COUNT({lower})=0", "These sizes lack this kind. Use the page lookup.html."))
    check, estimate = f'"{FINE}"', _estimate(measure, cells)
    if QUANTITIES[measure].is_implied:
        check = f'IF(ISNUMBER({cells["m"]}),{check},"{FINE_FOR_ONE_GROUP}")'
        estimate = f"IF(ISNUMBER({cells['m']}),{estimate},{_estimate(ONE_GROUP, cells)})"
    for test, words in reversed(faults):
        check = f'IF({test},"{words}",{check})'
    place = f"INDEX({at.starts},{size_at})+{lookup_of(measure).form.place.format(**stored)}"
    shown = [f'=IF({is_fine(status)},{value},"")' for value in (estimate, lower, upper)]
    return [*shown, f"={check}", f'=IF(COUNT({cells["x"]})=0,"",IFERROR({place},""))']


def _numbers(cells: Cells) -> Cells:
    """An empty y or m counts as 0."""
    return cells | {name: f"N({cells[name]})" for name in "ym"}


def _as_stored(measure: str, cells: Cells) -> Cells:
    """The study with its groups in the order of the sheet Tables."""
    study, turned = _numbers(cells), lookup_of(measure).turned
    if turned is None:
        return study
    return {
        name: f"IF({study['n']}>={study['m']},{study[name]},{turned[name].format(**cells)})"
        for name in study
    }


def _estimate(measure: str, cells: Cells) -> str:
    top, bottom = (part.format(**cells) for part in lookup_of(measure).estimate)
    if QUANTITIES[measure].scale.is_ratio:
        return f'IF({bottom}>0,({top})/({bottom}),IF({top}>0,"inf","undefined"))'
    return f"({top})/({bottom})"


def _incomplete(measure: str, cells: Cells) -> tuple[str, str]:
    """The test for a count that is missing or has no meaning, and its words."""
    if QUANTITIES[measure].is_implied:
        return f"COUNT({cells['y']},{cells['m']})=1", lookup_of(ONE_GROUP).form.sheet_incomplete
    needed = typed_names(measure)
    tests = [f"COUNT({cells[name]})={0 if name in needed else 1}" for name in "ym"]
    return f"OR({','.join(tests)})", lookup_of(measure).form.sheet_incomplete


def _impossible(measure: str, cells: Cells) -> list[tuple[str, str]]:
    """Tests for inputs that no study has, each with its words."""
    form, (x, n, y, m) = lookup_of(measure).form, cells.values()
    above = ",".join(f"{count}>{most}".format(**_numbers(cells)) for count, most in form.ceilings)
    fractions = ",".join(f"N({cell})<>INT(N({cell}))" for cell in (x, n, y, m))
    return [
        (f"COUNTA({x},{n},{y},{m})=0", ""),
        (
            f"OR(COUNT({x},{n})<2,COUNT({y},{m})<COUNTA({y},{m}))",
            "Enter each count as a number, not as text or a blank.",
        ),
        _incomplete(measure, cells),
        (f"OR({fractions})", "Counts must be whole numbers."),
        (f"OR({x}<0,N({y})<0)", "Successes cannot be negative."),
        (f"OR({n}<1,AND(ISNUMBER({m}),N({m})<1))", form.no_trials),
        (f"OR({above})", form.too_many),
    ]
