"""Kernels are loaded off the clock, and their cache survives what befalls files."""

import os
import shutil
import signal
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numpy as np
import pytest

import mpkpc
from benchmarks import families
from mpkpc.solvers import dp, jit, pruned
from mpkpc.solvers.jit import cache, compiling, kernel, loading, record_type, step, trailing_zeros, uint64
from mpkpc.solvers.jit.loading import load_kernels

Halved = namedtuple("Halved", ["whole", "half"])
PAIR = record_type("word", "zeros")


@step
def count_zeros(pair):
    pair.zeros = trailing_zeros(pair.word)


def zeros_of(word):
    pairs = np.empty(1, PAIR)
    pairs[uint64(0)].word = word
    count_zeros(pairs[0])
    return pairs[0].zeros


def total(values):
    return values[0] + values[1]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    return tmp_path


@pytest.fixture
def start_afresh(caplog):
    """Call a new kernel, as a new process would, and return what the user was told."""

    def start():
        caplog.clear()
        loading._said.clear()
        answers = []
        load_kernels(lambda: answers.append(kernel(total)((3, 4))))
        assert answers == [7]
        return [message.split(" the ")[0] for message in caplog.messages]

    return start


def test_one_source_runs_both_ways_in_one_process():
    both = kernel(zeros_of)
    with jit.interpreted():
        assert both(40) == 3
    assert both not in compiling._twins
    assert both(40) == 3
    assert compiling._twins[both].signatures


@pytest.mark.usefixtures("interpreted")
def test_an_interpreted_kernel_returns_pythons_numbers_as_a_compiled_one_does():
    nested = kernel(lambda values: (values[0] > 0, Halved(values[0], values[0] / 2)))(np.array([3]))
    assert repr(nested) == "(True, Halved(whole=3, half=1.5))"


@pytest.mark.slow
def test_after_preparing_no_solve_loads_or_compiles_a_kernel():
    run_python("from tests.solvers.test_jit import solve_after_preparing; solve_after_preparing()")


def solve_after_preparing():
    def signatures():
        kernels = [f for f, source in jit.SOURCES.items() if source.is_kernel]
        return {f: list(compiling.compiled_twin(f).signatures) for f in kernels}

    for variant in ("binary", "multiple-choice"):
        dp.prepare(variant), pruned.prepare(variant)
    before = signatures()
    assert before and all(before.values()), [f for f, compiled in before.items() if not compiled]
    plain = mpkpc.generate("weak", 100, 100)
    shuffled = mpkpc.Instance(plain.periods[::-1], plain.weights * 2, plain.profits * 2**32, plain.capacities)
    counted = mpkpc.generate("strong", 1, 200, weight_range=10**6, capacity=5 * 10**7)
    tabulated = families.budget("discounted", 3, 30, seed=1)
    for variant in ("binary", "multiple-choice"):
        for instance in (plain, shuffled):
            mpkpc.solve(instance, variant, "dp")
        for instance in (plain, shuffled, counted, tabulated):
            mpkpc.solve(instance, variant, "pruned", time_limit=10)
    assert signatures() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["emptied", "cut short", "one bit flipped"],
)
def test_a_damaged_entry_heals(folder, start_afresh, damage):
    assert start_afresh() == ["compiling"]
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert start_afresh() == ["compiling"]
    assert start_afresh() == []


def test_a_folder_deleted_meanwhile_is_made_again(folder, start_afresh):
    folder.rmdir()
    assert (start_afresh(), start_afresh()) == (["compiling"], [])


def test_without_a_folder_it_compiles_and_says_why(monkeypatch, start_afresh):
    monkeypatch.setattr(cache, "cache_folder", lambda: None)
    assert start_afresh() == ["compiling", "cannot save"]


@pytest.mark.skipif(os.name != "posix", reason="relies on /dev/null")
def test_an_unwritable_home_falls_back_to_the_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "/dev/null/numba")
    monkeypatch.setenv("XDG_CACHE_HOME", "/dev/null/cache")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert cache.cache_folder.__wrapped__().parent == tmp_path


