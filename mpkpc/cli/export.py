"""`mpkpc export`: write the integer program, for another solver."""

import argparse
from pathlib import Path

from mpkpc.cli.destinations import check_destination, writing
from mpkpc.cli.table_arguments import add_table_arguments, input_paths, note, read_table
from mpkpc.model.names import CARRY_OVER, MODELS

HELP = "write a table or an instance as an MPS or LP model, for CPLEX, Gurobi and others"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("output", type=Path, metavar="MODEL", help="an .mps or .lp file to write")
    parser.add_argument(
        "--model",
        choices=MODELS,
        default=CARRY_OVER,
        help="the sparse model, or the paper's with a row of all earlier items (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    check_destination(arguments.output, [".mps", ".lp"], *input_paths(arguments))
    plan = read_table(arguments)

    from mpkpc.io.export import MPS_WARNING, write_model
    from mpkpc.plans.output.legend import legend

    with writing(arguments.output) as scratch:
        variant = plan.instance_variant(arguments.variant)
        write_model(plan.instance, variant, scratch, arguments.model, plan.profit_offset, legend(plan))
    if arguments.output.suffix.lower() == ".mps":
        note(MPS_WARNING)
    if plan.profit_places:
        note(f"the model is in integers: its objective is {10**plan.profit_places} times the table's profit")
    print(f"wrote {arguments.output}")
    return 0
