"""The report's tables."""

from pathlib import Path

from mpkpc.experiment.report import outputs, written
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables.counters import statistics_table
from mpkpc.experiment.report.tables.latex import as_latex
from mpkpc.experiment.report.tables.pairs import pairs_table, speedups_table
from mpkpc.experiment.report.tables.plain import as_csv, as_markdown
from mpkpc.experiment.report.tables.solvers import gaps_table, quality_table, solvers_table
from mpkpc.experiment.report.tables.sweeps import growth_table, instances_table, sweep_table
from mpkpc.experiment.report.tables.table import ReportTable
from mpkpc.experiment.report.tables.verdicts import findings_table, joint_table, replication_table
from mpkpc.io.atomic import write_text

_BUILDERS = {
    "growth": growth_table,
    "instances": instances_table,
    "findings": findings_table,
    "replication": replication_table,
    "joint_test": joint_table,
    "solvers": solvers_table,
    "pairs": pairs_table,
    "speedups": speedups_table,
    "quality": quality_table,
    "gaps": gaps_table,
    "solver_statistics": statistics_table,
}


def build_tables(results: Results) -> dict[str, ReportTable]:
    sweeps = outputs.sweep_tables(results.experiment)
    return {
        name: sweep_table(results, sweeps[name]) if name in sweeps else _BUILDERS[name](results)
        for name in outputs.table_names(results.experiment)
    }


def write(results: Results, directory: Path) -> None:
    tables = build_tables(results)
    with written.replacing(directory / "tables", outputs.table_paths(directory, tables)):
        for name, table in tables.items():
            label = outputs.latex_label(results.experiment, name)
            texts = {".csv": as_csv(table), ".md": as_markdown(table), ".tex": as_latex(table, label)}
            for suffix in outputs.TABLE_SUFFIXES:
                write_text(outputs.table_path(directory, name, suffix), texts[suffix])
