"""Where `pruned` stops being enough: Pisinger's hard classes, as their weights grow.

A cell of the table is one instance. It shows the time of the proof, or else the gap at the time limit.
"""

import argparse
from collections.abc import Iterator
from itertools import product

from benchmarks.families import CLASSICS, classic
from benchmarks.public_files import Case
from benchmarks.releases import Solved, add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, at_most, none_of, print_table
from mpkpc.model.names import BINARY

SHAPES = ((1, 1000), (100, 100))
DIGITS = (6, 9, 12)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--seed", type=int, default=1)
    add_baseline_arguments(parser, compares_speed=False)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    rows, gaps, lost = [], [], []
    with started(interpreters(arguments)) as (release, *baselines):
        for kind, (periods, items) in product(CLASSICS, SHAPES):
            row = {"Class": f"`{kind}`", "T x n": f"{periods} x {items}"}
            for digits in DIGITS:
                instance = classic(kind, periods, items, 10**digits, arguments.seed)
                case = Case(f"{kind}, {periods} x {items}, weights to 1e{digits}", instance, BINARY, None)
                ours = release.solve(case, time_limit=arguments.time_limit)
                row[f"Weights to 1e{digits}"] = time_or_gap(ours)
                gaps.append(ours.gap)
                theirs = (baseline.solve(case, time_limit=arguments.time_limit) for baseline in baselines)
                if not ours.is_proven and any(solved.is_proven for solved in theirs):
                    lost.append(case.name)
            rows.append(row)
    print_table(rows)
    yield at_most("Largest gap", max(gaps), 1e-3)
    if arguments.baseline:
        yield none_of("Proven by the baseline alone", lost)


def time_or_gap(solved: Solved) -> str:
    return f"{solved.seconds:.2g} s" if solved.is_proven else f"gap {solved.gap:.0e}"
