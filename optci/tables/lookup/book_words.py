"""What the lookup workbook says about its tables."""

from collections.abc import Sequence

from optci.core.results.interval import level_text, mean_and_floor
from optci.core.results.table import IntervalTable
from optci.core.version import __version__
from optci.coverage.coherence import nesting_violations
from optci.tables.files.workbook import PITFALLS
from optci.tables.lookup.book_data import LookupData
from optci.tables.lookup.book_formulas import ONE_GROUP
from optci.tables.lookup.catalogue import GUARANTEES, choice_of, lookup_of
from optci.tables.lookup.sizes import sizes_in_words

METHODS = {
    "optimal": "The average length over all outcomes is within a proven gap of the least that "
    "keeps the coverage, building on Peer & Azriel, Optimal confidence interval for the difference "
    "between proportions.",
    "refined": "As short on average as was found with no interval wider than Agresti-Min's "
    "(Chan-Zhang's if one-sided or central).",
    "average": "Not exact. As short on average as was found with two guarantees: the mean "
    "coverage over uniformly distributed proportions, and a floor under the coverage.",
    "blyth-still": "For one proportion, the intervals are those of Blyth, Still and Casella.",
}


def contents(data: LookupData, on_page: Sequence[IntervalTable]) -> str:
    """Which sizes, kinds and levels the workbook has, and what the page adds."""
    offers = "; ".join(
        f"{choice} at {', '.join(level_text(a) for name, a in data.columns if name == choice)}"
        for choice in data.choices
    )
    text = f"This workbook covers {sizes_in_words(data.tables)}. Kinds: {offers}."
    if single := {choice_of(table) for table in data.tables if table.measure == ONE_GROUP}:
        text += f" For one proportion, leave y and m empty and pick {' or '.join(single)}."
    if floors := floors_in_words(data):
        text += f" The intervals are not exact: {floors}."
    return f"{text} {_on_page(data, on_page)}"


def floors_in_words(data: LookupData) -> str:
    """Both guarantees at each level; nothing for an exact set."""
    pairs = {(table.alpha, table.floor) for table in data.tables if table.floor is not None}
    return "; ".join(mean_and_floor(*pair) for pair in sorted(pairs, reverse=True))


def _on_page(data: LookupData, on_page: Sequence[IntervalTable]) -> str:
    text = "For other sizes, open lookup.html, the page that comes with this workbook."
    for column in data.columns:
        some = [
            table
            for table in on_page
            if (table.measure, choice_of(table), table.alpha) == (data.measure, *column)
        ]
        if any(column not in data.by_size.get((table.n, table.m), {}) for table in some):
            offer = f"{column[0]} {level_text(column[1])} intervals"
            text += f" It has exact {offer} for {sizes_in_words(some)}."
    return f"{text} For any other sizes, that page gives an approximate interval."


def _nesting(tables: Sequence[IntervalTable]) -> str:
    text = "Each interval lies inside the interval of its kind at every higher level"
    places = dict.fromkeys(
        f"{one.outcome[0]} of {one.n}" + (f" against {one.outcome[1]} of {one.m}" if one.m else "")
        for one in nesting_violations(tables)
    )
    if not places:
        return f"{text}."
    named = ", ".join(list(places)[:10])
    if len(places) > 10:
        named += " and others"
    return f"{text}, except at {named}: the shortest tables do not nest there."


def _methods(data: LookupData) -> list[tuple[str, str]]:
    """What each choice is, and what it guarantees."""
    if floors := floors_in_words(data):
        return [("Average", f"{METHODS['average']} They are: {floors}.")]
    first = {choice_of(table): table for table in reversed(data.tables)}
    rows = [
        (choice.capitalize(), f"{METHODS[first[choice].method]} {GUARANTEES[first[choice].kind]}.")
        for choice in data.choices
    ]
    if single := [table for table in data.tables if table.measure == ONE_GROUP]:
        rows.append((lookup_of(ONE_GROUP).menu, METHODS[single[0].method]))
    return rows


def about(
    data: LookupData, covered: str, edition: str, command: str
) -> list[tuple[str, str | None]]:
    """The lines of the sheet About. `covered` is the text of `contents`."""
    holds, rivals = "That holds", "exact table of its kind"
    if floors_in_words(data):
        holds, rivals = "The floor holds", "table with both guarantees"
    return [
        ("About these tables", None),
        ("Contents", covered),
        ("Counts", lookup_of(data.measure).form.sheet_legend),
        *_methods(data),
        (
            "Guarantee",
            f"{holds} whatever the true proportions are, and is proven for the digits shown. "
            "Each interval contains its estimate.",
        ),
        ("Nesting", _nesting(data.tables)),
        (
            "Sheets",
            "Tables holds the limits; to print one size, filter it by n and m first. Do not sort "
            "it: the formulas rely on its order. Sizes gives each table's average length, a proven "
            f"bound below which no {rivals} can go, and its proven minimum coverage.",
        ),
        (
            "Protection",
            "Only the yellow cells take typing, so that a stray key changes no formula and no "
            "limit. There is no password: Unprotect Sheet lifts it.",
        ),
        ("Edition", f"{edition}, made with optci {__version__}"),
        ("Command", command),
        ("Before you publish", None),
        *PITFALLS,
        (
            "Editions",
            "Many tables are almost equally short, and their limits can differ widely. Cite the "
            "edition, and never choose between kinds or editions after seeing the data.",
        ),
    ]
