"""What `verify` accepts, its limits, and its name."""

import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import mpkpc
from tests.verify.questions import out_of_reach

INSTANCE = mpkpc.Instance(periods=[1, 0, 0], weights=[8, 4, 3], profits=[20, 5, 4], capacities=[7, 4])


@pytest.mark.parametrize(
    "selected", [[2, 0], (0, 2), range(0, 3, 2), np.array([0, 2], np.uint64), [np.int8(0), 2]]
)
def test_any_sequence_of_integers_is_a_selection(selected):
    found = mpkpc.verify(INSTANCE, selected)
    assert (found.verdict, found.objective, found.selected) == (mpkpc.Verdict.OPTIMAL, 24, None)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(
            ({"selected": selected}, "list of item indices")
            for selected in (None, 1, "01", [0.0], [True, 2], np.ones(3, bool), [[0], [2]], [0, [2]], [None])
        ),
        ({"selected": [3]}, "item 3, but the instance has 3 items"),
        ({"selected": [0, -1]}, "item -1"),
        ({"selected": [2**64]}, f"item {2**64}"),
        ({"selected": [2, 0, 2]}, "item 2 twice"),
        ({"selected": [0, 1]}, "exceeds the capacity available by period 1"),
        ({"selected": [1, 2], "variant": "multiple-choice"}, "several items of period 0"),
        ({"variant": "P1"}, "unknown variant"),
        ({"instance": "plan.csv"}, "must be an Instance"),
        *(({"time_limit": limit}, "time_limit") for limit in (-1, float("nan"), "2", True)),
        *(({"memory_limit_mb": limit}, "memory_limit_mb") for limit in (-1, None)),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(mpkpc.InputError, match=message):
        mpkpc.verify(**{"instance": INSTANCE, "selected": []} | arguments)


@pytest.mark.parametrize("seconds", [0, 0.02])
def test_out_of_time_claims_nothing(seconds):
    found = mpkpc.verify(*out_of_reach(80), time_limit=seconds)
    assert (found.verdict, found.selected) == ("undecided", None)


@pytest.mark.parametrize("megabytes", [0, 0.05])
def test_out_of_memory_claims_nothing(megabytes):
    instance, best = out_of_reach(16)
    assert mpkpc.verify(instance, best).verdict == "optimal"
    found = mpkpc.verify(instance, best, memory_limit_mb=megabytes)
    assert (found.verdict, found.selected) == ("undecided", None)


def test_with_a_time_limit_it_goes_on_where_the_memory_ends():
    instance, best = out_of_reach(15)
    assert mpkpc.verify(instance, best, memory_limit_mb=0.06).verdict == "undecided"
    assert mpkpc.verify(instance, best, time_limit=1e6, memory_limit_mb=0.06).verdict == "optimal"


def test_the_memory_limit_is_used_and_kept():
    question = out_of_reach(60)
    tracemalloc.start()
    found = mpkpc.verify(*question, memory_limit_mb=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.verdict == "undecided" and 10 < peak / 2**20 < 20


@pytest.mark.parametrize(
    "first", ["import mpkpc.verify.search", "from mpkpc.verify import Verdict", "mpkpc.Verification"]
)
def test_the_name_is_the_function_whatever_was_imported_first(first):
    program = f"""
import sys, mpkpc
assert "numpy" not in sys.modules
{first}
from mpkpc import verify
assert verify is mpkpc.verify and verify(mpkpc.Instance([0], [1], [1], [1]), [0]).verdict == "optimal"
assert not [name for name in sys.modules if name.startswith(("numba", "mpkpc.solvers"))]
"""
    subprocess.run([sys.executable, "-c", program], check=True)
