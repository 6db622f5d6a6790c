"""Exact solvers for the multi-period knapsack problem with carry-over capacities.

The names in `__all__` are the public interface; every submodule is internal.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mpkpc.experiment.config.shipped import snakefile
    from mpkpc.io.parquet import read_instance, write_instance
    from mpkpc.model.errors import InputError, SolverError
    from mpkpc.model.generators import generate
    from mpkpc.model.instance import Instance
    from mpkpc.model.result import Result, Status
    from mpkpc.plans import read_plan
    from mpkpc.plans.plan import Plan, PlanResult
    from mpkpc.runner.solving import solve
    from mpkpc.verify import Verdict, Verification, verify

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "PlanResult",
    "Result",
    "SolverError",
    "Status",
    "Verdict",
    "Verification",
    "generate",
    "read_instance",
    "read_plan",
    "snakefile",
    "solve",
    "verify",
    "write_instance",
]

# Imported on first use: `mpkpc --help` and the workflow's jobs pay only for what they need.
_HOMES = {
    "InputError": "model.errors",
    "Instance": "model.instance",
    "Plan": "plans.plan",
    "PlanResult": "plans.plan",
    "Result": "model.result",
    "SolverError": "model.errors",
    "Status": "model.result",
    "Verdict": "verify",
    "Verification": "verify",
    "generate": "model.generators",
    "read_instance": "io.parquet",
    "read_plan": "plans",
    "snakefile": "experiment.config.shipped",
    "solve": "runner.solving",
    "verify": "verify",
    "write_instance": "io.parquet",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mpkpc' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"mpkpc.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _Package(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the subpackage `verify` would otherwise hide the function of that name.
        is_subpackage = name == "verify" and isinstance(value, ModuleType)
        super().__setattr__(name, value.verify if is_subpackage else value)


sys.modules[__name__].__class__ = _Package
