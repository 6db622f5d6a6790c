"""The former place of these names."""

from benchmarks.suite.highs_accuracy import MAGNITUDES, misleading

__all__ = ["MAGNITUDES", "misleading"]
