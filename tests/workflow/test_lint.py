"""Snakemake's own checks of the rules."""

import re

import pytest


@pytest.mark.slow
def test_snakemake_finds_fault_only_with_what_is_left_out_on_purpose(project, checkout):
    """Jobs use Snakemake's own Python, and the rules `describe` and `record` have nothing to log."""
    printed = project.call("snakemake", "--snakefile", checkout / "Snakefile", "--lint", succeeds=False)
    faults = [fault for fault in re.findall(r"(?m)^    \* (.*):$", printed) if "conda" not in fault]
    assert faults == ["No log directive defined"] * 2
