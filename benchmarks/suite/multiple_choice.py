"""`pruned` on Pisinger's easy multiple-choice classes, which have all their capacity in the first period."""

import argparse
from collections.abc import Iterator
from itertools import product

from benchmarks.cells import baseline_targets, time_cell
from benchmarks.families import EASY_CHOICES, easy_choices
from benchmarks.public_files import Case
from benchmarks.releases import add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, print_table
from mpkpc.model.names import MULTIPLE_CHOICE

PERIODS, ITEMS, LARGEST_WEIGHTS = (100, 1000), (10, 100), (1000, 10_000)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=int, default=25, help="instances for each size and largest weight")
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows = []
    with started(interpreters(arguments)) as releases:
        for kind in EASY_CHOICES:
            cells = []
            for periods, items in product(PERIODS, ITEMS):
                cases = (
                    Case(kind, easy_choices(kind, periods, items, top, seed), MULTIPLE_CHOICE, None)
                    for seed, top in product(range(arguments.seeds), LARGEST_WEIGHTS)
                )
                cells.append(cell := time_cell(releases, cases))
                rows.append({"Class": kind, "T x n": f"{periods} x {items}", **cell.columns()})
            yield from baseline_targets(cells, arguments.speed_up, f"the {kind} cells")
    print_table(rows)
