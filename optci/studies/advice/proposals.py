"""Layouts that the names of a file's columns propose. `trying` has the values confirm them."""

from collections import defaultdict
from typing import Any

from optci.studies.counting import names
from optci.studies.counting.layout import FAILURES_FOR, FileLayout
from optci.studies.counting.meanings import has_word, id_place, is_control, says_percent, words_in
from optci.studies.counting.row_counts import is_fraction
from optci.studies.counting.study import Remedy
from optci.studies.counting.sums import says_total
from optci.studies.counting.values import is_missing, value_key
from optci.studies.finding.header import letter
from optci.studies.finding.sheet import NoColumns
from optci.studies.read.cells import is_blank, is_number, name_key, plain
from optci.studies.read.grid import Row

WORDS = {
    meaning: frozenset(words.split())
    for meaning, words in {
        "time": "time years yrs pyears pyrs py pyr months weeks days persontime followup",
        "failures": "non not fail failed failure failures neg negative well nonevents noncases",
        "events": "event events case cases cured responder responders success successes death "
        "deaths died pos positive infected conversions converted orders x r",
        "size": "n total totals tot randomised randomized enrolled visitors",
        "arm": "arm group treat treatment trt trta trtp rx variant condition allocation",
        "outcome": "outcome response resp responder result success cured cure event correct "
        "converted survived died death improved healed relapse before after",
        "covariate": "baseline base bl prior previous history pre age",
        "visit": "avisit visit week month timepoint period wave",
        "people": "subjects patients participants",
    }.items()
}
MOST_ARMS = 6


class _TopColumn:
    """One column of the top rows, with what its name and cells allow it to be."""

    def __init__(self, header: Row, rows: list[Row], place: int) -> None:
        title = " ".join(plain(header[place]).split())
        alone = title and list(map(name_key, header)).count(name_key(title)) == 1
        self.name, self.words = title if alone else letter(place), words_in(title)
        cells = [row[place] for row in rows if place < len(row) and not is_missing(row[place])]
        self.values = values = set(map(value_key, cells))
        self.says = says = [meaning for meaning, words in WORDS.items() if has_word(title, words)]
        if "covariate" in says or says_percent(title):
            says.clear()
        numbers = bool(cells) and all(map(is_number, cells))
        are_counts = all(map(str.isdigit, values))
        roles = ["time", "failures", "events", "size"] if are_counts else ["time"]
        self.role = next((role for role in roles if role in says and numbers), None)
        counted = {"no", "of", "number"} | WORDS["failures"] | WORDS["events"] | WORDS["size"]
        self.stem = " ".join(word for word in self.words if word not in counted)
        self.has_fractions = bool(cells) and all(map(is_fraction, cells)) and not says_total(title)
        self.has_control = any(map(is_control, values - names.NO))
        self.is_outcome = len(values) == 2 and ("outcome" in says or name_key(title) == "status")
        self.success = [] if values <= names.YES | names.NO else sorted(values, key=_yes_first)[:1]
        is_coded = not numbers or (values <= set("0123") and len(cells) > 5)
        self.is_arm = ("arm" in says or self.has_control) and is_coded and len(values) <= MOST_ARMS


def _yes_first(value: str) -> tuple[bool, str]:
    return not has_word(value, names.YES - {"1"}), value


def layouts_text(layout: FileLayout) -> str:
    """The layouts that the measure can have."""
    size, other = ("x-time", "y-time") if layout.timed else ("n", "m")
    study = f"--x-column --{size}-column" + f" --y-column --{other}-column" * layout.two_arms
    layouts = {"study": study, "arm": f"--group-column --x-column --{size}-column"}
    if layout.may_lack_totals:
        layouts["study"] += ", less the totals for cells such as 7/9 or under Drug (N=9)"
    if layout.diagnostic:
        layouts = {"study": "--tp-column and its like"}
        layouts["subject"] = "--reference-column and --test-column"
    elif layout.paired:
        layouts = {"study": "--both-column and its like", "pair": "--outcome-column, with two"}
        layouts["half of a pair"] = "--group-column --outcome-column --id-column"
    elif not layout.timed:
        layouts["subject"] = "--group-column --outcome-column"
        layouts["frequency"] = "those and --count-column"
        layouts["event"] = "--subjects FILE --group-column --id-column"
    each = "; ".join(f"each {row}, {options}" for row, options in layouts.items())
    return f"Name the columns. With a row for {each}"


