"""Trials with looks and finite populations, worked out in the plainest way."""

import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np

SIMON = {"stages": [13, 43], "futility": 3}
BOTH_BOUNDS = {"stages": [20, 35], "futility": 4, "early_success": 9}
THREE_LOOKS = {"stages": [15, 25, 35], "futility": [0, 2], "early_success": [5, 6]}


def ways_to_stop(design):
    """For each stop (x, n), its sequences of results, in the stagewise order."""
    stages, looks = design["stages"], len(design["stages"]) - 1
    low, high = (
        np.broadcast_to(np.array(design.get(name), dtype=object), looks)
        for name in ("futility", "early_success")
    )
    going, stops, before = {0: 1}, [], 0
    for at, n in enumerate(stages):
        reached, stage = Counter(), [math.comb(n - before, k) for k in range(n - before + 1)]
        for x, ways in going.items():
            for more, choices in enumerate(stage):
                reached[x + more] += ways * choices
        going, before = {}, n
        for x, ways in reached.items():
            if at == looks:
                stops.append(((1, 0, x), (x, n), ways))
            elif low[at] is not None and x <= low[at]:
                stops.append(((0, n, x), (x, n), ways))
            elif high[at] is not None and x >= high[at]:
                stops.append(((2, -n, x), (x, n), ways))
            else:
                going[x] = ways
    return {stop: ways for _, stop, ways in sorted(stops)}


def stop_probabilities(ways, p):
    """Indexed [p, stop], for p strictly between 0 and 1."""
    (x, n), p = np.array(list(ways)).T, np.asarray(p)[..., None]
    logs = np.array([math.log(count) for count in ways.values()])
    return np.exp(logs + x * np.log(p) + (n - x) * np.log1p(-p))


def staged_coverage(table):
    """The least on a fine grid, and just outside each limit."""
    p = np.r_[np.linspace(0, 1, 3001), table.lower - 1e-11, table.upper + 1e-11]
    p = p[(p > 0) & (p < 1)]
    covers = (table.lower <= p[:, None]) & (p[:, None] <= table.upper)
    return (stop_probabilities(ways_to_stop(table.design), p) * covers).sum(axis=1).min()


def random_stages(chance: random.Random, last, looks):
    """A design whose bounds can all be met, and of which there is at least one."""
    while True:
        stages = [*sorted(chance.sample(range(1, last), looks)), last]
        least, most, before, low, high = 0, 0, 0, [], []
        for n in stages[:-1]:
            most, before = most + n - before, n
            first, final = sorted(chance.randint(least, most) for _ in range(2))
            low.append(first - 1 if first > least and chance.random() < 0.7 else None)
            high.append(final + 1 if final < most and chance.random() < 0.5 else None)
            least, most = (
                (least if low[-1] is None else first),
                (most if high[-1] is None else final),
            )
        if set(low + high) != {None}:
            return {"stages": stages, "futility": low, "early_success": high}


def ways_to_draw(population, count, n):
    """For each x, the samples that have it."""
    return [math.comb(count, x) * math.comb(population - count, n - x) for x in range(n + 1)]


def chance_of(population, count, n, outcomes):
    ways = ways_to_draw(population, count, n)
    return Fraction(sum(ways[x] for x in outcomes), sum(ways))


def count_limits(table):
    frame = table.to_frame()
    return list(zip(frame.lower_count, frame.upper_count, strict=True))


def largest_miss(table):
    """Over every count, as a fraction."""
    population, limits = table.design["population"], count_limits(table)
    return max(
        chance_of(
            population,
            count,
            table.n,
            [x for x, (least, most) in enumerate(limits) if not least <= count <= most],
        )
        for count in range(population + 1)
    )


def total_size(table):
    return sum(most - least + 1 for least, most in count_limits(table))
