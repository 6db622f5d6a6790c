"""Progress over time: a solve's gap to the best known profit as a step function, and the area under it."""

from collections.abc import Iterable
from itertools import pairwise
from math import fsum

from mpkpc.experiment.report.trial import Step, Trial, gap


def gap_steps(trial: Trial, best: int) -> list[tuple[float, float]]:
    """The times at which the gap fell, each with the new gap. It is 100% from time 0 to the first answer.

    What came after the time limit is left out. A solve without a trace takes one step, at its end.
    """
    delivered = [step for step in trial.trace if step.seconds <= trial.time_limit]
    if trial.objective_at_limit is not None:
        delivered.append(Step(min(trial.seconds, trial.time_limit), trial.objective_at_limit))
    steps = [(0.0, 1.0)]
    for seconds, objective in sorted(delivered):
        if (reached := gap(objective, best)) < steps[-1][1]:
            steps.append((seconds, reached))
    return steps


def primal_integral(steps: Iterable[tuple[float, float]], horizon: float) -> float:
    """Berthold's measure, in seconds: the area under `gap_steps` up to `horizon`, which no step is after."""
    return fsum(height * (end - start) for (start, height), (end, _) in pairwise([*steps, (horizon, 0.0)]))
