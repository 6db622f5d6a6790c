"""Where instances come from. An `id` is a relative path that changes whenever the content could."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mpkpc.experiment.config.families import Family, Parameters, ShippedFamily
from mpkpc.experiment.config.instance_files import InstanceFile
from mpkpc.experiment.config.values import as_field

if TYPE_CHECKING:
    from mpkpc.model.instance import Instance
    from mpkpc.plans.plan import Plan


class Size(NamedTuple):
    """`items` and `capacity` are totals over all periods."""

    periods: int = 0
    items: int = 0
    capacity: int = 0

    @classmethod
    def of(cls, instance: "Instance") -> "Size":
        return cls(len(instance.capacities), len(instance.weights), int(instance.capacities.sum()))


@dataclass(frozen=True)
class Generated:
    """The instance that a family gives for these parameters and this seed."""

    family: Family
    parameters: Parameters = field(hash=False)
    seed: int
    profit_offset = 0

    @cached_property
    def id(self) -> str:
        return self.family.instance_id(self.parameters, self.seed)

    @cached_property
    def name(self) -> str:
        return self.family.instance_name(self.parameters, self.seed)

    @property
    def correlation(self) -> str | None:
        return self.parameters["correlation"] if isinstance(self.family, ShippedFamily) else None

    @property
    def is_size_known(self) -> bool:
        return isinstance(self.family, ShippedFamily)

    @cached_property
    def size(self) -> Size:
        """For a user's family this is a guess, which takes its parameters to mean what ours do."""
        values = map(self.parameters.get, ("periods", "items", "capacity"))
        periods, items, capacity = (max(value, 0) if isinstance(value, int) else 1 for value in values)
        return Size(periods, periods * items, periods * capacity)

    def true_size(self, stored: Path) -> Size:
        """For a user's family this reads the instance from `stored`, or else runs the generator."""
        if self.is_size_known:
            return self.size
        from mpkpc.io.parquet import read_instance  # slow to import

        try:
            instance = (
                read_instance(stored) if stored.exists() else self.family.draw(self.parameters, self.seed)
            )
            return Size.of(instance)
        except (Exception, SystemExit):  # its own job says what is wrong, while the other instances go on
            return Size()

    def columns(self) -> dict[str, Any]:
        """Its share of a row of runs.csv."""
        return {
            **{name: as_field(value) for name, value in self.parameters.items()},
            "generator": as_field(self.family.generator),
            "seed": self.seed,
            "instance": self.name,
            "profit_places": 0,
        }

    def origin(self) -> dict[str, Any]:
        """What a job needs to make the instance, as JSON can hold it."""
        return {
            "generator": self.family.generator,
            "depends_on": list(self.family.depends_on),
            "version": self.family.version,
            "parameters": dict(self.parameters),
            "seed": self.seed,
        }


class FileFacts(NamedTuple):
    """What planning must know of a user's file. The defaults stand for one that cannot be read."""

    sha256: str = ""
    size: Size = Size()
    profit_places: int = 0
    profit_offset: int = 0

    @classmethod
    def of(cls, plan: "Plan") -> "FileFacts":
        from mpkpc.model.instance import content_hash  # loads NumPy

        return cls(
            content_hash(plan.instance), Size.of(plan.instance), plan.profit_places, plan.profit_offset
        )


@dataclass(frozen=True)
class Imported:
    """The instance in a user's file. It has the attributes of `Generated`, and `FileCatalogue` makes it."""

    entry: InstanceFile = field(hash=False)
    id: str
    facts: FileFacts
    correlation = None
    is_size_known = True

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def size(self) -> Size:
        return self.facts.size

    @property
    def profit_offset(self) -> int:
        """The profit that the table's rules fix. A record's objective and bound leave it out."""
        return self.facts.profit_offset

    def true_size(self, stored: Path) -> Size:
        return self.size

    def columns(self) -> dict[str, Any]:
        return {"instance": self.name, "profit_places": self.facts.profit_places}

    def origin(self) -> dict[str, Any]:
        return {
            "file": str(self.entry.file),
            "options": dict(self.entry.options),
            "sha256": self.facts.sha256,
        }


Source = Generated | Imported
