"""Each solver over the whole experiment: its outcomes and time, its quality, and its unproven runs."""

from collections import defaultdict
from statistics import fmean, median

from mpkpc.experiment.config.sweep import Cell
from mpkpc.experiment.report import text, verification
from mpkpc.experiment.report.comparison import on_common_instances
from mpkpc.experiment.report.estimates import SHIFT_SECONDS, shifted_geometric_mean
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run, Timing
from mpkpc.experiment.report.tables.solver_columns import (
    APPROXIMATE_NOTE,
    LOWER_BOUND_NOTE,
    overrun_notes,
    primal_integral_note,
    shown_time,
    stored_times,
)
from mpkpc.experiment.report.tables.table import (
    ReportColumn,
    ReportTable,
    names,
    over_each,
    solver_names,
    stored,
)
from mpkpc.experiment.report.text import percent, significant
from mpkpc.model.result import Status

_RUNS = "Runs"


def _common_runs(results: Results) -> list[list[Run]]:
    common = on_common_instances(results, results.runs)
    return [common.get(solver, []) for solver in results.solvers]


def solvers_table(results: Results) -> ReportTable:
    timings = [Timing.of(results.runs, solver) for solver in results.solvers]
    common = _common_runs(results)
    means = over_each(shifted_geometric_mean, ([run.counted_seconds for run in runs] for runs in common))
    timed = [(Timing(len(runs), runs), mean) for runs, mean in zip(common, means, strict=True)]
    gaps = over_each(fmean, map(results.gaps_to_best, common))
    memory = [[run.peak_memory_mb for run in timing.attempted] for timing in timings]
    trials = over_each(max, ([len(run.planned) for run in timing.attempted] for timing in timings))
    limits = [solver.time_limit for solver in results.experiment.solvers]
    missing = [timing.missing for timing in timings]
    on_common, megabytes = "Common instances", "{:,.0f}".format
    columns = [
        solver_names("solver", "Solver", results.solvers, results.labels),
        ReportColumn("time_limit", "Limit (s)", limits, "{:g}".format),
        *([ReportColumn("trials", "Trials", trials)] if results.has_trials else []),
        ReportColumn("attempted", "all", [len(timing.attempted) for timing in timings], group=_RUNS),
        ReportColumn("solved", "proven", [timing.solved for timing in timings], group=_RUNS),
        *_status_columns(timings),
        ReportColumn("missing", "missing" if any(missing) else None, missing, group=_RUNS),
        stored("common_instances", (len(runs) for runs in common)),
        stored("common_solved", (sum(run.solved for run in runs) for runs in common)),
        *stored_times("shifted_geomean_seconds", timed),
        stored("shift_seconds", (SHIFT_SECONDS for _ in common)),
        ReportColumn(None, "time (s)", [shown_time(*each) for each in timed], group=on_common),
        ReportColumn("mean_gap_to_best", "gap to best", gaps, percent, on_common),
        *_verdict_columns(timings),
        stored("median_peak_memory_mb", over_each(median, memory)),
        ReportColumn("max_peak_memory_mb", "Peak memory (MB)", over_each(max, memory), megabytes),
        stored("label", results.labels.values()),
    ]
    notes = [
        f"The time is a geometric mean, shifted by {text.duration(SHIFT_SECONDS)}, over the "
        f"{max(map(len, common)):,} instances that every solver attempted.",
        *text.timing_notes(results.runs),
        *([LOWER_BOUND_NOTE] if any(each.censored for each, _ in timed) else []),
        *([APPROXIMATE_NOTE] if any(each.approximate for each, _ in timed) else []),
        text.GAP_TO_BEST_NOTE,
        *([text.TRIALS_NOTE] if results.has_trials else []),
        "Peak memory is that of the solver's processes, with the interpreter and its libraries.",
    ]
    return ReportTable("Solvers", columns, notes, results.warnings(results.runs))


def _status_columns(timings: list[Timing]) -> list[ReportColumn]:
    """The runs without a proof, by status. The CSV always has the limits, and the rest if they occur."""
    limits = {Status.TIME_LIMIT: "timed_out", Status.MEMORY_LIMIT: "out_of_memory"}
    columns = []
    for status in Status:
        counts = [each.count(status) for each in timings]
        if status in limits or (status != Status.OPTIMAL and any(counts)):
            heading = status.replace("_", " ") if any(counts) else None
            columns.append(ReportColumn(limits.get(status, status.value), heading, counts, group=_RUNS))
    return columns


def _verdict_columns(timings: list[Timing]) -> list[ReportColumn]:
    """Nothing if no run was verified."""
    counts = [verification.count(timing.attempted) for timing in timings]
    columns = []
    for verdict, word in verification.WORDS.items() if any(counts) else ():
        values = [each[verdict] for each in counts]
        heading = word if any(values) else None
        columns.append(ReportColumn(f"verified_{verdict}", heading, values, group="Second proof"))
    return columns


