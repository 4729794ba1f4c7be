"""A reference and a test share one list of positives, though each may have values of its own."""

from collections.abc import Sequence

from optci.core.checks import InputError
from optci.studies.counting import names
from optci.studies.counting.outcomes import FAILURE, SUCCESS, Outcomes
from optci.studies.counting.placing import Outline
from optci.studies.counting.values import listed, value_key, with_synonyms


def declare_positives(
    outcomes: Outcomes, values: Sequence[Sequence[object]], outline: Outline
) -> None:
    """Say what the `values` of each column were taken for, and doubt what no option settled."""
    layout = outcomes.layout
    positives = [outcomes.spellings(cells, SUCCESS) for cells in values]
    negatives = [outcomes.spellings(cells, FAILURE) for cells in values]
    outline.success = ", and ".join(
        f"{column} = {' or '.join(positive) or 'none'}"
        for column, positive in zip(layout.outcomes, positives, strict=True)
    )
    for at, (role, column) in enumerate(zip(("reference", "test"), layout.outcomes, strict=True)):
        positive, negative = positives[at], negatives[at]
        outline.notes.append(
            f"The {role} is {column}. Positive: {listed(positive) if positive else 'none'}. "
            f"Negative: {listed(negative) if negative else 'none'}."
        )
        own, others = _meanings(positive), _meanings(positives[1 - at])
        may_be_borrowed = not negative or bool(own & others and own - others)
        if len(own) > 1 and may_be_borrowed and not layout.as_is:
            outline.warn(
                f"These values of {column} count as positive: {listed(positive)}. If one means "
                "negative there and positive in the other column, recode it; if not, give --as-is."
            )
        if layout.failure:
            continue
        known = names.NO | _meanings(negatives[1 - at] if positives[1 - at] else [])
        if not positive and not _meanings(negative) <= known:
            raise InputError(
                f"no value of {column} is positive; it has {listed(negative)}. Add its positive to "
                "--success, or name the negatives with --failure"
            )
        if len(_meanings(negative) - names.NO) + bool(_meanings(negative) & names.NO) > 1:
            outline.warn(
                f"Several values of {column} count as negative: {listed(negative)}. Name an "
                "inconclusive one with --missing, or all negatives with --failure."
            )


def _meanings(spellings: Sequence[str]) -> set[str]:
    """The distinct values, where Y and yes are one."""
    keys = set(map(value_key, spellings))
    return {min(with_synonyms([key], keys) | {key}) for key in keys}