def proposals(error: NoColumns, layout: FileLayout) -> list[Remedy]:
    """The likeliest first. A user who has named some columns gets none."""
    if layout.columns or layout.of_subjects:
        return []
    header = error.header[:500]
    rows = [row for row in error.rows if sum(not is_blank(cell) for cell in row) > 1]
    columns = [_TopColumn(header, rows, at) for at in range(len(header))]
    arms = [one for one in columns if one.is_arm and len(one.values) > 1]
    arms.sort(key=lambda one: not one.has_control)
    arm = layout.group or (arms[0].name if arms else None)
    found = [] if layout.timed or layout.paired else _of_counts(columns, arm, layout)
    if not layout.timed:
        found += _of_subjects(columns, arm, layout)
    if not layout.paired:
        found += [*_of_rates(columns, arm), {"counts": names.PAIR_CELLS}]
    conditions = (
        " ".join(f"{value} is a success" for value in one.get("success", ())) for one in found
    )
    return list(map(Remedy, found, conditions))


def _of_counts(
    columns: list[_TopColumn], arm: str | None, layout: FileLayout
) -> list[dict[str, Any]]:
    """Columns of events, each with its total or failures, by what else their names say."""
    by_stem: dict[str, dict[str | None, list[str]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        by_stem[column.stem][column.role].append(column.name)
    groups = {one.name: {"x": one.name} for one in columns if one.has_fractions}
    for stem, roles in by_stem.items():
        others = roles["size"] or roles["failures"]
        if len(roles["events"]) == len(others) == 1:
            other = "n" if roles["size"] else "x_failures"
            groups[stem] = {"x": roles["events"][0], other: others[0]}
    used = {name for group in groups.values() for name in group.values()}
    if any("people" in one.says and one.name not in used for one in columns):
        return []  # Beside a count of subjects, the events may be several for each of them.
    if len(groups) == 1:
        counts = layout.counts if arm else ("x", "n")
        is_alone = arm or sum(one.role is not None for one in columns) <= 3
        return [
            {"counts": counts, "group": arm, "columns": one} for one in groups.values() if is_alone
        ]
    # A column such as T.1 may say what the arm of N.1 and R.1 is, and it may vary by row.
    labels = {
        stem: [one for one in columns if one.has_control and set(stem.split()) & set(one.words)]
        for stem in groups
    }
    if len(groups) != 2 or all(labels.values()):
        return []
    first, second = sorted(
        groups, key=lambda stem: (bool(labels[stem]), is_control(stem) or stem in ("c", "p", "2"))
    )
    roles_of_second = {"x": "y", "n": "m", "x_failures": FAILURES_FOR["m"]}
    renamed = {roles_of_second[role]: name for role, name in groups[second].items()}
    return [{"columns": groups[first] | renamed}]


def _of_subjects(
    columns: list[_TopColumn], arm: str | None, layout: FileLayout
) -> list[dict[str, Any]]:
    outcomes = [one for one in columns if one.is_outcome and one.name != arm]
    lists_events = any(has_word(one.name, names.TERM_WORDS) for one in columns)
    has_counts = any(one.role == "events" and not one.values <= {"0", "1"} for one in columns)
    if len(outcomes) != 1 + layout.paired or lists_events or has_counts:
        return []
    changes = {
        "outcomes": [one.name for one in outcomes],
        "success": outcomes[0].success,
        "group": None if layout.paired else arm,
    }
    visits = [
        one.name for one in columns if "visit" in one.says and 1 < len(one.values) <= MOST_ARMS
    ]
    # With no ids, nothing in the values shows that visits have the same subjects.
    has_ids = id_place([one.name for one in columns], set()) is not None
    return [changes if has_ids or layout.by else changes | {"by": visits[:1]}]


def _of_rates(columns: list[_TopColumn], arm: str | None) -> list[dict[str, Any]]:
    """Events and person-time under their usual names, or else one column that is named as each."""
    two, one = ("x", "x_time", "y", "y_time"), ("x", "x_time")
    found: list[dict[str, Any]] = [{"counts": two}, {"counts": two if arm else one, "group": arm}]
    times, events, sizes = (
        [c.name for c in columns if c.role == role] for role in ("time", "events", "size")
    )
    if len(times) == len(events) == 1 and not sizes:
        found.append(found[-1] | {"columns": {"x": events[0], "x_time": times[0]}})
    return found