def quality_table(results: Results) -> ReportTable:
    common = _common_runs(results)
    gaps = [*map(results.gaps_to_best, common)]
    integrals = over_each(fmean, (map(results.primal_integral, runs) for runs in common))
    overruns = [Timing.of(results.runs, solver).overruns for solver in results.solvers]
    to_best, late, is_shown = "Gap to best", "Overran its limit", any(overruns)
    columns = [
        solver_names("solver", "Solver", results.solvers, results.labels),
        ReportColumn("common_instances", "Instances", [*map(len, common)]),
        ReportColumn("reached_best", "Reached the best", [each.count(0) if each else None for each in gaps]),
        ReportColumn("mean_gap_to_best", "mean", over_each(fmean, gaps), percent, to_best),
        ReportColumn("max_gap_to_best", "largest", over_each(max, gaps), percent, to_best),
        ReportColumn("primal_integral", "Mean primal integral (s)", integrals, significant),
        stored("horizon_seconds", (results.horizon for _ in common)),
        ReportColumn("overran", "runs" if is_shown else None, [*map(len, overruns)], group=late),
        ReportColumn(
            "max_overrun_seconds",
            "most (s)" if is_shown else None,
            over_each(max, overruns),
            significant,
            late,
        ),
    ]
    untraced = sum(trial.objective_at_limit is not None and not trial.trace for trial in results.trials)
    notes = [
        "On the instances that every solver attempted.",
        text.GAP_TO_BEST_NOTE,
        primal_integral_note(results),
        *(
            [f"{untraced:,} {results.unit} have no trace, and count as one answer at their end."]
            * (untraced > 0)
        ),
        *(overrun_notes(results, results.runs) or ["No run overran its time limit."]),
    ]
    return ReportTable("Quality of the answers", columns, notes, results.warnings(results.runs))


def _short_names(results: Results) -> dict[Cell | None, str]:
    """Each cell by what varies in its sweep, and by the sweep's name if there are several."""
    sweeps = results.experiment.sweeps
    short_names: dict[Cell | None, str] = {}
    for sweep in sweeps:
        factors = text.factors(sweep)
        for cell in sweep.cells():
            parts = [sweep.name if len(sweeps) > 1 else "", text.describe_parameters(cell, factors)]
            short_names.setdefault(cell, ": ".join(filter(None, parts)) or sweep.name)
    return short_names


def gaps_table(results: Results) -> ReportTable:
    groups: dict[tuple[str, str, str], list[Run]] = defaultdict(list)
    unsolved = [run for run in results.runs if run.finished and not run.solved]
    for run in sorted(unsolved, key=lambda run: results.solvers.index(run.solver)):
        instances = text.describe_cell(run.cell) if run.cell else ", ".join(run.problem)
        groups[run.solver, instances, run.status].append(run)
    bounded = [[gap for run in runs if (gap := run.gap_to_bound) is not None] for runs in groups.values()]
    compared = [*map(results.gaps_to_best, groups.values())]
    shortfalls = [
        [run.shortfall(optimum) for run in runs if (optimum := results.optimum(run.problem)) is not None]
        for runs in groups.values()
    ]
    short_names = _short_names(results)
    statuses = [status for _, _, status in groups]
    to_bound, to_best = "Gap to bound", "Gap to best"
    columns = [
        solver_names("solver", "Solver", (solver for solver, _, _ in groups), results.labels),
        stored("instances", (instances for _, instances, _ in groups)),
        names(
            None,
            "Instances",
            (short_names.get(runs[0].cell, key[1]) for key, runs in groups.items()),
            labels_row=True,
        ),
        ReportColumn("status", "Status", statuses, lambda status: status.replace("_", " "), kind="name"),
        ReportColumn("runs", "Runs", [len(runs) for runs in groups.values()]),
        stored("runs_with_bound", map(len, bounded)),
        ReportColumn("median_gap", "median", over_each(median, bounded), percent, to_bound),
        ReportColumn("max_gap", "largest", over_each(max, bounded), percent, to_bound),
        stored("runs_with_optimum", map(len, shortfalls)),
        ReportColumn("median_gap_to_best", "median", over_each(median, compared), percent, to_best),
        ReportColumn("max_gap_to_best", "largest", over_each(max, compared), percent, to_best),
        stored("max_shortfall", over_each(max, shortfalls)),
    ]
    notes = [text.GAP_TO_BOUND_NOTE, text.GAP_TO_BEST_NOTE] if groups else ["No run stopped without a proof."]
    if groups and results.has_trials:
        notes.append("A run's gap is the mean of its trials'.")
    sections = [solver for solver, _, _ in groups]
    return ReportTable(
        "Gaps of the runs without a proof", columns, notes, results.warnings(results.runs), sections
    )
