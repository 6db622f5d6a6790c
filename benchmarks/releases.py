"""Timing this release of mpkpc and a baseline in one run. Each works in warm processes of its own."""

import argparse
import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple

import mpkpc
from benchmarks.public_files import Case


class Solved(NamedTuple):
    status: str
    objective: int = 0
    bound: int | None = None
    selected: Sequence[int] = ()
    seconds: float = float("inf")
    """Of the whole call of `mpkpc.solve`, which also checks the selection."""
    solver_seconds: float = float("inf")
    """Of the solver alone, as an experiment records them."""

    @property
    def is_proven(self) -> bool:
        return self.status == "optimal"

    @property
    def gap(self) -> float:
        return 1.0 if self.bound is None else (self.bound - self.objective) / max(self.bound, 1)

    def rules_out(self, profit: int) -> bool:
        """Whether the bound says that no selection earns this much."""
        return self.bound is not None and self.bound < profit


class Release:
    """Threads may share one. Each call takes a process that is idle."""

    def __init__(self, processes: Iterable[subprocess.Popen[bytes]]) -> None:
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        for process in processes:
            self._idle.put(process)

    def solve(self, case: Case, **arguments: Any) -> Solved:
        """One call of `mpkpc.solve`. An exception becomes the status, so that a long run goes on."""
        try:
            return Solved(*self.call("solve", _columns(case.instance), arguments | {"variant": case.variant}))
        except RuntimeError as error:
            return Solved(f"failed with {error}")

    def verify(self, case: Case, selected: Sequence[int], time_limit: float) -> str:
        return self.call("verify", _columns(case.instance), selected, case.variant, time_limit)

    def call(self, function: str, *arguments: Any) -> Any:
        """Call a function of release_process.py."""
        process = self._idle.get()
        assert process.stdin and process.stdout
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        finally:
            self._idle.put(process)
        if isinstance(answer, RuntimeError):
            raise answer
        return answer


def _columns(instance: mpkpc.Instance) -> tuple[Any, ...]:
    return instance.periods, instance.weights, instance.profits, instance.capacities


@contextmanager
def started(
    pythons: Iterable[str], solvers: Sequence[str] = ("pruned",), workers: int = 1
) -> Iterator[list[Release]]:
    """The release of each interpreter, with these solvers warm."""
    # -P keeps the working folder off the path, so that each interpreter imports its own release.
    arguments = ["-P", "-Wignore::UserWarning", str(Path(__file__).with_name("release_process.py")), *solvers]
    with ExitStack() as stack:

        def start(python: str) -> subprocess.Popen[bytes]:
            process = subprocess.Popen([python, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            Release([stack.enter_context(process)]).call("peak_mb")  # waits until it is warm
            return process

        yield [Release(start(python) for _ in range(workers)) for python in pythons]


def solve_by_turns(
    releases: Sequence[Release], cases: Iterable[Case], time_limit: float, per_turn: int = 10
) -> list[list[Solved]]:
    """For each release, its solve of each case.

    They take turns, so that a change of load affects all alike. A turn has several cases, so that a release's
    code stays in the processor's caches, as it does in a loop over instances.
    """
    solves: dict[Release, list[Solved]] = {release: [] for release in releases}
    remaining, order = iter(cases), list(releases)
    while turn := list(islice(remaining, per_turn)):
        order.reverse()  # in a virtual machine, whichever goes first pays more for fresh memory
        for release in order:
            solves[release] += [release.solve(case, time_limit=time_limit) for case in turn]
    return list(solves.values())


def add_baseline_arguments(parser: argparse.ArgumentParser, compares_speed: bool = True) -> None:
    parser.add_argument(
        "--baseline", type=_interpreter, metavar="PYTHON", help="an interpreter that has another release"
    )
    if compares_speed:
        parser.add_argument(
            "--speed-up",
            type=float,
            default=0.95,
            metavar="FACTOR",
            help="how many times as fast as the baseline this release must be (%(default)s allows for noise)",
        )


def interpreters(arguments: argparse.Namespace) -> list[str]:
    """This release's, and then the baseline's if there is one."""
    return [sys.executable, arguments.baseline] if arguments.baseline else [sys.executable]


def _interpreter(name: str) -> str:
    if not (found := shutil.which(name)):
        raise argparse.ArgumentTypeError(f"{name} is not a program")
    return str(Path(found).absolute())
