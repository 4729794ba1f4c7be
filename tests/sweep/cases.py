"""Seeded studies at the corners and in the middle of the range that a method states."""

import os
import random
from itertools import cycle
from typing import NamedTuple

from optci.core.checks import LARGEST_COUNT

SEED = os.environ.get("OPTCI_SWEEP_SEED", "0")
ALPHAS = (1e-12, 5e-8, 1e-4, 0.01, 0.05, 0.5)
KINDS = ("two-sided", "central", "greater", "less")


class Case(NamedTuple):
    counts: tuple
    alpha: float
    kind: str
    gamma: float | None = None

    @property
    def options(self):
        side = {"central": True} if self.kind == "central" else {"alternative": self.kind}
        return {"alpha": self.alpha, **side} | ({"gamma": self.gamma} if self.gamma else {})


def shuffled(values, chance):
    """Every value in turn, so that none is missed, but in an order that varies."""
    while True:
        yield from chance.sample(values, len(values))


def successes(rate, size, chance):
    rare = chance.randint(0, min(size, 12))
    counts = {"none": 0, "one": 1, "rare": rare, "half": size // 2, "all but one": size - 1}
    return (counts | {"all": size, "any": chance.randint(0, size), "common": size - rare})[rate]


def cases_for(quantity, method, largest, count):
    chance = random.Random(f"{SEED} {quantity.name} {method.name} {largest}")
    rates = ("none", "one", "rare", "half", "any", "common", "all but one", "all")
    first_rates, second_rates = shuffled(rates, chance), shuffled(rates, chance)
    alphas = shuffled(ALPHAS, chance)
    kinds = shuffled([kind for kind in KINDS if method.has_kind(kind)], chance)
    gammas = cycle(["usual", "least", "most", "least", "usual"])
    balances = cycle(["equal", "one", "any", "small", "middle", "least"])
    largest = min(largest, LARGEST_COUNT)
    for _ in range(count):
        middle = round(largest ** chance.uniform(0.3, 0.9))
        sizes = {
            "equal": (largest, largest),
            "one": (largest, 1),
            "any": (largest, middle),
            "small": (chance.randint(2, 12), chance.randint(2, 12)),
            "middle": (middle, middle),
            "least": (1, chance.choice([1, 2, middle])),
        }[next(balances)]
        n, m = sizes if not quantity.has_m or chance.random() < 0.5 else sizes[::-1]
        first, second = next(first_rates), next(second_rates)
        x, y = successes(first, n, chance), successes(second, m, chance)
        if "both" in quantity.count_names:
            y = successes(second, n - x, chance) if x < n else 0
            both = chance.randint(0, n - x - y)
            counts = both, x, y, n - x - y - both
        elif quantity.has_times:
            s, t = (
                10 ** chance.choice([-30, 30, *[chance.uniform(-3, 6)] * 6]) * 1.0 for _ in "st"
            )
            s, t = (min(max(time, 1e-30), 1e30) for time in (s, t))
            counts = (x, s, y, t)[: len(quantity.count_names)]
        else:
            counts = (x, n, y, m)[: len(quantity.count_names)]
        alpha = max(next(alphas), float(f"{method.alpha_per_trial * max(n, m):.3g}"))
        gamma = {"usual": None, "least": 1e-15, "most": alpha / 4}[next(gammas)]
        yield Case(counts, alpha, next(kinds), gamma if method.takes_gamma else None)
