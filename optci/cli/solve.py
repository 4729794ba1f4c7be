"""`optci solve`."""

import shutil
from argparse import ArgumentParser, Namespace
from functools import partial

from optci.cli import common, sampling
from optci.cli.output import save_result
from optci.core.checks import InputError
from optci.core.results.table import IntervalTable
from optci.core.running.files import check_output
from optci.core.running.progress import progress_bar
from optci.methods.catalogue.registry import FULL, PAPER_MEASURE, SEARCHED
from optci.methods.making.request import Request, SolveOptions, check_request
from optci.methods.making.tabulate import compute_tables
from optci.methods.making.whole_model import whole_model
from optci.tables.display import table_text
from optci.tables.files.records import to_document
from optci.tables.files.storage import SUFFIXES, save


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    number = common.number
    common.add_sizes(parser, required=False)
    common.add_measure(parser)
    common.add_alpha(parser, several=True)
    common.add_method(parser)
    common.add_gamma(parser)
    common.add_floor(parser)
    common.add_kind(parser)
    parser.add_argument("--output", metavar="FILE", help="also write .csv, .json or .xlsx")
    common.add_json(parser)
    add = parser.add_argument_group("your own constraint and objective").add_argument
    add("--inside", metavar="METHOD|FILE", help="an exact table that no interval may be wider than")
    add(
        "--prior",
        type=number,
        nargs="+",
        metavar="A B",
        help="least expected length under Beta(A, B); four numbers give each group its own",
    )
    common.add_effort(parser)
    add = parser.add_argument
    add("--time-limit", type=number, metavar="SECONDS", help="then stop searching, and certify")
    add("--checkpoint", metavar="FILE", help="keep the state in this .json file, not in the cache")
    add("--solver-options", metavar="FILE", help="HiGHS options, one 'name = value' a line")
    sampling.add_designs(parser)
    add = parser.add_argument_group("the grid methods of Peer & Azriel").add_argument
    add(
        "--delta-step",
        type=number,
        metavar="STEP",
        help="grid of p1 - p2, or of a written model (0.01)",
    )
    add("--p-step", type=number, metavar="STEP", help="grid of p1 and p2 (default: the same)")
    add("--formulation", choices=("steps", "paper"), help="step variables (default), or as printed")
    add("--no-symmetry", dest="symmetric", action="store_false", help="drop their equation (8)")
    add("--write-model", metavar="FILE", help="write the MILP as .lp or .mps, and do not solve it")


def run(options: Namespace) -> int:
    """Solve, save and print."""
    given: SolveOptions = {name: getattr(options, name) for name in SolveOptions.__annotations__}  # type: ignore[assignment]
    given["alternative"] = options.alternative or "two-sided"
    implied = options.method is None and (options.write_model or options.formulation == "paper")
    plain = options.measure in (None, PAPER_MEASURE) and not (options.prior or options.inside)
    if implied and plain and options.m is not None:
        given["method"] = "full1"
    elif options.write_model and options.method in (None, *SEARCHED):
        given["delta_step"] = None  # Here it is the width of the written model's cells.
    request = check_request(options.n, options.m, options.alpha, given)
    inputs = [options.solver_options, options.inside]
    if options.write_model:
        return _write_model(request, options)
    if options.output:
        output = check_output(options.output, SUFFIXES, inputs=inputs)
        if (
            options.checkpoint
            and output.resolve() == check_output(options.checkpoint, [".json"]).resolve()
        ):
            raise InputError("--output and --checkpoint must be different files")
    if options.formulation == "paper":
        common.note(
            "Solving full1 as printed, which is slow beyond tiny sizes; --time-limit caps it."
        )
    with progress_bar(common.on_terminal()) as progress:
        tables = compute_tables(request, progress)
    try:
        if options.output:
            save_result(partial(save, tables), options.output)
    finally:
        _print(tables, options)
    promised = request.method.exact and request.grid is None
    return int(promised and not all(table.certified for table in tables))


def _print(tables: list[IntervalTable], options: Namespace) -> None:
    if options.json:
        common.print_json(to_document(tables))
        return
    width = shutil.get_terminal_size((160, 0)).columns
    print("\n\n".join(table_text(table, width) for table in tables))
    if len(tables) > 1:
        print(f"\n{common.nesting_text(tables)}")


def _write_model(request: Request, options: Namespace) -> int:
    if design := request.method.design:
        raise InputError(f"a table with {design.name} comes from no MILP, so it has none to write")
    if request.method.name not in (*FULL, *SEARCHED):
        raise InputError(
            "--write-model writes the model of method optimal, refined, average or full1"
        )
    if len(request.alphas) > 1 or options.output:
        raise InputError("--write-model takes one alpha and no --output, as it does not solve")
    inputs = [options.solver_options, options.inside]
    path = check_output(options.write_model, (".lp", ".mps"), inputs=inputs)

    from optci.models.export import write_model

    write_model(whole_model(request, options.delta_step), path)
    common.note(f"Wrote {path}")
    if options.json:
        floor = {"floor": request.method.floor} if request.method.floor else {}
        common.print_json({"model": str(path), **request.settings, **floor})
    return 0
