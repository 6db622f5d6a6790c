"""Exact solvers for the multi-period knapsack problem with carry-over capacities.

The names in `__all__` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mpkpc.errors import InputError, SolverError
    from mpkpc.files.parquet import read_instance, write_instance
    from mpkpc.generators import generate
    from mpkpc.instance import Instance
    from mpkpc.plans import read_plan
    from mpkpc.plans.plan import Plan, PlanResult
    from mpkpc.result import Result, Status
    from mpkpc.solving import solve

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "PlanResult",
    "Result",
    "SolverError",
    "Status",
    "generate",
    "read_instance",
    "read_plan",
    "solve",
    "write_instance",
]

# Imported on first use: `mpkpc --help` and the workflow's jobs pay only for what they need.
_HOMES = {
    "InputError": "errors",
    "Instance": "instance",
    "Plan": "plans.plan",
    "PlanResult": "plans.plan",
    "Result": "result",
    "SolverError": "errors",
    "Status": "result",
    "generate": "generators",
    "read_instance": "files.parquet",
    "read_plan": "plans",
    "solve": "solving",
    "write_instance": "files.parquet",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mpkpc' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"mpkpc.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
