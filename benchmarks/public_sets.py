"""The former place of these names."""

from benchmarks.public_files import read_set

__all__ = ["read_set"]
