"""Suggest the options that would read a file whose columns were not found.

A suggestion rests on what columns are called, never on where they stand.
"""

from collections import defaultdict

from optci.studies.counting import names
from optci.studies.counting.layout import FAILURES_FOR, FileLayout
from optci.studies.counting.meanings import (
    has_word,
    id_place,
    named_with,
    names_a_subject,
    possible_id_place,
    visit_places,
    words_in,
)
from optci.studies.counting.placing import is_control
from optci.studies.counting.row_counts import is_fraction
from optci.studies.counting.sums import says_total
from optci.studies.counting.values import is_missing, typed, value_key
from optci.studies.doubts.frequencies import frequency_place
from optci.studies.doubts.ids import LARGEST_REPEAT
from optci.studies.finding.header import letter, total_in
from optci.studies.read.cells import is_blank, is_number, name_key, plain
from optci.studies.read.grid import Row

GENERAL = (
    "Name them with --x-column, --n-column, --y-column and --m-column; or, for a row for each "
    "subject, with --group-column and --outcome-column"
)
ROLE_WORDS = {
    "failures": names.FAILURE_WORDS,
    "events": names.EVENT_WORDS,
    "size": names.SIZE_WORDS,
}
SAMPLE_SIZES = ("samplesize", "groupsize", "armsize")
MOST_ARMS = 6


class _TopColumn:
    """One column of the top rows."""

    def __init__(self, header: Row, rows: list[Row], place: int) -> None:
        self.place, self.title = place, plain(header[place])
        alone = self.title and list(map(name_key, header)).count(name_key(self.title)) == 1
        self.name = typed(self.title) if alone else letter(place)
        self.keys = [value_key(row[place]) for row in rows]
        self.cells = [row[place] for row in rows if not is_missing(row[place])]
        self.values = set(map(value_key, self.cells))

    @property
    def role(self) -> str | None:
        """For a column of counts, what its name says that they count."""
        if not self.values or not all(value.isdigit() for value in self.values):
            return None
        if has_word(self.title, names.PERCENT_WORDS):
            return None
        roles = [role for role, words in ROLE_WORDS.items() if has_word(self.title, words)]
        if "no" in words_in(self.title) and "of" in words_in(self.title):  # As in No. of events.
            roles.remove("failures")
        if name_key(self.title) in SAMPLE_SIZES:  # A bare size may be that of a tumour.
            return "size"
        return roles[0] if roles else None

    @property
    def stem(self) -> str:
        """What the name says beside the role: presumably the arm."""
        if name_key(self.title) in SAMPLE_SIZES:
            return ""
        of_roles = frozenset({"of", "number"}).union(*ROLE_WORDS.values())
        return " ".join(word for word in words_in(self.title) if word not in of_roles)

    @property
    def is_yes_or_no(self) -> bool:
        return len(self.values) == 2 and self.values <= names.YES | names.NO

    @property
    def is_outcome(self) -> bool:
        """A status with any other word may be marital, and a prior response is a covariate."""
        named = has_word(self.title, names.OUTCOME_WORDS) or name_key(self.title) == "status"
        return named and len(self.values) == 2 and not has_word(self.title, names.BASELINE_WORDS)

    @property
    def counts_subjects(self) -> bool:
        people = names.HEAD_COUNT - {"n", "no", "number", "of"}
        return has_word(self.title, people) and all(value.isdigit() for value in self.values)

    @property
    def is_arm(self) -> bool:
        has_control = any(map(is_control, self.values - names.NO))
        numbered = all(map(is_number, self.cells))
        coded = not numbered or (self.values <= set("0123") and len(self.cells) > 5)
        is_covariate = has_word(self.title, names.BASELINE_WORDS)
        named = (has_word(self.title, names.ARM_WORDS) and not is_covariate) or has_control
        return named and coded and 2 <= len(self.values) <= MOST_ARMS

    @property
    def is_time(self) -> bool:
        numbered = bool(self.cells) and all(map(is_number, self.cells))
        is_age = has_word(self.title, frozenset({"age"}))
        return numbered and has_word(self.title, names.PERSON_TIME_WORDS) and not is_age

    def is_within(self, total: "_TopColumn") -> bool:
        pairs = zip(self.keys, total.keys, strict=True)
        return all(int(a) <= int(b) for a, b in pairs if a.isdecimal() and b.isdecimal())


