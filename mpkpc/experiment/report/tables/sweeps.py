"""A table for each sweep, one for users' own instances, and the growth exponents."""

from dataclasses import replace
from decimal import Decimal
from math import isfinite

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.config.values import as_text, is_number
from mpkpc.experiment.report import paper, text
from mpkpc.experiment.report.estimates import CONFIDENCE
from mpkpc.experiment.report.growth import (
    Growth,
    Series,
    optimum_growth,
    published_growth,
    series_of,
    time_growth,
)
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Optima, Run
from mpkpc.experiment.report.tables.solver_columns import is_chosen, solver_columns, solver_notes
from mpkpc.experiment.report.tables.table import ReportColumn, ReportTable, grouped, names, stored
from mpkpc.plans.display import in_units

# The CSV of a shipped generator's sweep starts with these. A family's other parameters follow.
_FIRST_COLUMNS = ("variant", "correlation", "periods", "items", "generator", "weight_range", "capacity")


def sweep_table(results: Results, sweep: Sweep) -> ReportTable:
    """A row for each cell."""
    cells = sweep.cells()
    rows = [results.runs_of(cell) for cell in cells]
    optima = [results.optima(cell) for cell in cells]
    published = [paper.figures(sweep, cell) for cell in cells]
    shows_optimum = is_chosen(results, "optimum") and any(found.values for found in optima)
    shows_paper = is_chosen(results, "paper") and any(published)

    optimum = ReportColumn(None, "Optimum" if shows_optimum else None, [*map(_shown_optimum, optima)])
    paper_columns = _paper_columns(published) if any(published) else []
    if not shows_paper:
        paper_columns = [replace(column, heading=None) for column in paper_columns]
    optimum_columns = [optimum]
    if shows_optimum and shows_paper:
        # Readers see the paper's optimum beside ours. The CSV keeps the paper's columns together.
        theirs = replace(paper_columns[0], key=None, heading="paper", group="Optimum")
        optimum_columns = [replace(optimum, heading="ours", group="Optimum"), theirs]
        paper_columns[0] = replace(paper_columns[0], heading=None)
    columns = [
        *_cell_columns(sweep, cells),
        stored("mean_optimum", (text.exact_mean(found.values) for found in optima)),
        stored("instances", (found.planned for found in optima)),
        stored("instances_proven", (len(found.values) for found in optima)),
        *optimum_columns,
        *solver_columns(results, rows),
        *paper_columns,
    ]
    notes = [_seeds_note(results)]
    if shows_optimum and any(0 < len(found.values) < found.planned for found in optima):
        notes.append("An optimum is the mean of the instances that some solver proved, counted in brackets.")
    factors = text.factors(sweep)
    return ReportTable(
        text.sweep_title(sweep),
        columns,
        notes + solver_notes(results, rows),
        results.warnings(results.runs_of(*cells)),
        sections=[text.describe_parameters(cell, factors[:-1]) for cell in cells],
        paper_notes=paper.NOTES if shows_paper else (),
    )


def _seeds_note(results: Results) -> str:
    """Solvers with different seeds stand side by side, so the reader must be told."""
    seeds = {solver.label: solver.seeds for solver in results.experiment.solvers}
    if len(set(seeds.values())) == 1:
        return f"Each figure is a mean over {text.counted(max(seeds.values()), 'seed')}."
    listed = ", ".join(f"{count:,} for {label}" for label, count in seeds.items())
    return f"Each figure is a mean over a solver's own seeds: {listed}."


def _cell_columns(sweep: Sweep, cells: list[Cell]) -> list[ReportColumn]:
    """The CSV gets every parameter, and readers those that vary."""
    rows = [{"variant": cell.variant, "generator": cell.generator, **cell.parameters} for cell in cells]
    keys = dict.fromkeys([*(key for key in _FIRST_COLUMNS if key in rows[0]), *rows[0]])
    columns = [stored(key, (_stored_value(row[key]) for row in rows)) for key in keys]
    for key in text.factors(sweep):
        heading, values = text.parameter_symbol(sweep.generator, key), sweep.grid[key]
        texts = [text.parameter_value(cell, key) for cell in cells]
        column = names(None, heading, texts, labels_row=True)
        columns.append(replace(column, kind="number") if all(map(is_number, values)) else column)
    return columns


def _stored_value(value: object) -> Decimal | str:
    """A number must not pass as text, which the CSV would mark if it began with a minus sign."""
    return Decimal(as_text(value)) if is_number(value) else as_text(value)


def _shown_optimum(optima: Optima) -> str | None:
    if (mean := text.exact_mean(optima.values)) is None:
        return None
    proven = len(optima.values)
    return grouped(mean) + (f" ({proven} of {optima.planned})" if proven < optima.planned else "")


