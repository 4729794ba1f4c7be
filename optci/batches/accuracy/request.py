"""The checked options of a batch of diagnostic studies.

A subject's reference and test are a pair, in that order, so the layouts of pairs read the file.
"""

from dataclasses import dataclass, replace
from typing import Any

from optci.batches.options import ACCURACY_OPTIONS
from optci.batches.request import BatchRequest, Options, check_batch, is_given
from optci.core.checks import InputError, check_flag, check_kind
from optci.methods.answers.accuracy import AccuracyQuestion, Cells
from optci.studies.counting.study import Study

CELL_OF_PAIRS = {"both": "tp", "first_only": "fn", "second_only": "fp", "neither": "tn"}
OF_FILE = (
    *("sheet", "encoding", "output", "keep_workbook", "where", "by", "add_up", "as_is"),
    *("success", "failure", "missing", "count_column", "id_column"),
)
"""The options that mean what they do in any batch."""
OF_INTERVALS = ("method", "alpha", "alternative", "central", "gamma")
OF_TABLE = ("report", "title", "digits")


@dataclass(frozen=True)
class AccuracyRequest:
    """`pairs` says what to read and where to write."""

    pairs: BatchRequest
    question: AccuracyQuestion


def check_accuracy(data: object, options: Options) -> AccuracyRequest:
    """Refuse bad options before any file is read."""
    check_flag(options["accuracy"], "accuracy")
    given = {name: value for name, value in options.items() if is_given(value)}
    known = (*ACCURACY_OPTIONS, *OF_FILE, *OF_INTERVALS, *OF_TABLE)
    if stray := [name for name in given if name not in known]:
        hint = "; give --reference-column and --test-column" * (stray[0] == "outcome_column")
        raise InputError(f"--{stray[0].replace('_', '-')} does not go with --accuracy{hint}")
    question = AccuracyQuestion.checked(
        given.get("method"),
        given.get("alpha", 0.05),
        check_kind(given.get("alternative", "two-sided"), given.get("central", False)),
        given.get("gamma"),
        given.get("prevalence"),
    )
    of_file = {name: options[name] for name in OF_FILE if name in options}
    pairs = check_batch(data, of_file | _columns(given) | {"measure": "paired"})
    return AccuracyRequest(replace(pairs, layout=replace(pairs.layout, diagnostic=True)), question)


def cells_of(study: Study) -> Cells:
    """The counts of a study that was read as pairs."""
    return Cells(**dict(zip(CELL_OF_PAIRS.values(), map(int, study.counts), strict=True)))


def _columns(given: Options) -> dict[str, Any]:
    """The options that name the same columns for pairs."""
    outcomes = [given[name] for name in ("reference_column", "test_column") if name in given]
    if len(outcomes) == 1:
        raise InputError("a row for each subject needs both --reference-column and --test-column")
    if outcomes:
        if named := [cell for cell in CELL_OF_PAIRS.values() if f"{cell}_column" in given]:
            raise InputError(f"--{named[0]}-column does not go with --reference-column")
        return {"outcome_column": outcomes}
    if needing := [name for name in ("success", "failure", "count_column") if name in given]:
        raise InputError(
            f"--{needing[0].replace('_', '-')} needs --reference-column and --test-column"
        )
    return {
        f"{role}_column": given.get(f"{cell}_column", cell.upper())
        for role, cell in CELL_OF_PAIRS.items()
    }
