"""An isolated solver is held to its limits, and whatever it does ends in a result or an error."""

import subprocess
import sys

import numpy as np
import pytest

from mpkpc import InputError, Instance, generate
from mpkpc.model.errors import SolverError
from mpkpc.model.names import VARIANTS
from mpkpc.runner.isolation import grace_seconds
from mpkpc.runner.isolation.supervisor import Supervisor, run_isolated
from mpkpc.runner.request import Request
from tests.oracle import brute_force
from tests.runner.isolation.unruly import INSTANCE, named

pytestmark = pytest.mark.slow


def run(solver, time_limit=None, memory_limit_mb=None, **options):
    return run_isolated(Request.checked(INSTANCE, "binary", solver, time_limit, memory_limit_mb, options))


def test_a_solver_that_ignores_its_limit_is_stopped_and_its_last_report_kept():
    stopped = run(named("ignores_its_limit"), time_limit=0.1)
    result = stopped.result
    assert (result.status, result.selected, result.objective, result.bound) == ("time_limit", [2], 20, 25)
    assert result.seconds > 0.1 + grace_seconds(0.1)
    assert stopped.stopped_from_outside


def test_a_flood_of_reports_does_not_put_off_the_stop():
    assert run(named("floods_with_reports"), time_limit=0).result.status == "time_limit"


def test_a_solver_that_outgrows_its_memory_is_stopped():
    result = run(named("hoards_memory"), memory_limit_mb=20).result
    assert (result.status, result.objective) == ("memory_limit", 20)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the peak is sampled")
def test_peak_memory_is_the_solvers_own():
    """A brief spike counts, and the caller's memory does not."""
    ballast = np.ones(300 * 2**20, np.uint8)
    idle, spiking = (run(named(solver)).peak_memory_mb for solver in ("answers", "spikes_in_memory"))
    assert idle < ballast.nbytes / 2**20 / 2
    assert spiking - idle == pytest.approx(200, abs=15)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the peak is sampled")
def test_solves_that_share_a_process_have_their_own_peaks_and_logs(tmp_path):
    peaks = []
    with Supervisor() as supervisor:
        for variant in ("binary", "multiple-choice"):
            request = Request.checked(INSTANCE, variant, named("spikes_in_memory"), None, None, {})
            peaks.append(supervisor.solve(request, log=tmp_path / variant).peak_memory_mb)
        supervisor.repeat(request)
    assert peaks[0] - peaks[1] == pytest.approx(200, abs=15)
    assert (tmp_path / "binary").read_text() == f"{200 * 2**20}\n"
    assert (tmp_path / "multiple-choice").read_text() == "0\n0\n"


def test_a_process_is_shared_until_a_solve_could_affect_the_next(tmp_path):
    def pid_of(behaviour, time_limit=None, once=1):
        instance = Instance(INSTANCE.periods, INSTANCE.weights, INSTANCE.profits, [5, behaviour])
        solver, log = named("behaves_by_instance"), tmp_path / str(behaviour)
        request = Request.checked(instance, "binary", solver, time_limit, None, {"once": once})
        run = supervisor.solve(request, log=log)
        assert (run.result.objective, log.read_text()) == (20, f"behaviour {behaviour}\n")
        return run.statistics["pid"]

    crashes, overruns, leaves_a_thread, leaves_a_program = 7, 8, 9, 10
    with Supervisor() as supervisor:
        first = pid_of(11)
        assert pid_of(12) == first
        assert (with_a_solved_instance := pid_of(11)) != first
        assert pid_of(13, once=2) != with_a_solved_instance
        with pytest.raises(SolverError, match="exited with status 3"):
            pid_of(crashes, once=2)
        pids = [pid_of(overruns, time_limit=0), pid_of(leaves_a_thread), pid_of(leaves_a_program), pid_of(11)]
    assert len(set(pids)) == 4


