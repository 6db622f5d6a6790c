"""Families of instances. A family is a function of a seed and of parameters, with a version."""

import random
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mpkpc.experiment.config.values import as_text, normalised, short_hash, slug
from mpkpc.experiment.config.versions import code_version
from mpkpc.model.names import GENERATORS, require_one_of
from mpkpc.model.recipe import GENERATOR_VERSION, Recipe, default_capacity

if TYPE_CHECKING:
    from mpkpc.model.instance import Instance

Parameters = Mapping[str, Any]

SHIPPED_DEFAULTS = {"correlation": "uncorrelated", "periods": 100, "items": 100, "weight_range": 100}
SHIPPED_PARAMETERS = (*SHIPPED_DEFAULTS, "capacity")
_LONGEST_STEM = 100


@dataclass(frozen=True)
class ShippedFamily:
    """One of the generators of `mpkpc.generate`."""

    generator: str
    depends_on = ()
    version = f"v{GENERATOR_VERSION}"

    def completed(self, parameters: Parameters) -> dict[str, Any]:
        """`parameters` with the defaults filled in. Raises InputError if one is unknown or out of range."""
        for name in parameters:
            require_one_of(f"parameter of {self.generator}", name, SHIPPED_PARAMETERS)
        complete = SHIPPED_DEFAULTS | normalised(parameters)
        if complete.get("capacity") is None:
            weight_range = complete["weight_range"]
            complete["capacity"] = default_capacity(weight_range) if isinstance(weight_range, int) else 0
        Recipe(generator=self.generator, seed=1, **complete)
        return complete

    def instance_id(self, parameters: Parameters, seed: int) -> str:
        stem = "{correlation}-T{periods}-n{items}-w{weight_range}-c{capacity}".format_map(parameters)
        return f"{self.generator}-{self.version}/{stem}-seed{seed}"

    instance_name = instance_id

    def draw(self, parameters: Parameters, seed: int) -> "Instance":
        from mpkpc.model.generators import generate  # loads NumPy

        return generate(generator=self.generator, seed=seed, **parameters)


@dataclass(frozen=True)
class OwnFamily:
    """A user's `file.py:function` or `module:function`. Only `draw` imports it."""

    generator: str
    depends_on: tuple[str, ...] = ()

    @cached_property
    def version(self) -> str:
        return code_version("generator", self.generator, self.depends_on)

    def completed(self, parameters: Parameters) -> dict[str, Any]:
        """The function's defaults are part of its code, and so of its version."""
        return dict(parameters)

    def instance_id(self, parameters: Parameters, seed: int) -> str:
        # Like a solver, it is known by its function and its file's content, wherever the file lies.
        folder = f"{self.generator.rpartition(':')[2]}-{short_hash(self.version)}"
        stem = "".join(f"{slug(name)}-{slug(parameters[name])}-" for name in sorted(parameters))
        return f"families/{folder}/{stem[:_LONGEST_STEM]}{short_hash(normalised(parameters))}-seed{seed}"

    def instance_name(self, parameters: Parameters, seed: int) -> str:
        arguments = "".join(f"{name}={as_text(parameters[name])}, " for name in sorted(parameters))
        return f"{self.generator}({arguments}seed={seed})"

    def draw(self, parameters: Parameters, seed: int) -> Any:
        """Whatever the function returns."""
        import numpy as np

        from mpkpc.runner.own import load_function

        # An instance must not depend on what its job drew before. So the global streams are seeded, and the
        # user's file is run anew.
        random.seed(seed)
        np.random.seed(seed)
        load_function.cache_clear()
        return load_function(self.generator)(seed=seed, **deepcopy(dict(parameters)))


Family = ShippedFamily | OwnFamily


def family_of(generator: str, depends_on: Sequence[str] = ()) -> Family:
    return ShippedFamily(generator) if generator in GENERATORS else OwnFamily(generator, tuple(depends_on))
