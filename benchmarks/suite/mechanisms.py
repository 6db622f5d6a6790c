"""What each mechanism of `pruned` is worth: the same instances, with one switched off at a time.

The instances are those that the whole solver proves within the time limit. Without a mechanism, one that is
left unproven counts with the time that it was given.
"""

import argparse
import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import mpkpc
from benchmarks import budgets, families
from benchmarks.public_files import Case
from benchmarks.reporting import Target, figure, none_of, print_table
from mpkpc.model.check import checked_result
from mpkpc.model.names import BINARY, VARIANTS
from mpkpc.solvers import pruned
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.pruned.search import STEPS
from mpkpc.solvers.pruned.tuning import TUNING, Tuning

MEMORY_BYTES = 2**30
WITHOUT = {
    "opening scan": replace(TUNING, most_items_at_once=0),
    **{step.name: replace(TUNING, skipped_steps=frozenset({step.name})) for step in STEPS},
    "strips": replace(TUNING, scan=TUNING.scan._replace(least_cells_in_strips=2**62)),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--workers", type=int, default=1, help="how many mechanisms to measure at a time")
    parser.add_argument("--only", nargs="+", choices=WITHOUT, default=list(WITHOUT), metavar="MECHANISM")


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    cases = list(draw_cases())
    # Each tuning gets a new process, so that every solve is a first one.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(arguments.workers, context, max_tasks_per_child=1) as pool:
        results = pool.submit(solve_all, cases, arguments.time_limit, TUNING).result()
        cases = [case for case, result in zip(cases, results, strict=True) if result.status == "optimal"]
        whole = [result for result in results if result.status == "optimal"]
        tunings = (WITHOUT[mechanism] for mechanism in arguments.only)
        runs = pool.map(partial(solve_all, cases, arguments.time_limit), tunings)
        without = dict(zip(arguments.only, runs, strict=True))

    seconds = figure(sum(result.seconds for result in whole))
    print(f"The whole solver proves {len(whole)} of {len(results)} instances, in {seconds} s together.\n")
    print_table({"Without": name, **summary(cases, whole, results)} for name, results in without.items())
    contradictions = [
        f"{case.name}, without {name}"
        for name, results in without.items()
        for case, proven, result in zip(cases, whole, results, strict=True)
        if not result.objective <= proven.objective <= (result.bound or 0)
    ]
    yield none_of("Contradictions", contradictions)


def draw_cases() -> Iterator[Case]:
    """Each is named after its kind."""
    classic = families.classic
    for seed in range(4):
        instances = [
            *(("easy", mpkpc.generate(kind, 1, 1000, seed)) for kind in ("uncorrelated", "weak")),
            *((f"`{kind}`", classic(kind, 10, 20, 10**7, seed)) for kind in ("strong", "inverse", "subset")),
            ("`almost`", classic("almost", 1, 5000, 10**7, seed)),
            ("`circle`", classic("circle", 20, 100, 10**5, seed)),
            ("Jooken's recipe", families.clustered(seed, 600, 10**10, 10, 0.2, 1e-4, 200)),
        ]
        yield from (Case(name, instance, BINARY, None) for name, instance in instances)
    for seed in range(2_000_000, 2_000_100):
        yield budgets.draw(seed)._replace(name="random budgets")


def solve_all(cases: list[Case], time_limit: float, tuning: Tuning) -> list[mpkpc.Result]:
    for variant in VARIANTS:
        pruned.prepare(variant)
    results = []
    for _, instance, variant, _ in cases:
        start = time.perf_counter()
        outcome = pruned.solve(instance, variant, Limits(MEMORY_BYTES, seconds=time_limit), tuning)
        results.append(checked_result(instance, variant, outcome, time.perf_counter() - start))
    return results


def summary(cases: list[Case], whole: list[mpkpc.Result], without: list[mpkpc.Result]) -> dict[str, object]:
    def milliseconds(results: list[mpkpc.Result], kind: str) -> float:
        return sum(1000 * run.seconds for case, run in zip(cases, results, strict=True) if case.name == kind)

    kinds = {case.name for case in cases}
    neediest = max(kinds, key=lambda kind: milliseconds(without, kind) / milliseconds(whole, kind))
    return {
        "Left unproven": sum(result.status != "optimal" for result in without),
        "Together (s)": figure(sum(result.seconds for result in without)),
        "Kind that slows most": neediest,
        "With it (ms)": figure(milliseconds(whole, neediest)),
        "Without (ms)": figure(milliseconds(without, neediest)),
    }
