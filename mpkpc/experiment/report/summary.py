"""The few sentences with which a report opens."""

from collections import Counter
from statistics import fmean, geometric_mean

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
        *(_solver(results, solver, runs) for solver, runs in common.items()),
        *_speedups(results),
        *overrun_notes(results, results.runs),
        *verification.summarise(results.runs),
        *text.timing_notes(results.runs),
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
    sentence = f"{results.labels[solver]}: {text.successes(timing)}."
    if not common:
        return sentence
    seconds = shifted_geometric_mean([run.counted_seconds for run in common])
    time = text.duration(seconds, lower_bound=any(run.hit_limit for run in common))
    scope = f" on the {len(common):,} common instances" if len(common) < len(timing.attempted) else ""
    gaps = results.gaps_to_best(common)
    quality = f", mean gap to the best known profit {text.percent(fmean(gaps))}" if gaps else ""
    return f"{sentence} Geometric mean time{scope} {time}{quality if timing.unproven else ''}."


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
