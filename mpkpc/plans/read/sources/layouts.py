"""Recognising the researchers' formats. Free of heavy imports, as an experiment's config uses it."""

import re

_PISINGER_START = re.compile(rb"\n[ \t\"]*[nN][ \t,;]+\d+[ \t,;\"]*\n\s*\"?[cC][ \t,;]+\d")
_JOOKEN_START = re.compile(rb"\s*\d+[ \t]*\n\s*(?:[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]*\n)+?\s*(?:\d+\s*\Z|\d+ )")
_KNAPSACK_START = re.compile(rb"\s*[\d.]+\s+[\d.]+\s[-\d.\s]*\Z")
_SAMPLE_BYTES = 2**12


def pisinger_starts(text: bytes) -> list[int]:
    """Where each instance's line `n COUNT` starts."""
    return [match.start() for match in _PISINGER_START.finditer(b"\n" + text)]


def likely_format(text: bytes) -> str | None:
    sample = text[:_SAMPLE_BYTES]
    if pisinger_starts(sample):
        return "pisinger"
    if _JOOKEN_START.match(sample):
        return "jooken"
    if not _KNAPSACK_START.match(sample):
        return None
    first, second, *rest = text.split()
    counts = [str(len(rest) // per_item).encode() for per_item in (2, 3)]  # perhaps with a solution
    return "capacity-first" if second in counts and first not in counts else "knapsack"
