"""Whether an experiment's runs.csv is current, judged by content.

Files' dates cannot tell: a config with fewer solves adds no newer file, and records that are copied in from
another machine may be older than the tables that lack them. So `collect` leaves a digest of all that it read
and wrote, beside the description of the experiment that it was given.
"""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from mpkpc import __version__
from mpkpc.experiment.config.schema import Experiment
from mpkpc.experiment.records.survey import SolveState
from mpkpc.io.atomic import write_text

DESCRIPTIONS = ".plan"  # in the experiment's folder
_COLLECTED = ("experiment.json", "runs.csv", "traces.csv")


def note_collected(experiment: Experiment, runs: Sequence[SolveState], description: Path) -> None:
    for other in set(description.parent.iterdir()) - {description}:
        other.unlink()
    write_text(description.with_suffix(".digest"), _digest(experiment, runs))


def current_description(experiment: Experiment, runs: Sequence[SolveState]) -> Path | None:
    """The description from which the present files were collected, or None if they must be made again."""
    digest = _digest(experiment, runs).encode()
    for note in (experiment.directory / DESCRIPTIONS).glob("*.digest"):
        if note.read_bytes() == digest and note.with_suffix(".json").exists():
            return note.with_suffix(".json")
    return None


def _digest(experiment: Experiment, runs: Sequence[SolveState]) -> str:
    digest = hashlib.sha256(f"{__version__}\n{experiment.model_dump_json()}".encode())
    for run in runs:
        source = run.solve.source
        facts = (run.solve.record, source.columns(), source.profit_offset, run.row, run.verdict)
        digest.update(ascii(facts).encode())
    for path in (experiment.directory / name for name in _COLLECTED):
        digest.update(path.read_bytes() if path.is_file() else b"missing")
    return digest.hexdigest()
