"""The plan of one run: which solves are due, and which job does each.

Snakemake deletes a job's outputs before it starts and after it fails, so no job that solves has a record as
its output. It has a stamp instead, an empty file in the plan's folder, beside the file with its share:

    .snakemake/mpkpc/<run>/<rule>/<job>.share
    .snakemake/mpkpc/<run>/<rule>/<job>.done

Each run has a folder of its own, which goes when the run ends. So no stamp is ever out of date, and records
are all that one run passes on to the next.
"""

import atexit
import pickle
import secrets
import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from mpkpc.experiment.config.worklist import Solve, Worklist
from mpkpc.experiment.jobs.batches import can_be_batched, pack, split_for_verifying
from mpkpc.experiment.jobs.share import Assignment, Share, StoredInstance, checksum
from mpkpc.experiment.records.collected import current_description
from mpkpc.experiment.records.record import read_record
from mpkpc.experiment.records.survey import SolveState, survey
from mpkpc.experiment.records.verdicts import is_settled
from mpkpc.io.atomic import atomic_path
from mpkpc.model.errors import InputError
from mpkpc.model.result import Status
from mpkpc.solvers.registry import SOLVERS, Workload, spec_of

PLANS = Path(".snakemake/mpkpc")
COMPILED = (
    "logs/compile.done"  # in the experiment's folder: with no run in its path, the rule can be a target
)

IsForced = Callable[[Path, Sequence[str]], bool]
"""Whether the user has asked to make a record again, by its path or by one of the rules that can make it."""
OfferedMegabytes = Callable[[Assignment], float]
"""The default memory limit that a solve would get in this run."""


