"""A second table with a row per period, which gives the periods their order and their capacities."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any

import numpy as np

from mpkpc.plans.options import DATE_ORDERS, ReadOptions
from mpkpc.plans.read.arrays import Mask, distinct
from mpkpc.plans.read.fields.periods import IDLE_PERIOD, Periods, label_key, period_number
from mpkpc.plans.read.numbers.amounts import Amounts, Scale
from mpkpc.plans.read.numbers.dates import parse_date
from mpkpc.plans.read.numbers.seasons import parse_season
from mpkpc.plans.read.table import Table


def listed_periods(items: Table, capacities: Amounts, options: ReadOptions) -> tuple[Periods, Periods]:
    """The periods of the rows of both tables. The two may spell a period differently."""
    listed = capacities.table
    labels = listed.columns["period"].cells.to_pylist()
    texts, codes = distinct(items.columns["period"].cells)
    readings = {}
    for order in [options.date_order] if options.date_order else DATE_ORDERS:
        keys = [_key(label, order, options) for label in labels]
        first = {key: index for index, key in reversed(list(enumerate(keys)))}
        readings[tuple(first.get(_key(text, order, options), -1) for text in texts)] = keys, first
    places, *others = sorted(readings, key=lambda places: places.count(-1))
    keys, first = readings[places]
    is_repeat = np.array([first[key] != index for index, key in enumerate(keys)])
    listed.refuse_any(is_repeat, "period", "{} is listed twice; give each period one row")
    of_row = np.array(places)[codes]
    items.refuse_any(of_row < 0, "period", f"{{}} is not among the periods of {listed.source}")
    if others and -1 not in others[0]:
        cause = "{} may be either of two periods in the table of capacities; choose with --date-order"
        items.refuse_any(np.array(others[0])[codes] != of_row, "period", cause)
    if options.totals not in ("keep", "certain"):
        _check_idle_labels(capacities, np.array([isinstance(key, str) for key in keys]), places)
    if all(isinstance(key, datetime) for key in keys) or all(isinstance(key, int) for key in keys):
        remark = "{} comes after a later period, since the order of these rows is the order of time"
        listed.note_any(np.array([False, *(a > b for a, b in pairwise(keys))]), "period", remark)
    return Periods(labels, of_row), Periods(labels, np.arange(len(labels)))


def _check_idle_labels(capacities: Amounts, is_label: Mask, used: Sequence[int]) -> None:
    """A row that only sums up others would add a capacity that nobody has."""
    listed, values = capacities.table, Scale([capacities]).integers(capacities)
    formulas = listed.columns["capacity"].formulas
    is_idle = is_label & ~np.isin(range(len(values)), used) & (values > 0)
    is_odd = is_idle & ~is_label[list(used)].any()  # among years, dates or months
    is_sum = is_idle & (2 * values == values.sum()) & (len(values) > 2)
    is_sum |= is_idle & np.isin(listed.rows, [row for row, inputs in formulas.items() if inputs.are_several])
    is_sum |= is_odd & np.isin(values.cumsum() - 2 * values, [0, *values.cumsum()])  # of the rows just above
    cause = "{} has no items and sums up other rows; call it Total, or --totals certain reads it as a period"
    # After the last item, capacity changes no answer.
    (listed.refuse_any if is_sum[: max(used)].any() else listed.note_any)(is_sum, "period", cause)
    listed.note_any(is_odd & ~is_sum, "period", IDLE_PERIOD)


def _key(text: str, order: str, options: ReadOptions) -> Any:
    if options.periods == "labels":
        return text
    keys = parse_date(text, order), period_number(text, options.decimal or "point"), parse_season(text)
    return next((key for key in keys if key is not None), label_key(text))
