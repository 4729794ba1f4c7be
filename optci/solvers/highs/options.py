"""HiGHS options: the project's own, and a user's file."""

import math
from pathlib import Path

import highspy

from optci.core.checks import InputError
from optci.core.running.files import PathLike
from optci.solvers.run import HighsOptions

# The gaps are zero because a step of the objective is tiny beside the objective itself. The
# heuristics cost more than they find on small models that come with a good start.
BASE_OPTIONS: HighsOptions = {
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_allow_restart": False,
}
SMALL_MODEL_OPTIONS: HighsOptions = {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_heuristic_effort": 0.0,
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
}


def read_options(path: PathLike) -> HighsOptions:
    """Read lines of `name = value`. HiGHS would ignore a mistyped one, so each is tried here."""
    try:
        lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read the solver options {path}: {error}") from error
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    options = {}
    for number, line in enumerate(lines, 1):
        if text := line.partition("#")[0].strip():
            name, _, value = (part.strip() for part in text.partition("="))
            if name == "threads":
                raise InputError(f"{path}, line {number}: use jobs, not threads, for more cores")
            if not value or highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise InputError(f"{path}, line {number}: HiGHS does not accept {text!r}")
            if name == "solve_relaxation" and highs.getOptionValue(name)[1]:
                raise InputError(f"{path}, line {number}: a relaxation's solution is not a table")
            setting = highs.getOptionValue(name)[1]
            # JSON has no infinity, and HiGHS reads the word as well.
            options[name] = str(setting) if setting in (math.inf, -math.inf) else setting
    return options
