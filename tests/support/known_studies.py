"""Seeded studies with known counts, in every layout, and what people do to their files."""

import random
import string
from collections import Counter
from dataclasses import dataclass, replace

from optci.batches.request import check_batch
from optci.cli import _parser
from optci.core.checks import InputError
from optci.studies.reading import read_studies
from tests.support.data_files import write_csv

WORDS = "study id arm site visit cured before count events total years term Drug Placebo good poor"
LAYOUTS = [
    *("study", "fractions", "arm", "added", "strata", "time"),
    *("subject", "sites", "frequency", "pair", "halves", "event"),
]


@dataclass(frozen=True)
class Known:
    """`options` read `rows` as `truth`, from the columns at `counts` and `labels`."""

    rows: list
    options: list
    truth: list
    counts: tuple = ()
    labels: tuple = ()
    everyone: list | None = None


def vocabulary(seed=None):
    """English; or with a seed, a nonsense word in place of each."""
    draw = random.Random(seed)
    words = WORDS.split() + ["North", "South", "Week4", "Week8", "x", "n", "y", "m"]
    return {
        one: one if seed is None else "".join(draw.sample(string.ascii_lowercase, 7))
        for one in words
    }


def known(layout, seed, w):
    """The same seed gives the same counts in any vocabulary `w`."""
    draw = random.Random(seed)
    arms, sites, outcomes = (
        (w["Drug"], w["Placebo"]),
        (w["North"], w["South"]),
        (w["good"], w["poor"]),
    )
    sizes = iter(draw.sample(range(9, 30), 4))
    cells = {
        (site, arm): (draw.randint(2, n - 2), n)
        for site in sites
        for arm in arms
        for n in [next(sizes)]
    }
    each = [(*cells[site, arms[0]], *cells[site, arms[1]]) for site in sites]
    whole = [tuple(map(sum, zip(*each, strict=True)))]
    people = [[*key, outcomes[k >= x]] for key, (x, n) in cells.items() for k in range(n)]
    draw.shuffle(people)
    people = [[f"{w['id'][:2]}{100 + at}", *one] for at, one in enumerate(people)]
    group = ["--group-column", w["arm"], "--groups", *arms]
    success = ["--success", w["good"]]
    cured = [*group, "--outcome-column", w["cured"], *success]
    if layout in ("study", "fractions"):
        roles = "xnym" if layout == "study" else "xy"
        rows = each if layout == "study" else [(f"{x}/{n}", f"{y}/{m}") for x, n, y, m in each]
        rows = [
            [site, *row, 2001 + at] for at, (site, row) in enumerate(zip(sites, rows, strict=True))
        ]
        options = [word for role in roles for word in (f"--{role}-column", w[role])]
        return Known(
            [[w["study"], *map(w.get, roles), w["years"]], *rows],
            options,
            each,
            tuple(range(1, len(roles) + 1)),
        )
    if layout in ("arm", "added", "strata", "time"):
        rows = [
            [w["site"], w["arm"], w["events"], w["total"]],
            *([*k, *v] for k, v in cells.items()),
        ]
        size = "--x-time-column" if layout == "time" else "--n-column"
        how = {"added": ["--add-up"], "strata": ["--strata", w["site"]]}.get(
            layout, ["--by", w["site"]]
        )
        options = [*group, "--x-column", w["events"], size, w["total"], *how]
        return Known(
            rows,
            options,
            each if "--by" in how else whole,
            (2, 3),
            (1,) if layout == "added" else (0, 1),
        )
    header = [w["id"], w["site"], w["arm"], w["cured"]]
    if layout == "subject":
        return Known([header, *people], cured, whole, labels=(2, 3))
    if layout == "sites":
        return Known([header, *people], [*cured, "--strata", w["site"]], whole, labels=(1, 2, 3))
    if layout == "frequency":
        rows = [
            [*key, count]
            for key, count in sorted(
                Counter(tuple(one[1:]) for one in people).items(), key=lambda one: one[1]
            )
        ]
        return Known(
            [[*header[1:], w["count"]], *rows],
            [*cured, "--count-column", w["count"]],
            whole,
            (3,),
            (1, 2),
        )
    if layout == "event":
        rows = [
            [one[0], w["term"]]
            for one in people
            if one[3] == w["good"]
            for _ in range(draw.randint(1, 2))
        ]
        options = [*group, "--subjects", "everyone.csv", "--id-column", w["id"], "--by", w["term"]]
        return Known(
            [[w["id"], w["term"]], *rows],
            options,
            whole,
            labels=(0, 1),
            everyone=[one[:3] for one in (header, *people)],
        )
    pairs = [[one[0], one[3], draw.choice(outcomes)] for one in people]
    truth = [tuple(sum(one[1:] == [a, b] for one in pairs) for a in outcomes for b in outcomes)]
    if layout == "pair":
        options = ["--outcome-column", w["before"], w["cured"], *success]
        return Known([[w["id"], w["before"], w["cured"]], *pairs], options, truth, labels=(1, 2))
    rows = [[one[0], arm, one[1 + at]] for at, arm in enumerate(arms) for one in pairs]
    options = [*cured, "--measure", "paired", "--id-column", w["id"]]
    return Known([[w["id"], w["arm"], w["cured"]], *rows], options, truth, labels=(1, 2))