def _paper_columns(published: list[paper.Figures | None]) -> list[ReportColumn]:
    layout = [
        ("optimum", "mean_optimum_paper", "optimum", "{:,.1f}"),
        ("dp_seconds", "dp_seconds_paper", "DP (s)", "{:.2f}"),
        ("cplex_seconds", "cplex_seconds_paper", "CPLEX (s)", "{:.2f}"),
        ("cplex_solved", "cplex_solved_paper", "CPLEX solved", f"{{}}/{paper.SEEDS}"),
    ]
    return [
        ReportColumn(key, heading, [row and getattr(row, figure) for row in published], form.format, "Paper")
        for figure, key, heading, form in layout
    ]


def instances_table(results: Results) -> ReportTable:
    problems = results.own_instances()
    rows = list(problems.values())
    finished = [[run for run in runs if run.finished] for runs in rows]
    proven = [any(run.optimum is not None for run in runs) for runs in finished]
    best = [
        max((_in_users_units(run, run.best_objective) for run in runs), default=None) for runs in finished
    ]
    bounds = [
        min(
            (
                _in_users_units(run, trial.bound)
                for run in runs
                for trial in run.trials
                if trial.bound is not None
            ),
            default=None,
        )
        for runs in finished
    ]
    variants = [variant for variant, _ in problems]
    shows_optimum = is_chosen(results, "optimum")
    columns = [
        names("instance", "Instance", (name for _, name in problems), labels_row=True),
        names("variant", "Variant" if len(set(variants)) > 1 else None, variants, labels_row=True),
        ReportColumn(
            "optimum",
            "Optimum" if shows_optimum and any(proven) else None,
            [value if ok else None for value, ok in zip(best, proven, strict=True)],
            grouped,
        ),
    ]
    for key, heading, values in (("best_found", "Best found", best), ("bound", "Bound", bounds)):
        columns.append(
            ReportColumn(key, heading if shows_optimum and not all(proven) else None, values, grouped)
        )
    columns += solver_columns(results, rows)
    title = f"Instances from files ({', '.join(dict.fromkeys(variants))})"
    return ReportTable(title, columns, solver_notes(results, rows), results.warnings(results.runs_of(None)))


def _in_users_units(run: Run, profit: int) -> Decimal:
    return in_units(profit, run.profit_places)


def growth_table(results: Results) -> ReportTable:
    series = series_of(*results.experiment.sweeps)
    fits = [("optimum", "Optimum", "", [optimum_growth(results, one) for one in series])]
    for solver in results.solvers:
        growths = [time_growth(results, one, solver) for one in series]
        fits.append((f"{solver}_time", results.labels[solver], "Time", growths))
    columns = [
        names("sweep", "Sweep", (one.sweep.name for one in series), labels_row=True),
        stored("correlation", map(_correlation, series)),
        stored("over", (one.sweep.axis for one in series)),
        names("setting", "Setting", (one.setting or None for one in series), labels_row=True),
        names(None, "Against", (text.axis_symbol(one.sweep) for one in series), labels_row=True),
    ]
    for key, heading, group, growths in fits:
        exponents = [growth.exponent for growth in growths]
        shown = [_exponent(growth, len(one.cells)) for growth, one in zip(growths, series, strict=True)]
        columns += [
            stored(f"{key}_exponent", (fit and fit.value for fit in exponents)),
            stored(
                f"{key}_margin", (fit.margin if fit and isfinite(fit.margin) else None for fit in exponents)
            ),
            stored(f"{key}_sizes", (len(growth.samples) for growth in growths)),
            ReportColumn(None, heading if any(shown) else None, shown, group=group),
        ]
    for figure, key, heading in (("optimum", "optimum", "optimum"), ("dp_seconds", "dp_time", "DP time")):
        exponents = [published_growth(one, figure).exponent for one in series]
        if any(exponents):
            values = [fit and fit.value for fit in exponents]
            columns.append(ReportColumn(f"{key}_exponent_paper", heading, values, "{:z.3f}".format, "Paper"))
    notes = [
        f"The slope of a least-squares line through the logarithms, with its {CONFIDENCE:.0%} interval: 1 is "
        "linear, 2 quadratic. A size with an unsolved instance is left out; brackets count the sizes used."
    ]
    warnings = results.warnings(run for run in results.runs if run.cell)
    shown_rows = [row for row in range(len(series)) if any(growths[row].exponent for *_, growths in fits)]
    sections = [series[row].sweep.name for row in shown_rows]
    return ReportTable("Growth exponents", columns, notes, warnings, sections, shown_rows=shown_rows)


def _correlation(series: Series) -> str | None:
    parameters = series.cells[0].parameters
    is_fixed = "correlation" in parameters and series.sweep.axis != "correlation"
    return as_text(parameters["correlation"]) if is_fixed else None


def _exponent(growth: Growth, sizes: int) -> str | None:
    if (fit := growth.exponent) is None:
        return None
    margin = f" ± {fit.margin:.3f}" if isfinite(fit.margin) else ""
    used = f" ({len(growth.samples)} of {sizes})" if len(growth.samples) < sizes else ""
    return f"{fit.value:z.3f}{margin}{used}"
