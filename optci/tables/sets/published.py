"""The published tables that ship in the package.

Each edition adds a zip file, which never changes. It has one member for each size, so a lookup
unpacks only that, and opens a later edition only if the earlier ones lack the table.
"""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from optci.core.grids import UNITS
from optci.core.parts.measure import measure_for
from optci.core.results.table import IntervalTable, flat_limits, measure_of, table_from
from optci.core.running.files import PathLike, atomic_path
from optci.coverage.certify import limits_of
from optci.tables.files.records import describe, from_record, to_record, with_description
from optci.tables.ratio_codes import codes_of, ratios_of
from optci.tables.sets.cached import cached_table
from optci.tables.sets.key import Key

EDITIONS = ("2", "3", "4")
"""Edition 2 holds edition 1."""
EDITION = EDITIONS[-1]


def published_table(key: Key) -> IntervalTable | None:
    """The table, if it is published."""
    if key.design:
        return None
    for archive in map(_archive, EDITIONS):
        with suppress(KeyError):
            for record in json.loads(archive.read(_member(key))):
                if record["alpha"] == key.alpha:
                    return _unpacked(record)
    return None


def stored_table(key: Key) -> IntervalTable | None:
    """The table, if it is published or was solved here before."""
    return published_table(key) or cached_table(key)


def published_tables() -> Iterator[IntervalTable]:
    """Every published table, by edition, with the levels of each size together."""
    for archive in map(_archive, EDITIONS):
        for member in archive.namelist():
            yield from map(_unpacked, json.loads(archive.read(member)))


def archive_path(edition: str) -> Path:
    """The file of the tables that an edition adds."""
    return Path(__file__).with_name(f"edition-{edition}.zip")


def write_published(tables: Iterable[IntervalTable], path: PathLike) -> None:
    """Write a set in the package's form. The same tables give the same bytes."""
    with atomic_path(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for member, family in groupby(tables, lambda table: _member(Key.of(table))):
            text = json.dumps([_packed(table) for table in family], separators=(",", ":"))
            archive.writestr(zipfile.ZipInfo(member), text, zipfile.ZIP_DEFLATED, 9)


def _member(key: Key) -> str:
    """Where the archive keeps the levels of a size."""
    return f"{key.measure}/{key.method}/{key.kind}/{key.n}x{key.m or 0}.json"


@cache
def _archive(edition: str) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(archive_path(edition).read_bytes()))


def _packed(table: IntervalTable) -> dict[str, Any]:
    """A symmetric table needs only the changes of its lower limit, in units of 0.0001.

    A ratio's has each side as codes, less what their three neighbours predict.
    """
    if limits_of(table).symmetric:
        units = np.round(flat_limits(table)[0] * UNITS).astype(int)
        return describe(table) | {"changes": np.diff(units, prepend=0).tolist()}
    sides = np.stack([table.lower, table.upper])
    if measure_of(table).scale.is_ratio and (ratios_of(codes := codes_of(sides)) == sides).all():
        changes = np.diff(np.diff(codes, axis=1, prepend=0), axis=2, prepend=0)
        return describe(table) | {"ratio_changes": changes.tolist()}
    return to_record(table)


def _unpacked(record: dict[str, Any]) -> IntervalTable:
    measure = measure_for(record["measure"], record["n"], record["m"])
    if "changes" in record:
        lower = np.cumsum(record["changes"]) / UNITS
        upper = -lower[measure.parameter.opposites]
    elif "ratio_changes" in record:
        codes = np.cumsum(record["ratio_changes"], axis=1).cumsum(axis=2)
        lower, upper = ratios_of(codes).reshape(2, -1)
    else:
        return from_record(record)
    labels = {name: record[name] for name in ("alpha", "method", "kind")}
    return with_description(table_from(measure, lower, upper, **labels), record)
