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
from mpkpc.plans.read.table import DERIVED, Table

_TOTAL = "(?:sub[- ]?)?totals?|totaal|zwischensumme|gesamt(?:summe)?|[合小総]計|итого"
_AVERAGE = "averages?|avg|durchschnitt|mittelwert|平均"
# A label that merely has one of these words, like `Total station survey`, counts only with the amounts.
_WORDS = {
    "sum": f"{_TOTAL}|total[et]|totaux|subtota(?:al|le)|sum|summ?[ae]|somm?[ae]|insgesamt|(?:gesamt)?ergebnis"
    "|razem|celkem|toplam|計|[合小总]计|[합소]계|всего|σ|∑",  # noqa: RUF001
    "mean": f"{_AVERAGE}|mean|moyenne|promedio|m[eé]dia|gemiddelde?|среднее|ø",
    "median": "median",
    "max": "max|maximum|highest",
    "min": "min|minimum|lowest",
}
_OTHERS = "count|std?\\.? ?dev|standard deviation"  # which no amounts confirm
_FILLER = (
    r"(?:\PL|of|per|all|costs?|value|budget|projects?|items?|plan|programme|selected|[qhwy]\d|fy|年度?)*"
)
CLEAR_LABEL = (
    rf"^{_FILLER}(?:{_TOTAL}|{_AVERAGE}|totale|sum|summe|somme|計|mean|median|moyenne|promedio|{_OTHERS}){_FILLER}$"
    rf"|(?:^|[^a-zà-ÿ])(?:{_TOTAL}|{_AVERAGE})(?:\PL*$|:| for | \()|(?:sub|sous|grand)[- ]?total|nsumme"
)


def without_evident_totals(table: Table, options: ReadOptions) -> Table:
    """Without the totals that show before amounts are read, and whose cells therefore need not be numbers."""
    is_total = _labelled(table, CLEAR_LABEL, ["period", "year"])
    is_total |= _that_cannot_be_items(table, _labelled(table, CLEAR_LABEL), options)
    for index, functions in _functions(table).items():  # the spreadsheet has worked out the summary
        is_total[index] |= len(set(functions)) == 1 and functions[0] not in ("", DERIVED)
    return _without(table, is_total)


def without_totals(table: Table, amounts: Sequence[Amounts], options: ReadOptions) -> Table:
    """Without the totals that the amounts confirm."""
    is_claimed, functions = _labelled(table, CLEAR_LABEL), _functions(table)
    # Where most rows have such formulas, they are how the items get their amounts.
    for index, pair in functions.items() if 2 * len(functions) <= len(table.rows) else ():
        is_claimed[index] |= all(pair) or any(function.startswith("SU") for function in pair)
    named = {name: _labelled(table, rf"(?:^|[^a-zà-ÿ])(?:{w})(?:$|[^a-zà-ÿ])") for name, w in _WORDS.items()}
    named["mean"] |= table.is_empty("name") & (2 * table.is_empty("name").sum() < len(table.rows))
    summaries = Summaries(table, amounts)
    is_equal, is_telling, is_near = summaries.among(is_claimed, named)
    # A mere word may meet the right amounts by chance, but hardly twice in one table.
    witnesses = np.count_nonzero(is_telling | (is_equal & is_claimed))
    is_total = is_equal & (is_claimed | (witnesses > 1))
    is_sum = is_equal & (witnesses > 0)
    if options.lists_items:  # in one column alone, sums are too often chance
        is_sum |= summaries.unnamed(~(is_sum | is_claimed | is_near))
    is_total |= _that_cannot_be_items(table, is_sum, options)
    is_doubtful = (is_sum | is_claimed | is_near) & ~is_total
    if options.totals is None and is_doubtful.any():
        first, *others = np.flatnonzero(is_doubtful).tolist()
        rest = (
            f" (as may {listed_briefly(list(map(table.row_name, others)))}: if only some are, delete those)"
        )
        raise Doubt(
            table.error(first, _naming_role(table), f"the row may be a total{rest if others else ''}"),
            ("totals", "skip", "leaves such rows out"),
            ("totals", "certain" if table.had_totals or is_total.any() else "keep", "reads them as data"),
        )
    return _without(table, is_total | (is_doubtful & (options.totals == "skip")))


def _without(table: Table, is_total: Mask) -> Table:
    table.note_any(is_total, _naming_role(table), "the row {} is left out as a total")
    return replace(table.without(is_total), had_totals=True) if is_total.any() else table


def _naming_role(table: Table) -> str:
    return "name" if "name" in table.columns else "first"


def _labelled(table: Table, pattern: str, roles: Sequence[str] = ("first", "name", "period")) -> Mask:
    is_labelled = np.zeros(len(table.rows), bool)
    for column in (table.columns[role] for role in roles if role in table.columns):
        rows = column.rows_with("|".join([*_WORDS.values(), _OTHERS]))
        is_labelled[rows] |= matching(take(column.cells, rows), pattern)
    return is_labelled


def _that_cannot_be_items(table: Table, is_suspect: Mask, options: ReadOptions) -> Mask:
    """The suspect rows that lack a period or an amount."""
    lacks = is_suspect & table.is_empty("period") & ("period" in table.columns and not options.fill_down)
    for role in options.pair if options.lists_items else ():
        rows = np.flatnonzero(is_suspect & ~lacks)
        lacks[rows] = [not readings(text) for text in take(table.columns[role].cells, rows).to_pylist()]
    return lacks


def _functions(table: Table) -> dict[int, list[str]]:
    """For each row with a formula over other rows, the function of each amount that the row has."""
    columns = [table.columns[role] for role in ("weight", "profit") if role in table.columns]
    derived = [row for column in columns for row, function in column.formulas.items() if function]
    return {
        index: [column.formulas.get(table.rows[index], "") for column in columns if column.text(index)]
        for index in np.flatnonzero(np.isin(table.rows, derived)).tolist()
    }
