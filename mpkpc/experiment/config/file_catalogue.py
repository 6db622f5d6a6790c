"""Finding out which instance each of a user's files holds, and so where it is stored.

An instance is stored under the hash of its numbers. It therefore keeps its records when its file is moved or
saved again, and it gets new ones when a change to the file, or to the reader, alters a number.
"""

import hashlib
import json
import sys
from collections import defaultdict
from contextlib import suppress
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpkpc import plans
from mpkpc.experiment.config.instance_files import InstanceFile
from mpkpc.experiment.config.sources import FileFacts, Imported, Size
from mpkpc.experiment.config.values import short_hash
from mpkpc.experiment.config.versions import hash_of_files
from mpkpc.io.atomic import write_text
from mpkpc.model.errors import InputError

if TYPE_CHECKING:
    from mpkpc.plans.plan import Plan

# Earlier releases stored an instance in one of these folders, under the digest of its file.
_EARLIER_FOLDERS = ("files-v2", "files-v1")


class FileCatalogue:
    """With `keep`, it stores each instance that it reads and what it found, so that a file is parsed once."""

    def __init__(self, results_dir: Path, keep: bool) -> None:
        self._results_dir = results_dir
        self._keep = keep
        self._hash_of_file = cache(_hash_of_file)  # one file can hold many instances

    def source(self, entry: InstanceFile) -> Imported:
        digest = self._digest(entry)
        facts_path = self._results_dir / f"instances/files/.read/{_reader_version()}/{digest}.json"
        if facts := _stored_facts(facts_path):
            return Imported(entry, self._instance_id(digest, facts), facts)
        if not (plan := _read(entry)):
            return Imported(entry, f"files/unreadable-{digest}", FileFacts())
        facts = FileFacts.of(plan)
        source = Imported(entry, self._instance_id(digest, facts), facts)
        if self._keep:
            with suppress(OSError):  # the instance's job then tries again, and says what is wrong
                self._store(source, plan)
                write_text(facts_path, json.dumps(facts))
        return source

    def _digest(self, entry: InstanceFile) -> str:
        """A hash of all that the reader is given: the file, the options, and any file of capacities."""
        capacities = entry.read_options().capacity_file
        try:
            digest = self._hash_of_file(entry.file).copy()
            digest.update(json.dumps([entry.file.suffix.lower(), entry.options], sort_keys=True).encode())
            if capacities and Path(capacities).is_file():
                digest.update(Path(capacities).read_bytes())
        except OSError as error:
            raise InputError(f"cannot read the instance file {error.filename}: {error.strerror}") from error
        return digest.hexdigest()[:20]

    def _store(self, source: Imported, plan: "Plan") -> None:
        from mpkpc.io.parquet import write_instance

        path = self._results_dir / f"instances/{source.id}.parquet"
        if not path.exists():
            write_instance(plan.instance, path, {"source": source.entry.file.name, **source.entry.options})

    def _instance_id(self, digest: str, facts: FileFacts) -> str:
        earlier = self._earlier_ids.get(facts.sha256, [])
        of_this_file = [name for folder in _EARLIER_FOLDERS if (name := f"{folder}/{digest}") in earlier]
        return next(iter([*of_this_file, *earlier]), f"files/{facts.sha256[:20]}")

    @cached_property
    def _earlier_ids(self) -> dict[str, list[str]]:
        """By the hash of an instance, the ids under which earlier releases stored it and nothing else."""
        contents = defaultdict(set)
        for folder in _EARLIER_FOLDERS:
            for pattern in (f"instances/{folder}/[0-9a-f]*.parquet", f"runs/*/*/{folder}/[0-9a-f]*.json"):
                for path in sorted(self._results_dir.glob(pattern)):
                    if sha256 := _instance_hash(path):
                        contents[f"{folder}/{path.stem}"].add(sha256)
        ids = defaultdict(list)
        for instance_id, hashes in contents.items():
            if len(hashes) == 1:
                ids[hashes.pop()].append(instance_id)
        return ids


def _hash_of_file(path: Path) -> Any:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256")


def _read(entry: InstanceFile) -> "Plan | None":
    from mpkpc.plans.read.reading import read_with_notes  # slow to import

    try:
        plan, notes = read_with_notes(entry.file, entry.read_options())
    except InputError:  # its own job says what is wrong, while the other instances go on
        return None
    for note in notes:
        print(f"mpkpc: note: {note}", file=sys.stderr)
    return plan


def _stored_facts(path: Path) -> FileFacts | None:
    try:
        sha256, size, *profits = json.loads(path.read_bytes())
        return FileFacts(sha256, Size(*size), *profits)
    except (OSError, ValueError, TypeError):
        return None


def _instance_hash(path: Path) -> str | None:
    """Of the instance that a Parquet file holds or that a record solves. None if the file is damaged."""
    from mpkpc.io.parquet import stored_hash

    try:
        return (
            stored_hash(path)
            if path.suffix == ".parquet"
            else json.loads(path.read_bytes())["instance_sha256"]
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


@cache
def _reader_version() -> str:
    """It changes with the reader's code and libraries, after which every file is parsed once more."""
    sources = [str(path) for path in Path(plans.__file__).parent.rglob("*.py")]
    return short_hash([hash_of_files(sources), *map(metadata.version, ("python-calamine", "pyarrow"))])