def test_a_wrong_report_is_left_out_and_named(tmp_path):
    options = {"steps": [[0], [0, 1, 2], [2]]}
    request = Request.checked(INSTANCE, "binary", named("reports_as_told"), None, None, options)
    with Supervisor() as supervisor:
        trace = supervisor.solve(request, log=tmp_path / "log").trace
    assert [point.objective for point in trace] == [5, 20]
    assert "a report is left out, because the selection exceeds" in (tmp_path / "log").read_text()


def test_a_wrong_report_that_would_be_the_answer_is_an_error():
    with pytest.raises(SolverError, match="exceeds the capacity"):
        run(named("reports_as_told"), time_limit=0.1, steps=[[0], [0, 1, 2], 300, []])


def test_loading_is_outside_the_clock(tmp_path):
    path = tmp_path / "slow start.py"
    path.write_text(
        "import time\ntime.sleep(1.5)\nsolve = lambda task: {'status': 'time_limit', 'selected': [0]}"
    )
    loaded = run(f"{path}:solve", time_limit=0.1)
    assert (loaded.result.objective, loaded.stopped_from_outside) == (5, False)
    assert loaded.wall_seconds - loaded.result.seconds >= 1.5


def test_a_users_solver_can_import_what_the_shipped_ones_do_without(tmp_path):
    path = tmp_path / "algebra.py"
    path.write_text("import scipy.linalg\nsolve = lambda task: {'status': 'time_limit', 'selected': [0]}")
    assert run(f"{path}:solve").result.objective == 5


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        ("raises", "raised ZeroDivisionError"),
        ("exits", "exited with status 0 and no answer"),
        ("segfaults_beside_a_fork", "killed by SIGSEGV"),
    ],
)
def test_a_crash_is_an_error_with_its_cause(solver, cause):
    with pytest.raises(SolverError, match=cause):
        run(named(solver))


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ({"status": "optimal", "selected": [0, 1]}, "exceeds the capacity"),
        ({"status": "optimal", "selected": [2], "bound": 24}, "calls 20 optimal"),
        ({"status": "time_limit", "selected": [2], "bound": "24"}, "not a number"),
        ({"status": "solved", "selected": [2]}, "status 'solved'"),
        ({"status": "optimal", "selected": None}, "not a list of item indices"),
        ({"status": "optimal", "selection": [2]}, "must return a dict.*'selection'"),
        ([1, 2], "must return a dict.*not list"),
    ],
)
def test_a_users_answer_is_checked(answer, fault):
    with pytest.raises(SolverError, match=fault):
        run(named("answers"), answer=answer)


def test_a_users_solver_can_be_a_module_and_a_missing_function_is_named():
    assert run("tests.runner.isolation.unruly:answers").result.objective == 24
    with pytest.raises(InputError, match="no function named 'absent'"):
        run("tests.runner.isolation.unruly:absent")


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_example_solver_is_exact(variant, pytestconfig):
    instance = generate("weak", periods=6, items=6, capacity=60)
    solver = f"{pytestconfig.rootpath}/examples/own_solver.py:solve"
    result = run_isolated(Request.checked(instance, variant, solver, None, None, {})).result
    assert (result.status, result.objective) == ("optimal", brute_force(instance, variant))


@pytest.mark.parametrize("from_a_file", [True, False])
def test_highs_needs_no_main_guard_and_keeps_standard_output_clean(tmp_path, from_a_file):
    """Code from standard input has no file to import again, like a notebook's."""
    script = tmp_path / "script.py"
    script.write_text(
        "import mpkpc\n"
        "instance = mpkpc.Instance([0, 0, 1], [4, 3, 8], [5, 4, 20], [5, 6])\n"
        "print(mpkpc.solve(instance, solver='highs', options={'output_flag': True}).objective)"
    )
    command = [sys.executable, script if from_a_file else "-"]
    ran = subprocess.run(command, input=script.read_text(), capture_output=True, text=True, check=True)
    assert ran.stdout == "24\n"
    assert "HiGHS" in ran.stderr