def advice(header: Row, rows: list[Row], layout: FileLayout) -> str:
    """One sentence, which the user must check."""
    rows = [row for row in rows if sum(not is_blank(cell) for cell in row) > 1]
    rows = [row + [None] * (len(header) - len(row)) for row in rows]
    columns = [_TopColumn(header, rows, at) for at in range(min(len(header), 500))]
    rates = "" if layout.paired or layout.of_subjects else " ".join(_rates(columns))
    if layout.timed:
        second = ", --y-column and --y-time-column" if layout.two_arms and not layout.group else ""
        general = f"Name the events and the time with --x-column and --x-time-column{second}"
        return f"{general}; or if it fits your data, try {rates}" if rates else general
    guesses = [_pairs] if layout.paired else [_whole_cells, _two_groups, _arms, _subjects, _one]
    for guess in guesses:
        if options := " ".join(guess(columns, header, rows)):
            in_time = f"For events in person-time, give {rates}. For proportions, if"
            return f"{in_time if rates else 'If'} it fits your data, try {options}"
    if rates:
        return f"If it fits your data, try {rates}"
    if _lists_events(header):
        return (
            "If each row is an event, give everyone with --subjects FILE, and name --id-column "
            "and --group-column"
        )
    if sum(total_in(column.title) is not None for column in columns) > 2:
        return "Name the two arms to compare with --x-column and --y-column"
    for column in columns:
        if name_key(column.title) in names.FREQUENCY_NAMES - names.SIZE_WORDS:
            return f"{GENERAL}; add --count-column {column.name} if a row stands for that many"
    if any(column.is_time for column in columns):
        return f"{GENERAL}. Person-time is no total: name it with --x-time-column"
    return GENERAL


def _lists_events(header: Row) -> bool:
    return bool(named_with(header, names.TERM_WORDS, set())) and id_place(header, set()) is not None


def _flag(role: str, column: _TopColumn) -> str:
    return f"--{role.replace('_', '-')}-column {column.name}"


def _rates(columns: list[_TopColumn]) -> list[str]:
    """Events and person-time under their usual names, or else one column that is named as each."""
    present = {name_key(column.title) for column in columns}
    own = [("x", "x_time", "y", "y_time"), ("x", "x_time")]
    usual = [tuple(one.values()) for one in names.USUAL_NAMES if names.TIMES[0] in one]
    widths = {len(one) for one in own + usual if set(map(name_key, one)) <= present}
    if 4 in widths:
        return ["--measure rate-ratio"]
    arm, options = _arm(columns)
    if arm and len(arm.cells) > len(arm.values):
        options += _by_label([one for one in columns if not one.is_time], arm) or ["--add-up"]
    if widths:
        return ["--measure rate-ratio", *options] if arm else ["--measure rate"]
    times = [column for column in columns if column.is_time]
    events = [column for column in columns if column.role == "events" and column not in times]
    has_sizes = any(column.role == "size" and column not in times for column in columns)
    if len(times) != 1 or len(events) != 1 or has_sizes:
        return []
    return [*options, _flag("x", events[0]), _flag("x_time", times[0])]


