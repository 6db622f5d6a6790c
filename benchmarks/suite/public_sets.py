"""`pruned` on other people's instances, which it must prove at their published optima."""

import argparse
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from statistics import median

from benchmarks import public_files
from benchmarks.public_files import Case, find_sets, sample_names
from benchmarks.releases import Solved, add_baseline_arguments, interpreters, solve_by_turns, started
from benchmarks.reporting import Target, at_least, median_and_range, none_of, print_table, ratios

# For each run, each release's solves of the cases of a set.
Runs = list[list[list[Solved]]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = public_files.__doc__
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sample", action="store_true", help="only the instances behind docs/benchmarks.md")
    parser.add_argument("--runs", type=int, default=3, help="each is in a new process")
    parser.add_argument("--time-limit", type=float, default=60)
    add_baseline_arguments(parser)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    sample = sample_names() if arguments.sample else set()
    found = find_sets(arguments.folder, lambda name: not sample or name in sample)
    if not (sets := {name: cases for name, unread in found.items() if (cases := list(unread))}):
        sys.exit(f"{arguments.folder} holds none of the files that --help lists")
    cases = list(chain(*sets.values()))
    runs: Runs = []
    for _ in range(arguments.runs):
        with started(interpreters(arguments)) as releases:
            runs.append(solve_by_turns(releases, cases, time_limit=arguments.time_limit))

    rows, first = [], 0
    for name, members in sets.items():
        part = slice(first, first := first + len(members))
        rows.append(summary(f"`{name}`", [[solves[part] for solves in run] for run in runs]))
    print_table([*rows, summary("All", runs)])
    faults = {fault(case, solved) for ours, *_ in runs for case, solved in zip(cases, ours, strict=True)}
    yield none_of("Wrong or unproven", sorted(filter(None, faults)))
    if sample:
        yield at_least("Instances of the sample found", len(sample & {c.name for c in cases}), len(sample))
    if arguments.baseline:
        yield at_least("Baseline / `pruned`, total time", median(speed_ups(runs)), arguments.speed_up)


def fault(case: Case, solved: Solved) -> str | None:
    if solved.is_proven and case.optimum in (None, solved.objective):
        return None
    return f"{case.name}: {solved.status} at {solved.objective}; the published optimum is {case.optimum}"


def totals(runs: Runs, release: int) -> list[float]:
    return [sum(solved.seconds for solved in run[release]) for run in runs]


def speed_ups(runs: Runs) -> list[float]:
    return ratios(totals(runs, release=1), totals(runs, release=0))


def summary(name: str, runs: Runs) -> dict[str, object]:
    by_case = list(zip(*(ours for ours, *_ in runs), strict=True))
    row: dict[str, object] = {
        "Set": name,
        "Proven": f"{sum(all(s.is_proven for s in solves) for solves in by_case)} of {len(by_case)}",
        "An instance (ms)": median_and_range(1000 * solved.seconds for solved in chain(*by_case)),
        "The set (s)": median_and_range(totals(runs, release=0)),
    }
    if len(runs[0]) > 1:
        row["Baseline / `pruned`"] = median_and_range(speed_ups(runs))
    return row
