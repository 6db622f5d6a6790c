"""How to read a table. Free of heavy imports, so that `--help` and an experiment's config can list these."""

import os
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any, ClassVar

from mpkpc.model.errors import InputError
from mpkpc.model.names import BINARY, MULTIPLE_CHOICE, VARIANTS, require_one_of

AMOUNT_ROLES: tuple[str, ...] = ("weight", "profit", "capacity")
NUMBER_ROLES = (*AMOUNT_ROLES, "quantity")
RULE_ROLES = ("required", "quantity", "group")
ROLES = ("period", "year", *AMOUNT_ROLES, "name", *RULE_ROLES)
FORMATS = ("knapsack", "capacity-first", "jooken", "pisinger")
MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy", "ymd")
MAX_PLACES = 18
_WITH_FORMAT = ("format", "instance", "capacity", "one_period", "round", "encoding")


def _option(explanation: str, metavar: str | None = None, *, choices: tuple[str, ...] = ()) -> Any:
    return field(default=None, metadata={"help": explanation, "metavar": metavar, "choices": choices or None})


def _flag(explanation: str) -> Any:
    return field(default=False, metadata={"help": explanation})


def as_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class ReadOptions:
    """`read_plan`'s keywords. With dashes, they are the options of the command line."""

    lists_items: ClassVar = True
    pair: ClassVar = ("weight", "profit")
    """The two columns that show a row to be one of this table's."""

    period_column: str | None = _option("the column of periods (default: period)", "NAME")
    weight_column: str | None = _option("the column of weights (default: weight)", "NAME")
    profit_column: str | None = _option("the column of profits (default: profit)", "NAME")
    capacity_column: str | None = _option("the column of capacities (default: capacity)", "NAME")
    name_column: str | None = _option("the column of item names (default: name, if there is one)", "NAME")
    required_column: str | None = _option(
        "a column that marks items that must be taken with yes or x", "NAME"
    )
    quantity_column: str | None = _option("a column of how many copies of each item may be taken", "NAME")
    group_column: str | None = _option("a column of groups, from each of which at most one is taken", "NAME")
    exactly_one: bool = _flag("take exactly one item from each group")
    capacity: str | int | float | Decimal | None = field(
        default=None, metadata={"help": "what every period adds, in place of a column", "metavar": "AMOUNT"}
    )
    capacity_table: Any = field(
        default=None,
        metadata={
            "help": "a sheet of the workbook, or a file, with a row per period and its capacity",
            "metavar": "SHEET_OR_FILE",
        },
    )
    cumulative: bool = _flag("capacities are running totals, not what each period adds")
    one_period: bool = _flag("all items share one capacity: a plain knapsack")
    periods: str | None = _option(
        "take periods as labels in order of first appearance, or insist on numbers or dates",
        choices=("labels", "numbers", "dates"),
    )
    fill_down: bool = _flag("an empty period means the one above, as merged cells are saved")
    gaps: str | None = _option(
        "with --capacity, whether a missing period adds it too (fill) or does not exist (skip)",
        choices=("fill", "skip"),
    )
    date_order: str | None = _option("how to read 01/02/03", choices=DATE_ORDERS)
    decimal: str | None = _option("the decimal mark, which settles 1,234", choices=MARKS)
    round: int | None = _option("round amounts to this many decimal places (default: never round)", "PLACES")
    totals: str | None = _option(
        "leave out all rows that may be totals (skip), only those that are (certain), or none (keep)",
        choices=("skip", "certain", "keep"),
    )
    encoding: str | None = _option("the file's encoding, such as cp1252 or cp932", "NAME")
    delimiter: str | None = _option("the character between cells, or tab", "CHARACTER")
    sheet: str | int | None = _option("a workbook's sheet, by name or by number from 1", "SHEET")
    format: str | None = _option("a plain knapsack in a format of the literature", choices=FORMATS)
    instance: int | None = _option("with --format pisinger, which of the file's instances, from 1", "N")
    year_column: str | None = _option("a column of years, which the periods subdivide", "NAME")
    first_period: str | int | None = _option("where weeks, months or quarters without a year start", "PERIOD")

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is not None and (choices := option.metadata.get("choices")):
                require_one_of(option.name, value, choices)
            if option.default is False and not isinstance(value, bool):
                raise InputError(f"{option.name} must be true or false, not {value!r}")
        if self.round is not None and (type(self.round) is not int or not 0 <= self.round <= MAX_PLACES):
            raise InputError(
                f"round must be a number of decimal places from 0 to {MAX_PLACES}, not {self.round!r}"
            )
        if self.instance is not None and (type(self.instance) is not int or self.instance < 1):
            raise InputError(f"instance must be a whole number from 1, not {self.instance!r}")
        self._refuse_conflicts()

    def _refuse_conflicts(self) -> None:
        for role in RULE_ROLES:
            if self.column(role) == "":
                raise InputError(f"--{role}-column needs the header of a column")
        if self.exactly_one and self.group_column is None:
            raise InputError("--exactly-one needs --group-column, which may name the column of periods")
        if self.one_period and (self.period_column, self.year_column) != (None, None):
            raise InputError("--one-period does not go with --period-column or --year-column")
        if self.instance is not None and self.format != "pisinger":
            raise InputError("--instance needs --format pisinger")
        for option in fields(self) if self.format else ():
            if option.name not in _WITH_FORMAT and getattr(self, option.name) != option.default:
                raise InputError(f"{as_flag(option.name)} does not go with --format")
        if self.capacity_table is not None and (self.capacity is not None or self.one_period):
            raise InputError("--capacity-table goes with neither --capacity nor --one-period")
        if self.capacity is not None and (self.cumulative or self.capacity_column is not None):
            raise InputError("--capacity goes with neither --cumulative nor --capacity-column")

    @property
    def has_capacity_column(self) -> bool:
        return self.capacity is None and self.capacity_table is None

    @property
    def capacity_file(self) -> str | None:
        """The file that `capacity_table` names, if there is one. A sheet of that name comes before it."""
        named = isinstance(self.capacity_table, str | os.PathLike) and os.path.expanduser(self.capacity_table)
        return named if named and os.path.exists(named) else None

    @property
    def has_rules(self) -> bool:
        return any(self.column(role) is not None for role in RULE_ROLES)

    def instance_variant(self, variant: str) -> str:
        """The variant in which to solve the instance, when the user asks for `variant`."""
        require_one_of("variant", variant, VARIANTS)
        if self.has_rules and variant != BINARY:
            raise InputError(
                f"the variant {variant} does not go with required items, quantities or groups; leave it out, "
                "and for at most one item per period name the column of periods with --group-column"
            )
        return variant if self.group_column is None else MULTIPLE_CHOICE

    def column(self, role: str) -> str | None:
        """The header that the user gave for `role`, if any."""
        if role == "capacity" and self.capacity_table is not None:
            return None  # that header is in the other table
        given = getattr(self, f"{role}_column")
        return None if given is None else str(given)


class CapacityOptions(ReadOptions):
    """How to read the table of capacities: as the items' table, but for what concerns only items."""

    lists_items = False
    pair = ("period", "capacity")

    @classmethod
    def of(cls, options: ReadOptions, sheet: str | None) -> "CapacityOptions":
        shared = ("period_column", "capacity_column", "decimal", "round", "totals", "encoding", "delimiter")
        return cls(sheet=sheet, **{name: getattr(options, name) for name in shared})
