rule describe:
    """Once the run's jobs have ended, pass the experiment on, with every default filled in.

    The output is named after the run. It thus stands for the run's stamps, which cannot be inputs of `collect`:
    they differ in each run, and by default Snakemake repeats a job whose list of inputs has changed.
    """
    input:
        experiment=unprefixed(PLANS / RUN / "experiment.json"),
        jobs=from_plan(lambda plan: [*map(unprefixed, plan.stamps)]),
    output:
        description=DESCRIPTION.format(run=RUN),
    localrule: True
    message:
        "Describing the experiment"
    shell:
        "cp -- {input.experiment:q} {output.description:q}"


rule collect:
    """Gather the records, and fail if one is damaged or if a claim is refuted."""
    input:
        description=from_plan(lambda plan: DESCRIPTION.format(run=plan.last_to_collect)),
    output:
        experiment=EXPERIMENT_JSON,
        runs=RUNS_CSV,
        traces=TRACES_CSV,
    log:
        LOG_DIR / "collect.log",
    localrule: True
    params:
        command=JOB_COMMAND,
        latency=latency_wait,
    message:
        "Collecting the records in {output.runs}"
    shell:
        "{params.command:q} collect --description={input.description:q} --latency {params.latency} > {log:q} 2>&1"
