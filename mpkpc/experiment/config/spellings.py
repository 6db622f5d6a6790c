"""Finding the records that earlier releases stored under another spelling of a solver's options.

Options of 0 and 0.0 have one key. Earlier releases gave each a key, and so a folder, of its own.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.config.values import canonical_json, normalised


def keys_to_try(setups: Iterable[SolverSetup], runs: Path) -> dict[str, list[str]]:
    """By a setup's name, the keys under which a record may be, if there is more than its own."""
    spellings = cache(lambda stem: _spellings_with_floats(runs, stem))
    keys = {}
    for setup in setups:
        stem, plain = setup.key.rpartition("-")[0], normalised(setup.options)
        if setup.options and (stored := spellings(stem).get(canonical_json(plain))):
            keys[setup.name] = list(dict.fromkeys(map(setup.key_with, [setup.options, plain, *stored])))
    return keys


def _spellings_with_floats(runs: Path, stem: str) -> dict[str, list[dict[str, Any]]]:
    """The options that are stored with a whole float for one function and limit, by their plain spelling."""
    spellings: dict[str, list[dict[str, Any]]] = {}
    for folder in sorted(runs.glob(f"{stem}-*")):
        options = _stored_options(folder)
        plain = canonical_json(normalised(options))
        if canonical_json(options) != plain:
            spellings.setdefault(plain, []).append(options)
    return spellings


def _stored_options(folder: Path) -> dict[str, Any]:
    for record in folder.rglob("*.json"):
        with suppress(OSError, ValueError, KeyError, TypeError):  # it is damaged, or no record
            return json.loads(record.read_bytes())["options"]
    return {}
