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
    weight, profit = (positions_of(headers, role, options)[0] for role in options.pair)
    periods = positions_of(headers, "period", options)
    period = min(periods, key=lambda position: abs(position - weight), default=weight)
    others = set(range(len(headers))) - {period, weight, profit, capacity}
    others -= {at for role in ("name", *RULE_ROLES) for at in positions_of(headers, role, options)[:1]}
    if not periods or not others:
        return
    rows = np.flatnonzero(~grid.column(capacity, True).is_empty())
    if len(rows) < 2 or rows[-1] > MOST_TYPED:
        return

    def keys(position: int) -> list[str]:
        return list(map(_loosely, take(grid.column(position, False).cells, rows).to_pylist()))

    of_items, own, amounts = grid.column(period, False), keys(period), keys(capacity)
    needed = set(map(_loosely, of_items.cells.unique().to_pylist())) - {""}
    gaps = [at for at in others if not headers[at].strip() and grid.column(at, False).is_empty().all()]
    for other in sorted(others - set(gaps), key=lambda position: abs(position - capacity)):
        is_empty, labels = grid.column(other, False).is_empty(), keys(other)
        if other == capacity + 1 and not headers[other].strip() and amounts != own and needed <= set(amounts):
            _refuse_columns(grid, capacity, other)  # the header is a title, and stands over the periods
        is_twin = headers[other].casefold() == headers[period].casefold()
        is_same = labels == own and not is_twin
        if is_same or "" in labels[:-1] or len(set(labels)) < len(labels):
            continue
        is_named, has_all = is_twin or speaks_of_periods(headers[other]), needed <= set(labels)
        if any((weight < gap) == (gap < capacity) == (gap < other) for gap in gaps):
            is_second = is_named or has_all
        else:
            # A column of the items is filled for all, and their capacity may be repeated within a period.
            is_fitting = len(set(zip(own, amounts, strict=True))) == len(set(own))
            is_of_items = (is_empty == of_items.is_empty()).all() and len(set(own)) < (~is_empty).sum()
            is_apart = is_named or is_empty.any() or not is_fitting
            is_second = is_twin or (has_all and is_apart and not (is_of_items and is_fitting))
        if is_second:
            _refuse_columns(grid, capacity, other)


def _loosely(period: str) -> str:
    """The same for 2027, FY27 and Budget 2027."""
    return re.sub(r"^\D*(?:20|\b|(?<=\D))(\d\d)$", r"\1", period).casefold()


def _refuse_columns(grid: Grid, *positions: int) -> None:
    where = " and ".join(
        f"{column_letters(at)} ({quoted(grid.header.names[at])})" for at in sorted(positions)
    )
    raise InputError(f"{grid.place}: the columns {where} are a second table, beside the items; {_MOVE}")
