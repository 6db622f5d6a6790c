"""Users' own solvers. `Task` and the shape of an answer are public: see docs/own-solver.md."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module, util
from pathlib import Path
from types import ModuleType
from typing import Any

from numpy.typing import ArrayLike

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance
from mpkpc.model.outcome import Outcome
from mpkpc.model.result import Status
from mpkpc.runner.answers import as_outcome
from mpkpc.runner.reporting import uncharged
from mpkpc.solvers.contract import Limits


@dataclass(frozen=True)
class Task:
    """The one argument of a user's function. Later releases may add attributes without breaking it."""

    instance: Instance
    variant: str
    time_limit: float | None
    threads: int
    options: dict[str, Any]
    report: Callable[..., None]
    tolerance: float = 0.0
    seed: int = 0


def load(solver: str, options: dict[str, Any], threads: int) -> Callable[[Instance, str, Limits], Outcome]:
    """Give a user's function the shape of a shipped solver."""
    function = load_function(solver)

    def solve(instance: Instance, variant: str, limits: Limits) -> Outcome:
        def pass_on(answer: object) -> None:
            limits.report(as_outcome(answer, instance))

        def report(selected: ArrayLike, bound: float | None = None, statistics: object = None) -> None:
            best = {"selected": _computed(selected), "bound": bound, "statistics": statistics}
            pass_on_uncharged({"status": Status.TIME_LIMIT, **best})

        pass_on_uncharged = uncharged(pass_on, limits)
        time_limit = None if limits.seconds == math.inf else limits.seconds
        task = Task(instance, variant, time_limit, threads, options, report, limits.tolerance, limits.seed)
        answer = function(task)
        if isinstance(answer, dict) and "selected" in answer:
            answer = {**answer, "selected": _computed(answer["selected"])}
        with limits.off_the_clock():
            return as_outcome(answer, instance)

    return solve


def _computed(selected: Any) -> object:
    """A generator does its work only as it is read, and that work belongs on the clock."""
    return list(selected) if hasattr(selected, "__next__") else selected


@cache
def load_function(name_in_config: str) -> Callable[..., Any]:
    """Import `file.py:function` or `module:function`, once in a process."""
    # Cached bytecode can miss a quick edit of a module that the solver depends on.
    sys.dont_write_bytecode = True
    home, _, name = name_in_config.rpartition(":")
    function = getattr(_import_file(Path(home)) if home.endswith(".py") else import_module(home), name, None)
    if not callable(function):
        raise InputError(f"{home} has no function named {name!r}")
    return function


def _import_file(path: Path) -> ModuleType:
    sys.path.insert(0, str(path.resolve().parent))  # as for a script: it may import its neighbours
    # Under its own name if that is free, so that worker processes can import it too.
    name = f"own_solver_{path.stem}" if path.stem in sys.modules else path.stem
    spec = util.spec_from_file_location(name, path)
    assert spec is not None, "every .py path has a spec"
    module = sys.modules[name] = util.module_from_spec(spec)
    # From source, as that is what was hashed: cached bytecode can miss a quick edit.
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module
