from mpkpc.experiment.jobs.plan import instance_share


def share_of_instance(wildcards):
    from_plan(lambda plan, instance: plan.hand_out_instance(instance))(wildcards)
    return ancient(unprefixed(instance_share(wildcards.instance)))


rule instance:
    """Generate an instance, or convert a user's file. The file is no input: its content is in the path."""
    input:
        share=share_of_instance,
    output:
        instance=update(INSTANCE),  # not deleted first, because a run that overlaps may have just made it
    log:
        JOB_LOGS / "instances" / "{instance}.log",
    priority: FIRST
    resources:
        mem_mb=lambda wildcards, input, attempt: estimates.instance_memory_mb(solves_in(input.share), attempt),
    message:
        "Making the instance {wildcards.instance}"
    shell:
        "{PYTHON:q} -m mpkpc.experiment.jobs instance --share {input.share:q} > {log:q} 2>&1"
