"""Tables with one row for each outcome, as in a CSV file or a sheet."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from optci.core.checks import InputError, check_choice, check_count
from optci.core.parts.design import Design
from optci.core.parts.measure import (
    FINITE,
    QUANTITIES,
    check_finite,
    design_from,
    design_option_names,
    located,
    measure_for,
)
from optci.core.results.interval import OF_DESIGNS
from optci.core.results.table import IntervalTable, table_from
from optci.studies.finding.data_rows import check_sound
from optci.studies.finding.header import Wanted
from optci.studies.finding.sheet import Sheet
from optci.studies.read.cells import is_blank, parse_amount, parse_number, plain
from optci.studies.write.rows import csv_text
from optci.tables import format_1
from optci.tables.display import COLUMNS, beside_columns, long_rows
from optci.tables.files.records import (
    NEWEST_VERSION,
    TARGET_SETTINGS,
    check_version,
    format_version,
)

HEADERS = {
    1: (*COLUMNS, "format_version"),
    2: (*COLUMNS, "format_version", "measure", *TARGET_SETTINGS),
    3: (
        *COLUMNS,
        "format_version",
        "measure",
        *TARGET_SETTINGS,
        "floor",
        *design_option_names(),
        *OF_DESIGNS,
    ),
}
WANTED = Wanted({name: name for name in ("x", "lower", "upper")}, counts=("x", "lower", "upper"))
NO_ALPHA = "The file does not give alpha, so 0.05 is assumed."
INFINITE = ("inf", "+inf", "infinity", "∞")

Outcome = tuple[int, ...]


class _Labels(NamedTuple):
    """What the rows of one table share. `counts` is the number of counts in an outcome."""

    n: int | None
    m: int | None
    alpha: float | None
    method: str | None
    kind: str | None
    measure: str | None
    prior: str | None
    inside: str | None
    floor: float | None
    design: Design | None
    counts: int


def header_of(tables: Sequence[IntervalTable]) -> tuple[str, ...]:
    """The columns that these tables need."""
    return HEADERS[format_version(tables)]


def rows_of(tables: Sequence[IntervalTable]) -> Iterator[tuple[Any, ...]]:
    """The rows under `header_of`."""
    version = format_version(tables)
    for table in tables:
        prior = " ".join(f"{value:.15g}" for value in table.settings.get("prior", ())) or None
        more = (table.measure, prior, table.settings.get("inside")) if version > 1 else ()
        if version < 3:
            yield from ((*row, version, *more) for row in long_rows(table))
            continue
        options = [_option_cell(table.design.get(name)) for name in design_option_names()]
        beside = beside_columns(table)
        for at, row in enumerate(long_rows(table)):
            values = (beside[name][at] if name in beside else None for name in OF_DESIGNS)
            yield (*row, version, *more, table.floor, *options, *values)


def _option_cell(value: Any) -> Any:
    """An option of a design, as the command line has it."""
    if not isinstance(value, tuple):
        return value
    return " ".join("none" if item is None else str(item) for item in value)


def _option_from(cell: object, name: str) -> Any:
    """None for words, such as a population "ITT": anybody's column may mean something else."""
    words = str(cell).lower().split()
    if not any(word[0].isdigit() for word in words):
        return None
    values = [None if word == "none" else parse_number(word, name) for word in words]
    return values[0] if len(values) == 1 else values


def tables_csv(tables: Sequence[IntervalTable]) -> str:
    """The tables as CSV."""
    return csv_text(header_of(tables), rows_of(tables))


def tables_from(sheet: Sheet, measure: str | None) -> list[IntervalTable]:
    """Group the rows into tables. `measure` is for rows that do not give theirs."""
    places = {name: sheet.column(name) for name in HEADERS[NEWEST_VERSION]}
    groups: dict[_Labels, dict[Outcome, tuple[float, float]]] = {}
    for number, row in sheet.records():
        cells = {name: None if at is None else row[at] for name, at in places.items()}
        try:
            check_sound(row)
            labels, outcome, limits = _parse_row(cells, measure)
            if outcome in groups.setdefault(labels, {}):
                raise InputError(f"the outcome {_name(outcome, labels)} comes twice")
        except InputError as error:
            raise InputError(f"row {number}: {error}") from error
        groups[labels][outcome] = limits
    if not groups:
        raise InputError("there are no rows under the header")
    tables = []
    for labels, outcomes in groups.items():
        try:
            tables.append(_table(labels, outcomes))
        except InputError as error:
            if len(groups) == 1:
                raise
            named = ", ".join(
                f"{name} {value!r}"
                for name, value in labels._asdict().items()
                if any(getattr(other, name) != value for other in groups)
            )
            raise InputError(
                f"the rows form {len(groups)} tables, and in the one with {named}: {error}"
            ) from error
    return tables


