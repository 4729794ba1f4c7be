"""The command line. Each command is a module with `add_arguments` and `run`."""

import argparse
import atexit
import gc
import importlib
import logging
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from optci.cli import interrupt, output
from optci.core.checks import InputError, SolverError
from optci.core.version import __version__

COMMANDS = {
    "solve": "compute a certified table, within a proven gap of the shortest",
    "ci": "give the interval for observed counts",
    "test": "give a p-value, for no effect or for a margin",
    "accuracy": "give the sensitivity, specificity and other figures of a diagnostic test",
    "batch": "give the intervals for a file of studies, arms or subjects",
    "tables": "build a set of lookup tables, with its workbook and web page",
    "verify": "prove or refute the coverage of anybody's table",
    "compare": "put methods side by side",
    "plot": "draw coverage, intervals, lengths or sampling plans",
    "power": "give the exact power of a test, and its proven type I error",
    "sample-size": "find the size that gives a test its power, or an interval its width",
    "design": "make a fixed-width sampling plan for one proportion",
    "next": "given the counts so far: what to sample now, or the final interval",
    "simulate": "study fixed-width procedures for the difference of two proportions",
}
MODULES = {"test": "significance", "sample-size": "sample_size"}
"""Modules that are not named as their commands are."""
FIRST_COLLECTION = 50_000
"""Objects between collections. Importing makes tens of thousands, and none is garbage."""
TASKS = """\
where to start:
  I want a table           optci solve --n 9 --m 6
  I have counts            optci ci --x 7 --n 9 --y 1 --m 6
  I have a file            optci batch studies.xlsx --output results.xlsx
  I am planning a study    optci sample-size --p1 0.6 --p2 0.35 --power 0.8
                           optci power --n 50 --m 50 --p1 0.6 --p2 0.35
                           optci design --half-width 0.05"""


class _ListingFormatter(argparse.HelpFormatter):
    """Keeps the line breaks in an option's help, and indents what wraps after the first line."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        first, *items = text.split("\n")
        wrap = partial(textwrap.wrap, width=width, break_on_hyphens=False)
        return wrap(first) + [
            line for item in items for line in wrap(item, subsequent_indent="    ")
        ]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Otherwise argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"^-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. The status is 0 done, 1 failed check, 2 bad input, 130 interrupted."""
    if arguments is None:  # The process is ours.
        atexit.register(gc.freeze)  # Its last collection would only cost time.
        gc.set_threshold(FIRST_COLLECTION)
        # SciPy's BLAS is not loaded yet. Its threads go unused, and hang if they lack memory.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    notes, handler = logging.getLogger("optci"), logging.StreamHandler()
    notes.addHandler(handler)
    notes.setLevel(logging.INFO)
    output.prepare_standard_output()
    try:
        try:
            options = _parser(arguments[:1]).parse_args(arguments or ["--help"])
            with interrupt.prompt_interrupt():
                status: int = options.run(options)
            return status
        finally:
            sys.stdout.flush()
    except InputError as error:
        return _failed(f"optci: {error}", 2)
    except SolverError as error:
        return _failed(f"optci: {error}", 1)
    except MemoryError:
        return _failed("optci: there is not enough memory for this", 2)
    except KeyboardInterrupt:
        return _failed(interrupt.MESSAGE, interrupt.STATUS)
    except BrokenPipeError:  # The reader, such as `head`, has left.
        output.abandon_standard_output()
        return 0
    except (ImportError, OSError) as error:
        if not isinstance(error, OSError) or error.errno is None:  # As when memory is short.
            return _failed(f"optci: cannot load a library: {str(error).splitlines()[0]}", 2)
        output.abandon_standard_output()
        place = error.filename or "the output, so it is incomplete"
        return _failed(f"optci: cannot write {place}: {error.strerror or error}", 2)
    finally:
        notes.removeHandler(handler)


def _failed(message: str, status: int) -> int:
    with suppress(OSError):
        print(message, file=sys.stderr)
    return status


def _parser(chosen: list[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="optci",
        description="Exact, shortest confidence intervals for binomial proportions.",
        epilog=TASKS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"optci {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            formatter_class=_ListingFormatter,
            allow_abbrev=False,
        )
        if name in chosen:  # Only this command's imports are paid for.
            module = importlib.import_module(f"optci.cli.{MODULES.get(name, name)}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
