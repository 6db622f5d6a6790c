"""The replication of the paper's rows, and of its findings."""

from collections.abc import Callable
from typing import Any

from mpkpc.experiment.report import findings, joint, paper, replication
from mpkpc.experiment.report.estimates import CONFIDENCE, LEVEL, mean
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables.table import ReportColumn, ReportTable, grouped, names, stored
from mpkpc.experiment.report.text import exact_mean, probability


def replication_table(results: Results) -> ReportTable:
    by_generator = replication.compare_optima(results)
    rows = [row for rows in by_generator.values() for row in rows]
    cells = [row.cell for row in rows]
    estimates = [mean(row.optima.values) if len(row.optima.values) > 1 else None for row in rows]
    generators = [cell.generator for cell in cells]

    def values_of(key: str) -> list[Any]:
        return [cell.parameters[key] for cell in cells]

    columns = [
        names("generator", "Generator" if len(by_generator) > 1 else None, generators, labels_row=True),
        ReportColumn("table", "Table", [row.table for row in rows], labels_row=True),
        stored("variant", (cell.variant for cell in cells)),
        names("correlation", "Correlation", values_of("correlation"), labels_row=True),
        ReportColumn("periods", "T", values_of("periods"), grouped, labels_row=True),
        ReportColumn("items", "n", values_of("items"), grouped, labels_row=True),
        stored("seeds", (len(row.optima.values) for row in rows)),
        ReportColumn(
            "mean_optimum", "ours", [exact_mean(row.optima.values) for row in rows], grouped, "Mean optimum"
        ),
        stored("interval_low", (each and each.low for each in estimates)),
        stored("interval_high", (each and each.high for each in estimates)),
        ReportColumn(
            "mean_optimum_paper", "paper", [row.published for row in rows], "{:,.1f}".format, "Mean optimum"
        ),
        ReportColumn(
            "relative_difference", "Difference", [row.difference for row in rows], "{:+z.3%}".format
        ),
        ReportColumn("relative_tolerance", "Tolerance", [row.tolerance for row in rows], "{:.3%}".format),
        names("verdict", "Verdict", (row.verdict for row in rows)),
        stored("deviation", (row.deviation if row.is_judged else None for row in rows)),
        stored("p_holm", (row.p_holm for row in rows)),
    ]
    notes = [
        *(replication.summarise(generator, rows) for generator, rows in by_generator.items()),
        "The tolerance comes from a t-test of each row, corrected by Holm's method: with the right "
        f"generator, the chance of any mismatch is at most {LEVEL:.0%}. It is at least "
        f"{replication.LEAST_TOLERANCE:.2%}.",
    ]
    warnings = results.warnings(results.runs_of(*cells), shows_times=False)
    return ReportTable(
        "Mean optima against the paper's",
        columns,
        notes,
        warnings,
        [(row.cell.generator, row.table) for row in rows],
        [paper.SOURCE],
    )


def joint_table(results: Results) -> ReportTable:
    by_generator = replication.compare_optima(results)
    # A generator without a cell to judge still gets a row, which says so.
    generators: list[str] = []
    tests: list[joint.JointTest | None] = []
    for generator, rows in by_generator.items():
        own = joint.joint_tests(rows)
        tests += own or [None]
        generators += [generator] * (len(own) or 1)

    def column(key: str, heading: str, show: Callable[[Any], str], group: str = "") -> ReportColumn:
        return ReportColumn(key, heading, [test and getattr(test, key) for test in tests], show, group)

    deviation, largest, on_average = "{:+z,.2f}".format, "Largest deviation", "Mean deviation"
    columns = [
        names("generator", "Generator" if len(by_generator) > 1 else None, generators, labels_row=True),
        names("group", "Group", (test.group if test else None for test in tests), labels_row=True),
        ReportColumn("cells", "Cells", [len(test.deviations) if test else 0 for test in tests]),
        column("above", "Above the paper", str),
        column("largest", "size", deviation, largest),
        column("largest_p", "p", probability, largest),
        column("mean", "size", deviation, on_average),
        column("mean_p", "p", probability, on_average),
        column("mean_p_if_independent", "p if independent", probability, on_average),
        names("verdict", "Verdict", (test.verdict if test else "not judged" for test in tests)),
    ]
    notes = [
        "A deviation is our mean optimum minus the paper's, in standard errors. The paper's rows may share "
        "their random numbers, so each p is made to hold for any correlation of cells. A generator is "
        f'rejected if either p of all its cells is below {LEVEL / 2}. "p if independent" holds only if '
        "no numbers were shared, and decides nothing."
    ]
    cells = [row.cell for rows in by_generator.values() for row in rows]
    warnings = results.warnings(results.runs_of(*cells), shows_times=False)
    return ReportTable("The paper's cells, tested together", columns, notes, warnings, generators)


def findings_table(results: Results) -> ReportTable:
    claims = findings.judge_findings(results)
    columns = [
        names("finding", "No.", (claim.number for claim in claims), labels_row=True),
        ReportColumn("claim", "Claim", [claim.statement for claim in claims], kind="prose"),
        names("verdict", "Verdict", (claim.verdict for claim in claims)),
        ReportColumn("test", "Test", [claim.test for claim in claims], kind="prose"),
        ReportColumn("evidence", "Evidence", [claim.evidence for claim in claims], kind="prose"),
    ]
    notes = [
        "T counts periods and n the items per period. P1 is the binary variant and P2 the multiple-choice "
        "one. A claim is confirmed when it holds on all of the "
        f"paper's rows, each estimate's {CONFIDENCE:.0%} interval included, and contradicted when it fails "
        "on any.",
        *(
            f"The paper's {method} method is represented by {results.labels[preset]}."
            for method in ("DP", "MIP")
            if (preset := results.preset_for(method))
        ),
    ]
    warnings = results.warnings(run for run in results.runs if run.cell and paper.is_published(run.cell))
    return ReportTable(
        "The paper's findings",
        columns,
        notes,
        warnings,
        [claim.number[0] for claim in claims],
        [paper.OTHER_MACHINE],
    )
