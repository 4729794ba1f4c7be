"""Turn a tally into the rows of the output."""

from optci.core.checks import LARGEST_COUNT, LONGEST_TIME
from optci.studies.counting import sums
from optci.studies.counting.columns import Table
from optci.studies.counting.comparisons import against_control
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.placing import Labels, Outline
from optci.studies.counting.row_counts import tidy_time
from optci.studies.counting.study import EVENTS, SIZES, Reading, Stratum, Study, StudyCounts
from optci.studies.counting.tally import Sides, Tally, Total, summed
from optci.studies.counting.values import listed
from optci.studies.finding.ledger import Ledger
from optci.studies.read.cells import plain
from optci.studies.read.grid import Row

EMPTY_GROUP = "in a stratum with an empty group"
MOST_NOTES = 20


def pooled_reading(
    table: Table,
    outline: Outline,
    tally: Tally,
    layout: FileLayout,
    subjects_ledger: Ledger | None = None,
) -> Reading:
    """A study for each of the outline's."""
    comparisons = 1
    if layout.control is not None:
        comparisons = len(outline.studies[0]) - len(outline.by_names) - 1
        outline, tally = against_control(outline, tally, comparisons)
    pooling = _Pooling(outline, tally, layout, table.ledger, subjects_ledger)
    studies = [pooling.study(at) for at in range(len(outline.studies))]
    for text, doubted in outline.doubts.items():
        for at in range(len(studies)) if doubted is None else doubted:
            studies[at].warn(text)
    notes = [*table.notes, *outline.notes, *pooling.notes[:MOST_NOTES]]
    return Reading(
        table.sheet,
        pooling.header(),
        studies,
        table.ledger,
        pooled=True,
        notes=notes,
        subjects_ledger=subjects_ledger,
        label_columns=len(outline.by_names),
        strata_names=outline.strata_names,
        remedies=outline.remedies,
        comparisons=comparisons,
        success=outline.success,
    )


