"""Describe the public surface and the results, in the form that data/released-*.json has.

The files were recorded by running these functions on the releases, so they use little but what a
user can reach.
"""

import dataclasses
import hashlib
import importlib
import inspect
import json
import logging
from argparse import ArgumentParser
from collections import ChainMap
from contextlib import suppress
from functools import partial
from unittest import mock

import numpy as np

import optci
from optci.cli import main

INTERVALS = {
    "difference": optci.difference_ci,
    "ratio": optci.ratio_ci,
    "odds-ratio": optci.odds_ratio_ci,
    "paired": optci.paired_ci,
    "proportion": optci.proportion_ci,
    "paired-odds-ratio": partial(optci.paired_ci, measure="paired-odds-ratio"),
    "rate": optci.rate_ci,
    "rate-ratio": optci.rate_ci,
    "rate-difference": partial(optci.rate_ci, measure="rate-difference"),
}
KINDS = {
    "two-sided": {},
    "central": {"central": True},
    "greater": {"alternative": "greater"},
    "less": {"alternative": "less"},
}


def checksum(tables):
    """Of the sizes, levels, kinds and limits alone."""
    content = [[t.n, t.m, t.alpha, t.kind, t.lower.tolist(), t.upper.tolist()] for t in tables]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:24]


def parameters(function):
    """Each parameter as [name, kind, default]."""
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(owner):
    """The public attributes of a class, inherited ones too, with the parameters of its methods."""
    own = [base for base in owner.__mro__ if base.__module__.startswith("optci")]
    attributes = ChainMap(*map(vars, own))
    names = {name for name in attributes if not name.startswith("_")}
    if dataclasses.is_dataclass(owner):
        names |= {item.name for item in dataclasses.fields(owner) if item.name[0] != "_"}
    found = {name: attributes.get(name) for name in sorted(names)}
    return {k: parameters(v) if inspect.isfunction(v) else [] for k, v in found.items()}


def public_names():
    """Every public function, class and attribute, with its parameters."""
    names = {}
    for package in ("optci", "optci.sequential"):
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            described = inspect.isfunction(value) or dataclasses.is_dataclass(value)
            names[f"{package}.{name}"] = parameters(value) if described else []
            if inspect.isclass(value):
                names |= {f"{package}.{name}.{k}": v for k, v in members(value).items()}
    return names


def flags(command):
    """Each flag of a command, as [number of values, choices, whether it is required]."""
    with mock.patch.object(ArgumentParser, "print_help", autospec=True) as shown:
        with suppress(SystemExit):
            main([command, "--help"])
        parser = shown.call_args.args[0]
    return {
        flag: [action.nargs, list(action.choices or []), action.required]
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def limits(interval):
    """To nine decimals."""
    return np.round([interval.lower, interval.upper], 9).tolist()


def edition_checksum(measure, method, kind, alpha, sizes):
    """Of the published tables of one series, at these sizes alone."""
    from optci.tables.sets.published import Key, stored_table

    return checksum(stored_table(Key(measure, method, kind, n, m, alpha)) for n, m in sizes)


class _Announced(BaseException):
    pass


class _StopAtNote(logging.Handler):
    def emit(self, record):
        if record.getMessage().startswith(("Using", "Solving")):
            raise _Announced(record.getMessage())


def default_method(measure, sizes, alpha, kind):
    """The method that the default takes, read from its note so that nothing long is computed."""
    n, m = sizes
    counts = {"proportion": (1, n), "rate": (1, n), "paired": (n - 2, 1, 1, 0)}.get(
        measure, (1, n, 1, m)
    )
    notes, handler = logging.getLogger("optci"), _StopAtNote(logging.WARNING)
    notes.addHandler(handler)
    try:
        return INTERVALS[measure](*counts, alpha=alpha, **KINDS[kind]).method
    except _Announced as note:
        first, second, *_ = str(note).split()
        return {"Using": second, "Solving": "optimal"}[first]
    finally:
        notes.removeHandler(handler)
