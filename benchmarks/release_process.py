"""The process in which a release of mpkpc is timed. Any release must run it, so it imports no benchmark.

Its arguments are the solvers to warm up. It then answers pickled calls of the functions below. Linux only.
"""

import os
import pickle
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import mpkpc


def warm_up(solver: str) -> None:
    """Load all compiled code, and run the Python around it on instances that no benchmark times."""
    for variant in ("binary", "multiple-choice"):
        import_module(f"mpkpc.solvers.{solver}").prepare(variant)
        for periods in (1, 10, 150):
            mpkpc.solve(mpkpc.generate(periods=periods, seed=0), variant, solver)


def solve(columns: tuple[Any, ...], arguments: dict[str, Any]) -> tuple[Any, ...]:
    """The fields of `Solved`."""
    instance = mpkpc.Instance(*columns)
    started = time.perf_counter()
    result = mpkpc.solve(instance, **arguments)
    seconds = time.perf_counter() - started
    return str(result.status), result.objective, result.bound, result.selected, seconds, result.seconds


def verify(columns: tuple[Any, ...], selected: list[int], variant: str, time_limit: float) -> str:
    return str(mpkpc.verify(mpkpc.Instance(*columns), selected, variant, time_limit).verdict)


def read(path: Path) -> tuple[int, float, float]:
    """The number of items in a table, the seconds that reading it took, and those outside the kernel."""
    started, own_before = time.perf_counter(), os.times().user
    plan = mpkpc.read_plan(path)
    return len(plan.instance.weights), time.perf_counter() - started, os.times().user - own_before


def peak_mb() -> float:
    """The most memory that the process has held since it was warm."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def serve(solvers: list[str]) -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that no stray print damages an answer
    for solver in solvers:
        warm_up(solver)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak, which compiling may have raised
    functions: dict[str, Any] = {function.__name__: function for function in (solve, verify, read, peak_mb)}
    while True:
        try:
            name, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            answer = functions[name](*arguments)
        except Exception as error:
            answer = RuntimeError(repr(error))
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    serve(sys.argv[1:])
