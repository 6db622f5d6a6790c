"""What users may rely on: the public names and options, and the examples in their manuals."""

import doctest
import re
import shlex
import shutil
from dataclasses import fields
from pathlib import Path

import pytest

import mpkpc
from mpkpc.cli import main
from mpkpc.plans.options import ReadOptions

ROOT = Path(__file__).parents[1]
API = ROOT / "docs" / "api.md"
OWN_DATA = (ROOT / "docs" / "own-data.md").read_text("utf-8")


def test_the_public_names_are_pinned_and_documented():
    """A name may be added here, but never removed."""
    types = ["InputError", "Instance", "Plan", "PlanResult", "Result", "SolverError", "Status"]
    functions = ["generate", "read_instance", "read_plan", "solve", "write_instance"]
    assert mpkpc.__all__ == types + functions
    for name in mpkpc.__all__:
        assert getattr(mpkpc, name).__name__ == name
        assert re.search(rf"`{name}[`(]", API.read_text("utf-8"))
    with pytest.raises(AttributeError):
        mpkpc.content_hash  # noqa: B018


def test_the_manual_names_every_reading_option():
    flags = {"--" + option.name.replace("_", "-") for option in fields(ReadOptions)}
    assert flags <= set(re.findall("--[a-z-]+", OWN_DATA))


def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(API), module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_the_commands_run_and_print_what_the_manual_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    for command in re.findall("(?m)^mpkpc (.+)", OWN_DATA):
        assert main(shlex.split(command)) == 0
    shown = re.search("(?s)\n(Status .*?)```", OWN_DATA)[1].splitlines()
    assert set(shown) - set(capsys.readouterr().out.splitlines()) == {"..."}
