"""The former place of these names."""

from benchmarks.families import clustered

__all__ = ["clustered"]
