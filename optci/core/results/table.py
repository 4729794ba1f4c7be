"""The one type that carries every method's table to every check, writer and plot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from optci.core.arrays import Bools, Floats
from optci.core.checks import InputError, check_alpha, check_choice, check_count, check_floor
from optci.core.parts.measure import (
    QUANTITIES,
    Measure,
    design_from,
    design_option_names,
    implied_measure,
    measure_for,
    size_of,
)
from optci.core.results import views
from optci.core.results.certificate import Certificate
from optci.core.results.interval import Interval
from optci.core.running.files import PathLike
from optci.core.version import __version__

if TYPE_CHECKING:
    import pandas as pd

KINDS = ("two-sided", "central", "less", "greater")
OTHER_SIDE = {"less": "greater", "greater": "less"}
LARGEST_WITH_FLOOR, STRONGEST_PRIOR = 200, 1e6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IntervalTable:
    """A confidence interval for every outcome, of two groups, of pairs or of one group.

    Attributes
    ----------
    lower, upper
        The limits, indexed [x, y], or [x] for one proportion. Read-only. For pairs, x and y are
        the discordant counts, and entries with x + y above n are NaN. For a trial with looks they
        are in the stagewise order, and `table[x, n]` is the interval of a stop.
    measure
        "difference", "ratio", "odds-ratio", "paired" or "proportion". By default the first or the
        last, as the limits are indexed.
    design
        For one proportion that is not binomial, the options of `optci.solve` that say how it is
        sampled; otherwise empty.
    alpha
        The error rate that the table claims.
    floor
        None, unless the table claims 1 - alpha only as its mean coverage, under the uniform prior
        or that of `settings`. Its coverage must then never fall below this. It is not exact.
    method
        The name of the method that made it.
    kind
        "two-sided", "central" (each tail at most alpha/2), "greater" or "less".
    certificate
        What is proven about its coverage, or None if it has not been checked.
    lower_bound
        No table of this kind that keeps the level has a smaller average length. For the grid
        methods the bound is over tables that keep the level on their grid. With `inside` it is over
        tables inside the same reference, and with a prior it bounds `expected_length`.
    settings, notes, version
        The options, the remarks and the version of optci that came with it.

    Examples
    --------
    >>> table = IntervalTable(lower=[0, 0.05], upper=[0.95, 1], alpha=0.05, method="mine")
    >>> table[1]
    1.0000, 95% interval [0.0500, 1.0000] (mine, coverage not checked)
    """

    lower: Floats
    upper: Floats
    alpha: float
    method: str
    kind: str = "two-sided"
    certificate: Certificate | None = None
    lower_bound: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    version: str = __version__
    measure: str = ""
    design: Mapping[str, Any] = field(default_factory=dict)
    floor: float | None = None

    def __post_init__(self) -> None:
        for name in ("lower", "upper"):
            try:
                limits = np.array(getattr(self, name), dtype=float) + 0.0
            except (TypeError, ValueError) as error:
                raise InputError(f"{name} must be an array of numbers") from error
            if limits.ndim not in (1, 2) or min(limits.shape) < 2:
                raise InputError(f"{name} must be indexed [x] or [x, y], for sizes of 1 or more")
            object.__setattr__(self, name, limits)
        if self.lower.shape != self.upper.shape:
            raise InputError("lower and upper must have the same shape")
        measure = self.measure or implied_measure(has_m=self.lower.ndim == 2)
        object.__setattr__(self, "measure", check_choice(measure, "measure", QUANTITIES))
        object.__setattr__(self, "_measure", _measure_from(self))
        design = measure_of(self).space.design
        object.__setattr__(self, "design", MappingProxyType(design.options if design else {}))
        _check_limits(self)
        check_choice(self.kind, "kind", KINDS)
        object.__setattr__(self, "alpha", check_alpha(self.alpha))
        object.__setattr__(self, "settings", MappingProxyType(dict(self.settings)))
        if self.floor is not None:
            object.__setattr__(self, "floor", check_floor(self.floor, self.alpha))
            _check_has_mean(self)

    @property
    def n(self) -> int:
        """The size of the first group, or the number of pairs."""
        return size_of(measure_of(self))[0]

    @property
    def m(self) -> int | None:
        """The size of the second group; None for one proportion and for pairs."""
        return size_of(measure_of(self))[1]

    @property
    def estimate(self) -> Floats:
        """The estimate for every outcome; NaN where it is undefined."""
        measure = measure_of(self)
        return measure.space.spread(measure.space.estimates(measure.quantity))

    @property
    def average_length(self) -> float:
        """The mean length over all outcomes. That of a ratio r is on the scale r / (1 + r)."""
        return round(float(lengths_of(self).mean()), 12)

    @property
    def expected_length(self) -> float | None:
        """The mean length under the prior that the table was made for, if there is one."""
        if "prior" not in self.settings:
            return None
        weights = measure_of(self).space.prior_probabilities(self.settings["prior"])
        return round(float(weights @ lengths_of(self)), 12)

    @property
    def gap(self) -> float | None:
        """The fraction of the length that a better table of its class could save, at most."""
        if self.lower_bound is None:
            return None
        return 1 - self.lower_bound / length if (length := objective_of(self)) else 0.0

    @property
    def certified(self) -> bool:
        """Whether the level is proven for every parameter value; with a floor, both guarantees."""
        return self.certificate is not None and self.certificate.certified

    def __getitem__(self, outcome: int | tuple[int, ...]) -> Interval[float]:
        counts = outcome if isinstance(outcome, tuple) else (outcome,)
        measure = measure_of(self)
        space, names = measure.space, measure.space.outcome_names
        if len(counts) != len(names):
            raise InputError(f"index this table as [{', '.join(names)}]")
        at = space.number_of(list(map(check_count, counts, names)))
        lower, upper = (limits[at] for limits in flat_limits(self))
        beside: dict[str, Any] = space.beside_limits(at, lower, upper)
        return Interval(
            estimate=float(space.estimates(measure.quantity, at)),
            lower=float(lower),
            upper=float(upper),
            **{name: value.item() for name, value in beside.items()},
            alpha=self.alpha,
            method=self.method,
            kind=self.kind,
            exact=None if self.certificate is None else is_exact(self),
            floor=self.floor if self.certified else None,
            prior=prior_of(self) if self.floor else None,
            measure=self.measure,
        )

    # Without this, Python would iterate through __getitem__ until it raised.
    __iter__ = None

    def to_frame(self) -> pd.DataFrame:
        """One row for each outcome, with the columns of the CSV file."""
        frame: pd.DataFrame = views.as_frame(self)
        return frame

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, .json or .xlsx, whole or not at all."""
        views.write(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return _rebuild, (values | {"settings": dict(self.settings), "design": dict(self.design)},)

    def __repr__(self) -> str:
        return views.as_text(self)

    def _repr_html_(self) -> str:
        return views.as_html(self)


def _rebuild(values: dict[str, Any]) -> IntervalTable:
    return IntervalTable(**values)


def measure_of(table: IntervalTable) -> Measure:
    """The table's measure, with its sample space."""
    measure: Measure = vars(table)["_measure"]
    return measure


def _measure_from(table: IntervalTable) -> Measure:
    """The design is as given, and the sizes are those of the arrays."""
    if not isinstance(table.design, Mapping) or set(table.design) - set(design_option_names()):
        raise InputError(f"design must be a dictionary of some of {design_option_names()}")
    design, n = design_from(table.design, table.measure), table.lower.shape[0] - 1
    m = table.lower.shape[-1] - 1 if QUANTITIES[table.measure].has_m else None
    return measure_for(table.measure, design.planned_size(n) if design else n, m, design=design)


def is_exact(table: IntervalTable) -> bool:
    """Whether the level itself is proven for every parameter value, and not only a floor."""
    if table.certificate is None or table.floor or table.certificate.floor:
        return False
    return table.certified


def prior_of(table: IntervalTable) -> tuple[float, ...] | None:
    """The prior that the table was made for, if there is one."""
    return tuple(table.settings.get("prior", ())) or None


def flat_limits(table: IntervalTable) -> tuple[Floats, Floats]:
    """The lower and the upper limits, by outcome."""
    measure = measure_of(table)
    return measure.space.flat(table.lower), measure.space.flat(table.upper)


def lengths_of(table: IntervalTable) -> Floats:
    """The length of each outcome's interval."""
    return measure_of(table).scale.lengths(*flat_limits(table))


def objective_of(table: IntervalTable) -> float:
    """The length that the table's `lower_bound` is a bound on."""
    return table.average_length if table.expected_length is None else table.expected_length


def series_of(table: IntervalTable) -> tuple[object, ...]:
    """What the tables of one family share, whatever their levels."""
    aims = (str(table.settings.get(name)) for name in ("prior", "inside"))
    return table.measure, measure_of(table).space, table.method, table.kind, *aims


def table_from(measure: Measure, lower: Floats, upper: Floats, **labels: Any) -> IntervalTable:
    """A table from limits by outcome."""
    return IntervalTable(
        lower=measure.space.spread(lower),
        upper=measure.space.spread(upper),
        measure=measure.quantity.name,
        design=measure.space.design.options if measure.space.design else {},
        **labels,
    )


def swapped(table: IntervalTable) -> IntervalTable:
    """The table for the two groups in the other order.

    A ratio's limits round outward again, so its proven coverage holds but may no longer be tight.
    """
    scale, certificate = measure_of(table).scale, table.certificate
    return replace(
        table,
        lower=scale.round_opposite(table.upper.T, up=False),
        upper=scale.round_opposite(table.lower.T, up=True),
        kind=OTHER_SIDE.get(table.kind, table.kind),
        certificate=certificate and replace(certificate, witness=certificate.witness[::-1]),
    )


def _check_has_mean(table: IntervalTable) -> None:
    """Refuse a floor on a table whose mean coverage optci cannot prove."""
    measure = measure_of(table)
    if not measure.quantity.is_implied or table.design or table.kind != "two-sided":
        raise InputError("a floor is for two-sided intervals of a difference or of one binomial")
    if max(measure.space.sizes) > LARGEST_WITH_FLOOR:
        raise InputError(f"a table with a floor takes groups of up to {LARGEST_WITH_FLOOR}")
    count = 2 * len(measure.space.sizes)
    prior = table.settings.get("prior", [1] * count)
    if len(prior) != count or not all(1 / STRONGEST_PRIOR <= v <= STRONGEST_PRIOR for v in prior):
        raise InputError(f"the prior must have {count} numbers, each from 1e-6 to 1e6")


def _check_limits(table: IntervalTable) -> None:
    """Refuse limits that cannot be, then freeze the arrays with NaN at impossible outcomes."""
    measure, lower, upper = measure_of(table), table.lower, table.upper
    if lower.shape != measure.space.shape:
        raise InputError(
            f"a table for {measure.quantity.label} cannot have the shape {lower.shape}"
        )
    possible, unbounded = measure.space.index >= 0, measure.scale.highest == np.inf

    def is_limit(values: Floats) -> Bools:
        return np.isfinite(values) | (unbounded & (values > 0))

    for bad, fault in (
        (~(is_limit(lower) & is_limit(upper)), "a limit is not a number"),
        (lower > upper, "the lower limit is above the upper"),
        (unbounded & (lower < 0), "a ratio's limit is negative"),
    ):
        if (bad & possible).any():
            outcome = int(measure.space.index[bad & possible][0])
            raise InputError(f"{fault} at {measure.space.outcome_name(outcome)}")
    for limits in (lower, upper):
        limits[~possible] = np.nan
        limits.flags.writeable = False
