rule verify:
    """Check a share of the optimal records with a second proof, and store each verdict."""
    input:
        share=in_plan("verify/{job}.share"),
        solved=awaited_jobs("verify"),
    output:
        stamp=touch(in_plan("verify/{job}.done")),
    log:
        JOB_LOGS / "{run}" / "verify" / "{job}.log",
    wildcard_constraints:
        run=OWN_RUN,
    priority: -1
    resources:
        mem_mb=lambda wildcards, input, attempt: estimates.verify_memory_mb(solves_in(input.share), attempt),
        runtime=lambda wildcards, input, attempt: estimates.verify_minutes(
            solves_in(input.share), EXPERIMENT.verify_time_limit, attempt
        ),
    params:
        command=JOB_COMMAND,
        results_dir=lambda wildcards: real_results_dir(),
        time_limit=EXPERIMENT.verify_time_limit,
        latency=latency_wait,
    message:
        "Verifying the optima of part {wildcards.job}"
    shell:
        "{params.command:q} verify --share {input.share:q} --results-dir={params.results_dir:q}"
        " --time-limit {params.time_limit} --latency {params.latency} > {log:q} 2>&1"
