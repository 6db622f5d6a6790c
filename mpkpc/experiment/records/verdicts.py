"""What `verify` said of a claimed optimum, stored once for all the records that make that claim."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mpkpc.io.atomic import write_text
from mpkpc.model.errors import InputError

FORMAT_VERSION = 1
# The values of mpkpc.Verdict, which would load NumPy.
CONFIRMED, REFUTED, UNDECIDED = "optimal", "not_optimal", "undecided"


@dataclass(frozen=True)
class StoredVerdict:
    verdict: str
    seconds: float
    time_limit: float
    better_objective: int | None = None
    better_selected: list[int] | None = None


def is_settled(stored: StoredVerdict | None, time_limit: float) -> bool:
    """Whether a proof of up to `time_limit` seconds would add nothing."""
    return stored is not None and (stored.verdict != UNDECIDED or stored.time_limit >= time_limit)


def verdict_path(results_dir: Path, variant: str, row: Mapping[str, Any]) -> Path:
    """`row` is a record's. No experiment's folder can clash, because no name starts with an underscore."""
    return results_dir / "_verdicts" / variant / f"{row['instance_sha256']}-{row['objective']}.json"


def write_verdict(verdict: StoredVerdict, path: Path) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION, **asdict(verdict)}) + "\n")


def read_verdict(path: Path) -> StoredVerdict | None:
    """None if it is missing or damaged: it can be made again."""
    try:
        stored = dict(json.loads(path.read_bytes()))
        if (version := stored.pop("format_version")) <= FORMAT_VERSION:
            found = StoredVerdict(**stored)
            return found if found.verdict in (CONFIRMED, REFUTED, UNDECIDED) else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
    raise InputError(f"the verdict {path} has format version {version}: upgrade mpkpc")
