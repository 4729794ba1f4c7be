"""A table as a JSON-ready record, which is also what workbooks and the cache store."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from optci.core.arrays import Floats
from optci.core.checks import InputError
from optci.core.results.certificate import Certificate
from optci.core.results.table import IntervalTable, flat_limits, measure_of, objective_of, prior_of
from optci.core.running.files import digest
from optci.coverage.coherence import nesting_violations
from optci.tables import format_1
from optci.tables.display import beside_columns, bound_class

FORMAT = "optci-tables"
NEWEST_VERSION = 3
TARGET_SETTINGS = ("prior", "inside")
"""The settings that change what a table is the shortest of."""


def format_version(tables: Sequence[IntervalTable]) -> int:
    """The oldest format whose readers take no table for something that it is not."""
    if any(table.design or table.floor for table in tables):
        return 3
    plain = (
        format_1.knows(table.measure) and not set(TARGET_SETTINGS) & set(table.settings)
        for table in tables
    )
    return 1 if all(plain) else 2


def design_label(table: IntervalTable) -> dict[str, Any]:
    """The design as an entry of a record or a checksum, if the table has one."""
    return {"design": dict(table.design)} if table.design else {}


def floor_labels(table: IntervalTable) -> dict[str, Any]:
    """Both guarantees as entries of a record, if the table has a floor."""
    if table.floor is None:
        return {}
    mean = table.certificate and table.certificate.mean_coverage
    return {"exact": False, "floor": table.floor, "mean_coverage": mean, "prior": prior_of(table)}


def fingerprint(table: IntervalTable) -> str:
    """A digest of all that a certificate speaks of, so that an edited table loses its claims."""
    # Workbooks keep 16 significant digits, so the digest looks at no more than survive there.
    limits = [[f"{value:.13g}" for value in side.tolist()] for side in flat_limits(table)]
    measure = format_1.measure_label(table.measure).values()
    claims = [*measure, *design_label(table).values()]
    if table.floor is not None:
        claims += [f"{value:.13g}" for value in (table.floor, *table.settings.get("prior", ()))]
    return digest([table.n, table.m, table.alpha, table.kind, limits, *claims])


def certificate_record(certificate: Certificate) -> dict[str, Any]:
    """The fields of a certificate. Those that format 1 lacks are left out if they are absent."""
    later = "hairline", "floor", "mean_coverage"
    return {k: v for k, v in asdict(certificate).items() if k not in later or v is not None}


def describe(table: IntervalTable) -> dict[str, Any]:
    """Everything about a table but its limits."""
    coherent = table.settings.get("coherent_bound")
    return {
        "measure": table.measure,
        "n": table.n,
        "m": table.m,
        **design_label(table),
        "alpha": table.alpha,
        "method": table.method,
        "kind": table.kind,
        "average_length": table.average_length,
        "expected_length": table.expected_length,
        "lower_bound": table.lower_bound,
        "gap": table.gap,
        "bound_class": None if table.lower_bound is None else bound_class(table),
        "coherent_gap": None if coherent is None else 1 - coherent / objective_of(table),
        "certified": table.certified,
        "min_coverage": table.certificate and table.certificate.min_coverage,
        **floor_labels(table),
        "certificate": table.certificate and certificate_record(table.certificate),
        "settings": dict(table.settings),
        "notes": list(table.notes),
        "version": table.version,
        "sha256": fingerprint(table),
    }


def to_record(table: IntervalTable) -> dict[str, Any]:
    """The whole table."""
    record = describe(table) | {"lower": _listed(table.lower), "upper": _listed(table.upper)}
    if table.design:  # For other readers. All of it follows from the design and the limits.
        record["outcomes"] = _outcomes(table)
        record |= {"estimate": table.estimate.tolist(), **beside_columns(table)}
    return record


def _outcomes(table: IntervalTable) -> list[list[int]]:
    return list(np.stack(measure_of(table).space.outcomes, axis=1).tolist())


def _listed(limits: Floats) -> list[Any]:
    """An unbounded limit is None, and a row of pairs ends at its last possible outcome."""
    if limits.ndim == 2:
        return [_listed(row) for row in limits]
    return [None if math.isinf(v) else v for v in limits.tolist() if not math.isnan(v)]


def _unlisted(rows: list[Any]) -> list[Any]:
    if not isinstance(rows[0], list):
        return [math.inf if value is None else value for value in rows]
    return [_unlisted(row) + [math.nan] * (len(rows[0]) - len(row)) for row in rows]


def with_description(table: IntervalTable, record: Mapping[str, Any]) -> IntervalTable:
    """Attach a stored description, if it is the description of these very limits."""
    if record.get("sha256") != fingerprint(table):
        return table
    fields = record["certificate"] or {}
    certificate: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()
    }
    return replace(
        table,
        certificate=Certificate(**certificate) if certificate else None,
        lower_bound=record["lower_bound"],
        settings=record["settings"],
        notes=tuple(record["notes"]),
        version=record["version"],
    )


def from_record(record: Mapping[str, Any]) -> IntervalTable:
    """The inverse of `to_record`."""
    labels = {name: record[name] for name in ("alpha", "method", "kind")}
    labels |= {name: _unlisted(record[name]) for name in ("lower", "upper")}
    labels |= {"measure": record.get("measure", ""), "design": record.get("design", {})}
    if record.get("floor") is not None:  # The prior is then part of what the table claims.
        prior = {name: value for name, value in record["settings"].items() if name == "prior"}
        labels |= {"floor": record["floor"], "settings": prior}
    table = IntervalTable(**labels)
    if table.design and record.get("outcomes", _outcomes(table)) != _outcomes(table):
        raise InputError("its outcomes are not those of its design, in their order")
    return with_description(table, record)


def to_document(tables: Sequence[IntervalTable]) -> dict[str, Any]:
    """One table's record, or several under "tables" with their headline figures beside them."""
    head = {"format": FORMAT, "format_version": format_version(tables)}
    if len(tables) == 1:
        return head | to_record(tables[0])
    return head | {
        "alpha": [table.alpha for table in tables],
        "average_length": [table.average_length for table in tables],
        "lower_bound": [table.lower_bound for table in tables],
        "certified": all(table.certified for table in tables),
        "nested": not nesting_violations(tables),
        "tables": [to_record(table) for table in tables],
    }


def from_document(document: Mapping[str, Any]) -> list[IntervalTable]:
    """The inverse of `to_document`."""
    if document["format"] != FORMAT:
        raise InputError(f"it holds {document['format']}, not tables")
    check_version(document["format_version"])
    return [from_record(record) for record in document.get("tables", [document])]


def check_version(version: object) -> None:
    """Refuse a format that a later release wrote."""
    if version not in range(1, NEWEST_VERSION + 1):
        raise InputError(
            f"table format {version} needs a newer optci; this one reads up to {NEWEST_VERSION}"
        )
