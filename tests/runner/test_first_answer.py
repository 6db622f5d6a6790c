"""A small problem is answered without Numba, and a larger one loses nothing by the attempt."""

import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import mpkpc
from mpkpc.runner import first_answer
from mpkpc.runner.solving import solve_with_reports
from mpkpc.solvers import jit

EXAMPLE = Path(__file__).parents[2] / "examples" / "capital-plan.csv"
SMALL = mpkpc.generate("weak", 3, 5)
HARD = mpkpc.generate("subset-sum", 1, 90, weight_range=10**15, capacity=2 * 10**16)


class WouldCompile(Exception):
    pass


@pytest.fixture
def new_process(monkeypatch):
    """No kernel is loaded, and loading one raises WouldCompile."""

    def compiled_solve(name, variant):
        raise WouldCompile

    monkeypatch.setattr(jit, "_modules_in_use", set())
    monkeypatch.setattr(first_answer, "_loaded", {})
    monkeypatch.setattr(first_answer, "_seconds_interpreted", defaultdict(float))
    monkeypatch.setattr(first_answer, "_compiled_solve", compiled_solve)
    monkeypatch.setattr(first_answer, "has_entries", lambda module: False)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["pruned", "dp"])
def test_with_an_empty_cache_the_example_never_imports_numba(tmp_path, solver):
    script = f"""
import sys, mpkpc.cli
assert mpkpc.read_plan({str(EXAMPLE)!r}).solve(solver={solver!r}).objective == 11021
assert mpkpc.cli.main(["solve", {str(EXAMPLE)!r}, "--solver", {solver!r}]) == 0
assert not {{"numba", "llvmlite"}} & set(sys.modules)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "11,021.00" in done.stdout


@pytest.mark.usefixtures("new_process")
class TestInANewProcess:
    def test_a_large_instance_is_not_attempted(self):
        with pytest.raises(WouldCompile):
            mpkpc.solve(mpkpc.generate(periods=400))
        assert not first_answer._seconds_interpreted["pruned"]

    def test_a_hard_instance_reports_its_best_before_it_compiles(self):
        reports = []
        with pytest.raises(WouldCompile):
            solve_with_reports(HARD, "binary", "pruned", 0.1, None, {}, reports.append)
        assert 0 < HARD.profits[reports[-1].selected].sum() < reports[-1].bound

    def test_many_small_solves_add_up(self, monkeypatch):
        monkeypatch.setattr(first_answer, "_WITHOUT_CACHE", first_answer.Patience(60, 0.02))
        assert mpkpc.solve(SMALL).status == "optimal"
        with pytest.raises(WouldCompile):
            for _ in range(10_000):
                mpkpc.solve(SMALL)

    def test_a_cache_shortens_the_attempt(self, monkeypatch):
        monkeypatch.setattr(first_answer, "has_entries", lambda module: True)
        with pytest.raises(WouldCompile):
            mpkpc.solve(mpkpc.generate(periods=100))

    def test_a_table_beyond_the_memory_is_refused_without_compiling(self):
        assert mpkpc.solve(HARD, solver="dp").status == "memory_limit"

    def test_once_a_kernel_has_run_compiled_nothing_is_interpreted(self):
        jit._modules_in_use.add("mpkpc.solvers.dp.recurrence")
        assert mpkpc.solve(SMALL, solver="pruned").status == "optimal"
        with pytest.raises(WouldCompile):
            mpkpc.solve(SMALL, solver="dp")