@pytest.mark.parametrize("edited", ["solvers/dp/recurrence.py", "solvers/new/file.py", "model/instance.py"])
def test_any_edit_that_a_kernel_could_see_gets_a_new_folder(tmp_path, monkeypatch, edited):
    for package in (cache.model, cache.solvers):
        copy = tmp_path / Path(package.__path__[0]).name
        shutil.copytree(package.__path__[0], copy, ignore=shutil.ignore_patterns("__pycache__"))
        monkeypatch.setattr(package, "__path__", [str(copy)])
    before = cache._fingerprint()
    (tmp_path / edited).parent.mkdir(exist_ok=True)
    with open(tmp_path / edited, "a") as file:
        file.write("LIMIT = 1\n")
    assert cache._fingerprint() != before


SMALL_KERNEL = """
from mpkpc.solvers.jit import kernel
from mpkpc.solvers.jit.loading import load_kernels
from tests.solvers.test_jit import total
load_kernels(lambda: print(kernel(total)((3, 4))))
"""


def run_python(script, **environment):
    command, root = [sys.executable, "-c", script], Path(__file__).parents[2]
    done = subprocess.run(command, cwd=root, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


LARGE_SOLVE = """
import os, sys, mpkpc
from mpkpc.solvers import jit
result = mpkpc.solve(mpkpc.generate(periods=400), "multiple-choice", time_limit=1)
from mpkpc.solvers.jit import compiling
print(result.status, sum(bool(getattr(twin, "signatures", 0)) for twin in compiling._twins.values()))
"""


@pytest.mark.slow
def test_a_first_solve_compiles_off_the_clock_and_only_what_it_reaches(tmp_path):
    assert run_python(LARGE_SOLVE, NUMBA_CACHE_DIR=str(tmp_path)).stdout.startswith("optimal")
    names = " ".join(entry.name for entry in tmp_path.glob("*/*"))
    assert "scanning.scan" in names and "tabulation" not in names and "relax_binary" not in names


def test_with_the_jit_disabled_kernels_run_as_plain_python():
    assert run_python(LARGE_SOLVE.replace("=1)", "=60)"), NUMBA_DISABLE_JIT="1").stdout == "optimal 0\n"


@pytest.mark.slow
@pytest.mark.parametrize("hidden", ["numba.core.caching.NullCache", "numba.core.serialize.dumps"])
def test_without_a_private_name_of_numbas_it_compiles_uncached(tmp_path, hidden):
    module, name = hidden.rsplit(".", 1)
    # Numba's own modules still need the name, so it is hidden only while ours are imported.
    hide = f"import {module} as home; kept = vars(home).pop('{name}')\n"
    hide += f"import mpkpc.solvers.jit.compiling; home.{name} = kept"
    done = run_python(hide + SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))
    assert done.stdout == "7\n" and "cannot keep" in done.stderr and not list(tmp_path.glob("*/*"))


@pytest.mark.slow
def test_each_processor_compiles_once_into_entries_of_its_own(tmp_path):
    first, again = (run_python(SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    other = run_python(SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_CPU_NAME="generic")
    assert first.stdout == again.stdout == other.stdout == "7\n"
    assert [run.stderr.count("compiling") for run in (first, again, other)] == [1, 0, 1]
    assert len(list(tmp_path.glob("*/*"))) == 2


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="relies on setrlimit")
def test_over_quota_it_does_without_the_cache(tmp_path):
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048))"
    done = run_python(quota + SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
    assert done.stdout == "7\n" and "cannot save the compiled solver (File too large)" in done.stderr
    assert not list(tmp_path.glob("*/*"))


@pytest.mark.slow
def test_ctrl_c_while_compiling_is_raised_outside_numba_and_the_next_solve_works(tmp_path):
    script = """
import time, traceback, mpkpc
instance = mpkpc.generate(periods=400)
try:
    mpkpc.solve(instance, "multiple-choice", "dp")
except KeyboardInterrupt:
    traceback.print_exc()
print(mpkpc.solve(instance, "multiple-choice", "dp").status)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as process:
        assert "compiling" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate(timeout=600)
    assert printed == "optimal\n"
    assert errors.count("Traceback") == 1 and "KeyboardInterrupt" in errors
    assert f"{os.sep}numba{os.sep}" not in errors and "llvmlite" not in errors
