"""One study gives the same counts in every layout and format, and the ledger always adds up."""

import random
import re
import shlex
from collections import Counter
from itertools import product

import pytest

from tests.support.data_files import WRITERS, batch
from tests.support.known_studies import DAMAGES, LAYOUTS, known, outcome, vocabulary

G = "--group-column arm --outcome-column cured"
ARMS = ("Drug", "Placebo")


def trial(seed):
    """Subjects as id, arm and outcome, in any order, and their counts."""
    draw = random.Random(seed)
    n, m = draw.randint(3, 30), draw.randint(3, 30)
    x, y = draw.randint(1, n - 1), draw.randint(1, m - 1)
    cells = {("Drug", "Y"): x, ("Drug", "N"): n - x, ("Placebo", "Y"): y, ("Placebo", "N"): m - y}
    outcomes = list(Counter(cells).elements())
    draw.shuffle(outcomes)
    return [[f"S{at}", *one] for at, one in enumerate(outcomes)], (x, n, y, m)


def layouts(subjects, counts):
    """Options, with the rows of the file."""
    x, n, y, m = counts
    everyone = [["id", "arm", "cured"], *subjects]
    yield "", [["x", "n", "y", "m"], [x, n, y, m]]
    yield "", [["tpos", "tneg", "cpos", "cneg"], [x, n - x, y, m - y]]
    yield "", [["x", "y"], [f"{x}/{n}", f"{y} of {m}"]]
    arms = "--group-column arm --x-column e --n-column t"
    yield arms, [["arm", "e", "t"], ["Placebo", y, m], ["Drug", x, n]]
    parts = [["Drug", x - 1, n - 1], ["Placebo", y, m], ["Drug", 1, 1]]
    yield f"{arms} --add-up", [["arm", "e", "t"], *parts]
    yield G, everyone
    cells = Counter((arm, cured) for _, arm, cured in subjects)
    yield f"{G} --count-column k", [["arm", "cured", "k"], *([*c, k] for c, k in cells.items())]
    yield f"{G} --id-column id --any", [*everyone, *([at, arm, "N"] for at, arm, _ in subjects)]
    flagged = [[*row, "Y"] for row in subjects] + [[at, arm, "Y", "N"] for at, arm, _ in subjects]
    yield f"{G} --where fl=Y", [["id", "arm", "cured", "fl"], *flagged]
    blanks = [[at, arm, cured.strip("N")] for at, arm, cured in subjects]
    yield f"{G} --failure ''", [everyone[0], *blanks]
    events = [[at, "Rash"] for at, _, cured in subjects if cured == "Y"]
    yield "--group-column arm --subjects everyone.{} --by term", [["id", "term"], *events, *events]


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("seed", [1, 2])
def test_every_layout_in_every_format(cli, suffix, seed):
    subjects, (x, n, y, m) = trial(f"{suffix}{seed}")
    WRITERS[suffix](f"everyone.{suffix}", [["id", "arm"], *(row[:2] for row in subjects)])
    for options, rows in layouts(subjects, (x, n, y, m)):
        done = batch(cli, options.format(suffix), rows, f"in.{suffix}")
        assert (done.status, done.warning) == (0, ""), options
        assert done.estimates == [pytest.approx(x / n - y / m, abs=1e-9)]
        assert done.json["ledger"]["read"] == len(rows) - 1
        if options:
            assert done.counts == [(x, n, y, m)]


