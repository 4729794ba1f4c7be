"""Finite families of distributions, and their shortest tables by brute force."""

import itertools
from fractions import Fraction
from math import comb

import numpy as np


def hypergeometric(size, successes, sample):
    return [
        comb(successes, x) * comb(size - successes, sample - x) / comb(size, sample)
        for x in range(sample + 1)
    ]


def population(size, sample):
    counts = np.arange(size + 1)
    return np.array([hypergeometric(size, count, sample) for count in range(size + 1)]), counts


def recapture(marked, caught, most):
    sizes = range(marked, most + 1)
    return np.array([hypergeometric(size, marked, caught) for size in sizes]), np.array(sizes)


def difference(size, n, m):
    """Its equal values differ in their last bits, as a user's would."""
    (first, counts), (second, _) = population(size, n), population(size, m)
    return np.kron(first, second), np.subtract.outer(counts / size, counts / size).ravel()


def random_twentieths(seed):
    """Whole weights out of 20, rich in ties and zeros, at uneven values that repeat."""
    random = np.random.default_rng(seed)
    weights = np.array([random.multinomial(20, random.dirichlet([0.7] * 4)) for _ in range(7)])
    return weights, random.choice([-1, 0, 1, 3, 10] if seed % 2 else [-1, 0.3, 0.5, 2.4, 3], 7)


def shortest_average(weights, values, allowed):
    """Over every table that misses at most `allowed` of each row's whole weights."""
    weights = weights[:, weights.any(axis=0)]
    intervals = np.array(list(itertools.combinations_with_replacement(np.unique(values), 2)))
    outside = (values < intervals[:, :1]) | (values > intervals[:, 1:])
    tables = np.array(list(itertools.product(range(len(intervals)), repeat=weights.shape[1])))
    exact = ((outside[tables] * weights.T).sum(axis=1) <= allowed).all(axis=1)
    return np.diff(intervals)[tables[exact]].mean(axis=(1, 2)).min()


def lowest_coverage(table, probabilities, values):
    """Summed without rounding."""
    return min(
        float(sum(map(Fraction, row[(table.lower <= value) & (value <= table.upper)].tolist())))
        for row, value in zip(np.asarray(probabilities), values, strict=True)
    )
