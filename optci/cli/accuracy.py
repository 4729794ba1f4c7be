"""`optci accuracy`."""

from argparse import ArgumentParser, Namespace

from optci.api.accuracy import accuracy
from optci.cli import common
from optci.core.results.accuracy import LABELS
from optci.methods.answers.accuracy import AT_ONCE
from optci.methods.catalogue.registry import METHODS

CELLS = {
    "tp": "true positives: the condition, and a positive test",
    "fp": "false positives: no condition, but a positive test",
    "fn": "false negatives: the condition, but a negative test",
    "tn": "true negatives: no condition, and a negative test",
}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    for name, text in CELLS.items():
        parser.add_argument(f"--{name}", type=common.number, required=True, help=text)
    _add_prevalence(parser)
    common.add_alpha(parser)
    default = "ci's for a proportion, else berger-boos; a name serves the measures that list it"
    common.add_method(parser, default, {measure: METHODS[measure] for measure in AT_ONCE})
    common.add_gamma(parser)
    common.add_kind(parser)
    common.add_json(parser)


def add_batch_arguments(parser: ArgumentParser) -> None:
    """Declare the options of `batch --accuracy`."""
    text = "For subjects, --success lists the positives of both the reference and the test."
    group = parser.add_argument_group("diagnostic accuracy", text)
    add = group.add_argument
    add("--accuracy", action="store_true", help="give the figures of optci accuracy")
    for name, text in CELLS.items():
        add(f"--{name}-column", metavar="C", help=f"{text.partition(':')[0]} ({name.upper()})")
    add("--reference-column", metavar="C", help="whether a subject has the condition")
    add("--test-column", metavar="C", help="the subject's result on the test under study")
    _add_prevalence(group)


def _add_prevalence(parser: common.Options) -> None:
    text = "give the predictive values at this known prevalence, such as 0.05, not the sample's"
    parser.add_argument("--prevalence", type=common.number, metavar="P", help=text)


def run(options: Namespace) -> int:
    """Print each figure, and what they rest on."""
    names = (*CELLS, "prevalence", "alpha", "method", "gamma")
    keywords = common.sides_of(options) | {name: getattr(options, name) for name in names}
    found = accuracy(**keywords, progress=common.on_terminal())
    if options.json:
        figures = {name: common.interval_json(getattr(found, name)) for name in LABELS}
        common.print_json(figures | {"prevalence": found.prevalence, "notes": found.notes})
    else:
        print(found)
    for note in found.notes:
        common.note(note)
    return 0
