"""The limits for studies of one proportion that is sampled by a `Design`."""

from dataclasses import replace

import numpy as np

from optci.core.parts.measure import located
from optci.core.parts.quantity import Counts
from optci.core.running.progress import Progress
from optci.methods.answers.limits import Answer, Question, methods_for
from optci.methods.making.default_tables import default_table
from optci.methods.making.designed import tail_limits


def designed_answer(question: Question, counts: Counts, progress: Progress) -> Answer:
    """The estimate and the limits of each study, with whatever its design reports beside them."""
    assert question.design is not None
    places = [located(question.design, x, n) for x, n in np.stack(counts, axis=1).tolist()]
    sizes = np.array([measure.space.trials for measure, _ in places], dtype=np.int64)
    numbers = np.array([number for _, number in places], dtype=np.int64)
    parts = methods_for(question, (sizes,))
    estimate, lower, upper = np.empty((3, len(places)))
    found = Answer(estimate, lower, upper, [method for method, _ in parts], np.zeros_like(sizes))
    beside: dict[str, np.ndarray] = {}
    for choice, (method, served) in enumerate(parts):
        for size in np.unique(sizes[served]).tolist():
            rows = np.flatnonzero(sizes == size)
            measure, at = places[rows[0]][0], numbers[rows]
            if method.uses_table:
                table = default_table(method, size, None, question.alpha, question.kind, progress)
                limits = table.lower[at], table.upper[at]
            else:
                limits = tail_limits(method, measure, at, question.alpha, question.kind)
            (lower[rows], upper[rows]), found.choice[rows] = limits, choice
            estimate[rows] = measure.space.estimates(measure.quantity, at)
            for name, values in measure.space.beside_limits(at, *limits).items():
                beside.setdefault(name, np.empty(len(places), values.dtype))[rows] = values
    return replace(found, beside=beside)
