"""What is said about each plot. A plot's PDF holds none of it, since a paper sets its own captions."""

from dataclasses import dataclass

from mpkpc.experiment.config.sweep import Sweep
from mpkpc.experiment.report import outputs, paper, text
from mpkpc.experiment.report.growth import series_of
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Run, Timing
from mpkpc.model.result import Status

# More panels than this would not fit a page.
MOST_PANELS = 18
# With more of a user's instances than this, the rows of their plot are ranked and not named.
MOST_NAMED = 40

_SWEEP_TITLES = {"time": "Time", "gap": "Gap to best", "progress": "Progress", "optimum": "Optimum"}
_POINTS_NOTE = "Points are means, and the shading spans the runs."
_PROGRESS_NOTE = (
    "The mean gap to the best known profit, over the instances that every solver attempted. It is 100% "
    "until a run's first answer. Lower and further left is better."
)


@dataclass(frozen=True)
class Caption:
    title: str
    notes: list[str]
    warnings: list[str]


def plot_captions(results: Results) -> dict[str, Caption]:
    """By the plot's name, in the order of `outputs.plot_names`."""
    captions = {
        name: _sweep_caption(results, sweep, kind)
        for name, (sweep, kind) in outputs.sweep_plots(results.experiment).items()
    }
    if results.experiment.instances:
        runs = results.runs_of(None)
        notes = _instances_notes(results, runs)
        captions["instances"] = Caption("Time by instance and solver", notes, results.warnings(runs))
    warnings, untimed = results.warnings(results.runs), results.warnings(results.runs, shows_times=False)
    if outputs.replicates(results.experiment):
        note = "Each point is a row of the paper's tables, by ascending size. It matches inside its grey bar."
        captions["replication"] = Caption("Mean optima against the paper's", [note], untimed)
    profile_note = (
        "A run succeeds by a proof, or by an answer within the tolerance that it was given. Other runs never "
        "count, so a curve can end below 100%. Higher and further left is better."
    )
    memory_note = "The median and the range of each solver's runs, with the interpreter and its libraries."
    return captions | {
        "progress": Caption("Progress over time", [_PROGRESS_NOTE], warnings),
        "profile": Caption("Performance profile", [profile_note], warnings),
        "memory": Caption("Peak memory", [memory_note], untimed),
    }


def _sweep_caption(results: Results, sweep: Sweep, kind: str) -> Caption:
    cells = sweep.cells()
    runs = results.runs_of(*cells)
    notes = [_PROGRESS_NOTE if kind == "progress" else _POINTS_NOTE]
    if kind == "time":
        notes += _time_notes(results, sweep, runs)
    elif kind == "gap":
        notes.append(text.GAP_TO_BEST_NOTE)
    elif kind == "optimum":
        notes.append("Only proven optima enter.")
    if (panels := len(cells if kind == "progress" else series_of(sweep))) > MOST_PANELS:
        notes.append(f"These are the first {MOST_PANELS} of {panels:,} panels. The table has every cell.")
    warnings = results.warnings(runs, shows_times=kind in ("time", "progress"))
    return Caption(f"{_SWEEP_TITLES[kind]}: {text.describe_sweep(sweep)}", notes, warnings)


def _time_notes(results: Results, sweep: Sweep, runs: list[Run]) -> list[str]:
    notes = text.timing_notes(runs)
    if any(run.hit_limit for run in runs):
        notes.append("An arrow marks a lower bound: a run that reached a limit counts at its time limit.")
    if any(run.approximate for run in runs):
        notes.append(f"{text.APPROXIMATE_MARK} marks a time that includes answers without a proof.")
    for solver, label in results.labels.items():
        if count := Timing.of(runs, solver).count(Status.MEMORY_LIMIT):
            notes.append(f"{label} ran out of memory in {text.counted(count, 'run')}.")
        if not all(results.timing(cell, solver).planned for cell in sweep.cells()):
            notes.append(f"{label} is left out above a size.")
    if any(map(paper.is_published, sweep.cells())):
        notes.append("The paper's times are from another machine: compare shapes, not sizes.")
    return notes


def _instances_notes(results: Results, runs: list[Run]) -> list[str]:
    notes = ["A filled point is a proof of optimality.", *text.timing_notes(runs)]
    if any(len(run.trials) > 1 for run in runs):
        notes.append("Trials share a point at their mean, filled if all are proofs. A line spans them.")
    if any(run.hit_limit for run in runs):
        notes.append("A run that reached a limit is drawn at its time limit.")
    if any(run.approximate for run in runs):
        notes.append("A hollow point of the solver's own shape is an answer without a proof.")
    if len(results.own_instances()) > MOST_NAMED:
        notes.append("The table of instances names them all.")
    return notes