def footnote(study, draw, w):
    rows = [list(row) for row in study.rows]
    row, place = draw.choice(rows[1:]), draw.choice(study.counts + study.labels)
    row[place] = f"{row[place]}{draw.choice('¹²*†ᵃ')}"
    return replace(study, rows=rows)


def lost_cell(study, draw, w):
    """A cell is lost before the last, and those after it move left."""
    rows = [list(row) for row in study.rows]
    del draw.choice(rows[1:])[draw.randrange(len(rows[0]) - 1)]
    return replace(study, rows=rows)


def missing_code(study, draw, w):
    """Further rows, of which the truth knows nothing, have a code in place of a count or label."""
    place, code = draw.choice(study.counts + study.labels), draw.choice(["NA", ".", "-99"])
    by = "--by" in study.options and study.rows[0][place] == study.options[-1]
    if by or not study.labels:  # Such a row is a result of its own, under its own label.
        return None
    more = [list(row) for row in study.rows[1:3]]
    for at, row in enumerate(more):
        row[0] = (
            f"{row[0][:2]}{100 + len(study.rows) - 1 + at}"
            if study.rows[0][0] == w["id"]
            else w["visit"]
        )
        row[place] = code
    return replace(study, rows=study.rows + more)


def second_visit(study, draw, w):
    """Everyone is seen again, or has a second outcome. The truth is that of the first."""
    if not study.labels or study.everyone:
        return None
    header, *rows = study.rows
    again = [list(row) for row in rows]
    if study.counts[:1] == (2,):
        for row in again:
            row[2] = draw.randint(0, row[3])
    elif not study.counts:
        for row in again:
            row[-1] = w[draw.choice(["good", "poor"])]
    rows = [[*row, w["Week4"]] for row in rows] + [[*row, w["Week8"]] for row in again]
    return replace(study, rows=[[*header, w["visit"]], *rows])


def unmatched_arm(study, draw, w):
    """A further site has controls, and another treatment."""
    if study.counts != (2, 3):
        return None
    more = [[w["study"], arm, draw.randint(1, 30), 40] for arm in (w["term"], w["Placebo"])]
    return replace(study, rows=study.rows + more)


DAMAGES = [footnote, lost_cell, missing_code, second_visit, unmatched_arm]
PARSER = _parser(["batch"])


def outcome(study, options):
    """The counts of each result that has any, and the messages."""
    write_csv("in.csv", study.rows)
    if study.everyone:
        write_csv("everyone.csv", study.everyone)
    try:
        request = check_batch("in.csv", vars(PARSER.parse_args(["batch", "in.csv", *options])))
        studies = read_studies("in.csv", request.layout, subjects=request.subjects).studies
    except InputError as error:
        return [], [str(error)]
    messages = [text for one in studies for text in (*one.warnings, one.fault) if text]
    return [one.counts for one in studies if one.counts], list(dict.fromkeys(messages))
