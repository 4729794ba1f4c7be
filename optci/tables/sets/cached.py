"""The cache of tables that were solved on this machine. Trouble with it only costs time."""

import json
from contextlib import suppress
from pathlib import Path

from optci.core.checks import InputError
from optci.core.results.table import IntervalTable, prior_of
from optci.core.running.cache import cache_folder
from optci.core.running.files import check_output, digest, write_text
from optci.core.version import SEARCH_VERSION
from optci.solvers.highs import version as highs_version
from optci.tables import format_1
from optci.tables.files.records import from_record, to_record
from optci.tables.sets.key import Key


def cached_table(key: Key) -> IntervalTable | None:
    """The table, unless it is missing, damaged, or the work of another HiGHS."""
    try:
        table = from_record(json.loads(_file(key).read_bytes()))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
    # Damage to the limits fails their checksum, which drops the certificate.
    if not table.certified or Key.of(table) != key or prior_of(table):
        return None
    return table if highs_version.is_current(table.settings.get(highs_version.SETTING)) else None


def cache_table(key: Key, table: IntervalTable) -> None:
    """Keep a table, if the folder allows. Writers that race write the same limits, atomically."""
    path = _file(key)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(to_record(table)))


def can_cache(key: Key) -> bool:
    """Whether this table's file can be written, as found by trying its folder."""
    path = _file(key)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_output(path, [".json"])
    except (OSError, InputError):
        return False
    return True


def _file(key: Key) -> Path:
    parts = (*format_1.cache_prefix(key.measure, key.method), key.n, key.m, key.alpha, key.kind)
    if key.design:
        parts += (digest(key.design.options)[:16],)
    if key.floor is not None:
        parts += (key.floor,)
    return cache_folder() / f"tables-{SEARCH_VERSION}" / ("_".join(map(str, parts)) + ".json")
