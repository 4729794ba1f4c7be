"""Exact, shortest confidence intervals for binomial proportions.

The names exported here and by `optci.sequential` are the public interface. The rest is internal.
"""

import importlib
import sys
from typing import TYPE_CHECKING

from optci import measures  # noqa: F401  (It registers them.)
from optci.core.checks import InputError, SolverError
from optci.core.results.certificate import Certificate
from optci.core.results.interval import Interval
from optci.core.results.nnt import NumberNeeded
from optci.core.results.p_value import PValue
from optci.core.results.table import IntervalTable
from optci.core.version import __version__
from optci.coverage.coherence import nesting_violations
from optci.tables.files.storage import load, load_all, save

# A result that release 1.1.0 or 1.2.0 pickled names its module so.
for _name in ("certificate", "interval", "nnt", "p_value", "table"):
    sys.modules[f"optci.core.{_name}"] = importlib.import_module(f"optci.core.results.{_name}")

if TYPE_CHECKING:
    from optci.api.accuracy import accuracy
    from optci.api.batch import batch, report
    from optci.api.compare import compare
    from optci.api.intervals import (
        difference_ci,
        odds_ratio_ci,
        paired_ci,
        proportion_ci,
        rate_ci,
        ratio_ci,
    )
    from optci.api.own_model import solve_model
    from optci.api.power import power, sample_size
    from optci.api.solve import solve, solve_family, verify
    from optci.api.tests import p_value
    from optci.api.two_stage import two_stage_designs
    from optci.api.width import size_for_width
    from optci.core.results.accuracy import Accuracy
    from optci.core.results.model_table import ModelTable
    from optci.planning.results import Power, SampleSize, SizeForWidth, TwoStageDesign
    from optci.plots.forest_plot import forest_plot
else:
    # Each of those is imported when it is first used, so that a command pays only for its own.
    _NAMES_IN = {
        "api.accuracy": "accuracy",
        "api.batch": "batch report",
        "api.compare": "compare",
        "api.intervals": "difference_ci odds_ratio_ci paired_ci proportion_ci rate_ci ratio_ci",
        "api.own_model": "solve_model",
        "api.power": "power sample_size",
        "api.solve": "solve solve_family verify",
        "api.tests": "p_value",
        "api.two_stage": "two_stage_designs",
        "core.results.accuracy": "Accuracy",
        "core.results.model_table": "ModelTable",
        "api.width": "size_for_width",
        "planning.results": "Power SampleSize SizeForWidth TwoStageDesign",
        "plots.forest_plot": "forest_plot",
    }

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f"optci.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'optci' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Accuracy",
    "Certificate",
    "InputError",
    "Interval",
    "IntervalTable",
    "NumberNeeded",
    "ModelTable",
    "PValue",
    "Power",
    "SampleSize",
    "SizeForWidth",
    "SolverError",
    "TwoStageDesign",
    "__version__",
    "accuracy",
    "batch",
    "compare",
    "difference_ci",
    "forest_plot",
    "load",
    "load_all",
    "nesting_violations",
    "odds_ratio_ci",
    "p_value",
    "paired_ci",
    "power",
    "proportion_ci",
    "rate_ci",
    "ratio_ci",
    "report",
    "sample_size",
    "save",
    "size_for_width",
    "solve",
    "solve_family",
    "solve_model",
    "two_stage_designs",
    "verify",
]
