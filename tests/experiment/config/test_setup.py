"""A setup's key changes with whatever could change a record, and with nothing else."""

import subprocess
import sys
from dataclasses import replace

import pytest

from mpkpc import InputError
from mpkpc.experiment.config import versions
from mpkpc.experiment.config.loading import load_experiment
from mpkpc.experiment.config.setup import SolverSetup
from mpkpc.experiment.config.shipped import find_config
from mpkpc.solvers.registry import SOLVERS

SETUP = SolverSetup("label", "highs", {"model": "cumulative", "presolve": "off"}, time_limit=15)


def test_every_setting_is_in_the_key():
    changes = [{}, {"solver": "dp"}, {"options": {}}, {"time_limit": 15.0000001}, {"time_limit": None}]
    changes += [{"memory_limit_mb": 100}, {"threads": 2}, {"tolerance": 1e-6}, {"repeats": 5}]
    assert len({replace(SETUP, **change).key for change in changes}) == len(changes)


def test_labels_and_spelling_are_not():
    same = SolverSetup("other", "highs", {"presolve": "off", "model": "cumulative"}, time_limit=15.0)
    assert same.key == SETUP.key


def test_keys_are_stable(monkeypatch):
    """Were they to change, an upgrade would repeat every solve."""
    monkeypatch.setitem(SOLVERS, "dp", replace(SOLVERS["dp"], revision=1))
    assert SolverSetup("dp", "dp", time_limit=1800).key == "dp-1800s-59c4b17ade"


def test_a_new_version_of_highs_is_a_new_key(monkeypatch):
    before = replace(SETUP).key
    monkeypatch.setattr(versions, "_library_version", lambda _: "99")
    assert replace(SETUP).key != before


def test_a_users_solver_is_known_by_its_content_and_not_its_place(tmp_path):
    keys = []
    for name, content in [("a.py", "first"), ("moved.py", "first"), ("a.py", "edited")]:
        (tmp_path / name).write_text(content)
        keys.append(SolverSetup("mine", f"{tmp_path / name}:solve").key)
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("cplex", {}, "unknown solver 'cplex'"),
        ("absent.py:solve", {}, "cannot find the solver"),
        ("absent.module:solve", {}, "cannot find the solver"),
        ("highs", {"presolv": "off"}, "did you mean 'presolve'"),
        ("highs", {"threads": 2}, "beside the options"),
        ("dp", {"fast": True}, "takes no options"),
    ],
)
def test_what_would_fail_every_job_is_found_while_planning(solver, options, message):
    with pytest.raises(InputError, match=message):
        SolverSetup("label", solver, options).check()


@pytest.mark.slow
def test_planning_loads_no_numerical_library():
    script = (
        "import sys; from mpkpc.experiment.records import failure, record\n"
        "from mpkpc.experiment.config.setup import SolverSetup\n"
        "[(setup.check(), setup.key) for setup in (SolverSetup(n, n) for n in ('dp', 'highs'))]\n"
        "print({'numpy', 'numba', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_solvers_files_are_known_by_their_contents_and_names(tmp_path, monkeypatch):
    def key(*patterns):
        return SolverSetup("mine", "dp", depends_on=patterns or ("program[1]", "lib")).key

    monkeypatch.chdir(tmp_path)
    (tmp_path / "lib/deep/__pycache__").mkdir(parents=True)
    keys = {SolverSetup("mine", "dp").key}
    (tmp_path / "program[1]").write_text("built")
    for name, content in [
        ("lib/a.py", "1"),
        ("lib/a.py", "2"),
        ("lib/deep/b.py", ""),
        ("program[1]", "again"),
    ]:
        (tmp_path / name).write_text(content)
        keys.add(key())
    assert len(keys) == 5

    last = key()
    (tmp_path / "lib/deep/__pycache__/b.pyc").touch()
    (tmp_path / "lib/a.py").touch()
    assert key() == key("lib/**/*.py", str(tmp_path / "prog*")) == last
    (tmp_path / "lib/a.py").rename(tmp_path / "lib/c.py")
    assert key() != last
    for missing in ("absent", "lib/*.c"):
        with pytest.raises(InputError, match=f"depends on '{missing[:4]}.*no file matches"):
            key("lib", missing)


def test_the_former_name_of_an_experiment_keeps_its_solves_and_its_folder():
    old, new = (load_experiment([find_config(name)], []) for name in ("reference-run", "paper-short"))
    assert old == new.model_copy(update={"name": "reference-run"})
