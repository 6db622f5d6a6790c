"""`pruned`'s time and memory on the paper's kinds of instance, with up to ten million items."""

import argparse
from collections.abc import Iterator
from itertools import product

import mpkpc
from benchmarks.cells import baseline_targets, time_cell
from benchmarks.public_files import Case
from benchmarks.releases import add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, print_table
from mpkpc.model.names import VARIANTS

ITEMS_PER_PERIOD = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--periods", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--seeds", type=int, default=2, help="instances for each variant and correlation")
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows, cells = [], []
    with started(interpreters(arguments)) as releases:
        for periods in sorted(arguments.periods):
            kinds = product(range(arguments.seeds), VARIANTS, ("uncorrelated", "weak"))
            cases = (
                Case(correlation, mpkpc.generate(correlation, periods, ITEMS_PER_PERIOD, seed), variant, None)
                for seed, (_, variant, correlation) in enumerate(kinds, start=1)
            )
            cells.append(cell := time_cell(releases, cases, per_turn=1))
            size = {"T": f"{periods:,}", "Items": f"{periods * ITEMS_PER_PERIOD:,}"}
            rows.append(size | cell.columns() | {"Peak memory (MB)": round(releases[0].call("peak_mb"))})
    print_table(rows)
    yield from baseline_targets(cells, arguments.speed_up)
