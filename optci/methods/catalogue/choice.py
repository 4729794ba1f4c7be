"""Which method serves a study: refuse one that was named and cannot, or choose the default."""

import logging
from collections.abc import Sequence

import numpy as np

from optci.core.arrays import Ints
from optci.core.checks import InputError, either
from optci.core.parts.design import Design
from optci.core.parts.measure import QUANTITIES
from optci.core.parts.quantity import Counts
from optci.methods.catalogue.method import Method
from optci.methods.catalogue.registry import BERGER_BOOS, METHODS, preferred_methods

SMALLEST_TABLE_ALPHA = 1e-4
CLEARLY_UNEQUAL = 1.5
"""From this ratio of the sizes, Agresti-Min and Chan-Zhang are wider than they need be."""
LEAST_FOR_GAIN = 20
"""In smaller groups Berger and Boos's confidence set rules out little, so their test gains none."""


def check_has_kind(method: Method, kind: str) -> None:
    """Refuse a kind of interval that the method does not have."""
    if not method.has_kind(kind):
        others = [
            one.name
            for one in preferred_methods(method.measure, method.design)
            if one.exact and one.tails
        ]
        raise InputError(f"{_lacks_kind(method, kind)}; use {either(others)}")


def check_table_level(alpha: float) -> None:
    """Refuse a level that four digits cannot serve."""
    if alpha < SMALLEST_TABLE_ALPHA:
        raise InputError(f"a four-decimal table needs alpha of at least 0.0001, not {alpha:g}")


def check_table_size(method: Method, n: int, m: int | None, kind: str = "two-sided") -> None:
    """Refuse a table past the method's limit, and name what serves that size."""
    if not method.largest_table and not method.design:
        raise InputError(
            f"{method.name} needs all four counts of the pairs, so it has no table by x and y"
        )
    if not method.has_table(n, m or 0):
        given = f"n = {n}" + ("" if m is None else f", m = {m}")
        if method.design:
            given = method.design.sizes_text(n)
        advice = _advice(method, n, m, kind)
        if not method.uses_table and method.has_interval(n, m or 0):
            advice = f"{method.name} itself takes these sizes"
        raise InputError(f"{_table_limit(method)}, not {given}; for one interval {advice}")


def check_interval_size(method: Method, n: int, m: int | None, kind: str) -> None:
    """Refuse groups that the method cannot serve, and name one that can."""
    if max(n, m or 0) > method.largest:
        raise InputError(
            f"{method.name} takes groups up to {method.largest:,}, "
            f"not {max(n, m or 0):,}; {_advice(method, n, m, kind)}"
        )
    if method.uses_table:
        check_table_size(method, n, m, kind)


def check_level(method: Method, sizes: Sequence[Ints], alpha: float) -> None:
    """Refuse a level so small that floating point cannot rule out the end of the scale."""
    if alpha < (least := _least_alpha(method, sizes)):
        raise InputError(
            f"{method.name} needs alpha of at least {least:.3g} for groups this large, not "
            f"{alpha:g}; use method {BERGER_BOOS}, which is exact at any level"
        )


def serves(method: Method, sizes: Counts, alpha: float) -> bool:
    """Whether the method gives intervals at these sizes and this level."""
    return bool(np.all(method.has_interval(*sizes))) and alpha >= _least_alpha(method, sizes)


def _least_alpha(method: Method, sizes: Sequence[Ints]) -> float:
    return float(f"{method.alpha_per_trial * np.max(sizes, initial=0):.3g}")


def instant_method(
    measure: str, n: int, m: int | None, kind: str, design: Design | None = None
) -> Method:
    """The best method for these sizes that needs no table."""
    preferred = preferred_methods(measure, design)
    fit = (one for one in preferred if one.has_kind(kind) and one.has_interval(n, m or 0))
    return next((one for one in fit if not one.uses_table), preferred[-1])


def default_methods(
    measure: str, sizes: Counts, alpha: float, kind: str, design: Design | None = None
) -> list[tuple[Method, Ints]]:
    """Each method that the default takes, with its studies. The outcomes play no part."""
    waiting, chosen, reason = np.arange(len(sizes[0])), [], None
    refused_at, preferred = 0, preferred_methods(measure, design)
    for method in preferred:
        if not method.has_kind(kind):
            reason = reason or _lacks_kind(method, kind)
            continue
        if method.uses_table and alpha < SMALLEST_TABLE_ALPHA:
            reason = f"{method.name} needs alpha of at least 0.0001"
            continue
        served = method.has_interval(*(size[waiting] for size in sizes))
        served |= method is preferred[-1]
        if served.any():
            chosen.append((method, waiting[served]))
            if reason:
                _explain(method, [size[waiting[served]] for size in sizes], len(sizes[0]), reason)
        if not len(waiting := waiting[~served]):
            break
        largest = f"{method.name} takes groups up to {method.largest:,}"
        if method.uses_table or method.largest > refused_at:
            reason = _table_limit(method) if method.uses_table else largest
            refused_at = 0 if method.uses_table else method.largest
    return chosen


def _explain(method: Method, sizes: Sequence[Ints], of: int, reason: str) -> None:
    rows = f" for {len(sizes[0]):,} of {of:,} rows" if of > 1 else ""
    verdict = "exact" if method.exact else "approximate"
    note = f"Using {method.name} ({verdict}){rows}, as {reason}."
    if _has_berger_boos(method.measure, *sizes):
        if not method.exact:
            note += f" For an exact interval at this size, use method {BERGER_BOOS}."
        elif (np.max(sizes, axis=0) >= CLEARLY_UNEQUAL * np.min(sizes, axis=0)).any():
            note += f" For groups this unequal, method {BERGER_BOOS} is exact and usually shorter."
    logging.getLogger("optci").warning(note)


def note_weak_test(name: str, sizes: Sequence[int]) -> None:
    """Say so if the default has taken Barnard's test for groups in which it loses power."""
    if name == "barnard" and max(sizes) >= max(CLEARLY_UNEQUAL * min(sizes), LEAST_FOR_GAIN):
        logging.getLogger("optci").warning(
            f"Using {name} (exact), which can be weak in groups this unequal. Method "
            f"{BERGER_BOOS} is exact too, and often has more power."
        )


def _has_berger_boos(measure: str, *sizes: Ints | int) -> bool:
    method = METHODS[measure].get(BERGER_BOOS)
    return method is not None and bool(np.any(method.has_interval(*sizes)))


def _lacks_kind(method: Method, kind: str) -> str:
    return f"{method.name} has no {'central' if kind == 'central' else 'one-sided'} form"


def _table_limit(method: Method) -> str:
    if method.design and method.design.why_no_table:
        return f"{method.name} {method.design.why_no_table}"
    group = min(method.largest_table, method.largest)
    if not QUANTITIES[method.measure].has_m:
        return f"{method.name} tables take n up to {group}"
    side = round(method.most_outcomes**0.5) - 1
    return (
        f"{method.name} tables take groups up to {group} and (n + 1)(m + 1) up to "
        f"{method.most_outcomes:,} (n = m = {side})"
    )


def _advice(refused: Method, n: int, m: int | None, kind: str) -> str:
    method = instant_method(refused.measure, n, m, kind, refused.design)
    if method.exact:
        return f"use method {method.name}"
    advice = f"use method {method.name}, which is approximate"
    if _has_berger_boos(refused.measure, n, m or 0):
        advice += f", or {BERGER_BOOS}, which is exact"
    return advice
