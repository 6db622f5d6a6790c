import sys
from functools import lru_cache

from mpkpc.experiment.config.loading import check_config_files, experiment_from
from mpkpc.experiment.jobs import resources as estimates
from mpkpc.experiment.jobs.plan import PLANS, instance_share, new_run_name
from mpkpc.experiment.jobs.share import read_share
from mpkpc.experiment.jobs.start import refusing_bad_input
from mpkpc.experiment.records.collected import DESCRIPTIONS

with refusing_bad_input():
    check_config_files(workflow.overwrite_configfiles or ())
    EXPERIMENT = experiment_from(config)

# Jobs run in Snakemake's own Python, whose libraries the plan has put into the records' paths. That is why the
# rules have no conda environment.
PYTHON = sys.executable
JOB_COMMAND = [PYTHON, "-m", "mpkpc.experiment.jobs"]

# Where this workflow is a module, Snakemake puts its `prefix:` before these paths.
RESULTS = EXPERIMENT.results_dir
INSTANCE = f"{RESULTS}/instances/{{instance}}.parquet"
RECORD = f"{RESULTS}/runs/{{record}}.json"
JOB_LOGS = RESULTS / "logs"
EXPERIMENT_DIR = EXPERIMENT.directory
DESCRIPTION = f"{EXPERIMENT_DIR}/{DESCRIPTIONS}/{{run}}.json"
EXPERIMENT_JSON = EXPERIMENT_DIR / "experiment.json"
RUNS_CSV = EXPERIMENT_DIR / "runs.csv"
TRACES_CSV = EXPERIMENT_DIR / "traces.csv"
LOG_DIR = EXPERIMENT_DIR / "logs"

RUN = new_run_name()
# Two modules in one workflow must each match their own run. A cluster's job is told its rule and its run.
OWN_RUN = RUN if workflow.is_main_process else "[^/]+"

# Above the priority of any solve, because solves wait for these jobs.
FIRST = 10**12


def unprefixed(path):
    """A path that a module's `prefix:` leaves alone."""
    return local(str(path))


def in_plan(name):
    """A file in the folder of a run's plan. The run is a wildcard, by which a cluster's job learns of it."""
    return unprefixed(PLANS / "{run}" / name)


# Snakemake asks for the resources of every waiting job whenever one job ends.
cached_share = lru_cache(maxsize=None)(read_share)


def solves_in(share):
    return cached_share(str(share)).assignments


def share_of(rule_name, wildcards):
    return cached_share(f"{PLANS}/{wildcards.run}/{rule_name}/{wildcards.job}.share")


def awaited_instances(rule_name):
    return lambda wildcards: expand(INSTANCE, instance=share_of(rule_name, wildcards).awaited_instances)


def awaited_jobs(rule_name):
    return lambda wildcards: [*map(unprefixed, share_of(rule_name, wildcards).awaited_jobs)]


def share_of_instance(wildcards):
    from_plan(lambda plan, instance: plan.hand_out_instance(instance))(wildcards)
    return ancient(unprefixed(instance_share(wildcards.instance)))


def what_is_solved(wildcards, input):
    solves = solves_in(input.share)
    return f"for {solves[0].record}" if len(solves) == 1 else f"a batch of {len(solves)}"


def latency_wait(wildcards):
    """The settings exist only once jobs are to run."""
    return workflow.execution_settings.latency_wait if workflow.execution_settings else 0
