"""Settings for the whole suite."""

import signal
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, settings

from mpkpc.runner import first_answer
from mpkpc.solvers import jit
from mpkpc.solvers.registry import SOLVERS

# Seeded, so that a failure repeats; no deadline, because the first example may wait for Numba.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every process that the tests start and interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def compiled(monkeypatch):
    """`solve` runs compiled kernels, however small the instance."""
    monkeypatch.setattr(first_answer, "_seconds_to_attempt", lambda *_: 0)


@pytest.fixture
def interpreted(monkeypatch):
    """Kernels run as plain Python, however large the instance, and whatever earlier tests have loaded."""
    monkeypatch.setattr(first_answer, "_loaded", {})
    with jit.interpreted():
        yield


@pytest.fixture(params=["interpreted", "compiled"])
def both_ways(request):
    request.getfixturevalue(request.param)
    return request.param


@pytest.fixture
def in_this_process(monkeypatch):
    """No solver gets a process of its own, which takes far longer to start than a small solve."""
    for name, spec in SOLVERS.items():
        monkeypatch.setitem(SOLVERS, name, replace(spec, needs_own_process=False))
