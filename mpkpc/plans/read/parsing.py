"""From a table of text to a plan, in the same way whatever the source."""

from dataclasses import replace

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance, Integers
from mpkpc.plans.display import in_units, quoted
from mpkpc.plans.listing import Listing
from mpkpc.plans.options import NUMBER_ROLES, CapacityOptions, ReadOptions
from mpkpc.plans.plan import Plan
from mpkpc.plans.read.fields.capacities import capacities_from_column, read_common_capacity, repeated_capacity
from mpkpc.plans.read.fields.capacity_table import listed_periods
from mpkpc.plans.read.fields.columns import doubt_rivals
from mpkpc.plans.read.fields.header import refuse_different_units
from mpkpc.plans.read.fields.periods import read_periods
from mpkpc.plans.read.fields.rows import data_rows, with_periods
from mpkpc.plans.read.fields.rule_columns import read_rules
from mpkpc.plans.read.fields.totals import without_totals
from mpkpc.plans.read.numbers.amounts import Amounts, Scale, read_amounts
from mpkpc.plans.read.numbers.shapes import Shapes, decimal_mark
from mpkpc.plans.read.table import MOST_TYPED, Table
from mpkpc.plans.reduction import reduce_rules
from mpkpc.plans.rules import ShortfallError


def parse_table(table: Table, capacity_table: Table | None, options: ReadOptions) -> Plan:
    listing = _listing(table, capacity_table, options)
    if listing.rules is None:
        return Plan(listing.instance, listing, options)
    try:
        reduction = reduce_rules(listing.instance, listing.rules)
    except ShortfallError as error:
        raise InputError(f"{table.source}: {_shortfall(error, listing, options)}") from error
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from error
    return Plan(reduction.instance, listing, options, reduction)


def _listing(table: Table, budgets: Table | None, options: ReadOptions) -> Listing:
    table, amounts, mark = _read_rows(table, options)
    if budgets is None:
        periods = budget_periods = read_periods(table, options, mark)
        capacity = amounts.get("capacity")
    else:
        capacity = _read_rows(budgets, CapacityOptions.of(options, None))[1]["capacity"]
        periods, budget_periods = listed_periods(table, capacity, options)
    if capacity is not None:
        if options.capacity_column is None:
            refuse_different_units(table.columns["weight"].header, capacity.table)
        weight_scale = Scale([amounts["weight"], capacity])
        has_multiple = capacity.has_multiple
        capacities = capacities_from_column(budget_periods, capacity, weight_scale, options.cumulative)
    else:
        digits, places, has_multiple = read_common_capacity(table, options, mark)
        weight_scale = Scale([amounts["weight"]], places)
        capacities = repeated_capacity(digits, places, periods, weight_scale)
    profit_scale = Scale([amounts["profit"]])
    is_item = amounts["weight"].is_given
    items = np.flatnonzero(is_item)
    weights = weight_scale.integers(amounts["weight"])[items]
    profits = profit_scale.integers(amounts["profit"])[items]
    weight_scale.refuse_overflow(weights, amounts["weight"], items)
    profit_scale.refuse_overflow(profits, amounts["profit"], items)
    budget, unit = int(capacities.sum()), 10**weight_scale.places
    doubt_rivals(table, options, budget / unit if weights.sum() <= budget else None)
    if has_multiple != amounts["weight"].has_multiple and _are_far_apart(weights, budget):
        cause = "the weights and the capacity are so far apart that a k or an m seems to be misread"
        raise InputError(f"{table.source}: {cause}; write both as plain numbers in one unit")
    _note_repeated_name(table, items[:MOST_TYPED])
    names = table.columns.get("name")
    return Listing(
        Instance(periods.of_row[items], weights, profits, capacities),
        periods.labels,
        table.rows[items],
        names if names is None or is_item.all() else names.take(items),
        weight_scale.places,
        profit_scale.places,
        read_rules(table, is_item, periods, amounts.get("quantity"), options) if options.has_rules else None,
        has_quantities="quantity" in amounts,
    )


def _are_far_apart(weights: Integers, budget: int) -> bool:
    return bool(weights.any()) and (
        weights[weights > 0].min() > 100 * budget or budget > 100 * int(weights.sum())
    )


def _note_repeated_name(table: Table, items: Integers) -> None:
    first_with: dict[str, int] = {}
    names = table.columns["name"].take(items).cells.to_pylist() if "name" in table.columns else ()
    for index, name in zip(items, names, strict=False):
        if name and (first := first_with.setdefault(name, index)) != index:
            remark = "rows with one name are separate items, each taken or left on its own"
            return table.note(index, "name", f"{quoted(name)} is also on {table.row_name(first)}; {remark}")


def _read_rows(table: Table, options: ReadOptions) -> tuple[Table, dict[str, Amounts], str | None]:
    """The rows of data, their columns of numbers by role, and the table's decimal mark."""
    table = data_rows(table, options)
    shapes = [Shapes(table, role) for role in NUMBER_ROLES if role in table.columns]
    mark = decimal_mark(table, shapes, options.decimal)
    amounts = {column.role: read_amounts(table, column, mark, options.round) for column in shapes}
    if options.totals != "keep" and not options.format:
        kept = without_totals(table, [amounts[role] for role in options.pair if role in amounts], options)
        table, amounts = kept, {role: column.within(kept) for role, column in amounts.items()}
    table = with_periods(table, options)
    amounts = {role: replace(column, table=table) for role, column in amounts.items()}

    for role in ("weight", "capacity"):
        if role in amounts:
            table.refuse_any(amounts[role].digits < 0, role, f"{{}} is negative, which a {role} cannot be")
    if options.lists_items:
        has_weight, has_profit = amounts["weight"].is_given, amounts["profit"].is_given
        table.refuse_any((amounts["profit"].digits != 0) & ~has_weight, "weight", "the weight is missing")
        table.refuse_any(has_weight & ~has_profit, "profit", "the profit is missing")
        table.note_any(
            ~table.is_empty("name") & ~has_weight, "name", "{} has no weight or profit, so it is not an item"
        )
    return table, amounts, mark


def _shortfall(error: ShortfallError, listing: Listing, options: ReadOptions) -> str:
    needed, available, missing = (
        f"{in_units(amount, listing.weight_places):,f}"
        for amount in (error.needed, error.available, error.needed - error.available)
    )
    causes = ["the required items"] * bool(options.required_column)
    causes += ["the lightest choices of the groups"] * options.exactly_one
    return (
        f"the rules cannot be met: by period {quoted(str(listing.period_labels[error.period]))}, "
        f"{' and '.join(causes)} need {needed} of a capacity of {available}, which is {missing} short"
    )
