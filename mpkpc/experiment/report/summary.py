"""The few sentences with which a report opens."""

from collections import Counter
from statistics import fmean, geometric_mean

from mpkpc.experiment.records.timing import FIRST_SOLVE
from mpkpc.experiment.report import findings, joint, replication, text, verification
from mpkpc.experiment.report.comparison import on_common_instances, speedups
from mpkpc.experiment.report.estimates import shifted_geometric_mean
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run, Timing
from mpkpc.experiment.report.tables.solver_columns import overrun_notes


def own_results(results: Results) -> list[str]:
    """Each solver's successes, with its time and quality side by side, and then what compares them."""
    common = on_common_instances(results, results.runs)
    return [
        *(_solver(results, solver, common.get(solver, [])) for solver in results.solvers),
        *_speedups(results),
        *overrun_notes(results, results.runs),
        *verification.summarise(results.runs),
        *_method(results, max(map(len, common.values()), default=0)),
    ]


def on_the_paper(results: Results) -> list[str]:
    """Needs an experiment with at least one of the paper's rows."""
    rows = [
        f"{replication.summarise(generator, rows)} {joint.summarise(rows)}".strip()
        for generator, rows in replication.compare_optima(results).items()
    ]
    return [*rows, findings.summarise(findings.judge_findings(results))]


def _solver(results: Results, solver: str, common: list[Run]) -> str:
    timing = Timing.of(results.runs, solver)
    missing = Counter(run.status for run in results.runs if run.solver == solver and not run.finished)
    parts = [text.successes(timing) if timing.attempted else "no result"]
    parts += [f"{count:,} {status}" for status, count in sorted(missing.items())]
    if common:
        seconds = shifted_geometric_mean([run.counted_seconds for run in common])
        parts.append(f"mean time {text.duration(seconds, lower_bound=any(run.hit_limit for run in common))}")
    if timing.unproven and (gaps := results.gaps_to_best(common)):
        parts.append(f"mean gap to the best known profit {text.percent(fmean(gaps))}")
    return f"{results.labels[solver]}: {', '.join(parts)}."


def _method(results: Results, common: int) -> list[str]:
    """What the means cover and how the runs were timed, as one paragraph."""
    sentences = text.timing_notes(results.runs)
    if any(trial.timing_rule == FIRST_SOLVE for run in results.runs for trial in run.trials):
        sentences.append("A first solve is one run, by a process that has not solved that problem before.")
    if common:
        instances = text.counted(common, "instance")
        scope = f"Means are over the {instances} on which every solver has a result, and geometric for times."
        sentences.insert(0, scope)
    return [" ".join(sentences)] if sentences else []


def _speedups(results: Results) -> list[str]:
    """The solver that is fastest to a proof, against each other one that proved some of the same optima."""
    pairs = [pair for pair in speedups(results) if pair.ratios]
    wins = Counter(pair.solver for pair in pairs)
    sentences = []
    for pair in pairs:
        if pair.solver == max(wins, key=wins.__getitem__):
            ratios = pair.ratios + pair.bounds
            speedup = text.significant(geometric_mean(ratios), 2, lower_bound=bool(pair.bounds))
            instances = text.counted(len(ratios), "instance")
            lost = pair.solved_by(solver=False, rival=True)
            sentences.append(
                f"{results.labels[pair.solver]} proves optima {speedup} times as fast as "
                f"{results.labels[pair.rival]}, as a geometric mean over {instances}"
                + (f"; it left {lost:,} unproven that the latter proved." if lost else ".")
            )
    return sentences
