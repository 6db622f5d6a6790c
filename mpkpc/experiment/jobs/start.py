"""Starting a run from inside Snakemake: all that reads its options, and the one place that patches it.

`workflow` is Snakemake's object of that name. These are functions and not `onstart:` handlers, which
Snakemake ignores in a module.
"""

import atexit
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.jobs import resources
from mpkpc.experiment.jobs.plan import IsForced, JobPlan, OfferedMegabytes
from mpkpc.experiment.jobs.scheduler import drop_default_rate_limit
from mpkpc.experiment.jobs.slurm_states import recognise_ended_jobs
from mpkpc.experiment.records.claims import ClaimedError, claim
from mpkpc.experiment.records.disk import require_folder
from mpkpc.experiment.records.status import Invocation, summary
from mpkpc.experiment.records.survey import survey
from mpkpc.model.errors import InputError
from mpkpc.runner.memory import default_memory_bytes

# As sbatch puts it. The plugin takes this for a failure of the job, and cannot be told to wait.
_SUBMIT_LIMIT = re.compile(rb"(Max|Grp)SubmitJob|job submit limit")


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    """One message and exit status 2, as from `mpkpc`. Snakemake would print a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        print(f"mpkpc: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def begin(workflow: Any, experiment: Experiment) -> Experiment:
    with refusing_bad_input():
        require_folder("results_dir", experiment.directory)
        if _runs_jobs(workflow):
            _claim_until_exit(experiment)
            drop_default_rate_limit(workflow.scheduling_settings)
            recognise_ended_jobs()
    return experiment


def plan(workflow: Any, run: str, experiment: Experiment, name_in_workflow: Callable[[str], str]) -> JobPlan:
    """`name_in_workflow` gives the name that one of our rules has there: a module's rules can be renamed."""
    worklist = Worklist(experiment, keep=_runs_jobs(workflow))
    return JobPlan(run, worklist, _forced(workflow.dag_settings, name_in_workflow), _offered(workflow))


def explanation(workflow: Any, worklist: Worklist, logs: Sequence[str]) -> str:
    """What to print after a run in which a job has failed. `logs` are Snakemake's own."""
    files = [Path(file) for file in workflow.overwrite_configfiles or ()]
    invocation = Invocation(files, workflow.config_settings.config_args or ())
    text = summary(worklist, survey(worklist), invocation)
    if any(_SUBMIT_LIMIT.search(Path(log).read_bytes()) for log in logs):
        text += (
            "\n\nSLURM refused some jobs, because you may have only so many queued (MaxSubmitJobs). "
            "Set `jobs` in your profile below that limit, which `sacctmgr show qos` or `sacctmgr show assoc` "
            "prints, and run again. The limit also counts your other jobs."
        )
    return text


def _runs_jobs(workflow: Any) -> bool:
    """Not so for --dry-run, --dag, --report and the like."""
    return workflow.executor_plugin is not None and not workflow.dryrun


def _claim_until_exit(experiment: Experiment) -> None:
    """Different experiments share their solves, but two runs of one would write the same tables."""
    held = ExitStack()
    atexit.register(held.close)
    try:
        held.enter_context(claim(experiment.directory / "run", wait=False))
    except ClaimedError:
        raise InputError(
            f"another run is at work on {experiment.directory}. Wait for it to end, or give this experiment "
            "another name: the two then share their solves."
        ) from None


def _forced(options: Any, name_in_workflow: Callable[[str], str]) -> IsForced:
    """By --forceall, by --forcerun, or as a target of --force."""
    named = {*options.forcerun, *(options.targets if options.forcetargets else ())}
    paths = set(map(os.path.abspath, named))

    def is_forced(record: Path, rules: Sequence[str]) -> bool:
        by_rule = any(name_in_workflow(rule) in named for rule in rules)
        return options.forceall or by_rule or os.path.abspath(record) in paths

    return is_forced


def _offered(workflow: Any) -> OfferedMegabytes:
    """A job looks at its memory again, so too high a guess costs no more than starting it."""
    if workflow.local_exec:
        megabytes = default_memory_bytes() / 2**20
        return lambda assignment: megabytes
    chosen = workflow.resource_settings.overwrite_resources.values()
    if any(name.startswith("mem") for of_rule in chosen for name, _ in of_rule.items()):
        return lambda assignment: float("inf")
    return resources.default_limit_mb
