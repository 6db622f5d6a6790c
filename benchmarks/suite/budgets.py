"""The share of random ordinary budgets that `pruned` proves, and that `verify` confirms.

CP-SAT and the baseline are given the budgets that are left unproven, under the same time limit.
CP-SAT needs the `benchmark` extra.
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from benchmarks.budgets import PROFITS, draw
from benchmarks.releases import Release, Solved, add_baseline_arguments, interpreters, started
from benchmarks.reporting import Target, at_least, at_most, median_and_range, none_of, print_table

MEMORY_LIMIT_MB = 1000


class Trial(NamedTuple):
    name: str
    ours: Solved
    verdict: str | None = None
    cp_sat_profit: int = 0
    baseline: Solved | None = None

    @property
    def cp_sat_lead(self) -> float:
        """The share by which CP-SAT's selection is better than ours."""
        return (self.cp_sat_profit - self.ours.objective) / max(self.ours.objective, 1)

    @property
    def is_contradicted(self) -> bool:
        rival_profit = max(self.cp_sat_profit, self.baseline.objective if self.baseline else 0)
        return self.verdict == "not_optimal" or self.ours.rules_out(rival_profit)

    @property
    def is_lost(self) -> bool:
        return self.baseline is not None and self.baseline.is_proven and not self.ours.is_proven


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--first-seed", type=int, default=1_000_000, help="tune on other seeds than these")
    parser.add_argument("--time-limit", type=float, default=10, help="of each solver, and of `verify`")
    parser.add_argument("--workers", type=int, default=1, help="how many budgets to solve at a time")
    parser.add_argument("--baseline-on-all", action="store_true", help="give it the proven budgets too")
    add_baseline_arguments(parser, compares_speed=False)


def run(arguments: argparse.Namespace) -> Iterator[Target]:
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with (
        started(interpreters(arguments), workers=arguments.workers) as releases,
        ThreadPoolExecutor(arguments.workers) as pool,
    ):
        trials = list(pool.map(partial(try_budget, releases, arguments), seeds))
    kinds = {kind: [trial for trial in trials if trial.name.endswith(f", {kind}")] for kind in PROFITS}
    print_table(summary(kind, part) for kind, part in (kinds | {"All": trials}).items() if part)
    print_table(details(trial) for trial in trials if not trial.ours.is_proven)
    if arguments.baseline_on_all:
        print(f"The baseline proves {sum(t.baseline.is_proven for t in trials if t.baseline)}.\n")
    yield from targets(trials, has_baseline=bool(arguments.baseline))


def try_budget(releases: list[Release], arguments: argparse.Namespace, seed: int) -> Trial:
    from benchmarks import cp_sat  # here, so that the other benchmarks run without OR-Tools

    case, (release, *baselines) = draw(seed), releases
    limits = {"time_limit": arguments.time_limit, "memory_limit_mb": MEMORY_LIMIT_MB}
    ours = release.solve(case, **limits)
    needs_baseline = baselines and (arguments.baseline_on_all or not ours.is_proven)
    trial = Trial(case.name, ours, baseline=baselines[0].solve(case, **limits) if needs_baseline else None)
    if ours.is_proven:
        return trial._replace(verdict=release.verify(case, ours.selected, arguments.time_limit))
    return trial._replace(cp_sat_profit=cp_sat.best_profit(case, arguments.time_limit))


def summary(kind: str, trials: list[Trial]) -> dict[str, object]:
    return {
        "Profit": kind,
        "Budgets": len(trials),
        "Proven": sum(trial.ours.is_proven for trial in trials),
        "Confirmed by `verify`": sum(trial.verdict == "optimal" for trial in trials),
        "Time (ms)": median_and_range(1000 * trial.ours.seconds for trial in trials),
        "Largest gap": f"{max(trial.ours.gap for trial in trials):.1g}",
    }


def details(trial: Trial) -> dict[str, object]:
    row: dict[str, object] = {
        "Unproven": trial.name,
        "Status": trial.ours.status,
        "Gap": f"{trial.ours.gap:.1g}",
        "CP-SAT's lead": f"{trial.cp_sat_lead:.1g}",
    }
    if trial.baseline:
        row["Baseline's gap"] = f"{trial.baseline.gap:.1g}"
    return row


def targets(trials: list[Trial], has_baseline: bool) -> Iterator[Target]:
    proven = [trial for trial in trials if trial.ours.is_proven]
    decided = [trial for trial in proven if trial.verdict != "undecided"]
    yield at_least("Share proven", len(proven) / len(trials), 0.97)
    yield at_most("Largest gap", max(trial.ours.gap for trial in trials), 1e-3)
    yield at_most("CP-SAT's largest lead", max(0, *(trial.cp_sat_lead for trial in trials)), 1e-4)
    yield at_least("Share of the proven that `verify` decides", len(decided) / max(len(proven), 1), 0.97)
    yield none_of("Contradicted", [trial.name for trial in trials if trial.is_contradicted])
    if has_baseline:
        yield none_of("Proven by the baseline alone", [trial.name for trial in trials if trial.is_lost])
