"""The columns that say how each solver fared on a table's rows."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import fmean

from mpkpc.experiment.report import text
from mpkpc.experiment.report.estimates import spread_within
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run, Timing
from mpkpc.experiment.report.tables.table import ReportColumn, grouped, over_each, stored
from mpkpc.experiment.report.text import APPROXIMATE_MARK, exact_mean, percent, significant
from mpkpc.model.result import Status

LOWER_BOUND_NOTE = "≥ marks a lower bound: a run that reached a limit counts at its time limit."
APPROXIMATE_NOTE = f"{APPROXIMATE_MARK} marks a time that includes answers without a proof."
_SPREAD_NOTE = f"{text.TRIALS_NOTE} ± gives the standard deviation between an instance's trials."

_HEADINGS = {
    "time": "time (s)",
    "profit": "profit",
    "gap_to_best": "gap to best",
    "gap_to_bound": "gap to bound",
    "primal_integral": "primal integral (s)",
}


def is_chosen(results: Results, measure: str) -> bool:
    """Whether the config's `table_columns`, if it has any, include `measure`."""
    chosen = results.experiment.table_columns
    return chosen is None or measure in chosen


def _shown_measures(results: Results, timing: Timing) -> Sequence[str]:
    """What readers see of a solver with these runs. Unless the config chooses, a time has its quality."""
    if results.experiment.table_columns:
        return results.experiment.table_columns
    runs = timing.attempted
    is_heuristic = timing.count(Status.FEASIBLE) and not timing.succeeded
    needed = {
        "time": True,
        "solved": timing.missing or (timing.unproven and not is_heuristic),
        "profit": timing.unproven and any(len(run.planned) > 1 for run in runs),
        "gap_to_best": timing.unproven,
        "gap_to_bound": any(run.gap_to_bound for run in runs),
    }
    return [measure for measure, is_needed in needed.items() if is_needed]


def solver_columns(results: Results, rows: list[list[Run]]) -> list[ReportColumn]:
    return [column for solver in results.solvers for column in _columns_of(results, solver, rows)]


def _columns_of(results: Results, solver: str, rows: list[list[Run]]) -> list[ReportColumn]:
    timings = [Timing.of(runs, solver) for runs in rows]
    overall = Timing.of((run for runs in rows for run in runs), solver)
    headings = _HEADINGS | {"solved": text.success(overall)}
    shown = {measure: headings.get(measure) for measure in _shown_measures(results, overall)}
    label = results.labels[solver]

    spreads = [*map(_time_spread, timings)]
    times = [
        shown_time(each, each.mean_seconds, spread) for each, spread in zip(timings, spreads, strict=True)
    ]
    profits = [_profit_at_limit(each.attempted) for each in timings]
    to_best = over_each(fmean, (results.gaps_to_best(each.attempted) for each in timings))
    to_bound = over_each(fmean, ([run.gap_to_bound for run in each.attempted] for each in timings))
    integrals = over_each(fmean, (map(results.primal_integral, each.attempted) for each in timings))
    columns = [
        *stored_times(f"{solver}_seconds", [(each, each.mean_seconds) for each in timings]),
        stored(f"{solver}_solved", (each.solved for each in timings)),
        stored(f"{solver}_attempted", (len(each.attempted) for each in timings)),
        stored(f"{solver}_missing", (each.missing for each in timings)),
        stored(f"{solver}_within_tolerance", (each.count(Status.WITHIN_TOLERANCE) for each in timings)),
        stored(f"{solver}_overran", (len(each.overruns) for each in timings)),
        stored(f"{solver}_objective_at_limit", (mean for mean, _ in profits)),
        ReportColumn(None, shown.get("time"), times, group=label),
        ReportColumn(None, shown.get("solved"), [*map(_successes, timings)], group=label),
        ReportColumn(None, shown.get("profit"), [_shown_profit(*each) for each in profits], group=label),
        ReportColumn(f"{solver}_gap_to_best", shown.get("gap_to_best"), to_best, percent, label),
        ReportColumn(f"{solver}_gap", shown.get("gap_to_bound"), to_bound, percent, label),
        ReportColumn(
            f"{solver}_primal_integral", shown.get("primal_integral"), integrals, significant, label
        ),
    ]
    if any(len(run.planned) > 1 for runs in rows for run in runs if run.solver == solver):
        finals = [_final_profit(each.attempted) for each in timings]
        columns += [
            stored(f"{solver}_seconds_sd", spreads),
            stored(f"{solver}_objective", (mean for mean, _ in finals)),
            stored(f"{solver}_objective_sd", (spread for _, spread in finals)),
        ]
    return columns