class _Pooling:
    """A study has two sides if its arms are in separate rows; one side may hold four counts."""

    def __init__(
        self,
        outline: Outline,
        tally: Tally,
        layout: FileLayout,
        ledger: Ledger,
        subjects_ledger: Ledger | None,
    ) -> None:
        self.outline, self.tally, self.layout = outline, tally, layout
        self.ledger, self.subjects_ledger, self.notes = ledger, subjects_ledger, list[str]()
        self.sides = range(2 if layout.two_arms and layout.group else 1)
        self.width = len(layout.counts) // len(self.sides)

    def header(self) -> Row:
        """The names over the cells of a study."""
        header = list(self.outline.by_names)
        if self.layout.compares_arms:
            header += ["group_1", "group_2"]
        elif self.outline.group_name is not None:
            header.append(self.outline.group_name)
        if self.layout.outcomes:
            missing = ["missing_1", "missing_2"] if self.layout.two_arms else ["missing"]
            header += ["success", *self.layout.counts, *missing]
        else:
            header += self.layout.counts
        if self.layout.strata:
            header.append("strata")
        return header

    def study(self, at: int) -> Study:
        """One row of the output. Its counts are just those that its interval is for."""
        labels, strata = self.outline.studies[at], dict(sorted(self.tally[at].items()))
        study = Study(list(labels), self._name(labels), labels=labels)
        study.fault = self._fault(labels, strata)
        if self.layout.strata and not study.fault:
            strata = self._usable(study, strata)
        totals = [summed(self._side(strata, side), self.width) for side in self.sides]
        if self.layout.timed:
            for total in totals:  # Twelve digits drop the noise of adding decimals.
                total.counts[EVENTS] = map(int, total.counts[EVENTS])
                total.counts[SIZES] = (tidy_time(float(f"{t:.12g}")) for t in total.counts[SIZES])
        if not study.fault:
            study.counts = tuple(count for total in totals for count in total.counts)
        study.missing = tuple(total.missing for total in totals)
        study.rows_used = sum(total.rows_used for total in totals)
        study.subjects_used = sum(total.subjects_used for total in totals)
        if self.layout.outcomes:
            study.cells.append(self.outline.success)
        for side, total in zip(self.sides, totals, strict=True):
            known = self._side(strata, side) and not total.fault
            study.cells += total.counts if known else [None] * self.width
        if self.layout.outcomes:
            study.cells += [total.missing for total in totals]
        if self.layout.strata:
            study.cells.append(sum(map(self._has_both_groups, strata.values())))
        return study

    def _name(self, labels: Labels) -> str:
        names = self.outline.by_names
        if self.outline.group_name is not None and not self.layout.compares_arms:
            names = [*names, self.outline.group_name]
        named = zip(names, labels, strict=False)
        texts = [f"{name} = {listed([label])}" for name, label in named]
        if self.layout.control is not None:
            texts.append(f"{self.outline.group_name} = {listed([labels[-2]])}")
        return ", ".join(texts) or "the file"

    def _side(self, strata: dict[int, Sides], side: int) -> list[Total]:
        return [sides[side] for sides in strata.values() if side in sides]

    def _fault(self, labels: Labels, strata: dict[int, Sides]) -> str:
        arms = labels[len(self.outline.by_names) :]
        for side in self.sides:
            arm = plain(arms[side]) if len(arms) == len(self.sides) else "a group"
            if not (present := self._side(strata, side)):
                return f"{arm} has no row here"
            total = summed(present, self.width)
            sizes = [sum(total.counts)] if self.layout.paired else total.counts[SIZES]
            if total.fault:
                return total.fault
            if self.layout.timed:
                if not all(0 < time <= LONGEST_TIME for time in sizes):
                    return f"the time of {arm} must be positive, and at most 1e30"
                if max(total.counts[EVENTS]) > LARGEST_COUNT:
                    return f"{arm} has more than {LARGEST_COUNT:,} events"
            elif not all(sizes) and self.layout.paired:
                return f"no {self.layout.unit} has both outcomes"
            elif not all(sizes):
                return f"{arm} has no subject with an outcome"
            elif max(sizes) > LARGEST_COUNT:
                return f"{arm} has more than {LARGEST_COUNT:,} subjects"
        return ""

    def _usable(self, study: Study, strata: dict[int, Sides]) -> dict[int, Sides]:
        """The strata that have subjects in both groups, and are not the sum of others."""
        counts = {at: self._counts(sides) for at, sides in strata.items()}
        repeated = [] if self.layout.as_is else self._sums(counts)
        empty = [
            at for at in strata if at not in repeated and not self._has_both_groups(strata[at])
        ]
        dropped = {*repeated, *empty}
        usable = {at: sides for at, sides in strata.items() if at not in dropped}
        if not usable:
            study.fault = "no stratum has subjects in both groups"
            return strata
        for reason, some in ((sums.REASON, repeated), (EMPTY_GROUP, empty)):
            if some:
                self.notes.append(f"In {study.name}, left out {reason}: {self._named(some)}.")
                total = summed([one for at in some for one in strata[at].values()], self.width)
                self.ledger.leave_out(reason, count=total.rows_used)
                if self.subjects_ledger:
                    self.subjects_ledger.leave_out(reason, count=total.subjects_used)
        study.empty_strata = tuple(map(self._label, empty))
        study.strata = tuple(Stratum(self.outline.strata[at], counts[at]) for at in usable)
        return usable

    def _has_both_groups(self, sides: Sides) -> bool:
        _, first_size, _, second_size = self._counts(sides)
        return bool(first_size and second_size)

    def _counts(self, sides: Sides) -> StudyCounts:
        each = (sides[side].counts if side in sides else [0] * self.width for side in self.sides)
        return tuple(count for counts in each for count in counts)

    def _sums(self, counts: dict[int, StudyCounts]) -> list[int]:
        """The strata that are labelled as sums, and add up."""
        strata = list(counts)
        found = sums.find_sums(list(counts.values()), lambda at: self.outline.strata[strata[at]])
        return [strata[at] for at, one in found.items() if one.labelled]

    def _label(self, stratum: int) -> str:
        return "/".join(map(plain, self.outline.strata[stratum]))

    def _named(self, strata: list[int]) -> str:
        return f"{'/'.join(self.outline.strata_names)} {listed(list(map(self._label, strata)))}"
