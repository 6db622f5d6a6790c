"""What each period adds."""

import re
from decimal import Decimal
from numbers import Real

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.plans.display import in_units, quoted
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.fields.periods import Periods
from mpkpc.plans.read.numbers.amounts import Amounts, Scale, exact_pair
from mpkpc.plans.read.numbers.spelling import is_ambiguous, readings
from mpkpc.plans.read.table import Table


def capacities_from_column(periods: Periods, amounts: Amounts, scale: Scale, cumulative: bool) -> Integers:
    table, values = amounts.table, scale.integers(amounts)
    given = np.flatnonzero(amounts.is_given)
    first_row = np.full(len(periods.labels), len(values))
    np.minimum.at(first_row, periods.of_row[given], given)

    def period_of(index: int) -> str:
        return f"period {table.cell(index, 'period')}" if "period" in table.columns else "the one period"

    if (is_unfunded := first_row[periods.of_row] == len(values)).any():
        index = int(is_unfunded.argmax())
        cause = f"{period_of(index)} has no capacity on any row; write 0 if it adds none"
        raise table.error(index, "capacity", cause)
    capacities = values[first_row]
    if (differs := amounts.is_given & (values != capacities[periods.of_row])).any():
        index = int(differs.argmax())
        first = first_row[periods.of_row[index]]
        cause = (
            f"{period_of(index)} has two capacities: {table.cell(index, 'capacity')} "
            f"here and {table.cell(first, 'capacity')} on {table.row_name(first)}"
        )
        raise table.error(index, "capacity", cause)
    if len(given) > len(capacities):
        cause = "the row ends early, without the capacity that other rows repeat, so a cell seems to be lost"
        table.refuse_any(table.is_short & ~amounts.is_given, "capacity", cause)

    if cumulative:
        capacities = np.diff(capacities, prepend=0)
        if (falls := capacities < 0).any():
            earlier, index = first_row[falls.argmax() - 1], first_row[falls.argmax()]
            cause = (
                f"{table.cell(index, 'capacity')} is less than {table.cell(earlier, 'capacity')} on "
                f"{table.row_name(earlier)}, but with --cumulative capacities are running totals"
            )
            raise table.error(index, "capacity", cause)
    scale.refuse_overflow(capacities, amounts, first_row)
    return capacities


def read_common_capacity(table: Table, options: ReadOptions, table_mark: str | None) -> tuple[int, int, bool]:
    """The digits and decimal places of the one capacity for all periods, and whether it has a suffix."""
    text = str(options.capacity).strip()
    by_mark = readings(text)
    mark = "point" if isinstance(options.capacity, Real | Decimal) else options.decimal
    try:
        if not by_mark:
            raise InputError("is not a number")
        if mark is None and is_ambiguous(by_mark):
            raise InputError("may have three decimals or be in thousands; choose with --decimal")
        number = by_mark.get(mark or "") or next(iter(by_mark.values()))
        digits, places = exact_pair(number, options.round)
        if digits < 0:
            raise InputError("is negative")
    except InputError as error:
        raise InputError(f"--capacity {quoted(text)} {error}") from error
    if table_mark != "comma" and re.search(r"\d[, ]\d", text) and "." not in text:
        table.notes.append(
            f"--capacity {quoted(text)} is read as the one amount {in_units(digits, places):f}: there is one "
            "resource, and capacities that differ by period need a column or a table"
        )
    return digits, places, bool(number.multiple)


def repeated_capacity(digits: int, places: int, periods: Periods, scale: Scale) -> Integers:
    capacity = digits * 10 ** (scale.places - places)
    if capacity * len(periods.labels) > MAX_TOTAL:
        raise InputError(
            f"--capacity over {len(periods.labels)} periods, at {scale.places} decimal places, passes the "
            "limit of 2^62 (4.6e18); use a larger unit or --round"
        )
    return np.full(len(periods.labels), capacity)
