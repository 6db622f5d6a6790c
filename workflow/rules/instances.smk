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
    params:
        command=JOB_COMMAND,
    message:
        "Making the instance {wildcards.instance}"
    shell:
        "{params.command:q} instance --share {input.share:q} --output={output.instance:q} > {log:q} 2>&1"


if IS_PART_OF_ANOTHER_WORKFLOW:

    checkpoint own_files:
        """Paths follow the content of users' files, so the plan must wait for those that their rules make."""
        input:
            inputs_of_own_files,
        output:
            stamp=touch(LOG_DIR / "own-files.done"),
        localrule: True
