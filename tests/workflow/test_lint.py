"""Snakemake's own checks of the rules."""

import json

import pytest


@pytest.mark.slow
def test_snakemake_finds_fault_only_with_what_is_left_out_on_purpose(project, checkout):
    """Jobs use Snakemake's own Python, and a rule that copies a file or does nothing has nothing to log."""
    words = ["snakemake", "--snakefile", checkout / "Snakefile", "--lint", "json"]
    printed = project.call(*words, succeeds=False)
    found = json.loads(printed[printed.index("{") :])
    assert found["snakefiles"] == []
    faults = {(entry["for"]["rule"], lint["title"]) for entry in found["rules"] for lint in entry["lints"]}
    assert {fault for fault in faults if "conda" not in fault[1]} == {
        ("describe", "No log directive defined"),
        ("record", "No log directive defined"),
    }
