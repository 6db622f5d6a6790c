"""Solvers in pairs: their speed-ups, and the tests of their differences."""

from collections.abc import Callable
from functools import partial
from math import exp, isfinite
from statistics import geometric_mean

from mpkpc.experiment.report.comparison import speedups
from mpkpc.experiment.report.estimates import CONFIDENCE, LEVEL, mean
from mpkpc.experiment.report.pairs import TIME, TOO_FEW, PairedTest, paired_tests
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables.solver_columns import APPROXIMATE_NOTE
from mpkpc.experiment.report.tables.table import (
    ReportColumn,
    ReportTable,
    names,
    over_each,
    solver_names,
    stored,
)
from mpkpc.experiment.report.text import (
    APPROXIMATE_MARK,
    TRIALS_NOTE,
    percent,
    probability,
    significant,
    timing_notes,
)

_ONE_SOLVER = "The experiment has only one solver."
# Any interval of speed-ups beyond e to this power says nothing, and may overflow.
_LARGEST_LOGARITHM = 700

_Effect = tuple[float | None, float | None, float | None]
"""A value, and the ends of its interval."""


def speedups_table(results: Results) -> ReportTable:
    pairs = speedups(results)
    ratios = [pair.ratios for pair in pairs]
    only_solver = [pair.solved_by(solver=True, rival=False) for pair in pairs]
    only_rival = [pair.solved_by(solver=False, rival=True) for pair in pairs]
    bounds = [geometric_mean(pair.ratios + pair.bounds) if pair.bounds else None for pair in pairs]
    proven, speedup = "Proven by", "Speed-up where both proved"
    columns = [
        solver_names("solver", "Solver", (pair.solver for pair in pairs), results.labels),
        solver_names("rival", "Rival", (pair.rival for pair in pairs), results.labels),
        ReportColumn("common_instances", "Instances", [len(pair.pairs) for pair in pairs]),
        ReportColumn("both_solved", "both", [len(each) for each in ratios], group=proven),
        ReportColumn("only_solver_solved", "solver only", only_solver, group=proven),
        ReportColumn("only_rival_solved", "rival only", only_rival, group=proven),
        ReportColumn("speedup", "mean", over_each(geometric_mean, ratios), significant, speedup),
        ReportColumn("min_speedup", "least", over_each(min, ratios), significant, speedup),
        ReportColumn("max_speedup", "most", over_each(max, ratios), significant, speedup),
        ReportColumn(
            "speedup_at_least",
            "With time-outs" if any(bounds) else None,
            bounds,
            partial(significant, lower_bound=True),
        ),
    ]
    notes = [
        "A speed-up is the rival's time to a proof over the solver's on one instance, and means are "
        "geometric. A pair is left out unless both proved an optimum on some common instance.",
        *(["The last column adds the rival's time-outs, at its time limit."] if any(bounds) else []),
        *timing_notes(results.runs),
        *([TRIALS_NOTE] if results.has_trials else []),
    ]
    shown = [index for index, each in enumerate(ratios) if each]
    warnings = results.warnings(results.runs)
    return ReportTable("Speed-ups", columns, notes if pairs else [_ONE_SOLVER], warnings, shown_rows=shown)


def pairs_table(results: Results) -> ReportTable:
    tests = paired_tests(results)
    effects = [*map(_effect, tests)]
    marked = [test.measure == TIME and test.is_approximate for test in tests]
    measures = [test.measure + APPROXIMATE_MARK * mark for test, mark in zip(tests, marked, strict=True)]
    texts = [_shown_effect(test, effect) for test, effect in zip(tests, effects, strict=True)]
    columns = [
        solver_names("solver", "Solver", (test.solver for test in tests), results.labels),
        solver_names("rival", "Rival", (test.rival for test in tests), results.labels),
        stored("measure", (test.measure for test in tests)),
        names(None, "In", measures, labels_row=True),
        stored("instances", (len(test.advantages) for test in tests)),
        stored("wins", (test.wins for test in tests)),
        stored("ties", (test.ties for test in tests)),
        stored("losses", (test.losses for test in tests)),
        ReportColumn(None, "Wins, ties, losses", [f"{t.wins}/{t.ties}/{t.losses}" for t in tests]),
        stored("effect", (value for value, _, _ in effects)),
        stored("effect_low", (low for _, low, _ in effects)),
        stored("effect_high", (high for _, _, high in effects)),
        ReportColumn(None, "Effect (interval)", texts, kind="prose"),
        stored("statistic", (test.statistic for test in tests)),
        stored("p", (test.p for test in tests)),
        ReportColumn("p_holm", "p (Holm)", [test.p_holm for test in tests], probability),
        names("verdict", "Verdict", (test.verdict for test in tests)),
    ]
    notes = [
        "Each pair is compared on the instances that both attempted, from the solver's side. In time, the "
        "effect is the geometric mean of the rival's time over the solver's. A run that reached a limit "
        "counts at its time limit, and both times are cut off at the shorter limit, so two time-outs tie. "
        "In profit, the effect is the mean lead at the time limit, as a share of the best known profit.",
        f"Intervals are Student's, at {CONFIDENCE:.0%}. p is from Wilcoxon's signed-rank test, corrected by "
        f"Holm's method over this table, and a verdict needs it below {LEVEL}.",
    ]
    conditional = {
        f'"{TOO_FEW}" means that too few instances differ: even a win on each would not be enough.': any(
            test.verdict == TOO_FEW for test in tests
        ),
        APPROXIMATE_NOTE: any(marked),
        "A solver's trials on one instance enter as their mean.": results.has_trials,
        "The time limits differ, and each solver's profit is taken at its own.": any(
            solver.time_limit != results.horizon for solver in results.experiment.solvers
        ),
    }
    notes += [note for note, applies in conditional.items() if applies] + timing_notes(results.runs)
    sections = [(test.solver, test.rival) for test in tests]
    warnings = results.warnings(results.runs)
    return ReportTable("Paired tests", columns, notes if tests else [_ONE_SOLVER], warnings, sections)


def _effect(test: PairedTest) -> _Effect:
    if not test.advantages:
        return None, None, None
    estimate = mean(test.advantages)
    in_units: Callable[[float], float] = exp if test.measure == TIME else float
    if not isfinite(estimate.margin) or estimate.margin > _LARGEST_LOGARITHM:
        return in_units(estimate.value), None, None
    return in_units(estimate.value), in_units(estimate.low), in_units(estimate.high)


def _shown_effect(test: PairedTest, effect: _Effect) -> str | None:
    value, low, high = effect
    if value is None:
        return None
    show: Callable[[float], str] = partial(significant, digits=2) if test.measure == TIME else percent
    shown = show(value) + "\N{MULTIPLICATION SIGN}" * (test.measure == TIME)
    return shown if low is None or high is None or low == high else f"{shown} ({show(low)} to {show(high)})"
