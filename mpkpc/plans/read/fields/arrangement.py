"""Grids that are not one table with a row per item, and would be misread as one."""

import re
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.plans.display import quoted
from mpkpc.plans.options import RULE_ROLES, ReadOptions
from mpkpc.plans.read.arrays import take
from mpkpc.plans.read.fields.header import has_amounts, positions_of, speaks_of_periods
from mpkpc.plans.read.table import MOST_TYPED, Grid, column_letters

_MOVE = "move it to a sheet or a file of its own, and give --capacity-table"


def runs_across(rows: Sequence[Sequence[str]], options: ReadOptions) -> bool:
    return any(has_amounts(column, options) for column in zip_longest(*rows, fillvalue=""))


def refuse_other_arrangements(grid: Grid, options: ReadOptions) -> None:
    headers = grid.header.names
    if not has_amounts(headers, options):
        if runs_across(grid.head, options):
            what = "item" if options.lists_items else "period"
            raise InputError(
                f"{grid.source}: the {what}s run across the columns; transpose it, to a row per {what}"
            )
    elif options.lists_items and options.has_capacity_column:
        if capacities := positions_of(headers, "capacity", options):
            _refuse_second_table_beside(grid, capacities[0], options)
            return
        for number, row in enumerate(grid.head, 1):
            if positions_of(row, "capacity", options) and any(map(speaks_of_periods, row)):
                raise InputError(
                    f"{grid.source}, {grid.unit} {number}: a second table holds the capacities; {_MOVE}"
                )


def _refuse_second_table_beside(grid: Grid, capacity: int, options: ReadOptions) -> None:
    """Its capacities belong to a column of periods of its own, and not to the items in their rows."""
    headers = grid.header.names
    weight = positions_of(headers, "weight", options)[0]
    period = min(positions_of(headers, "period", options), key=lambda at: abs(at - weight), default=None)
    used = {
        at for role in (*options.pair, "name", *RULE_ROLES) for at in positions_of(headers, role, options)[:1]
    }
    if period is None or not (others := set(range(len(headers))) - used - {period, capacity}):
        return
    rows = np.flatnonzero(~grid.column(capacity, True).is_empty())
    if len(rows) < 2 or rows[-1] > MOST_TYPED:
        return

    def keys(position: int) -> list[str]:
        return list(map(_loosely, take(grid.column(position, False).cells, rows).to_pylist()))

    of_items, own, amounts = grid.column(period, False), keys(period), keys(capacity)
    needed = set(map(_loosely, of_items.cells.unique().to_pylist())) - {""}
    # A capacity may be repeated within a period, and then the rows are surely the items' own.
    is_repeated = len(set(zip(own, amounts, strict=True))) == len(set(own)) < len(own)
    for other in sorted(others, key=lambda position: abs(position - capacity)):
        labels = keys(other)
        if other == capacity + 1 and not headers[other].strip():
            labels = amounts  # the header may be a title, which stands over the periods
        lists_periods = needed <= set(labels) or headers[other].casefold() == headers[period].casefold()
        if lists_periods and labels != own and len(set(labels)) == len(labels) and not is_repeated:
            where = (f"{column_letters(at)} ({quoted(headers[at])})" for at in sorted([capacity, other]))
            cause = f"the columns {' and '.join(where)} are a second table, beside the items"
            raise InputError(f"{grid.place}: {cause}; {_MOVE}")


def _loosely(period: str) -> str:
    """The same for 2027, FY27 and Budget 2027."""
    return re.sub(r"^\D*(?:20|\b|(?<=\D))(\d\d)$", r"\1", period).casefold()
