"""What users may rely on: the public names and options, and the examples in their docstrings."""

import inspect
import re
import shutil
from dataclasses import fields

import pytest

import mpkpc
from mpkpc.plans.options import ReadOptions
from tests.manual import PAGES, ROOT, assert_doctest_passes


@pytest.fixture(autouse=True)
def in_a_folder_with_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")


def test_the_public_names_are_pinned_and_documented():
    """A name may be added here, but never removed."""
    types = ["InputError", "Instance", "Plan", "PlanResult", "Result", "SolverError", "Status"]
    types += ["Verdict", "Verification"]
    functions = ["generate", "read_instance", "read_plan", "snakefile", "solve", "verify", "write_instance"]
    assert mpkpc.__all__ == types + functions
    for name in mpkpc.__all__:
        assert getattr(mpkpc, name).__name__ == name
        assert re.search(rf"`{name}[`(]", PAGES["api.md"])
    with pytest.raises(AttributeError):
        mpkpc.content_hash  # noqa: B018


def test_the_manual_names_every_reading_option():
    flags = {"--" + option.name.replace("_", "-") for option in fields(ReadOptions)}
    assert flags <= set(re.findall("--[a-z-]+", " ".join(PAGES.values())))


@pytest.mark.parametrize("name", mpkpc.__all__)
def test_each_public_name_has_a_working_example(name):
    docstring = inspect.getdoc(getattr(mpkpc, name))
    assert ">>>" in docstring
    assert_doctest_passes(docstring, name)
