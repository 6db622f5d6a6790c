"""Metered work stops at the time limit, at an interpretation's deadline and on Ctrl-C."""

import time

import pytest

from mpkpc.solvers import jit
from mpkpc.solvers.contract import Limits
from mpkpc.solvers.stopping import has_run_out, new_meter, run_stoppably, spend


def work_until_stopped(meter):
    while spend(meter, 1):
        time.sleep(0.001)
    return "stopped"


def test_the_time_limit_empties_the_meter():
    assert run_stoppably(work_until_stopped, Limits(0, seconds=0.01)) == "stopped"


def test_ctrl_c_is_raised_once_the_work_has_stopped():
    events = []

    def look():
        events.append("look")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_stoppably(lambda meter: events.append(work_until_stopped(meter)), Limits(0), look)
    assert events == ["look", "stopped"]


def test_interpreted_work_that_would_pass_the_deadline_is_not_begun():
    meter = new_meter()
    with jit.interpreted(seconds=600) as interpretation:
        assert spend(meter, 1000) and not interpretation.was_cut_short
        assert not spend(meter, 10**12)
    assert has_run_out(meter) and interpretation.was_cut_short
