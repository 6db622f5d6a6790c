"""The run is planned once, when a rule first needs the plan. By then Snakemake knows its targets and options."""

from functools import cache
from pathlib import Path

from mpkpc import snakefile
from mpkpc.experiment.jobs import start

IS_PART_OF_ANOTHER_WORKFLOW = Path(workflow.main_snakefile).resolve() != snakefile()


def from_plan(files_of):
    """An input function that asks the plan. The Snakemake inside a cluster's job needs none, and makes none."""

    def files(wildcards):
        if not workflow.is_main_process:
            return []
        started_experiment()
        if files_that_rules_make():
            checkpoints.own_files.get()
        with refusing_bad_input():
            return files_of(job_plan(), *wildcards)

    return files


def real_results_dir():
    """With a module's prefix, which only a rule's outputs show."""
    return Path(rules.collect.output.runs).parents[1]


@cache
def started_experiment():
    return start.begin(workflow, EXPERIMENT.model_copy(update={"results_dir": real_results_dir()}))


@cache
def job_plan():
    def name_in_workflow(rule_name):
        return getattr(rules, rule_name).rule.name if hasattr(rules, rule_name) else rule_name

    return start.plan(workflow, started_experiment(), cache(name_in_workflow))


@cache
def files_that_rules_make():
    if not IS_PART_OF_ANOTHER_WORKFLOW:
        return []
    files = [file for file in EXPERIMENT.input_files() if any(rule.is_producer(str(file)) for rule in workflow.rules)]
    if not all(file.exists() for file in files):
        # Snakemake would not miss a file whose only user has already run.
        Path(rules.own_files.output.stamp).unlink(missing_ok=True)
    return files


if IS_PART_OF_ANOTHER_WORKFLOW:

    checkpoint own_files:
        """Paths follow the content of users' files, so the plan must wait for those that their rules make."""
        input:
            lambda wildcards: [*map(unprefixed, files_that_rules_make())] if workflow.is_main_process else [],
        output:
            stamp=touch(LOG_DIR / "own-files.done"),
        localrule: True


def explain_failure(logs):
    print(f"\n{start.explanation(workflow, job_plan().worklist, logs)}\n", file=sys.stderr)
