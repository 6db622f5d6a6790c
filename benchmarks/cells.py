"""Timing `pruned` on a cell: random instances that differ only in their seed, all of which it must prove."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.public_files import Case
from benchmarks.releases import Release, solve_by_turns
from benchmarks.reporting import Target, at_least, median_and_range, ratios


class CellTimes(NamedTuple):
    optima: list[int]
    seconds: list[float]
    speed_ups: list[float]
    """The baseline's time over ours, for each instance. Empty without a baseline."""

    def columns(self) -> dict[str, object]:
        columns: dict[str, object] = {"`pruned` (ms)": median_and_range(1000 * time for time in self.seconds)}
        if self.speed_ups:
            columns["Baseline / `pruned`"] = median_and_range(self.speed_ups)
        return columns


def time_cell(releases: Sequence[Release], cases: Iterable[Case], per_turn: int = 10) -> CellTimes:
    by_release = solve_by_turns(releases, cases, time_limit=60, per_turn=per_turn)
    for solves in zip(*by_release, strict=True):
        if {(solved.status, solved.objective) for solved in solves} != {("optimal", solves[0].objective)}:
            sys.exit(
                f"an instance is unproven, or the releases disagree: {[solved[:3] for solved in solves]}"
            )
    ours, *baseline = ([solved.seconds for solved in solves] for solves in by_release)
    optima = [solved.objective for solved in by_release[0]]
    return CellTimes(optima, ours, ratios(baseline[0], ours) if baseline else [])


def baseline_targets(
    cells: Iterable[CellTimes], speed_up: float, name: str = "all cells"
) -> Iterator[Target]:
    """The cells gain `speed_up` on average, and none is slower. Without a baseline there is no target."""
    if medians := [median(cell.speed_ups) for cell in cells if cell.speed_ups]:
        yield at_least(f"Baseline / `pruned`, geometric mean of {name}", geometric_mean(medians), speed_up)
        yield at_least(f"Baseline / `pruned`, least of {name}", min(medians), min(speed_up, 1))