@pytest.mark.parametrize("seed", range(25))
def test_the_ledger_of_an_untidy_file(cli, seed):
    draw = random.Random(seed)
    header = ["id", "arm", "cured", "site", "sex", "fl"]
    choices = [*ARMS * 3, "Other", ""], "YYNNN?", [*"AAABBC", ""], "FM", "YYYN"
    data = [[at, *map(draw.choice, choices)] for at in range(draw.choice([40, 300, 600]))]
    rows = list(data)
    for clutter in draw.sample(
        [[], header, ["* A footnote"], ["Total", "Drug", "Y", "A", "F", "Y"]], 3
    ):
        rows.insert(draw.randrange(1, len(rows)), clutter)
    stratified = draw.random() < 0.5
    options = f"{G} --groups Drug Placebo --by sex --where fl=Y"
    done = batch(cli, f"{options} --strata site" if stratified else options, [header, *rows])
    assert done.json["ledger"]["read"] == sum(map(bool, rows))
    expected, used = {}, 0
    for sex in "FM":
        kept = [r for r in data if r[1] in ARMS and r[2] != "?" and r[4:] == [sex, "Y"]]
        if stratified:
            arms = {site: {r[1] for r in kept if r[3] == site} for site in "ABC"}
            kept = [r for r in kept if len(arms.get(r[3], ())) == 2]
        outcomes = [[r[2] for r in kept if r[1] == arm] for arm in ARMS]
        if all(outcomes):
            expected[sex] = tuple(k for one in outcomes for k in (one.count("Y"), len(one)))
            used += len(kept)
    results = zip(done.rows, done.counts, strict=True)
    assert {row["sex"]: counts for row, counts in results if row["method"]} == expected
    assert (done.json["ledger"]["used"], done.warning) == (used, "")


SEEDS = [range(3), pytest.param(range(3, 40), marks=pytest.mark.long)]


def damaged(layout, seed, words):
    """The study after each damage that its layout can suffer."""
    study = known(layout, seed, words)
    found = {one.__name__: one(study, random.Random(seed), words) for one in DAMAGES}
    return {name: one for name, one in found.items() if one}


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_nonsense_words_change_no_count_and_no_doubt(layout, seeds):
    for seed in seeds:
        english, nonsense = vocabulary(), vocabulary(seed)
        for words in (english, nonsense):
            study = known(layout, seed, words)
            assert outcome(study, study.options) == (study.truth, []), seed
        others = damaged(layout, seed, nonsense)
        for name, study in damaged(layout, seed, english).items():
            counts, messages = outcome(study, study.options)
            other_counts, other_messages = outcome(others[name], others[name].options)
            assert (counts, len(messages)) == (other_counts, len(other_messages)), (seed, name)


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_damage_never_gives_another_number_in_silence(layout, seeds):
    for seed in seeds:
        for name, study in damaged(layout, seed, vocabulary(seed)).items():
            counts, messages = outcome(study, study.options)
            assert messages or counts == study.truth, (seed, name)


def suggested(messages, options):
    """Each command in the messages, with the first result that it promises."""
    for text in messages:
        found = re.findall(
            r"[Gg]ive (--(?:(?!\. |[Gg]ive ).)+?), for a first result of ([^(.]+)", text
        )
        found += [one[::-1] for one in re.findall(r"first result of ([^(.]+)[^.]*, try (.+)", text)]
        for command, result in found:
            added, _, dropped = command.partition(" in place of ")
            kept, flag = [], None
            for word in options:
                flag = word if word.startswith("--") else flag
                kept += [] if flag in dropped.split(" and ") else [word]
            yield [*kept, *shlex.split(added)], tuple(map(int, re.findall(r"\d+", result)))


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize("seeds", SEEDS)
def test_every_suggested_command_runs_and_gives_the_true_counts(seeds):
    tried = Counter()
    for seed, layout in product(seeds, LAYOUTS):
        sound = known(layout, seed, vocabulary())
        cases = [(one, one.options) for one in damaged(layout, seed, vocabulary()).values()]
        if layout in ("arm", "subject", "frequency"):
            cases.append((sound, []))
        # A result may be that of one site, of both, or of the first visit.
        truths = {
            one
            for name in (layout, "arm", "added")
            for one in known(name, seed, vocabulary()).truth
        }
        for study, options in cases:
            for command, promised in suggested(outcome(study, options)[1], options):
                counts, messages = outcome(study, command)
                assert (counts[:1], messages) == ([promised], []), (seed, layout, command)
                assert promised in truths, (seed, layout, command)
                tried[layout] += 1
    assert set(tried) >= {
        "arm",
        "added",
        "strata",
        "subject",
        "sites",
        "frequency",
        "pair",
        "halves",
    }
