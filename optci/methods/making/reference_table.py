"""The table that a refined one must stay inside."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from optci.core.checks import InputError
from optci.core.parts.measure import Measure, size_of
from optci.core.results.table import IntervalTable, measure_of
from optci.core.running.files import digest
from optci.coverage.certify import certified
from optci.methods.catalogue.choice import check_has_kind, check_table_size
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import METHODS, usual_reference
from optci.tables.display import coverage_text
from optci.tables.files.records import fingerprint
from optci.tables.files.storage import load_all


@dataclass(frozen=True)
class Inside:
    """A method, or else a certified table for each level; and what the result calls it."""

    label: str
    method: Method | None = None
    tables: tuple[IntervalTable, ...] = ()


def check_inside(given: object, measure: Measure, alphas: Sequence[float], kind: str) -> Inside:
    """From a method's name, a file or a table. A table is verified here, before any solving."""
    methods = METHODS[measure.quantity.name]
    given = usual_reference(measure.quantity.name, kind) if given is None else given
    if isinstance(given, str) and (method := methods.get(given)):
        check_has_kind(method, kind)
        check_table_size(method, *size_of(measure), kind)
        return Inside(given, method)
    if isinstance(given, IntervalTable):
        name, tables = given.method, [given]
    elif isinstance(given, str | os.PathLike) and os.path.exists(given):
        name, tables = Path(given).name, load_all(given, measure=measure.quantity.name)
    else:
        raise InputError(f"inside must be a file, or one of {', '.join(methods)}; not {given!r}")
    chosen = tuple(
        check_exact(certified(as_kind(_picked(tables, measure, alpha, name), kind)), name)
        for alpha in alphas
    )
    checksum = digest(sorted(map(fingerprint, chosen)))[:12]
    return Inside(f"{name} (sha256 {checksum})", tables=chosen)


def check_exact(table: IntervalTable, name: str) -> IntervalTable:
    """Refuse a reference that does not keep its level, with the witness."""
    if table.floor is not None:
        table = certified(replace(table, floor=None))
    if not table.certified:
        raise InputError(
            f"no exact table lies inside {name} at alpha {table.alpha:g}, "
            f"which is {coverage_text(table)}"
        )
    return table


def as_kind(table: IntervalTable, kind: str) -> IntervalTable:
    """A one-sided claim is about one limit alone, so the other is set aside, and any floor."""
    lower, upper, scale = table.lower, table.upper, measure_of(table).scale
    if kind == "greater":
        upper = np.maximum(upper, scale.highest)
    elif kind == "less":
        lower = np.minimum(lower, scale.lowest)
    floor = table.floor if kind == "two-sided" else None
    return replace(table, lower=lower, upper=upper, kind=kind, floor=floor)


def _picked(
    tables: list[IntervalTable], measure: Measure, alpha: float, name: str
) -> IntervalTable:
    """The table of these sizes, as a claim at this level."""
    fitting = [table for table in tables if measure_of(table) == measure]
    if len(fitting) > 1:
        fitting = [table for table in fitting if math.isclose(table.alpha, alpha)]
    if len(fitting) != 1:
        sizes = ", ".join(
            f"{k} = {size}" for k, size in zip("nm", measure.space.sizes, strict=False)
        )
        raise InputError(
            f"{name} must hold one table for {measure.quantity.label} with {sizes} "
            f"at alpha {alpha:g}, not {len(fitting)}"
        )
    return replace(fitting[0], alpha=alpha, floor=None)
