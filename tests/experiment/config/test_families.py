"""Users' own generators: their versions, and what their jobs make of them."""

import json
import pickle
import sys
from pathlib import Path

import pytest

from mpkpc import InputError, generate, read_instance
from mpkpc.experiment.config.schema import validate_experiment
from mpkpc.experiment.config.worklist import Worklist
from mpkpc.experiment.jobs.instances import make_instance

FAMILY = """
import random
import numpy as np
import mpkpc

stream = random.Random(1)

def draw(seed, size):
    capacities = [random.randrange(999), stream.randrange(999)]
    return mpkpc.Instance([0] * size, [seed] * size, np.random.randint(1, 9999, size), capacities)
"""
SWEEP = {"name": "own", "generator": "my_family.py:draw", "grid": {"size": [2, 30]}}


@pytest.fixture(autouse=True)
def _family(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("my_family.py").write_text(FAMILY)


def worklist(*others, solvers=("dp",), **keys):
    config = {"name": "mine", "seeds": 2, "sweeps": [SWEEP | keys, *others], "solvers": list(solvers)}
    return Worklist(validate_experiment(config))


def make(solve):
    return make_instance(json.loads(json.dumps(solve.source.origin())), solve.instance)


def test_a_job_calls_the_function_with_the_seed_and_the_parameters():
    last = pickle.loads(pickle.dumps(worklist().solves[-1]))
    instance = make(last)
    assert instance.weights.tolist() == [2] * 30
    assert instance == read_instance(last.instance) == make(last)
    assert last.source.name == "my_family.py:draw(size=30, seed=2)"


def test_a_shipped_generator_is_made_in_the_same_way():
    solve = worklist(generator="as-stated", grid={"items": [3], "capacity": [9]}).solves[-1]
    assert make(solve) == generate("weak", items=3, seed=2, generator="as-stated", capacity=9)


@pytest.mark.parametrize("edited", ["my_family.py", "prices.txt"])
def test_an_edit_gives_new_paths_to_its_own_instances_alone(edited):
    Path("prices.txt").touch()
    Path("other.py").touch()
    others = ["table1", SWEEP | {"name": "other", "generator": "other.py:draw"}]
    before = worklist(*others, depends_on=["prices.txt"])
    with open(edited, "a") as file:
        file.write("# edited")
    after = worklist(*others, depends_on=["prices.txt"])
    changed = [old for old, new in zip(before.solves, after.solves, strict=True) if old.record != new.record]
    assert changed == before.solves[:4]
    with pytest.raises(InputError, match="has changed since the run started"):
        make(changed[0])


def test_a_moved_generator_keeps_its_instances():
    before = worklist().sources.keys()
    Path("my_family.py").rename("moved.py")
    assert worklist(generator="moved.py:draw").sources.keys() == before
    with pytest.raises(InputError, match=r"cannot find the generator 'my_family\.py:draw'"):
        worklist()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def draw(seed, size): return 1 / 0", "raised ZeroDivisionError"),
        ("def draw(seed, size): raise SystemExit(0)", "raised SystemExit"),
        ("def draw(seed, size): return [1]", "returned a list, not an mpkpc.Instance"),
        ("def draw(seed, size): pass", "returned None"),
        ("def draw(seed, items): pass", "unexpected keyword argument 'size'"),
        ("def other(seed, size): pass", "no function named 'draw'"),
        ("def draw(", "raised SyntaxError"),
    ],
)
def test_a_faulty_generator_is_planned_and_fails_in_its_job(source, message):
    Path("my_family.py").write_text(source)
    solve = worklist(solvers=[{"name": "dp", "max_total_items": 5}]).solves[0]
    with pytest.raises(InputError, match=rf"the generator my_family\.py:draw\(size=2, seed=1\) .*{message}"):
        make(solve)
    assert not solve.instance.exists()


def test_planning_runs_a_generator_only_to_apply_a_limit_on_size():
    Path("my_family.py").write_text(f"{FAMILY}\nopen('imported', 'w').close()")
    worklist()
    assert not Path("imported").exists()
    solves = worklist(solvers=[{"name": "dp", "max_total_items": 29}]).solves
    assert [solve.source.parameters["size"] for solve in solves] == [2, 2]


def test_one_generator_has_one_version():
    with pytest.raises(InputError, match="the same depends_on"):
        worklist(SWEEP | {"name": "again", "depends_on": ["my_family.py"]})
