"""How large a config may be. The limits are checked before any work that grows with the config."""

from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from mpkpc.model.errors import InputError

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_ENTRIES = 50_000
MAX_GRID_VALUES = 1_000
MAX_SOLVES = 250_000
MAX_SECONDS = 10**9
MAX_MEGABYTES = 10**9
MAX_THREADS = 10_000
MAX_REPEATS = 10_000

_TOO_DEEP = f"it is nested more than {MAX_DEPTH} levels deep"
_TOO_MANY = f"it has more than {MAX_ENTRIES:,} keys and values, with each alias written out"
_TOO_LONG = f"it is longer than {MAX_BYTES:,} bytes, with each alias written out"


def parse_yaml(text: bytes) -> Any:
    """Like `yaml.safe_load`, but raise InputError rather than build a document that is beyond the limits."""
    if len(text) > MAX_BYTES:
        raise InputError(_TOO_LONG)
    _check_events(text)
    loader = yaml.SafeLoader(text)
    document = loader.get_single_node()
    check_size(document)  # before merge keys (<<) copy what their aliases stand for
    return None if document is None else loader.construct_document(document)


def check_size(config: object) -> None:
    """Walk a parsed config, or its YAML nodes, until a limit is passed. So an alias cannot make this slow."""
    waiting = [(config, 0)]
    entries = characters = 0
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, yaml.MappingNode):
            value = [node for pair in value.value for node in pair]
        elif isinstance(value, yaml.Node):
            value = value.value
        parts = [(part, depth + 1) for part in _parts(value)]
        entries += len(parts)
        characters += len(value) if isinstance(value, str | bytes) else 0
        _refuse_excess(depth, entries)
        if characters > MAX_BYTES:
            raise InputError(_TOO_LONG)
        waiting += parts


def _check_events(text: bytes) -> None:
    """PyYAML builds nodes slowly and by recursion, but its stream of events can be left at any point."""
    depth = entries = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        entries += isinstance(event, yaml.NodeEvent)
        _refuse_excess(depth, entries)


def _parts(value: object) -> Iterable[object]:
    if isinstance(value, Mapping):
        return (*value, *value.values())
    return value if isinstance(value, list | tuple | set) else ()


def _refuse_excess(depth: int, entries: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(_TOO_DEEP)
    if entries > MAX_ENTRIES:
        raise InputError(_TOO_MANY)
