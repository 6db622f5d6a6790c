"""Refusing a key that stands twice in a mapping. YAML parsers keep the second, and say nothing."""

import yaml

from mpkpc.model.errors import InputError


def refuse_repeated_keys(text: bytes) -> None:
    """Text that is not YAML passes: whoever parses it has a better message."""
    try:
        # Snakemake also reads JSON, which is YAML once it has no tabs.
        waiting = [yaml.compose(text.replace(b"\t", b" "), yaml.SafeLoader)]
    except yaml.YAMLError:
        return
    seen = set()  # an alias is the node that it stands for
    while waiting:
        node = waiting.pop()
        if not isinstance(node, yaml.CollectionNode) or node in seen:
            continue
        seen.add(node)
        if isinstance(node, yaml.MappingNode):
            _check_mapping(node)
            waiting += [value for _, value in node.value]
        else:
            waiting += node.value


def _check_mapping(mapping: yaml.MappingNode) -> None:
    lines: dict[str, int] = {}
    for key, _ in mapping.value:
        if not isinstance(key, yaml.ScalarNode) or key.value == "<<":  # several merges lose nothing
            continue
        line = key.start_mark.line + 1
        if first := lines.get(key.value):
            place = f"line {line}" if first == line else f"lines {first} and {line}"
            raise InputError(f"the key {key.value!r} stands twice, in {place}")
        lines[key.value] = line
