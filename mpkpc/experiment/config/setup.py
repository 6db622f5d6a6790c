"""How a solver is set up for a run, and the key that names its records. Standard library only."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from mpkpc.experiment.config.values import canonical_json, normalised, short_hash
from mpkpc.experiment.config.versions import solver_version
from mpkpc.model.errors import InputError
from mpkpc.solvers.registry import SOLVERS, spec_of


@dataclass(frozen=True)
class SolverSetup:
    """A solver with its options and limits."""

    name: str
    """Like `label`, it is in no key or record, so renaming solves nothing again."""
    solver: str
    """A shipped solver, or a user's `path/to/file.py:function` or `module:function`."""
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    time_limit: float | None = None
    memory_limit_mb: float | None = None
    threads: int = 1
    tolerance: float = 0.0
    depends_on: Sequence[str] = ()
    """Paths and patterns. Their files' contents are part of the version."""
    label: str = ""
    repeats: int = 1
    """How many times a short solve may run to be timed."""

    def __post_init__(self) -> None:
        home, _, function = self.solver.rpartition(":")
        if self.solver not in SOLVERS and not (home and function.isidentifier()):
            raise InputError(
                f"unknown solver {self.solver!r}: choose from {', '.join(SOLVERS)}, "
                "or name your own as path/to/file.py:function or module:function"
            )
        if spec_of(self.solver).uses_threads and "threads" in self.options:
            raise InputError(f"{self.name}: set threads beside the options, so that its jobs reserve them")
        try:
            # A job gets the options as JSON, and must arrive at the same key.
            object.__setattr__(self, "options", json.loads(canonical_json(dict(self.options))))
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name}: options must be text, numbers, lists or mappings") from error
        object.__setattr__(self, "depends_on", tuple(self.depends_on))
        for limit in ("time_limit", "memory_limit_mb"):  # 15 and 15.0 are one limit
            if getattr(self, limit) is not None:
                object.__setattr__(self, limit, float(getattr(self, limit)))

    @cached_property
    def version(self) -> str:
        return solver_version(self.solver, self.depends_on)

    @cached_property
    def key(self) -> str:
        """A path component, such as `highs-15s-1a2b3c4d5e`, that differs whenever a record could."""
        return self.key_with(normalised(self.options))

    def key_with(self, options: Mapping[str, Any]) -> str:
        """The key that one spelling of the options gives."""
        # A user's solver is known by its function and its file's content, wherever the file lies.
        function = self.solver.rpartition(":")[2]
        identity = self.settings() | {"solver": function, "version": self.version, "options": options}
        if self.repeats != 1:
            identity["repeats"] = self.repeats
        limit = (
            "unlimited" if self.time_limit is None else f"{self.time_limit:.6f}".rstrip("0").rstrip(".") + "s"
        )
        return f"{function}-{limit}-{short_hash(identity)}"

    def check(self) -> None:
        """Raise InputError now for what would fail every job: a solver not found, or a wrong option."""
        _ = self.version
        if self.options and self.solver in SOLVERS:
            from mpkpc.runner.request import check_options  # loads NumPy

            check_options(self.solver, self.options)

    def settings(self) -> dict[str, Any]:
        """What a solve is given. A tolerance of 0 is left out, as in the keys of records of format 1."""
        left_out = ("name", "label", "repeats", "depends_on", *([] if self.tolerance else ["tolerance"]))
        return {name: value for name, value in asdict(self).items() if name not in left_out}
