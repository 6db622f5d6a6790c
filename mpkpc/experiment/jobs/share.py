"""A job's share of the work. The plan writes it to a file, which is all that the job reads of the experiment.

The file lasts for one run, so it is a pickle and has no format version.
"""

import hashlib
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.records.claims import claim
from mpkpc.solvers.registry import Workload

if TYPE_CHECKING:
    from mpkpc.model.instance import Instance

# Free memory is never quite the same twice, and a little more would only reach the limit again.
_MORE_MEMORY = 1.25


@dataclass(frozen=True)
class StoredInstance:
    id: str
    path: Path
    origin: dict[str, Any]
    """How to make it: see instances.py."""

    def open(self) -> "Instance":
        """Read it, or make it if it is missing. Of several jobs that miss it, one makes it."""
        from mpkpc.experiment.jobs.instances import open_instance  # loads NumPy and Arrow

        if self.path.exists():
            return open_instance(self.origin, self.path)
        with claim(self.path):
            return open_instance(self.origin, self.path)


@dataclass(frozen=True)
class Assignment:
    """One solve, as a job sees it."""

    instance: StoredInstance
    variant: str
    setup: SolverSetup
    trial: int
    record: Path
    workload: Workload
    is_size_known: bool = True
    replaces: str | None = None
    """The checksum of the one stored record that may give way to this solve's."""
    stopped_at_mb: float | None = None
    """The memory limit which ended that record's solve, if that is why it may give way."""

    def is_due(self, offered_mb: float) -> bool:
        """Whether the solve is still to be done, by a job that can give the solver `offered_mb`."""
        if not self.record.exists():
            return True
        if self.replaces is None or self.replaces != checksum(self.record):
            return False
        return self.stopped_at_mb is None or offered_mb > _MORE_MEMORY * self.stopped_at_mb


@dataclass(frozen=True)
class Share:
    assignments: Sequence[Assignment]
    awaited_instances: Sequence[str] = ()
    """The ids of the instances that are to be there when the job starts. It makes any others itself."""
    awaited_jobs: Sequence[Path] = ()
    """The stamps of the jobs that must have ended before."""


def checksum(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except FileNotFoundError:
        return None


def read_share(path: str | Path) -> Share:
    return pickle.loads(Path(path).read_bytes())
