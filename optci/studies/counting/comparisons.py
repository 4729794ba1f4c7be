"""Make several arms of one result into a comparison of each with the control."""

from collections import defaultdict
from dataclasses import replace

from optci.studies.counting.placing import Outline
from optci.studies.counting.tally import Sides, Tally


def against_control(outline: Outline, tally: Tally, others: int) -> tuple[Outline, Tally]:
    """The sides are the `others` arms, and last the control. Each new study has two."""
    width = len(outline.by_names)
    studies = [
        (*labels[:width], arm, labels[-1]) for labels in outline.studies for arm in labels[width:-1]
    ]
    doubts = {
        text: doubted and {at * others + arm for at in doubted for arm in range(others)}
        for text, doubted in outline.doubts.items()
    }
    paired: Tally = defaultdict(dict)
    for at, strata in tally.items():
        order = sorted(range(others), key=lambda arm: _risk_of_no_result(strata, arm))
        for stratum, sides in strata.items():
            # The ledger has each row once, so one comparison answers for those of the control.
            present = (arm for arm in order if arm in sides and sides[arm].counts[1])
            bearer = next(present, order[0])
            for arm in range(others):
                pair = {0: sides[arm]} if arm in sides else {}
                if control := sides.get(others):
                    uncounted = replace(control, rows_used=0, subjects_used=0)
                    pair[1] = control if arm == bearer else uncounted
                if pair:
                    paired[at * others + arm][stratum] = pair
    return replace(outline, studies=studies, doubts=doubts), paired


def _risk_of_no_result(strata: dict[int, Sides], arm: int) -> tuple[bool, float]:
    """A bad row rules a result out, and a method refuses the largest groups first."""
    totals = [sides[arm] for sides in strata.values() if arm in sides]
    return any(total.fault for total in totals), sum(total.counts[1] for total in totals)
