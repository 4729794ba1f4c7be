"""Say in words which sizes some tables have."""

from collections.abc import Iterable

from optci.core.checks import in_series
from optci.core.parts.measure import QUANTITIES
from optci.core.results.table import IntervalTable
from optci.tables.lookup.catalogue import lookup_of

MOST_LISTED = 8

Sizes = set[tuple[int, int]]


def sizes_in_words(tables: Iterable[IntervalTable]) -> str:
    """Such as "any two groups of up to 30; equal groups of 35 and 40"."""
    sizes: dict[str, Sizes] = {name: set() for name in QUANTITIES}
    for table in tables:
        sizes[table.measure].add((table.n, table.m or 0))
    parts = []
    for name, some in sizes.items():
        if some and QUANTITIES[name].has_m:
            parts += two_sizes_in_words(some, either_order=lookup_of(name).turned is not None)
        elif some:
            parts.append(lookup_of(name).form.range_phrase.format(_numbers(n for n, _ in some)))
    return "; ".join(parts)


def two_sizes_in_words(sizes: Sizes, *, either_order: bool) -> list[str]:
    """Phrases for the sizes of two groups. With `either_order`, (n, m) serves (m, n) too."""
    if either_order or all((m, n) in sizes for n, m in sizes):
        return _phrases({(max(size), min(size)) for size in sizes})
    *phrases, last = _phrases(sizes)
    order = "the larger group first" if all(n >= m for n, m in sizes) else "the groups in order"
    return [*phrases, f"{last} (always with {order})"]


def _phrases(sizes: Sizes) -> list[str]:
    """All pairs up to some size, then a band of nearly equal groups, then the rest."""
    phrases, full = [], 0
    while _within(full + 1, full + 1) <= sizes:
        full += 1
    if full:
        phrases.append(f"any two groups of up to {full}")
    rest = {size for size in sizes if not size[1] <= size[0] <= full}
    apart, largest = _widest_band(rest, full)
    if largest > full + 1:
        phrases.append(f"groups within {apart} of each other, up to {largest}")
        rest -= {size for n in range(full + 1, largest + 1) for size in _within(n, apart)}
    if equal := [n for n, m in rest if n == m]:
        phrases.append(f"equal groups of {_numbers(equal)}")
    unequal = [f"{n} against {m}" for n, m in sorted(rest) if n != m]
    if len(unequal) > MOST_LISTED:
        phrases.append(f"{len(unequal)} pairs of unequal sizes, from {unequal[0]} to {unequal[-1]}")
    elif unequal:
        phrases.append(f"groups of {in_series(unequal)}")
    return phrases


def _within(n: int, apart: int) -> Sizes:
    """n against each size that is at most this much smaller."""
    return {(n, m) for m in range(max(1, n - apart), n + 1)}


def _widest_band(sizes: Sizes, full: int) -> tuple[int, int]:
    """How far apart, and how large, the groups are in the largest band that starts above `full`."""
    bands = [(0, full)]
    for apart in range(1, full + 2):
        largest = full
        while _within(largest + 1, apart) <= sizes:
            largest += 1
        bands.append((apart, largest))
    return max(bands, key=lambda band: (band[0] + 1) * (band[1] - full))


def _numbers(sizes: Iterable[int]) -> str:
    first, *others = ordered = sorted(sizes)
    if len(others) > 1 and others[-1] == first + len(others):
        return f"{first} to {others[-1]}"
    return in_series([str(size) for size in ordered])
