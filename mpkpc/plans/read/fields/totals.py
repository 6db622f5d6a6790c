"""Rows that sum up others, such as totals and averages.

Such a row is left out if its amounts are a summary of other rows, and its label or formula says so too.
One of these signs alone is a doubt, unless the row could not be an item anyway.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpkpc.plans.display import listed_briefly
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.arrays import Mask, matching, take
from mpkpc.plans.read.doubts import Doubt
from mpkpc.plans.read.fields.summaries import Summaries
from mpkpc.plans.read.numbers.amounts import Amounts
from mpkpc.plans.read.numbers.spelling import readings
from mpkpc.plans.read.table import Inputs, Table

_TOTAL = "(?:sub[- ]?)?totals?|totaal|zwischensumme|gesamt(?:summe)?|[合小総]計|итого"
_AVERAGE = "averages?|avg|durchschnitt|mittelwert|平均"
_WORDS = {
    "sum": f"{_TOTAL}|total[et]|totaux|subtota(?:al|le)|sum|summ?[ae]|somm?[ae]|insgesamt|(?:gesamt)?ergebnis"
    "|overall|razem|celkem|toplam|計|[合小总]计|[합소]계|всего|σ|∑",  # noqa: RUF001
    "mean": f"{_AVERAGE}|mean|moyenne|promedio|gemiddelde?|среднее|ø",
    "median": "median",
    "max": "max|maximum|highest|largest",
    "min": "min|minimum|lowest|smallest",
}
_ANY_WORD = "|".join([*_WORDS.values(), r"count|std?\.? ?dev|standard deviation"])
_FILLER = (
    r"(?:\PL|of|per|all|costs?|value|budget|projects?|items?|plan|programme|selected|[qhwy]\d|fy|年度?)*"
)
# `Total cost` and `Jan Total` are clear. `Total station survey` is only a hint, which needs the amounts.
CLEAR_LABEL = (
    rf"^{_FILLER}(?:{_ANY_WORD}){_FILLER}$"
    rf"|(?:^|[^a-zà-ÿ])(?:{_TOTAL}|{_AVERAGE})(?:\PL*$|:| for | \()|(?:sub|sous|grand)[- ]?total|nsumme"
)


def without_evident_totals(table: Table, options: ReadOptions) -> Table:
    """Without the totals that show before amounts are read, and whose cells therefore need not be numbers."""
    is_total = _labelled(table, CLEAR_LABEL, ["period", "year"])
    is_total |= _that_cannot_be_items(table, _labelled(table, CLEAR_LABEL), options)
    for index, (first, *others) in _inputs_by_row(table).items():  # the spreadsheet has done the sum
        is_total[index] |= bool(first.summary) and all(other == first for other in others)
    return _without(table, is_total)


def without_totals(table: Table, amounts: Sequence[Amounts], options: ReadOptions) -> Table:
    """Without the totals that the amounts confirm."""
    is_claimed = _labelled(table, CLEAR_LABEL)
    hints = {name: _labelled(table, rf"(?:^|[^a-zà-ÿ])(?:{w})(?:$|[^a-zà-ÿ])") for name, w in _WORDS.items()}
    is_nameless = table.is_empty("name") & (2 * table.is_empty("name").sum() < len(table.rows))
    hints["mean"] |= is_nameless
    by_row = {
        index: inputs for index, inputs in _inputs_by_row(table).items() if any(i.are_several for i in inputs)
    }
    if 2 * len(by_row) <= len(table.rows):  # or else such formulas are how the items get their amounts
        for index, inputs in by_row.items():
            hints["sum"][index] = True
            is_claimed[index] |= all(own.are_several for own in inputs)

    summaries = Summaries(table, amounts)
    is_equal, is_telling, is_near = summaries.among(is_claimed, hints)
    # A hint may meet the right amounts by chance, but hardly twice in one table.
    witnesses = np.count_nonzero(is_telling | (is_equal & is_claimed))
    is_total = is_equal & (is_claimed | (witnesses > 1))
    is_sum = is_equal & (witnesses > 0)
    if options.lists_items:  # in one column alone, sums are too often chance
        is_sum |= summaries.unnamed(~(is_sum | is_claimed | is_near))
    is_total |= _that_cannot_be_items(table, is_sum, options)
    is_doubtful = (is_sum | is_claimed | is_near) & ~is_total
    if options.totals is None and is_doubtful.any():
        first, *others = np.flatnonzero(is_doubtful).tolist()
        cause = "the row may be a total or another summary"
        if others:
            listed = listed_briefly([table.row_name(index) for index in others])
            cause += f" (as may {listed}: if only some are, delete those)"
        raise Doubt(
            table.error(first, _naming_role(table), cause),
            ("totals", "skip", "leaves such rows out"),
            ("totals", "certain" if table.had_totals or is_total.any() else "keep", "reads them as data"),
        )
    return _without(table, is_total | (is_doubtful & (options.totals == "skip")))


def _without(table: Table, is_total: Mask) -> Table:
    """A row that is only worked out from a total, such as what is left of the budget, goes with it."""
    totals = set(table.rows[is_total].tolist())
    for index, inputs in _inputs_by_row(table).items():
        if all(own.rows & totals for own in inputs):
            is_total[index] = True
            totals.add(table.rows[index])
    table.note_any(is_total, _naming_role(table), "the row {} is left out as a total")
    return replace(table.without(is_total), had_totals=True) if totals else table


def _naming_role(table: Table) -> str:
    return "name" if "name" in table.columns else "first"


def _labelled(table: Table, pattern: str, roles: Sequence[str] = ("first", "name", "period")) -> Mask:
    is_labelled = np.zeros(len(table.rows), bool)
    for column in (table.columns[role] for role in roles if role in table.columns):
        rows = column.rows_with(_ANY_WORD)
        is_labelled[rows] |= matching(take(column.cells, rows), pattern)
    return is_labelled


def _that_cannot_be_items(table: Table, is_suspect: Mask, options: ReadOptions) -> Mask:
    """The suspect rows that lack a period or one of the amounts. A row without both may give a capacity."""
    lacks = is_suspect & table.is_empty("period") & ("period" in table.columns and not options.fill_down)
    is_suspect = is_suspect & ~(table.is_empty("weight") & table.is_empty("profit"))
    for role in options.pair if options.lists_items else ():
        rows = np.flatnonzero(is_suspect & ~lacks)
        lacks[rows] = [not readings(text) for text in take(table.columns[role].cells, rows).to_pylist()]
    return lacks


def _inputs_by_row(table: Table) -> dict[int, list[Inputs]]:
    """For each row with a formula over other rows, the inputs of each amount that the row has."""
    columns = [table.columns[role] for role in ("weight", "profit") if role in table.columns]
    rows = [row for column in columns for row, inputs in column.formulas.items() if inputs != Inputs()]
    by_row = {
        index: [column.formulas.get(table.rows[index], Inputs()) for column in columns if column.text(index)]
        for index in np.flatnonzero(np.isin(table.rows, rows)).tolist()
    }
    return {index: inputs for index, inputs in by_row.items() if inputs}
