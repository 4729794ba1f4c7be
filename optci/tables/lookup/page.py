"""One web page that holds a set of tables, and needs no server and makes no request."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from optci.classical.formulas.plain import critical_z
from optci.core.checks import LARGEST_COUNT
from optci.core.parts.measure import QUANTITIES, measure_for
from optci.core.results.table import OTHER_SIDE, IntervalTable
from optci.core.running.files import PathLike, write_text
from optci.core.version import __version__
from optci.solvers import duration
from optci.studies.counting.names import MISSING, PERCENT_WORDS, TOTAL_LABELS
from optci.tables.lookup.catalogue import (
    SIDES,
    choice_in_words,
    choice_of,
    claim_in_words,
    exactness_of,
    guarantee_of,
    in_both_orders,
    lookup_of,
)
from optci.tables.lookup.page_encoding import ALPHABET, LAST_DIGITS, encoded
from optci.tables.lookup.page_measures import measures_script
from optci.tables.lookup.sizes import sizes_in_words

SCRIPTS = (
    "tables.js",
    "approximate.js",
    "numbers.js",
    "studies.js",
    "pasted_cells.js",
    "pasted_headers.js",
    "pasted.js",
    "views.js",
    "sentence.js",
    "pasted_views.js",
    "page.js",
)
LARGE_GROUPS = {"method": "berger-boos", "largest": 10**7}
"""The exact method that the page suggests for sizes at which no table is solved."""


def write_lookup_page(tables: Sequence[IntervalTable], path: PathLike, edition: str) -> None:
    """Write a set of any measures, kinds and levels."""
    series: dict[tuple[str, str, float], list[IntervalTable]] = {}
    for table in in_both_orders(tables):
        series.setdefault((table.measure, choice_of(table), table.alpha), []).append(table)
    data = {
        "edition": edition,
        "version": __version__,
        "alphabet": ALPHABET,
        "lastDigits": LAST_DIGITS,
        "largestCount": LARGEST_COUNT,
        "largeGroups": LARGE_GROUPS,
        "waits": {
            "power": duration.OUTCOME_POWER,
            "step": duration.ROUND_TO_SECONDS,
            "mostSeconds": duration.MOST_SECONDS,
        },
        "missing": sorted(MISSING),
        "percentWords": sorted(PERCENT_WORDS),
        "totalWords": sorted(TOTAL_LABELS),
        "series": list(map(_series, series.values())),
    }
    parts = files("optci.tables.lookup") / "web"
    fillings = {
        "STYLE": (parts / "page.css").read_text("utf-8"),
        "MEASURES": measures_script(table.measure for table in tables),
        "SCRIPT": "\n".join((parts / name).read_text("utf-8") for name in SCRIPTS),
        # Last, and with no "<", so that a user's text can be neither a marker nor a tag.
        "DATA": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    page = (parts / "page.html").read_text("utf-8")
    page = page.replace("/*EXACTNESS*/", exactness_of(tables[0]).capitalize())
    for marker, text in fillings.items():
        page = page.replace(f"/*{marker}*/", text, 1)
    write_text(path, page)


def _series(tables: list[IntervalTable]) -> dict[str, Any]:
    first = tables[0]
    usual = min(tables, key=lambda table: abs(table.n - 9) + abs((table.m or 0) - 6))
    return {
        "measure": first.measure,
        "choice": choice_of(first),
        "menu": choice_in_words(first),
        "words": claim_in_words(first),
        "sides": SIDES[first.kind],
        "method": first.method,
        "kind": first.kind,
        "alpha": first.alpha,
        "z": critical_z(first.alpha if first.kind in OTHER_SIDE else first.alpha / 2),
        "exactness": exactness_of(first),
        "guarantee": guarantee_of(first),
        "contents": sizes_in_words(tables),
        "durations": _durations(first),
        "example": lookup_of(first.measure).form.example(usual.n, usual.m or 0),
        "sizes": {f"{table.n},{table.m or 0}": encoded(table) for table in tables},
    }


def _durations(table: IntervalTable) -> dict[str, dict[str, float]] | None:
    """What `ci` expects of a solve, for equal and unequal sizes. One proportion needs none."""
    quantity = QUANTITIES[table.measure]
    if not quantity.is_comparison:
        return None
    found, refined = {}, table.method == "refined"
    for name, m in {"equal": 3, "unequal": 2}.items():
        measure = measure_for(table.measure, 3, m if quantity.has_m else None)
        searches = duration.searches_for(measure, table.kind, [table.alpha])
        found[name] = duration.duration_of(measure, table.kind, searches, refined=refined)._asdict()
    return found
