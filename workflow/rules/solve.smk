from mpkpc.experiment.jobs.plan import COMPILED
from mpkpc.runner.memory import REQUEST_VARIABLE
from mpkpc.solvers.registry import SOLVERS


rule compile:
    """Fill Numba's cache once, on the kind of machine that solves, rather than in each of the first jobs."""
    output:
        stamp=temp(touch(EXPERIMENT_DIR / COMPILED)),
    log:
        LOG_DIR / "compile.log",
    priority: FIRST + 1
    params:
        command=JOB_COMMAND,
    message:
        "Compiling the DP solvers, unless they are in the cache"
    shell:
        "{params.command:q} compile > {log:q} 2>&1"


# One rule under several names, because options such as --set-resources and --omit-from address rules.
for name in [f"solve_{kind}" for kind in (*SOLVERS, "own", "batch")]:

    rule:
        """Write the records of a share. They are no outputs, so that Snakemake never deletes one."""
        name:
            name
        input:
            share=in_plan(f"{name}/{{job}}.share"),
            instance=awaited_instances(name),
            compiled=awaited_jobs(name),
        output:
            stamp=touch(in_plan(f"{name}/{{job}}.done")),
        log:
            JOB_LOGS / "{run}" / name / "{job}.log",
        wildcard_constraints:
            run=OWN_RUN,
        priority: lambda wildcards, input: estimates.solve_priority(solves_in(input.share))
        threads: lambda wildcards, input: solves_in(input.share)[0].setup.threads
        resources:
            mem_mb=lambda wildcards, input, attempt: estimates.solve_memory_mb(
                solves_in(input.share), attempt
            ),
            runtime=lambda wildcards, input, attempt: estimates.solve_minutes(solves_in(input.share), attempt),
        params:
            command=JOB_COMMAND,
            requested=lambda wildcards, resources: f"{REQUEST_VARIABLE}={resources.mem_mb}",
            what=what_is_solved,
        message:
            "Solving {params.what}"
        shell:
            "env {params.requested} {params.command:q} solve --share {input.share:q} --cores {threads} > {log:q} 2>&1"


rule record:
    """Makes a record's path a target, of the command line or of a user's rule. It changes no file."""
    input:
        solved=from_plan(lambda plan, record: [*map(unprefixed, plan.stamps_for(record))]),
    output:
        record=update(RECORD),
    localrule: True
    message:
        "Done: {output.record}"
    shell:
        "true"
