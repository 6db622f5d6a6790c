# The run is planned once, when a rule first needs the plan. By then Snakemake knows its targets and options.

from functools import cache
from pathlib import Path

from mpkpc import snakefile
from mpkpc.experiment.jobs import start
from mpkpc.io.atomic import write_text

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

    return start.plan(workflow, RUN, started_experiment(), cache(name_in_workflow))


@cache
def files_that_rules_make():
    if not (IS_PART_OF_ANOTHER_WORKFLOW and workflow.is_main_process):
        return []
    files = EXPERIMENT.input_files()
    return [file for file in files if any(rule.is_producer(str(file)) for rule in workflow.rules)]


def inputs_of_own_files(wildcards):
    """Snakemake passes over a missing file while all that follows is there. A changed reminder prevents that."""
    files, reminder = files_that_rules_make(), PLANS / "reminders" / EXPERIMENT.name
    needed = [*files, Path(rules.own_files.output.stamp), reminder]
    if files and not all(file.exists() for file in needed):
        write_text(reminder, RUN)
    return [*map(unprefixed, [*files, reminder])] if files else []


def explain_failure(logs):
    print(f"\n{start.explanation(workflow, job_plan().worklist, logs)}\n", file=sys.stderr)
