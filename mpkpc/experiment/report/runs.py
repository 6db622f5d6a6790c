"""A solver's run on an instance, and what a group of runs says."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import Self

from mpkpc.experiment.config.sweep import Cell
from mpkpc.experiment.report.trial import Trial, gap
from mpkpc.model.result import Status

Problem = tuple[str, str]
"""A variant and an instance's id. Together they have one optimum."""

_WORST_FIRST = [
    Status.MEMORY_LIMIT,
    Status.TIME_LIMIT,
    Status.FEASIBLE,
    Status.WITHIN_TOLERANCE,
    Status.OPTIMAL,
]
_RANKS: dict[str, int] = {status: rank for rank, status in enumerate(_WORST_FIRST)}


class Run:
    """All of one solver's trials on one problem, which is usually one. Every figure counts runs, not trials.

    A run is as good as its worst finished trial, and its time is their mean.
    """

    def __init__(self, planned: list[Trial], cell: Cell | None) -> None:
        row = planned[0].row
        self.problem: Problem = row["variant"], row["instance"]
        self.cell = cell  # None for a user's own instance
        self.solver = row["solver"]
        self.profit_places = int(row["profit_places"] or 0)
        self.time_limit, self.tolerance = planned[0].time_limit, planned[0].tolerance
        self.planned = planned
        self.trials = trials = [trial for trial in planned if trial.finished]

        self.finished = bool(trials)
        self.status = min(
            (trial.status for trial in trials), key=_RANKS.__getitem__, default=planned[0].status
        )
        self.solved = self.status == Status.OPTIMAL
        self.succeeded = self.status in (Status.OPTIMAL, Status.WITHIN_TOLERANCE)
        self.hit_limit = any(trial.hit_limit for trial in trials)
        self.approximate = any(trial.approximate for trial in trials)
        self.counted_seconds = fmean([trial.counted_seconds for trial in trials] or [0])
        self.overrun_seconds = max((trial.overrun_seconds for trial in trials), default=0)
        self.best_objective = max((trial.objective for trial in trials), default=0)
        # One trial's proof settles the optimum, although the run may not count as solved.
        self.optimum = next((trial.objective for trial in trials if trial.solved), None)

    @property
    def profit_at_limit(self) -> Fraction:
        """The trials' mean. One that delivered nothing in time earns 0."""
        return Fraction(sum(trial.objective_at_limit or 0 for trial in self.trials), len(self.trials))

    @property
    def gap_to_bound(self) -> float | None:
        """The mean gap between the trials' final profits and their own bounds, if they have any."""
        gaps = [gap(trial.objective, trial.bound) for trial in self.trials if trial.bound is not None]
        return fmean(gaps) if gaps else None

    def gap_to(self, profit: int) -> float:
        """The mean gap between `profit` and what the trials delivered in time."""
        return fmean(gap(trial.objective_at_limit, profit) for trial in self.trials)

    def shortfall(self, optimum: int) -> float:
        """The mean gap between `optimum` and the trials' final profits, late or not."""
        return fmean(gap(trial.objective, optimum) for trial in self.trials)

    @property
    def peak_memory_mb(self) -> float | None:
        return max(filter(None, (trial.peak_memory_mb for trial in self.trials)), default=None)


@dataclass(frozen=True)
class Timing:
    """One solver's runs on a group of instances."""

    planned: int
    attempted: list[Run]

    @classmethod
    def of(cls, runs: Iterable[Run], solver: str) -> Self:
        own = [run for run in runs if run.solver == solver]
        return cls(len(own), [run for run in own if run.finished])

    def count(self, status: Status) -> int:
        return sum(run.status == status for run in self.attempted)

    @property
    def solved(self) -> int:
        return self.count(Status.OPTIMAL)

    @property
    def succeeded(self) -> int:
        """The runs that did what they were asked: a proof, or an answer within their tolerance."""
        return sum(run.succeeded for run in self.attempted)

    @property
    def tolerance(self) -> float:
        return max((run.tolerance for run in self.attempted), default=0)

    @property
    def overruns(self) -> list[float]:
        """For each run that went on past its time limit, by how many seconds."""
        return [run.overrun_seconds for run in self.attempted if run.overrun_seconds]

    @property
    def missing(self) -> int:
        return self.planned - len(self.attempted)

    @property
    def unproven(self) -> bool:
        """Whether any run lacks a proof, for either of the two reasons below."""
        return self.solved < len(self.attempted)

    @property
    def censored(self) -> bool:
        """Whether a run hit a limit, which makes `mean_seconds` a lower bound."""
        return any(run.hit_limit for run in self.attempted)

    @property
    def approximate(self) -> bool:
        """Whether `mean_seconds` includes the time of an answer without a proof."""
        return any(run.approximate for run in self.attempted)

    @property
    def mean_seconds(self) -> float | None:
        """None when no run says anything about time: each is missing or ran out of memory."""
        if all(trial.status == Status.MEMORY_LIMIT for run in self.attempted for trial in run.trials):
            return None
        return fmean(run.counted_seconds for run in self.attempted)


@dataclass(frozen=True)
class Optima:
    """The proven optima of a group of instances. Each counts once, however many solvers proved it."""

    values: list[int]
    planned: int
    unproven: int
    """Instances attempted without a proof. They are the harder ones, so the rest are no fair sample."""

    @classmethod
    def of(cls, runs: list[Run]) -> Self:
        proven = {run.problem: run.optimum for run in runs if run.optimum is not None}
        attempted = {run.problem for run in runs if run.finished}
        return cls(list(proven.values()), len({run.problem for run in runs}), len(attempted) - len(proven))
