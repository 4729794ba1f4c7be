"""`optci batch`. What only a report, a plot or accuracy needs is imported on use."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from optci.batches.printed.style import STYLE_OPTIONS, Style
from optci.batches.report import Report, run_batch
from optci.batches.request import BatchRequest, check_batch
from optci.cli import accuracy, common
from optci.cli.output import save_result
from optci.cli.study import GROUPS, PAIRS, TIMES, flag
from optci.core.checks import InputError
from optci.core.running.progress import progress_bar
from optci.studies.counting.study import Reading
from optci.studies.write.rows import csv_text, formulas_in

FORMATS = "text, a workbook, SAS, Stata, SPSS, Parquet or JSON Lines; - is standard input"
EXAMPLES = """\
with a row for each
  study      optci batch f.csv --x-column a --n-column b --y-column c --m-column d
  arm        optci batch f.csv --group-column arm --x-column events --n-column total --by study
  subject    optci batch f.csv --group-column arm --outcome-column cured --id-column id
  frequency  optci batch f.csv --group-column arm --outcome-column cured --count-column count
  pair       optci batch f.csv --measure paired --outcome-column before after
  event      optci batch f.csv --subjects all.csv --id-column id --group-column arm --by term
With no options, batch reads the columns x, n, y and m, or says what it finds."""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    parser.usage = f"%(prog)s FILE [options]\n\n{EXAMPLES}"
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help=FORMATS)
    add("--output", metavar="FILE", help="write .csv or .xlsx (default: CSV on standard output)")
    add("--keep-workbook", action="store_true", help="add the results to a copy of your .xlsx")
    add("--sheet", help="the sheet to read, if a workbook has several that fit")
    add("--encoding", help="of a text file that is not Unicode or Windows-1252, such as cp1251")
    common.add_json(parser)
    _add_counts(parser)
    _add_subjects(parser)
    _add_rows(parser)
    accuracy.add_batch_arguments(parser)
    asked = parser.add_argument_group("the result")
    common.add_measure(asked, every=True)
    for declare in (common.add_alpha, common.add_kind, common.add_efficacy, common.add_nnt):
        declare(asked)
    common.add_method(asked, "the best that serves each row's sizes", every=True)
    common.add_gamma(asked)
    common.add_floor(asked)
    add = asked.add_argument
    add("--one-proportion", action="store_true", help="use x and n alone")
    add("--p-value", action="store_true", help="add the p-value of optci test")
    add("--central-p-value", action="store_true", help="add that of optci test --central")
    add("--test", metavar="NAME", help="the test for that p-value (default: as in optci test)")
    common.add_null(asked)
    _add_printing(parser)


def _add_printing(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for a paper").add_argument
    add("--report", metavar="FILE", help="also write a table, as .docx, .html, .md, .tex or .xlsx")
    add("--plot", metavar="FILE", help="also draw a forest plot, as .png, .svg or .pdf")
    add("--title", metavar="TEXT", help="of the table and the plot")
    add("--digits", type=int, metavar="D", help="decimals (default: 1 in percent, 2 in a ratio)")
    add("--group-names", nargs=2, metavar=("A", "B"), help="what to call group 1 and group 2")
    add("--favours", nargs=2, metavar=("A", "B"), help="what the plot's left and right favour")


def _add_counts(parser: ArgumentParser) -> None:
    text = (
        "A column is given by its name or its letter. A cell such as 7/9 needs no total, nor does "
        "7 (77.8%) under Drug (N=9)."
    )
    add = parser.add_argument_group("a row for each study", text).add_argument
    failures = {f"{x}_failures": f"failures, in place of {n}" for x, n in ("xn", "ym")}
    for role, text in (GROUPS | failures | PAIRS | TIMES).items():
        add(f"{flag(role)}-column", metavar="C", help=text)


def _add_subjects(parser: ArgumentParser) -> None:
    text = "With a row for each arm, give --x-column and --n-column in place of the outcome."
    add = parser.add_argument_group("a row for each subject, event or arm", text).add_argument
    several = partial(add, nargs="+", action="extend", default=[])
    add("--group-column", metavar="C", help="the arm")
    add("--groups", nargs=2, metavar=("A", "B"), help="the arms that are group 1 and group 2")
    add("--control", metavar="ARM", help="compare every other arm with this one")
    add("--simultaneous", action="store_true", help="make those intervals hold together")
    several("--outcome-column", metavar="C", help="the outcome; for pairs, the first and second")
    several("--success", metavar="V", help="the successes (default: Y, yes, 1, TRUE)")
    several("--failure", metavar="V", help='the failures, with "" for a blank (default: the rest)')
    several(
        "--missing", metavar="V", help="missing outcomes, beside blanks and NA; C=V for any column"
    )
    add("--count-column", metavar="C", help="each row stands for that many subjects or pairs")
    add("--id-column", metavar="C", help="refuse an id twice in a result; for pairs, pair by it")
    add("--any", action="store_true", help="count an id once, as a success if any of its rows is")
    add("--subjects", metavar="FILE", help="everyone, by id and arm; the main file then has events")


def _add_rows(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("which rows make a result").add_argument
    several = partial(add, nargs="+", action="extend", default=[])
    several("--where", metavar="C=V", help="keep these rows, in each file that has the column")
    several("--by", metavar="C", help="a result for each value, such as each visit or term")
    several("--strata", metavar="C", help="a common effect over the values of these columns")
    add("--add-up", action="store_true", help="add the rows of counts that one arm has")
    add("--as-is", action="store_true", help="take each row and label as it stands, with no doubt")


def run(options: Namespace) -> int:
    """Add the intervals. The status is 2 if any row is bad."""
    if options.accuracy:
        return _run_accuracy(options)
    request = check_batch(_file(options), vars(options))
    style = _style(options, request)
    checks, savers = [], []
    if options.report is not None:
        from optci.batches.printed.table import check_table, check_table_path

        checks.append(check_table)
        savers.append(partial(_save_table, path=check_table_path(options.report, request)))
    if options.plot is not None:
        from optci.plots.forest_content import check_forest
        from optci.plots.forest_plot import check_plot_path

        checks.append(check_forest)
        savers.append(partial(_save_plot, path=check_plot_path(options.plot, request)))

    def check(reading: Reading) -> None:
        for one in checks:
            one(request, style, reading)

    with progress_bar(common.on_terminal()) as progress:
        report = run_batch(request, progress, check)
    ready = [partial(save, report, request, style) for save in savers]
    return _hand_over(report, request, ready, options)


def _run_accuracy(options: Namespace) -> int:
    from optci.batches.accuracy.printed import accuracy_table, check_printable
    from optci.batches.accuracy.request import check_accuracy
    from optci.batches.accuracy.run import run_accuracy
    from optci.batches.printed.table import check_table_path
    from optci.reports.saving import save_table

    given = {k: v for k, v in vars(options).items() if k not in ("file", "json", "run")}
    asked, savers = check_accuracy(_file(options), given), []
    style = _style(options, asked.pairs)
    path = None if options.report is None else check_table_path(options.report, asked.pairs)
    with progress_bar(common.on_terminal()) as progress:
        report = run_accuracy(asked, progress, check_printable if path else None)
    if path:
        table = accuracy_table(report, asked.question, style.title, style.digits)
        savers.append(partial(save_result, partial(save_table, table), path))
    return _hand_over(report, asked.pairs, savers, options)


def _style(options: Namespace, request: BatchRequest) -> Style:
    """Refuse an option that would show nowhere."""
    if options.favours and options.plot is None:
        raise InputError("--favours goes with --plot")
    for name in STYLE_OPTIONS if options.plot is None and options.report is None else ():
        if vars(options)[name] is not None:
            raise InputError(f"{flag(name)} goes with --report or --plot")
    return Style.checked(vars(options), request.layout)


def _hand_over(
    report: Report, request: BatchRequest, savers: Sequence[Callable[[], None]], options: Namespace
) -> int:
    """`savers` each write one more file."""
    for note in report.notes:
        common.note(note)
    output = report.output
    try:
        if destination := request.destination:
            save_result(partial(destination.write, output, report.reading.sheet), destination.path)
        if options.json:
            common.print_json({"columns": output.header, "rows": output.rows, **report.account()})
        elif not destination:
            _print_csv(report)
        for save in savers:
            save()
    finally:  # A result that was rescued, or cut short by its reader, has the same doubts.
        for line in report.complaints():
            common.note(line)
    return 2 if any(study.fault for study in report.reading.studies) else 0


def _save_table(report: Report, request: BatchRequest, style: Style, path: Path) -> None:
    from optci.batches.printed.table import table_of
    from optci.reports.saving import save_table

    save_result(partial(save_table, table_of(report, request, style)), path)


def _save_plot(report: Report, request: BatchRequest, style: Style, path: Path) -> None:
    from optci.plots.forest import save_forest
    from optci.plots.forest_content import forest_of

    save_result(partial(save_forest, forest_of(report, request, style)), path)


def _file(options: Namespace) -> str:
    """In --strata C FILE, the option has taken the file for another column."""
    if options.file is not None:
        return str(options.file)
    if len(options.strata) < 2:
        raise InputError("give the FILE to read, before the options (see optci batch --help)")
    return str(options.strata.pop())


def _print_csv(report: Report) -> None:
    """Labels are printed as they are, since the reader may be a program."""
    header, rows = report.output.header, report.output.rows
    if hasattr(sys.stdout, "buffer"):  # UTF-8, whatever the console has.
        sys.stdout.buffer.write(csv_text(header, rows).encode())
    else:
        sys.stdout.write(csv_text(header, rows))
    sys.stdout.flush()
    if formulas := formulas_in(header, rows):
        common.note(
            f"A spreadsheet would run a label such as {formulas[0][:40]!r} as a formula; "
            "--output writes a file in which it stays text."
        )
