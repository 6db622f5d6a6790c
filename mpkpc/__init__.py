"""Exact solvers for the multi-period knapsack problem with carry-over capacities.

The names in `__all__` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mpkpc.errors import InputError
    from mpkpc.generators import generate
    from mpkpc.instance import Instance
    from mpkpc.result import Result, Status
    from mpkpc.solving import solve

__version__ = "0.1.0"
__all__ = ["InputError", "Instance", "Result", "Status", "generate", "solve"]

# Imported on first use: `mpkpc --help` and the workflow's jobs pay only for what they need.
_HOMES = {
    "InputError": "errors",
    "Instance": "instance",
    "Result": "result",
    "Status": "result",
    "generate": "generators",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mpkpc' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"mpkpc.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
