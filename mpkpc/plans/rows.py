"""Which of a table's rows are data: not empty rows, remarks, repeated headers or totals."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mpkpc.errors import InputError
from mpkpc.plans.arrays import Mask, mask_of, matching, take
from mpkpc.plans.options import AMOUNT_ROLES, ReadOptions
from mpkpc.plans.table import Table

_TOTAL = (
    "(?:grand |sub[- ]?)?totals?|totale|totaal|sum|summe|zwischensumme|gesamt(?:summe)?|somme|sous-total"
    "|合計|小計|総計|総合計|計|итого"
)


def data_rows(table: Table, options: ReadOptions) -> Table:
    """The table with only its data, and a period in every row."""
    table = table.without(_is_remark(table) | _is_repeated_header(table))
    if options.totals != "keep":
        table = _without_totals(table, options)
    if not len(table.rows):
        raise InputError(f"{table.source} has no rows under its header")

    is_empty = table.columns["period"].is_empty()
    if options.fill_down:
        above = np.maximum.accumulate(np.where(is_empty, 0, np.arange(len(is_empty))))
        table = replace(table, columns=table.columns | {"period": table.columns["period"].take(above)})
        table.refuse_any(table.columns["period"].is_empty(), "period", "the first period is missing")
    else:
        table.refuse_any(
            is_empty, "period", "the period is missing; if it is the one above, give --fill-down"
        )
    return table


def _is_remark(table: Table) -> Mask:
    """Rows without amounts that name no period either, or start with #."""
    columns = table.columns
    has_no_amount = np.logical_and.reduce(
        [columns[role].is_empty() for role in AMOUNT_ROLES if role in columns]
    )
    if not has_no_amount.any():
        return has_no_amount
    is_comment = has_no_amount & matching(columns["first"].cells, "^#([^0-9]|$)")  # `#7` is a label
    is_remark = has_no_amount & columns["period"].is_empty() & ~is_comment
    if "name" in columns:
        table.note_any(
            is_remark & ~columns["name"].is_empty(), "name", "{} has no period or amount: left out"
        )
    return is_remark | is_comment


def _is_repeated_header(table: Table) -> Mask:
    """As where files were joined, or a report was split into pages."""
    is_header = np.ones(len(table.rows), bool)
    for column in table.columns.values():
        rows = np.flatnonzero(is_header & mask_of(pc.starts_with(column.cells, column.header)))
        is_header[:] = False
        is_header[rows] = [text == column.header for text in take(column.cells, rows).to_pylist()]
        if not is_header.any():
            break
    return is_header


def _without_totals(table: Table, options: ReadOptions) -> Table:
    """A total is labelled `Total`, with at most its period. `Total refit` is an item like any other."""
    labelling = {
        id(table.columns[role]): role for role in ("first", "name", "period") if role in table.columns
    }
    is_total = np.zeros(len(table.rows), bool)
    for role in labelling.values():
        rows = np.flatnonzero(matching(table.columns[role].cells, _TOTAL))
        labels, periods = (take(table.columns[name].cells, rows).to_pylist() for name in (role, "period"))
        is_labelled = np.zeros(len(table.rows), bool)
        is_labelled[rows] = [
            _says_total(label, "" if role == "period" else period)
            for label, period in zip(labels, periods, strict=True)
        ]
        if options.totals is None:
            cause = (
                "{} looks like a total; --totals skip leaves such rows out, --totals keep reads them as data"
            )
            table.refuse_any(is_labelled, role, cause)
        is_total |= is_labelled
    return table.without(is_total)


def _says_total(label: str, period: str) -> bool:
    if not period:
        return bool(re.search(rf"(?i)(?:^|[\s\d])(?:{_TOTAL})(?:$|[\s:])", label))
    return bool(re.fullmatch(rf"(?i)(?:{_TOTAL})(?: for)?", label.replace(period, "").strip(" :")))
