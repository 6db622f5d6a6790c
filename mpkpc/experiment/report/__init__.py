"""Tables, plots and the report's page, made from nothing but runs.csv, traces.csv and experiment.json."""

from collections.abc import Sequence
from pathlib import Path

from mpkpc.experiment.report.outputs import sweep_tables

# In order: the page embeds the plots.
PARTS = ("tables", "plots", "page")
# That draw the plots. More would gain little on a dozen of them.
MOST_PROCESSES = 4


def write_all(directory: Path, parts: Sequence[str] = PARTS, processes: int = 1) -> list[str]:
    """Write the report under `directory`, and return what its reader should be warned of."""
    # Imported here, so that only the plots pay for seaborn, and the Snakefile for nothing.
    from mpkpc.experiment.report.reading import read_results

    results = read_results(directory)
    if "tables" in parts:
        from mpkpc.experiment.report import tables

        tables.write(results, directory)
    if "plots" in parts:
        from mpkpc.experiment.report import plots

        plots.write(results, directory, processes)
    if "page" in parts:
        from mpkpc.experiment.report import documents

        documents.write(results, directory)
    moved = [
        f"The sweep {sweep.name} has the name of another table, so its own is tables/{name}.csv."
        for name, sweep in sweep_tables(results.experiment).items()
        if name != sweep.name
    ]
    return results.warnings(results.runs) + moved
