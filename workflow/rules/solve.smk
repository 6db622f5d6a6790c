from mpkpc.runner.memory import REQUEST_VARIABLE
from mpkpc.solvers.registry import SOLVERS


rule compile:
    """Fill Numba's cache once, on the kind of machine that solves, rather than in each of the first jobs."""
    output:
        stamp=touch(in_plan("compile.done")),
    log:
        JOB_LOGS / "{run}" / "compile.log",
    priority: FIRST + 1
    message:
        "Compiling the DP solvers, unless they are in the cache"
    shell:
        "{PYTHON:q} -m mpkpc.experiment.jobs compile > {log:q} 2>&1"


def what_is_solved(wildcards, input):
    solves = solves_in(input.share)
    return f"for {solves[0].record}" if len(solves) == 1 else f"a batch of {len(solves)}"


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
        priority: lambda wildcards, input: estimates.solve_priority(solves_in(input.share))
        threads: lambda wildcards, input: solves_in(input.share)[0].setup.threads
        resources:
            mem_mb=lambda wildcards, input, attempt: estimates.solve_memory_mb(solves_in(input.share), attempt),
            runtime=lambda wildcards, input, attempt: estimates.solve_minutes(solves_in(input.share), attempt),
        params:
            what=what_is_solved,
        message:
            "Solving {params.what}"
        shell:
            "{REQUEST_VARIABLE}={resources.mem_mb} {PYTHON:q} -m mpkpc.experiment.jobs solve"
            " --share {input.share:q} --cores {threads} > {log:q} 2>&1"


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
