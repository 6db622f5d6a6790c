"""What a solver has delivered so far, checked, and when each improvement came."""

from dataclasses import replace
from typing import NamedTuple

from mpkpc.model.check import checked_result
from mpkpc.model.instance import Instance
from mpkpc.model.outcome import Outcome, Statistics
from mpkpc.model.result import Result, Status


class Point(NamedTuple):
    seconds: float
    objective: int
    bound: int | None


class Progress:
    def __init__(self, instance: Instance, variant: str) -> None:
        self._instance, self._variant = instance, variant
        self._points: list[Point] = []
        self.best = Result(Status.TIME_LIMIT, 0, None, [], 0.0)
        """The best selection, with the latest bound that it does not refute."""
        self.statistics: Statistics = {}

    def add(self, outcome: Outcome, seconds: float) -> None:
        """Take a selection and a bound, whatever status they claim. A wrong one raises SolverError."""
        new = self._checked(Outcome(Status.TIME_LIMIT, outcome.selected, outcome.bound), seconds)
        best = new if not self._points or new.objective >= self.best.objective else self.best
        bounds = (new.bound, self.best.bound)
        bound = next((bound for bound in bounds if bound is not None and bound >= best.objective), None)
        self.best = Result(best.status, best.objective, bound, best.selected, seconds)
        self.statistics = outcome.statistics or self.statistics
        if not self._points or self._points[-1][1:] != (best.objective, bound):
            self._points.append(Point(seconds, best.objective, bound))

    def finish(self, answer: Outcome, seconds: float) -> Result:
        """The checked answer, with an earlier report's selection if that one earns more."""
        result = self._checked(answer, seconds)
        if self._points and self.best.objective > result.objective:
            result = self._checked(replace(answer, selected=self.best.selected, bound=result.bound), seconds)
        self._points.append(Point(seconds, result.objective, result.bound))
        self.statistics = answer.statistics
        return result

    def trace(self, end: float) -> list[Point]:
        """Each improvement, and a last point at `end`. A bound that a later selection refutes is left out."""
        trace: list[Point] = []
        moment, tightest = 0.0, None
        for seconds, objective, bound in self._points:
            moment = min(max(moment, seconds), end)  # an answer to SIGTERM counts from the stop
            if bound is not None and bound >= self._points[-1].objective:
                tightest = bound if tightest is None else min(tightest, bound)
            if not trace or trace[-1][1:] != (objective, tightest):
                trace.append(Point(moment, objective, tightest))
        if trace and trace[-1].seconds < end:
            trace.append(trace[-1]._replace(seconds=end))
        return trace

    def _checked(self, outcome: Outcome, seconds: float) -> Result:
        return checked_result(self._instance, self._variant, outcome, seconds)