def stored_times(key: str, means: list[tuple[Timing, float | None]]) -> list[ReportColumn]:
    """A CSV column for each kind of mean, so that only the time of proofs stands under the plain `key`."""
    kinds = ["_at_least" if each.censored else "_unproven" if each.approximate else "" for each, _ in means]
    return [
        stored(
            key + wanted,
            (mean if kind == wanted else None for kind, (_, mean) in zip(kinds, means, strict=True)),
        )
        for wanted in dict.fromkeys(["", "_at_least", *kinds])
    ]


def shown_time(timing: Timing, mean: float | None, spread: float | None = None) -> str | None:
    if mean is None:
        return timing.attempted[0].status.replace("_", " ") if timing.attempted else None
    shown = significant(mean, lower_bound=timing.censored) + APPROXIMATE_MARK * timing.approximate
    return _with_spread(shown, spread)


def _with_spread(mean: str, spread: float | None) -> str:
    return mean if spread is None else f"{mean} ± {significant(spread, 2)}"


def _time_spread(timing: Timing) -> float | None:
    """None if a trial hit a limit, which hides how far its time is from the others'."""
    if timing.censored:
        return None
    return spread_within([trial.seconds for trial in run.trials] for run in timing.attempted)


def _profit_at_limit(runs: list[Run]) -> tuple[Decimal | None, float | None]:
    return _mean_and_spread(runs, [[trial.objective_at_limit or 0 for trial in run.trials] for run in runs])


def _final_profit(runs: list[Run]) -> tuple[Decimal | None, float | None]:
    return _mean_and_spread(runs, [[trial.objective for trial in run.trials] for run in runs])


def _mean_and_spread(runs: list[Run], profits: list[list[int]]) -> tuple[Decimal | None, float | None]:
    """Of the profits of each run's trials, in the user's units, which the runs of one row share."""
    places = runs[0].profit_places if runs else 0
    mean = exact_mean([Fraction(sum(own), len(own) * 10**places) for own in profits], places + 1)
    spread = spread_within(profits)
    return mean, spread and spread / 10**places


def _shown_profit(mean: Decimal | None, spread: float | None) -> str | None:
    return None if mean is None else _with_spread(grouped(mean), spread)


def _successes(timing: Timing) -> str | None:
    if not timing.planned:
        return None
    return f"{timing.succeeded}/{len(timing.attempted)}" + (f" (+{timing.missing})" if timing.missing else "")


def solver_notes(results: Results, rows: list[list[Run]]) -> list[str]:
    """What a reader of `solver_columns` needs, and no more."""
    runs = [run for row in rows for run in row]
    timings = {solver: Timing.of(runs, solver) for solver in results.solvers}
    shown = {measure for timing in timings.values() for measure in _shown_measures(results, timing)}
    outcomes = [
        _outcomes(results.labels[solver], timing) for solver, timing in timings.items() if timing.censored
    ]
    conditional = {
        _SPREAD_NOTE: results.has_trials,
        LOWER_BOUND_NOTE: "time" in shown and any(run.hit_limit for run in runs),
        APPROXIMATE_NOTE: "time" in shown and any(run.approximate for run in runs),
        "The profit is what a run had delivered by its time limit.": "profit" in shown,
        text.GAP_TO_BEST_NOTE: "gap_to_best" in shown,
        text.GAP_TO_BOUND_NOTE: "gap_to_bound" in shown,
        primal_integral_note(results): "primal_integral" in shown,
        "(+k) counts missing runs, which enter no figure.": any(not run.finished for run in runs),
    }
    return [
        *text.timing_notes(runs),
        *(["Every run proved its optimum."] if runs and all(run.solved for run in runs) else outcomes),
        *overrun_notes(results, runs),
        *(note for note, applies in conditional.items() if applies),
        *(
            f"{results.labels[solver]} is left out above a size."
            for solver in results.solvers
            if not all(Timing.of(row, solver).planned for row in rows)
        ),
    ]


def _outcomes(label: str, timing: Timing) -> str:
    causes = {
        f"reached the time limit of {timing.attempted[0].time_limit:g} s": timing.count(Status.TIME_LIMIT),
        "reached the memory limit": timing.count(Status.MEMORY_LIMIT),
    }
    listed = "".join(f"; {count:,} {cause}" for cause, count in causes.items() if count)
    return f"{label}: {text.successes(timing)}{listed}."


def overrun_notes(results: Results, runs: list[Run]) -> list[str]:
    """A sentence for each solver that went on past its time limit."""
    return [
        f"{solver.label} overran its limit of {solver.time_limit:g} s in {len(overruns):,} of "
        f"{len(timing.attempted):,} runs, by up to {text.duration(max(overruns))}. Late answers earn nothing."
        for solver in results.experiment.solvers
        if (overruns := (timing := Timing.of(runs, solver.name)).overruns)
    ]


def primal_integral_note(results: Results) -> str:
    return (
        f"The primal integral is the area under a run's gap to best over the first {results.horizon:g} s, "
        "where the gap is 1 until the first answer. Less is better."
    )
