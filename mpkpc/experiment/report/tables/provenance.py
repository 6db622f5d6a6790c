"""Where the runs came from: versions, settings and machines."""

from collections import Counter

from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables.table import ReportColumn, ReportTable, names

_HEADINGS = {
    "solver": "Solver",
    "solver_version": "Version",
    "options": "Options",
    "time_limit": "Limit (s)",
    "tolerance": "Tolerance",
    "threads": "Threads",
    "timing": "Timing rule",
    "mpkpc_version": "mpkpc",
    "processor": "Processor",
}


def provenance_table(results: Results) -> ReportTable:
    """A row for each combination of settings under which a solver ran."""
    finished = [trial for trial in results.trials if trial.finished]
    finished.sort(key=lambda trial: results.solvers.index(trial.row["solver"]))
    rows = [{**trial.row, "solver": results.labels[trial.row["solver"]]} for trial in finished]
    keys = [key for key in _HEADINGS if key != "tolerance" or any(trial.tolerance for trial in finished)]
    settings = Counter(tuple(row.get(key, "") for key in keys) for row in rows)
    columns = [
        names(None, _HEADINGS[key], (setting[index] for setting in settings), labels_row=key == "solver")
        for index, key in enumerate(keys)
    ]
    columns.append(ReportColumn(None, results.unit.capitalize(), [*settings.values()]))
    hosts = sorted({row.get("host", "") for row in rows})
    notes = [f"Hosts: {', '.join(hosts) or 'none'}. runs.csv has the provenance of each run."]
    return ReportTable("Where the runs came from", columns, notes, [])
