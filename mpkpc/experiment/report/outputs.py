"""Which files the report of an experiment consists of. Light enough for the Snakefile."""

from collections.abc import Iterable
from pathlib import Path

from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.config.sweep import Sweep
from mpkpc.experiment.report import paper
from mpkpc.solvers.registry import SOLVERS

REPLICATION = ("findings", "replication", "joint_test")
COMPARISON = ("solvers", "pairs", "speedups", "quality", "gaps", "solver_statistics")

TABLE_SUFFIXES = (".csv", ".md", ".tex")
PLOT_SUFFIXES = (".png", ".pdf")
PAGE = "report.html"
DOCUMENT = "tables_and_plots.tex"


def replicates(experiment: Experiment) -> bool:
    """Whether the experiment has any of the paper's rows."""
    return any(paper.is_published(cell) for sweep in experiment.sweeps for cell in sweep.cells())


def _own_tables(experiment: Experiment) -> list[str]:
    return [
        *(["growth"] if experiment.sweeps else []),
        *(["instances"] if experiment.instances else []),
        *(REPLICATION if replicates(experiment) else ()),
        *COMPARISON,
    ]


def sweep_tables(experiment: Experiment) -> dict[str, Sweep]:
    """Each sweep by its table's name. That is its own, unless one of our tables has it, in whatever case.

    No sweep's name can hold a plus sign, so the name that it then gets is free.
    """
    taken = _own_tables(experiment)
    return {sweep.name + "+sweep" * (sweep.name.lower() in taken): sweep for sweep in experiment.sweeps}


def table_names(experiment: Experiment) -> list[str]:
    return [*sweep_tables(experiment), *_own_tables(experiment)]


def latex_label(experiment: Experiment, table: str) -> str:
    return f"tab:{experiment.name}:{table}"


def _sweep_plot_kinds(experiment: Experiment) -> list[str]:
    """Each sweep's quality is plotted too if a solver may end without a proof before its limit."""
    may_approximate = any(each.tolerance or each.solver not in SOLVERS for each in experiment.solvers)
    return ["time", "gap", "progress", "optimum"] if may_approximate else ["time", "optimum"]


def sweep_plots(experiment: Experiment) -> dict[str, tuple[Sweep, str]]:
    """Each plot of a sweep by its name, with its kind. No other plot's name has an underscore."""
    kinds = _sweep_plot_kinds(experiment)
    return {f"{sweep.name}_{kind}": (sweep, kind) for sweep in experiment.sweeps for kind in kinds}


def plot_names(experiment: Experiment) -> list[str]:
    """Each name ends in its kind of plot."""
    return [
        *sweep_plots(experiment),
        *(["instances"] if experiment.instances else []),
        *(["replication"] if replicates(experiment) else []),
        *("progress", "profile", "memory"),
    ]


def table_path(directory: Path, name: str, suffix: str) -> Path:
    return directory / "tables" / f"{name}{suffix}"


def plot_path(directory: Path, name: str, suffix: str) -> Path:
    return directory / "plots" / f"{name}{suffix}"


def table_paths(directory: Path, names: Iterable[str]) -> list[Path]:
    return [table_path(directory, name, suffix) for name in names for suffix in TABLE_SUFFIXES]


def plot_paths(directory: Path, names: Iterable[str]) -> list[Path]:
    return [plot_path(directory, name, suffix) for name in names for suffix in PLOT_SUFFIXES]


def source_files() -> list[Path]:
    """The report's own sources, so that the workflow redoes it after an edit or an upgrade."""
    return sorted(path for kind in ("py", "j2", "csv") for path in Path(__file__).parent.rglob(f"*.{kind}"))
