"""The programs that a solver starts count towards its limits and its usage, and end with it."""

import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from mpkpc.runner.isolation import descendants
from mpkpc.runner.isolation.output import KEPT_BYTES
from mpkpc.runner.isolation.supervisor import Supervisor, run_isolated
from mpkpc.runner.request import Request
from tests.processes import is_gone, wait_until
from tests.runner.isolation.unruly import INSTANCE, named

pytestmark = pytest.mark.slow
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")


def request(solver, time_limit=None, memory_limit_mb=None, **options):
    return Request.checked(INSTANCE, "binary", named(solver), time_limit, memory_limit_mb, options)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    path = tmp_path_factory.mktemp("program") / "program"
    subprocess.run(["cc", "-o", path, Path(__file__).with_name("program.c")], check=True)
    return str(path)


@pytest.fixture
def run(program, tmp_path):
    def run(arguments, *limits, **options):
        options |= {"command": [program, *arguments.split()], "pid": str(tmp_path / "pid")}
        ended = run_isolated(request("wraps_a_program", *limits, **options))
        assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))
        return ended

    return run


@pytest.fixture(params=["listed", "scanned"])
def either_way_of_finding(request, monkeypatch):
    """The second is that of macOS."""
    if request.param == "scanned":
        monkeypatch.setattr(descendants, "_KERNEL_LISTS_CHILDREN", False)


@pytest.mark.usefixtures("either_way_of_finding")
@pytest.mark.parametrize("life", [0, 300])
def test_a_programs_memory_counts_towards_the_limit(run, life):
    ended = run(f"600 0 {life}", None, 50)
    result = ended.result
    assert result.status == "memory_limit"
    assert ended.peak_memory_mb > 50 + 32


@pytest.mark.parametrize("orphan", [False, pytest.param(True, marks=only_on_linux)])
def test_usage_covers_a_program(run, orphan):
    idle, busy = run("0 0 0"), run("200 0.8 0", orphan=orphan)
    assert busy.result.status == "optimal"
    assert 200 < busy.peak_memory_mb < idle.peak_memory_mb + 210
    assert busy.cpu_seconds > 0.8


@only_on_linux
def test_pages_that_forks_share_count_once():
    ended = run_isolated(request("forks_workers", memory_limit_mb=150))
    result = ended.result
    assert result.status == "optimal"
    assert 100 < ended.peak_memory_mb < 200


@only_on_linux
@pytest.mark.parametrize(("is_shared", "status"), [(True, "optimal"), (False, "memory_limit")])
def test_a_file_that_programs_share_counts_once(tmp_path, is_shared, status):
    (tmp_path / "file").write_bytes(bytes(60 * 2**20))
    workers = request("starts_workers", None, 100, file=str(tmp_path / "file"), is_shared=is_shared)
    assert run_isolated(workers).result.status == status


@pytest.mark.parametrize("raises", [False, True])
def test_a_program_can_report_after_sigterm(run, raises):
    """The function then calls the answer optimal, or takes the program's end for an error."""
    ended = run("0 0 300", 0.1, raises=raises)
    result = ended.result
    assert (result.status, result.objective, result.bound) == ("time_limit", 24, None)
    assert ended.statistics == {"stage": "early" if raises else "late"}


@only_on_linux
@pytest.mark.usefixtures("either_way_of_finding")
def test_an_orphan_that_ignores_sigterm_is_killed(run):
    result = run("0 0 300 deaf", 0.1, orphan=True).result
    assert (result.status, result.objective) == ("time_limit", 20)


@only_on_linux
def test_a_program_that_is_left_behind_ends_with_the_solve(run):
    assert run("0 0 300", orphan=True, leaves_it=True).result.status == "optimal"


@only_on_linux
def test_an_orphan_ends_when_the_caller_is_killed(program, tmp_path):
    pid = tmp_path / "pid"
    options = {"command": [program, "0", "0", "300", "deaf"], "pid": str(pid), "orphan": True}
    script = f"from {__name__} import *; run_isolated(request('wraps_a_program', **{options}))"
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3]) as caller:
        wait_until(lambda: pid.exists() and pid.read_text())
        caller.kill()
    wait_until(lambda: is_gone(int(pid.read_text())))


def test_a_function_can_report_from_its_handler_of_sigterm():
    result = run_isolated(request("reports_on_sigterm", 0.1)).result
    assert (result.status, result.objective) == ("time_limit", 24)


@pytest.mark.parametrize("selected", [[], [0, 1, 2]], ids=["worse", "infeasible"])
def test_a_bad_answer_to_sigterm_does_not_replace_the_last_report(selected):
    result = run_isolated(request("answers_badly_on_sigterm", 0.1, selected=selected)).result
    assert (result.status, result.objective, result.bound) == ("time_limit", 20, 29)


def test_a_memory_error_is_the_memory_limit():
    ended = run_isolated(request("asks_for_too_much"))
    result = ended.result
    assert (result.status, result.objective, ended.stopped_from_outside) == ("memory_limit", 20, False)


@pytest.mark.parametrize("returns", [True, False])
def test_a_log_keeps_its_head_and_tail(tmp_path, returns):
    with Supervisor() as supervisor:
        endless = request("prints_without_end", None if returns else 0.1, returns=returns)
        result = supervisor.solve(endless, log=tmp_path / "log").result
    log = (tmp_path / "log").read_text()
    assert result.status == ("optimal" if returns else "time_limit")
    assert log.startswith("the first line\n") and "mpkpc left out" in log
    assert log.endswith("the last line\n") == returns
    assert len(log) == pytest.approx(2 * KEPT_BYTES, abs=100)