def _parse_row(
    cells: dict[str, Any], measure: str | None
) -> tuple[_Labels, Outcome, tuple[float, float]]:
    def count(cell: object, name: str) -> int:
        return check_count(parse_amount(cell, name), name)

    def optional(
        name: str, parse: Callable[[object, str], Any] = lambda cell, _: str(cell).strip()
    ) -> Any:
        return None if is_blank(cells[name]) else parse(cells[name], name)

    version, m, y = (optional(name, count) for name in ("format_version", "m", "y"))
    check_version(version or 1)
    if m is not None and y is None:
        raise InputError("m is given but y is not")
    outcome = (count(cells["x"], "x"),) + (() if y is None else (y,))
    if version == 1:
        measure = format_1.measure_of_row(has_y=y is not None)
    elif version:
        measure = optional("measure") or measure
    elif (
        str(optional("measure")).lower() in QUANTITIES
    ):  # Anybody's column may mean something else.
        measure = optional("measure").lower()
    n, design = optional("n", count), None
    floor = optional("floor", parse_number) if version and version >= 3 else None
    if y is None:
        options = {name: optional(name, _option_from) for name in design_option_names()}
        design = design_from(options, measure or format_1.measure_of_row(has_y=False))
    if design:  # An outcome is then known by its number.
        if n is None:
            raise InputError(f"a table with {design.name} needs n, the size of each row's sample")
        planned, number = located(design, outcome[0], n)
        n, outcome = planned.space.trials, (number,)
    labels = _Labels(
        n,
        m,
        optional("alpha", parse_number),
        optional("method"),
        optional("kind"),
        measure,
        version and optional("prior"),
        version and optional("inside"),
        floor,
        design,
        len(outcome),
    )
    return labels, outcome, (_limit(cells["lower"], "lower"), _limit(cells["upper"], "upper"))


def _limit(cell: object, name: str) -> float:
    unbounded = isinstance(cell, str) and plain(cell).lower() in INFINITE
    return math.inf if unbounded else parse_number(cell, name)


def _table(labels: _Labels, outcomes: dict[Outcome, tuple[float, float]]) -> IntervalTable:
    lower, upper = np.array(list(outcomes.values())).T
    if (
        labels.measure is None
        and labels.counts == 2
        and (upper.max() == np.inf or lower.min() >= 0 and upper.max() > 1)
    ):
        raise InputError(
            "these limits are not those of a difference; give the measure, such as ratio"
        )
    name = labels.measure or format_1.measure_of_row(has_y=labels.counts == 2)
    space_type, _ = FINITE[check_finite(check_choice(name, "measure", QUANTITIES))]
    if len(space_type.outcome_names) != labels.counts:
        raise InputError(
            f"a table of measure {name} {'takes no' if labels.counts == 2 else 'needs'} y"
        )
    largest = np.max(list(outcomes), axis=0).tolist()
    measure = measure_for(
        name,
        labels.n or largest[0],
        (labels.m or largest[1]) if QUANTITIES[name].has_m else None,
        design=labels.design,
    )
    for outcome in outcomes:
        if any(count >= size for count, size in zip(outcome, measure.space.shape, strict=True)):
            raise InputError(f"the outcome {_name(outcome, labels)} is past the size of its group")
    if measure.space.size > 100 * len(outcomes) + 10_000:
        raise InputError(f"there are {len(outcomes):,} rows for {measure.space.size:,} outcomes")
    every = list(zip(*(count.tolist() for count in measure.space.places), strict=True))
    if missing := [outcome for outcome in every if outcome not in outcomes]:
        hint = ""
        if labels.measure is None and _is_triangle(outcomes):
            hint = "; for pairs, give measure paired"
        raise InputError(f"the outcome {_name(missing[0], labels)} has no row{hint}")
    if impossible := set(outcomes) - set(every):
        raise InputError(
            f"the outcome {_name(min(impossible), labels)} has more than "
            f"{measure.space.trials} pairs"
        )
    settings: dict[str, Any] = {"inside": labels.inside} if labels.inside else {}
    if labels.prior:
        settings["prior"] = [parse_number(word, "prior") for word in labels.prior.split()]
    return table_from(
        measure,
        *np.array([outcomes[outcome] for outcome in every]).T,
        alpha=0.05 if labels.alpha is None else labels.alpha,
        method=labels.method or "unnamed",
        kind=(labels.kind or "two-sided").lower(),
        settings=settings,
        floor=labels.floor,
        notes=(NO_ALPHA,) if labels.alpha is None else (),
    )


def _is_triangle(outcomes: dict[Outcome, Any]) -> bool:
    n = max(map(sum, outcomes))
    return len(outcomes) == (n + 1) * (n + 2) // 2


def _name(outcome: Outcome, labels: _Labels) -> str:
    if labels.design:
        space = measure_for(
            format_1.measure_of_row(has_y=False), labels.n, design=labels.design
        ).space
        return space.outcome_name(*outcome)
    return ", ".join(f"{name} = {count}" for name, count in zip("xy", outcome, strict=False))
