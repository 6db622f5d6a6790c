"""A row of runs.csv: one solve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from mpkpc.experiment.records import timing
from mpkpc.model.result import Status

MISSING = ("pending", "failed")
LIMITS = (Status.TIME_LIMIT, Status.MEMORY_LIMIT)


class Step(NamedTuple):
    """A row of traces.csv: the best profit that a solve had delivered after `seconds`."""

    seconds: float
    objective: int


@dataclass(frozen=True)
class Trial:
    status: str
    objective: int
    objective_at_limit: int | None
    """None if it delivered nothing in time."""
    bound: int | None
    seconds: float
    overrun_seconds: float
    timing_rule: str
    time_limit: float
    tolerance: float
    peak_memory_mb: float | None
    verdict: str
    """The second proof's, or empty."""
    trace: Sequence[Step]
    row: Mapping[str, str]
    """Every column, as text."""

    @classmethod
    def from_row(cls, row: Mapping[str, str], time_limit: float, trace: Sequence[Step]) -> Self:
        """Integers are read as such, never through floats. A missing solve has objective and seconds 0."""
        missing = row["status"] in MISSING
        seconds = 0 if missing else float(row["seconds"])
        # What a runs.csv of an earlier release implies for the columns that it lacks.
        row = {
            "tolerance": "",
            "verdict": "",
            "timing": timing.rule_of_old_record(int(row.get("repeats") or 1)),
            "objective_at_limit": row["objective"] if timing.is_in_time(seconds, time_limit) else "",
            "overrun_seconds": str(timing.overrun_seconds(seconds, time_limit)),
            **row,
        }
        return cls(
            status=row["status"],
            objective=0 if missing else int(row["objective"]),
            objective_at_limit=int(row["objective_at_limit"]) if row["objective_at_limit"] else None,
            bound=int(row["bound"]) if row["bound"] else None,
            seconds=seconds,
            overrun_seconds=float(row["overrun_seconds"] or 0),
            timing_rule=row["timing"],
            time_limit=time_limit,
            tolerance=float(row["tolerance"] or 0),
            peak_memory_mb=float(row["peak_memory_mb"]) if row["peak_memory_mb"] else None,
            verdict=row["verdict"],
            trace=trace,
            row=row,
        )

    @property
    def finished(self) -> bool:
        return self.status not in MISSING

    @property
    def solved(self) -> bool:
        return self.status == Status.OPTIMAL

    @property
    def hit_limit(self) -> bool:
        return self.status in LIMITS

    @property
    def approximate(self) -> bool:
        """It ended within its limits but without a proof, as a heuristic or a solve with a tolerance does."""
        return self.finished and not self.solved and not self.hit_limit

    @property
    def counted_seconds(self) -> float:
        """Its time. One that hit a limit counts at the time limit: it had no answer by then."""
        return self.time_limit if self.hit_limit else self.seconds


def gap(profit: int | None, reference: int) -> float:
    """The share of `reference` by which `profit` falls short of it. No answer at all is 100% short."""
    if profit is None:
        return 1.0
    return (reference - profit) / abs(reference) if reference else 0.0
