"""Rule 5: advice is tried first. Options are shown only if they read the file with no doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from optci.core.checks import InputError
from optci.core.running.commands import command_line
from optci.studies.advice.proposals import layouts_text, proposals
from optci.studies.counting.layout import FileLayout, column_flag
from optci.studies.counting.names import PAIR_CELLS, TIMES
from optci.studies.counting.placing import Labels
from optci.studies.counting.study import EVENTS, SIZES, Reading, Refusal, Remedy
from optci.studies.finding.sheet import NoColumns
from optci.studies.read.cells import plain

MOST_TRIES = 8
"""Each counts the whole file."""
MEASURES = {
    ("x", "x_time"): "rate",
    ("x", "x_time", "y", "y_time"): "rate-ratio",
    PAIR_CELLS: "paired",
}


def read_with_advice(read: Callable[[FileLayout], Reading], layout: FileLayout) -> Reading:
    """Read a file. A refusal or a doubt gains the options that were found to settle it."""
    trials = _Trials(read, layout)
    try:
        reading = read(layout)
    except NoColumns as error:
        text = f"{error}. {layouts_text(layout)}"
        # Proportions and rates answer different questions, so the first of each is shown.
        for timed in (True, False):
            own = [one for one in proposals(error, layout) if _is_timed(one, layout) == timed]
            for condition, result, options in islice(trials.of(own, layout), 1):
                condition = condition or "it fits your data"
                text += f". If {condition}, for a first result of {result}, try {options}"
        raise InputError(text) from error
    except Refusal as error:
        raise InputError(f"{error}.{trials.advice(error.remedies)}".removesuffix(".")) from error
    texts = {
        text: text + trials.advice(remedies, _labels_in_doubt(reading, text))
        for text, remedies in reading.remedies.items()
    }
    for study in reading.studies if texts else ():
        study.warnings = tuple(texts.get(text, text) for text in study.warnings)
    return reading


def _labels_in_doubt(reading: Reading, doubt: str) -> Labels:
    """Those of the first result that a doubt concerns, since only that shows what advice does."""
    return next((study.labels for study in reading.studies if doubt in study.warnings), ())


def _is_timed(remedy: Remedy, layout: FileLayout) -> bool:
    return TIMES[0] in remedy.changes.get("counts", layout.counts)


class _Trials:
    def __init__(self, read: Callable[[FileLayout], Reading], given: FileLayout) -> None:
        self.read, self.given, self.tries_left = read, given, MOST_TRIES

    def advice(self, remedies: Sequence[Remedy], about: Labels = ()) -> str:
        """A sentence for each that works."""
        found: dict[str, str] = {}
        for condition, result, options in self.of(remedies, self.given, about=about):
            give = f"If {condition}, give" if condition else "Give"
            found.setdefault(options, f" {give} {options}, for a first result of {result}.")
        return "".join(found.values())

    def of(
        self,
        remedies: Sequence[Remedy],
        start: FileLayout,
        conditions: Sequence[str] = (),
        about: Labels = (),
    ) -> Iterator[tuple[str, str, str]]:
        """The condition, first result and options of each that works, perhaps with more."""
        for remedy in remedies:
            if self.tries_left <= 0:
                return
            own, changes = [*conditions, remedy.condition], dict(remedy.changes)
            if "missing" in changes:  # A reader sees only the missing outcomes.
                changes["missing"] = list(dict.fromkeys([*start.missing, *changes["missing"]]))
            try:
                layout = replace(start, **changes)
                reading = self.read(layout)
            except InputError as error:
                self.tries_left -= not isinstance(error, NoColumns)
                if isinstance(error, Refusal):
                    yield from self.of(error.remedies, layout, own, about)
                continue
            self.tries_left -= 1
            if doubts := [text for study in reading.studies for text in study.warnings]:
                further = reading.remedies.get(doubts[0], ())
                yield from self.of(further, layout, own, _labels_in_doubt(reading, doubts[0]))
            elif reading.studies and not any(study.fault for study in reading.studies):
                condition = " and ".join(dict.fromkeys(filter(None, own)))
                result = _first_result(reading, layout, about)
                yield condition, result, _difference(self.given, layout)


def _first_result(reading: Reading, layout: FileLayout, about: Labels) -> str:
    study = next((one for one in reading.studies if one.labels == about), reading.studies[0])
    if layout.diagnostic:
        return "TP {}, FN {}, FP {}, TN {}".format(*study.counts)
    if layout.paired:
        return f"{', '.join(map(str, study.counts))} pairs"
    groups = zip(study.counts[EVENTS], study.counts[SIZES], strict=True)
    texts = [f"{events}{' in ' if layout.timed else '/'}{size:.12g}" for events, size in groups]
    arms = " vs ".join(map(plain, study.labels[reading.label_columns :]))
    labels = [*map(plain, study.labels[: reading.label_columns]), *filter(None, [arms])]
    return " vs ".join(texts) + (f" ({', '.join(labels)})" if labels else "")


def _difference(given: FileLayout, layout: FileLayout) -> str:
    """What to add to the user's command, and what to take from it."""
    old, new, words = _options(given), _options(layout), []
    for flag, values in new.items():
        if values != old.get(flag):
            adds_up = flag in ("--by", "--strata", "--where", "--missing")
            words += [flag, *(one for one in values if not (adds_up and one in old.get(flag, ())))]
    dropped = " and ".join(flag for flag in old if flag not in new)
    return command_line(words) + (f" in place of {dropped}" if dropped else "")


def _options(layout: FileLayout) -> dict[str, Sequence[str]]:
    columns = {
        "group": layout.group,
        **layout.columns,
        "count": layout.frequency,
        "id": layout.subject_id,
    }
    options: dict[str, Sequence[str]] = {}
    if layout.counts == ("x", "n"):
        options["--one-proportion"] = []
    elif layout.counts in MEASURES:
        options["--measure"] = [MEASURES[layout.counts]]
    for role, name in columns.items():
        if name:
            options[column_flag(role)] = [name]
    several = {
        "--outcome-column": layout.outcomes,
        "--groups": layout.groups,
        "--success": layout.success,
        "--failure": layout.failure,
        "--missing": layout.missing,
        "--where": [f"{name}={one}" for name, values in layout.where.items() for one in values],
        "--by": layout.by,
        "--strata": layout.strata,
    }
    options |= {flag: values for flag, values in several.items() if values}
    flags = {"--any": layout.any_row, "--add-up": layout.add_up}
    return options | {flag: [] for flag, is_on in flags.items() if is_on}
