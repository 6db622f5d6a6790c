from mpkpc.experiment.report import MOST_PROCESSES, outputs

# `report` lists a file in `snakemake --report`. It needs another name: a line that starts with it is a directive.
captioned = report

SWEEP_TABLES = outputs.sweep_tables(EXPERIMENT)
TABLES = [
    captioned(
        str(outputs.table_path(EXPERIMENT_DIR, name, suffix)),
        caption=f"../report/{'sweep' if name in SWEEP_TABLES else name}_table.rst",
        category="Tables",
        labels={"table": name, "format": suffix[1:]},
    )
    for name in outputs.table_names(EXPERIMENT)
    for suffix in outputs.TABLE_SUFFIXES
]
PLOTS = [
    captioned(
        str(outputs.plot_path(EXPERIMENT_DIR, name, suffix)),
        caption=f"../report/{name.rpartition('_')[2]}_plot.rst",
        category="Plots",
        labels={"plot": name, "format": suffix[1:]},
    )
    for name in outputs.plot_names(EXPERIMENT)
    for suffix in outputs.PLOT_SUFFIXES
]
PAGE = captioned(str(EXPERIMENT_DIR / outputs.PAGE), caption="../report/page.rst", category="Report")
DOCUMENT = captioned(
    str(EXPERIMENT_DIR / outputs.DOCUMENT), caption="../report/document.rst", category="Report"
)
REPORT_OUTPUTS = [str(path) for path in (*TABLES, *PLOTS, PAGE, DOCUMENT)]
REPORT_INPUTS = [RUNS_CSV, TRACES_CSV, EXPERIMENT_JSON, *outputs.source_files()]


report: "../report/workflow.rst"


rule tables:
    """The report's jobs are few, since each pays for its imports. Warnings go to the terminal."""
    input:
        REPORT_INPUTS,
    output:
        TABLES,
    log:
        LOG_DIR / "tables.log",
    localrule: True
    params:
        python=PYTHON,
        part="tables",
        directory=subpath(input[0], parent=True),
    message:
        "Writing the {params.part} in {params.directory}"
    shell:
        "{params.python:q} -m mpkpc.experiment.report {params.part} {params.directory:q} --processes {threads} 2>{log:q}"


use rule tables as plots with:
    output:
        PLOTS,
    log:
        LOG_DIR / "plots.log",
    priority: 1  # the page waits for them, and can then run beside the tables
    localrule: True  # `use rule` does not pass it on
    threads: MOST_PROCESSES
    params:
        part="plots",


use rule tables as page with:
    input:
        REPORT_INPUTS,
        PLOTS,
    output:
        PAGE,
        DOCUMENT,
    log:
        LOG_DIR / "page.log",
    localrule: True
    params:
        part="page",
