"""An experiment with its runs, indexed once so that every table costs time in proportion to its runs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean

from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.config.sweep import Cell
from mpkpc.experiment.report.progress import gap_steps, primal_integral
from mpkpc.experiment.report.runs import Optima, Problem, Run, Timing
from mpkpc.experiment.report.trial import Trial
from mpkpc.solvers.registry import spec_of


class Results:
    def __init__(self, experiment: Experiment, trials: list[Trial]) -> None:
        self.experiment = experiment
        self.trials = trials
        by_run = defaultdict(list)
        for trial in trials:
            by_run[trial.row["variant"], trial.row["instance"], trial.row["solver"]].append(trial)
        self.runs = [Run(own, experiment.cell_of(own[0].row)) for own in by_run.values()]
        self.has_trials = len(self.runs) < len(trials)
        self.unit = "trials" if self.has_trials else "runs"  # what to call the rows of runs.csv
        self.solvers = [solver.name for solver in experiment.solvers]
        self.labels = {solver.name: solver.label for solver in experiment.solvers}
        # Progress is followed to the same time for every solver.
        self.horizon = max(solver.time_limit for solver in experiment.solvers)
        self.missing = Counter(trial.status for trial in trials if not trial.finished)
        self.by_problem: dict[Problem, list[Run]] = defaultdict(list)
        self._by_cell: dict[Cell | None, list[Run]] = defaultdict(list)
        self.finished_by: dict[str, dict[Problem, Run]] = {solver: {} for solver in self.solvers}
        for run in self.runs:
            if run.finished:
                self.finished_by[run.solver][run.problem] = run
            self.by_problem[run.problem].append(run)
            self._by_cell[run.cell].append(run)
        # The best known profit. A late answer counts here, since it shows what could be had.
        self.best = {
            problem: max((run.best_objective for run in runs if run.finished), default=0)
            for problem, runs in self.by_problem.items()
        }

    def runs_of(self, *cells: Cell | None) -> list[Run]:
        """The runs of these cells; None stands for users' own instances."""
        return [run for cell in dict.fromkeys(cells) for run in self._by_cell.get(cell, [])]

    def timing(self, cell: Cell, solver: str) -> Timing:
        return Timing.of(self.runs_of(cell), solver)

    def optima(self, cell: Cell) -> Optima:
        return Optima.of(self.runs_of(cell))

    def preset_for(self, paper_method: str) -> str | None:
        """The first preset without a tolerance that stands for the paper's "DP" or "MIP"."""
        inexact = {run.solver for run in self.runs if run.tolerance}
        for preset in self.experiment.solvers:
            if spec_of(preset.solver).paper_method == paper_method and preset.name not in inexact:
                return preset.name
        return None

    def optimum(self, problem: Problem) -> int | None:
        return next((run.optimum for run in self.by_problem[problem] if run.optimum is not None), None)

    def gaps_to_best(self, runs: Iterable[Run]) -> list[float]:
        """Of the runs that have a proof or a rival to compare with. Empty if no rival found anything at all.

        A run whose rivals found nothing does count, or a mean would lack the problems that its solver won.
        """
        gaps, has_yardstick = [], False
        for run in runs:
            is_proven = self.optimum(run.problem) is not None
            rivals = [each for each in self.by_problem[run.problem] if each.finished and each is not run]
            if is_proven or rivals:
                gaps.append(run.gap_to(self.best[run.problem]))
            has_yardstick |= is_proven or any(rival.best_objective for rival in rivals)
        return gaps if has_yardstick else []

    def primal_integral(self, run: Run) -> float:
        best = self.best[run.problem]
        return fmean(primal_integral(gap_steps(trial, best), self.horizon) for trial in run.trials)

    def own_instances(self) -> dict[Problem, list[Run]]:
        """The runs on each of the user's instances, in the config's order."""
        problems: dict[Problem, list[Run]] = {
            (variant, file.name): [] for file in self.experiment.instances for variant in file.variants
        }
        for run in self.runs_of(None):
            problems.setdefault(run.problem, []).append(run)
        return problems

    def warnings(self, runs: Iterable[Run], *, shows_times: bool = True) -> list[str]:
        """What the reader of a table or plot of `runs` must know."""
        trials = [trial for run in runs for trial in run.planned]
        warnings = []
        if self.missing:
            kinds = ", ".join(f"{count} {status}" for status, count in sorted(self.missing.items()))
            here = sum(not trial.finished for trial in trials)
            warnings.append(
                f"PARTIAL: {self.missing.total()} of the experiment's {len(self.trials)} {self.unit} are "
                f"missing ({kinds})"
                + (f"; {here} of the {len(trials)} here." if len(trials) < len(self.trials) else ".")
            )
        finished = [trial for trial in trials if trial.finished]
        for what, counts in (
            ("processors", Counter(trial.row["processor"] for trial in finished)),
            ("timing rules", Counter(trial.timing_rule for trial in finished)),
        ):
            if shows_times and len(counts) > 1:
                listed = "; ".join(f"{name} ({count} {self.unit})" for name, count in counts.most_common())
                warnings.append(f"These runs mix {what}, so their times may not be comparable: {listed}.")
        return warnings
