"""How a file holds its studies: what the user said, and the columns to look for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from optci.core.checks import InputError
from optci.studies.counting.names import PAIR_CELLS, TIMES, USUAL_NAMES
from optci.studies.finding.header import Wanted

FAILURES_FOR = {"n": "x_failures", "m": "y_failures"}


def column_flag(role: str) -> str:
    """The option that names a role's column."""
    return f"--{role.replace('_', '-')}-column"


@dataclass(frozen=True)
class FileLayout:
    """What the user said of a file. With no group and no outcome, each row is a study.

    Attributes
    ----------
    counts
        The counts that a study has: x, n and perhaps y, m; the same with times for sizes; or the
        four cells of pairs.
    columns
        The columns that were named, by their role in `names.COUNT_ROLES`.
    group, outcomes
        The column of the arm, and that of a subject's outcome; for pairs, of the two outcomes.
    frequency, subject_id
        The column that says how many subjects a row stands for, and the one that says which.
    success, failure, missing, groups
        The outcomes of each meaning, and the two arms. `missing` may have COLUMN=VALUE too.
    by, strata
        Columns whose values each get a result, and those over whose values the counts are pooled.
    where
        The values to keep, by column.
    has_subjects_file
        Whether the rows are events, and another file has everyone.
    any_row, add_up, as_is
        Whether one success makes a subject a success, the rows of one arm are added, and each row
        is taken at face value.
    control
        The arm with which each other one is compared.
    diagnostic
        Whether a pair is one subject's reference and test.
    """

    counts: tuple[str, ...]
    columns: Mapping[str, str] = field(default_factory=dict)
    group: str | None = None
    outcomes: Sequence[str] = ()
    frequency: str | None = None
    subject_id: str | None = None
    success: Sequence[str] = ()
    failure: Sequence[str] = ()
    missing: Sequence[str] = ()
    groups: Sequence[str] = ()
    by: Sequence[str] = ()
    strata: Sequence[str] = ()
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    has_subjects_file: bool = False
    any_row: bool = False
    add_up: bool = False
    as_is: bool = False
    control: str | None = None
    diagnostic: bool = False

    def __post_init__(self) -> None:
        self._check_count_columns()
        self._check_outcomes()
        self._check_ids()
        self._check_labels()

    @property
    def paired(self) -> bool:
        """Whether a study is made of pairs."""
        return self.counts == PAIR_CELLS

    @property
    def unit(self) -> str:
        """What is counted."""
        return "pair" if self.paired and not self.diagnostic else "subject"

    @property
    def timed(self) -> bool:
        """Whether the events are in person-time."""
        return TIMES[0] in self.counts

    @property
    def two_arms(self) -> bool:
        """Whether a study has two independent groups."""
        return "y" in self.counts

    @property
    def compares_arms(self) -> bool:
        """Whether two values of the group column are compared."""
        return bool(self.group) and (self.two_arms or self.paired)

    @property
    def of_subjects(self) -> bool:
        """Whether the rows are counted, as opposed to holding counts."""
        return bool(self.outcomes or self.has_subjects_file)

    @property
    def pooled(self) -> bool:
        """Whether a result comes from several rows."""
        return bool(self.of_subjects or self.labels or self.add_up)

    @property
    def labels(self) -> dict[str, str]:
        """The columns that say where a row belongs, by role."""
        named = self.by_columns | self.strata_columns
        return named | ({"group": self.group} if self.group else {})

    @property
    def by_columns(self) -> dict[str, str]:
        """The columns whose values each get a result, by role."""
        return {f"by {at}": name for at, name in enumerate(self.by)}

    @property
    def strata_columns(self) -> dict[str, str]:
        """The columns of the strata, by role."""
        return {f"strata {at}": name for at, name in enumerate(self.strata)}

    @property
    def beside_counts(self) -> dict[str, str]:
        """The columns that a row of counts has beside them, by role."""
        return self.labels | ({"id": self.subject_id} if self.subject_id else {})

    @property
    def outcome_columns(self) -> dict[str, str]:
        """The columns of the outcomes, by role."""
        return {f"outcome {at}": name for at, name in enumerate(self.outcomes)}

    def candidates(self) -> list[Wanted]:
        """The sets of columns that would serve, the most exact first."""
        if self.of_subjects:
            others = {"frequency": self.frequency, "id": self.subject_id}
            names = self.labels | self.outcome_columns | {k: v for k, v in others.items() if v}
            return [Wanted(names, frozenset(names), ("frequency",) if self.frequency else ())]
        roles = self.counts[:2] if self.group else self.counts
        roles = tuple(FAILURES_FOR[r] if FAILURES_FOR.get(r) in self.columns else r for r in roles)
        options = [{role: self.columns.get(role, role) for role in roles}]
        if not self.columns and not self.paired:
            usual = (names for names in USUAL_NAMES if (TIMES[0] in names) == self.timed)
            options += [names for names in usual if len(names) == len(roles)]
        if self.may_lack_totals:
            options.append({role: self.columns.get(role, role) for role in roles[::2]})
        given = frozenset(self.columns) | frozenset(self.beside_counts)
        return [Wanted(names | self.beside_counts, given, tuple(names)) for names in options]

    @property
    def may_lack_totals(self) -> bool:
        """Whether the totals may be in cells such as 7/9, or in the header."""
        needs_all = self.paired or self.timed or self.of_subjects
        return not (needs_all or set(self.columns) - {"x", "y"})

    def _check_count_columns(self) -> None:
        if self.timed and self.of_subjects:
            raise InputError(
                "a rate needs events and time: with a row for each subject, give --x-column, "
                "--x-time-column and --add-up in place of an outcome or --subjects"
            )
        if self.of_subjects:
            used = set()
        elif self.timed:
            used = set(self.counts[:2] if self.group else self.counts)
        elif self.paired:
            used = set(self.counts)
        elif self.group:
            used = {"x", "n", "x_failures"}
        else:
            used = {*self.counts, *FAILURES_FOR.values()}
        if len(self.counts) == 2:  # A second group's columns may stay in a saved command.
            used |= {"y", "m"}
        if stray := sorted(set(self.columns) - used):
            raise InputError(f"{column_flag(stray[0])} has no part in this layout")
        if any({total, failures} <= set(self.columns) for total, failures in FAILURES_FOR.items()):
            raise InputError("give a group's total or its failures, not both")
        if self.add_up and self.of_subjects:
            raise InputError("--add-up is for rows of counts; subjects are always added up")

    def _check_outcomes(self) -> None:
        if self.paired and self.has_subjects_file:
            raise InputError("--subjects is for independent groups, not pairs")
        if self.paired and self.group:
            if len(self.outcomes) != 1 or not self.subject_id:
                raise InputError(
                    "pairs have two outcome columns and no --group-column, or else one "
                    "outcome column, --group-column and the --id-column that pairs the rows"
                )
        elif self.outcomes and len(self.outcomes) != (2 if self.paired else 1):
            raise InputError("--outcome-column takes one column, or two with --measure paired")
        if self.of_subjects and self.two_arms and not self.group:
            raise InputError(
                "a row for each subject needs --group-column, or else --one-proportion"
            )
        missing_outcomes = [value for value in self.missing if "=" not in value]
        if (self.success or self.failure or missing_outcomes) and not self.outcomes:
            raise InputError(
                "--success, --failure and --missing need --outcome-column; for another column, "
                "give --missing COLUMN=VALUE"
            )
        if self.frequency and not self.outcomes:
            raise InputError("--count-column needs --outcome-column")

    def _check_ids(self) -> None:
        if self.frequency and (self.subject_id or self.has_subjects_file):
            raise InputError(
                "with --count-column a row is several subjects, so --id-column and --subjects "
                "have no part"
            )
        if self.subject_id and not (self.of_subjects or self.add_up):
            raise InputError("--id-column needs --outcome-column or --subjects, or else --add-up")
        if self.any_row and self.add_up:
            raise InputError("--any is for outcomes, and does not go with --add-up")
        if self.any_row and not (self.subject_id or self.has_subjects_file):
            raise InputError("--any needs --id-column, to know which rows are one subject")

    def _check_labels(self) -> None:
        if self.groups and not self.compares_arms:
            raise InputError("--groups names two values of --group-column")
        if self.control is not None and not (self.group and self.two_arms):
            raise InputError("--control names one value of --group-column, for independent arms")
        if self.control is not None and self.groups:
            raise InputError("give --control or --groups, not both; --where leaves arms out")
        if self.strata and not self.two_arms:
            raise InputError("--strata pools a comparison of two groups")
        if self.by and not (self.group or self.of_subjects or self.strata or self.add_up):
            raise InputError(
                "--by is for a row for each subject or arm; here each row is a study already"
            )