class JobPlan:
    """Creating it surveys the stored records, and writes the share of every job that has work to do."""

    def __init__(self, name: str, worklist: Worklist, is_forced: IsForced, offered_mb: OfferedMegabytes):
        self.worklist = worklist
        self.experiment = experiment = worklist.experiment
        self.folder = PLANS / name
        self.folder.mkdir(parents=True)
        atexit.register(shutil.rmtree, self.folder, ignore_errors=True)
        (self.folder / "experiment.json").write_text(experiment.model_dump_json(indent=2) + "\n", "utf-8")

        runs = survey(worklist)
        assignments = (self._assignment(run, is_forced) for run in runs)
        self._due = {each.record: each for each in assignments if each.is_due(offered_mb(each))}
        batches = pack(self._due.values(), experiment.batch_seconds)
        self._made_by_batches = {each.instance.id for batch in batches for each in batch}
        self._on_instance = {solve.source.id: solve for solve in worklist.solves}

        stamp_of = self._hand_out_solves(batches)
        self.stamps = [*dict.fromkeys(stamp_of.values()), *self._hand_out_proofs(runs, stamp_of)]
        """Of all the jobs that solve or verify."""
        current = None if self.stamps else current_description(experiment, runs)
        self.last_to_collect = current.stem if current else name
        """The name of the run whose runs.csv counts: this one, unless the stored file is current."""

    def missing_instances(self) -> list[str]:
        """The ids of those that need a job of their own."""
        unbatched = (id for id in self.worklist.sources if id not in self._made_by_batches)
        return [id for id in unbatched if not self.worklist.instance_path(id).exists()]

    def hand_out_instance(self, id: str) -> None:
        """Its share lies outside the run's folder, because a job knows only the instance's id."""
        if id in self._on_instance:
            with atomic_path(instance_share(id)) as scratch:
                scratch.write_bytes(pickle.dumps(Share([assignment_of(self._on_instance[id])])))
        elif not self.worklist.instance_path(id).exists():
            raise InputError(f"{id} is not an instance of the experiment {self.experiment.name}")

    def stamps_for(self, name: str) -> list[Path]:
        """For runs/`name`.json as a target: the job that solves it and nothing else, if it is due."""
        record = self.experiment.results_dir / f"runs/{name}.json"
        if record not in self.worklist.by_record and not record.exists():
            raise InputError(f"{record} is not a record of the experiment {self.experiment.name}")
        return [self._hand_out_alone(self._due[record])] if record in self._due else []

    def _assignment(self, run: SolveState, is_forced: IsForced) -> Assignment:
        assignment = assignment_of(run.solve)
        rules = [rule_of(assignment)]
        if can_be_batched(assignment, self.experiment.batch_seconds):
            rules.append("solve_batch")
        if is_forced(assignment.record, rules):
            return replace(assignment, replaces=checksum(assignment.record))
        # The default limit follows what happened to be free, and is not in the record's path.
        if run.status == Status.MEMORY_LIMIT and assignment.setup.memory_limit_mb is None:
            limit = read_record(assignment.record).memory_limit_mb
            return replace(assignment, replaces=checksum(assignment.record), stopped_at_mb=limit)
        return assignment

    def _hand_out_solves(self, batches: Sequence[Sequence[Assignment]]) -> dict[Path, Path]:
        """Return, for each record that is due, the stamp of its job."""
        stamp_of: dict[Path, Path] = {}
        for number, batch in enumerate(batches, 1):
            share = Share(batch, awaited_jobs=self._compiling(batch))
            stamp = self._hand_out("solve_batch", str(number), share)
            stamp_of |= {assignment.record: stamp for assignment in batch}
        alone = (assignment for record, assignment in self._due.items() if record not in stamp_of)
        return stamp_of | {assignment.record: self._hand_out_alone(assignment) for assignment in alone}

    def _hand_out_alone(self, assignment: Assignment) -> Path:
        # It does not wait for a batch to make its instance, because that batch might fail.
        id = assignment.instance.id
        instances = [] if id in self._made_by_batches else [id]
        share = Share([assignment], instances, self._compiling([assignment]))
        name = assignment.record.relative_to(self.experiment.results_dir / "runs").with_suffix("")
        return self._hand_out(rule_of(assignment), str(name), share)

    def _hand_out_proofs(self, runs: Sequence[SolveState], stamp_of: dict[Path, Path]) -> list[Path]:
        if not self.experiment.verify:
            return []
        limit = self.experiment.verify_time_limit
        unproven = [
            assignment_of(run.solve)
            for run in runs
            if run.solve.record in stamp_of or (run.verdict_file and not is_settled(run.verdict, limit))
        ]
        stamps = []
        for number, part in enumerate(split_for_verifying(unproven), 1):
            solving = {stamp_of[each.record] for each in part if each.record in stamp_of}
            stamps.append(self._hand_out("verify", str(number), Share(part, awaited_jobs=sorted(solving))))
        return stamps

    def _compiling(self, assignments: Sequence[Assignment]) -> list[Path]:
        is_needed = any(spec_of(assignment.setup.solver).is_compiled for assignment in assignments)
        return [self.experiment.directory / COMPILED] if is_needed else []

    def _hand_out(self, rule: str, job: str, share: Share) -> Path:
        """Write a job's share, and return its stamp."""
        path = self.folder / rule / f"{job}.share"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(share))
        return path.with_suffix(".done")


def new_run_name() -> str:
    return f"{time.strftime('%Y-%m-%dT%H%M%S')}-{secrets.token_hex(3)}"


def assignment_of(solve: Solve) -> Assignment:
    source = solve.source
    instance = StoredInstance(source.id, solve.instance, source.origin())
    workload = Workload(*source.size, source.correlation, solve.setup.options)
    return Assignment(
        instance, solve.variant, solve.setup, solve.trial, solve.record, workload, source.is_size_known
    )


def rule_of(assignment: Assignment) -> str:
    """The rule for a solve that has a job to itself."""
    return f"solve_{assignment.setup.solver}" if assignment.setup.solver in SOLVERS else "solve_own"


def instance_share(id: str) -> Path:
    return PLANS / "instances" / f"{id}.share"