def _whole_cells(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    """Two columns of cells such as 7/9."""
    found = [column for column in columns if column.cells and all(map(is_fraction, column.cells))]
    found = [column for column in found if not says_total(column.title)]
    if len(found) != 2:
        return []
    first, second = sorted(found, key=lambda column: is_control(column.title))
    return [_flag("x", first), _flag("y", second)]


def _groups_of_counts(columns: list[_TopColumn]) -> dict[str, dict[str, _TopColumn]]:
    """By stem, the column of events with that of their total or of the failures."""
    by_stem: dict[str, dict[str, list[_TopColumn]]] = defaultdict(lambda: defaultdict(list))
    for column in columns:
        if column.role:
            by_stem[column.stem][column.role].append(column)
    groups = {}
    for stem, roles in by_stem.items():
        events, sizes, failures = roles["events"], roles["size"], roles["failures"]
        if len(events) == len(sizes) == 1 and events[0].is_within(sizes[0]):
            groups[stem] = {"events": events[0], "size": sizes[0]}
        elif len(events) == len(failures) == 1 and not sizes:
            groups[stem] = {"events": events[0], "failures": failures[0]}
    # Beside a count of subjects, the events may be several for each of them.
    used = [column for group in groups.values() for column in group.values()]
    return {} if any(one.counts_subjects and one not in used for one in columns) else groups


def _group_flags(group: dict[str, _TopColumn], events: str, total: str) -> list[str]:
    if "size" in group:
        return [_flag(events, group["events"]), _flag(total, group["size"])]
    return [_flag(events, group["events"]), _flag(FAILURES_FOR[total], group["failures"])]


def _two_groups(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    groups = _groups_of_counts(columns)
    if len(groups) != 2:
        return []
    first, second = sorted(groups, key=lambda stem: is_control(stem) or stem in ("c", "p", "2"))
    return _group_flags(groups[first], "x", "n") + _group_flags(groups[second], "y", "m")


def _arm(columns: list[_TopColumn]) -> tuple[_TopColumn | None, list[str]]:
    """The column of the arm, and the options that name it."""
    arms = [column for column in columns if column.is_arm]
    arms.sort(key=lambda column: not any(map(is_control, column.values - names.NO)))
    if not arms:
        return None, []
    options = [_flag("group", arms[0])]
    real = {value_key(cell): cell for cell in arms[0].cells if not says_total(cell)}
    if len(real) == 2 and (len(arms[0].values) > 2 or is_control(min(real))):
        ordered = sorted(real, key=lambda key: (is_control(key), key))
        options.append(f"--groups {' '.join(typed(real[key]) for key in ordered)}")
    return arms[0], options


def _arms(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    """A row for each arm."""
    arm, options = _arm(columns)
    groups = list(_groups_of_counts(columns).values())
    fractions = [one for one in columns if one.cells and all(map(is_fraction, one.cells))]
    if arm is None or len(groups) + len(fractions) != 1:
        return []
    options += _group_flags(groups[0], "x", "n") if groups else [_flag("x", fractions[0])]
    if len(arm.cells) > len(arm.values):
        options += _by_label(columns, arm)
    return options


def _by_label(columns: list[_TopColumn], arm: _TopColumn) -> list[str]:
    """The option for a column, such as the study, that tells the rows of one arm apart."""
    labels = names.CLUSTER_WORDS | names.VISIT_WORDS | names.TERM_WORDS
    named = [one for one in columns if one is not arm and has_word(one.title, labels)]
    return [f"--by {column.name}" for column in named[:1]]


def _subjects(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    """A row for each subject, or for each frequency."""
    arm, options = _arm(columns)
    outcomes = [column for column in columns if column is not arm and column.is_outcome]
    if arm is None or len(outcomes) != 1 or _lists_events(header):
        return []
    options.append(_flag("outcome", outcomes[0]))
    options += _one_row_each(columns, header, rows, [arm, outcomes[0]])
    return options if outcomes[0].is_yes_or_no else [*options, "--success VALUE"]


def _pairs(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    outcomes = [column for column in columns if column.is_yes_or_no]
    if len(outcomes) != 2:
        return []
    words = [set(words_in(column.title)) for column in outcomes]
    both_named = all(one & (names.OUTCOME_WORDS | names.PAIR_WORDS) for one in words)
    if not (both_named or words[0] & words[1]):
        return []
    options = [f"--outcome-column {outcomes[0].name} {outcomes[1].name}"]
    return options + _one_row_each(columns, header, rows, outcomes)


def _one_row_each(
    columns: list[_TopColumn], header: Row, rows: list[Row], used: list[_TopColumn]
) -> list[str]:
    """The options that keep a row from passing as one subject if it is more, or less."""
    taken = {column.place for column in used}
    visits = [columns[at] for at in visit_places(header[: len(columns)], taken)]
    by = [f"--by {one.name}" for one in visits if 0 < len(one.values) <= len(one.cells) / 2][:1]
    if found := frequency_place(header, rows, taken):
        terms = named_with(header[: len(columns)], names.TERM_WORDS, taken)
        by = by or [f"--by {columns[at].name}" for at in terms[:1]]
        return [*by, f"--count-column {typed(header[found[0]])}"]
    place = possible_id_place(header[: len(columns)], taken)
    if place is None or len(columns[place].values) == len(columns[place].cells):
        return []
    ids = columns[place]
    if not names_a_subject(ids.title) and len(ids.cells) > LARGEST_REPEAT * len(ids.values):
        return by
    return [*by, _flag("id", ids)]


def _one(columns: list[_TopColumn], header: Row, rows: list[Row]) -> list[str]:
    """One proportion in each row."""
    groups = list(_groups_of_counts(columns).values())
    if len(groups) != 1 or sum(column.role is not None for column in columns) > 3:
        return []
    return ["--one-proportion", *_group_flags(groups[0], "x", "n")]
