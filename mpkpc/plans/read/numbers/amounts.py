"""Exact amounts: from text to integers on a common decimal scale, never through floats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.model.instance import MAX_TOTAL, Integers
from mpkpc.plans.options import MAX_PLACES
from mpkpc.plans.read.arrays import Mask, distinct, matching, take
from mpkpc.plans.read.numbers.shapes import Shapes
from mpkpc.plans.read.numbers.spelling import Number, parse_number
from mpkpc.plans.read.table import Table

_POWERS = 10 ** np.arange(MAX_PLACES + 1)
_MULTIPLE_IN_HEADER = re.compile(r"(?i)000|thousand|million|(?:\b|eur|usd|gbp)[km](?:\b|eur|usd|gbp)")
_LIMIT = "the limit of 2^62 (4.6e18)"


@dataclass(frozen=True)
class Amounts:
    """A column's values as digits / 10^places, with the fewest places. An empty cell is 0."""

    table: Table
    role: str
    digits: Integers
    places: Integers
    is_given: Mask
    currency: str
    has_multiple: bool

    def within(self, table: Table) -> "Amounts":
        """The amounts of `table`, which has only some of the rows."""
        kept = slice(None) if table is self.table else np.searchsorted(self.table.rows, table.rows)
        digits, places, is_given = self.digits[kept], self.places[kept], self.is_given[kept]
        return replace(self, table=table, digits=digits, places=places, is_given=is_given)


def read_amounts(table: Table, shapes: Shapes, mark: str | None, rounding: int | None) -> Amounts:
    mark = "point" if shapes.typed or mark is None else mark
    rounding = None if shapes.role == "quantity" else rounding
    numbers = [by_mark.get(mark, Number(0, 0)) for by_mark in shapes.readings]
    has_multiple = [bool(number.multiple) for number in numbers]
    if _MULTIPLE_IN_HEADER.search(table.columns[shapes.role].header):  # 5k may be 5 under `Cost (k€)`
        cause = "{} is unclear in the unit of its column; write it as a plain number"
        table.refuse_any(shapes.where(has_multiple), shapes.role, cause)
    is_given = shapes.where([bool(by_mark) for by_mark in shapes.readings])
    is_unusual = is_given & shapes.where(
        [
            number.has_exponent or bool(number.multiple) or not 0 < sum(map(str.isdigit, text)) <= MAX_PLACES
            for number, text in zip(numbers, shapes.texts, strict=True)
        ]
    )
    places = np.array([number.places for number in numbers], np.int64)[shapes.codes]
    digits = shapes.digits(is_given & ~is_unusual)
    if rounding is not None:
        excess = np.clip(places - rounding, 0, MAX_PLACES)
        digits, places = (digits + _POWERS[excess] // 2) // _POWERS[excess], places - excess
    digits[shapes.where([number.is_negative for number in numbers])] *= -1
    if is_unusual.any():
        digits[is_unusual], places[is_unusual] = _read_singly(table, shapes.role, is_unusual, mark, rounding)

    padded = np.flatnonzero((places > 0) & (digits // 10 * 10 == digits))  # quicker than %
    while len(padded := padded[(places[padded] > 0) & (digits[padded] % 10 == 0)]):
        digits[padded] //= 10
        places[padded] -= 1
    currency = next((number.currency for number in numbers if number.currency), "")
    is_foreign = shapes.where([number.currency not in ("", currency) for number in numbers])
    table.refuse_any(is_foreign, shapes.role, f"{{}} is not in {currency}, as others are")
    return Amounts(table, shapes.role, digits, places, is_given, currency, any(has_multiple))


def _read_singly(
    table: Table, role: str, is_unusual: Mask, mark: str, rounding: int | None
) -> tuple[Integers, Integers]:
    """The digits and places of cells with an exponent, or with more digits than surely fit in 64 bits."""
    rows = np.flatnonzero(is_unusual)
    texts, codes = distinct(take(table.columns[role].cells, rows))
    pairs = []
    for code, text in enumerate(texts):
        try:
            pairs.append(exact_pair(parse_number(text, mark) or Number(0, 0), rounding))
        except InputError as error:
            index = int(rows[(codes == code).argmax()])
            raise table.error(index, role, f"{table.cell(index, role)} {error}") from error
    if not table.columns[role].typed:
        is_shortened = matching(table.columns[role].cells, r"^-?[1-9][.,][0-9]{4,5}E\+1[1-8]$")
        table.note_any(is_shortened, role, "{} is read as written, but a spreadsheet may have cut its digits")
    digits, places = np.array(pairs, np.int64)[codes].T
    return digits, places


def exact_pair(number: Number, rounding: int | None) -> tuple[int, int]:
    """The digits and fewest places of one number, halves rounded away from zero."""
    size, places = number.digits * 10 ** max(-number.places, 0), max(number.places, 0)
    if rounding is not None and places > rounding:
        unit = 10 ** (places - rounding)
        size, places = (size + unit // 2) // unit, rounding
    while places and size % 10 == 0:
        size, places = size // 10, places - 1
    if size > MAX_TOTAL * 10**places:
        raise InputError(f"is beyond {_LIMIT}")
    if size > MAX_TOTAL or places > MAX_PLACES:
        raise InputError("has too many digits to be held exactly; keep fewer decimal places with --round")
    return (-size if number.is_negative else size), places


class Scale:
    """The fewest decimal places that make integers of all the amounts that are compared with each other."""

    def __init__(self, columns: Sequence[Amounts], least_places: int = 0) -> None:
        first, last = columns[0], columns[-1]
        if first.currency and last.currency not in ("", first.currency):
            last.table.refuse_any(last.is_given, last.role, f"{{}} is not in {first.currency}, as others are")
        self._finest = max(columns, key=lambda amounts: amounts.places.max())
        self.places = max(int(self._finest.places.max()), least_places)

    def integers(self, amounts: Amounts) -> Integers:
        if (amounts.places == self.places).all():
            return amounts.digits
        shifts = self.places - amounts.places
        if int(np.abs(amounts.digits).max()) * 10**self.places > MAX_TOTAL:
            self._refuse(
                np.abs(amounts.digits) > MAX_TOTAL // _POWERS[shifts], amounts, np.arange(len(shifts))
            )
        return amounts.digits * _POWERS[shifts]

    def refuse_overflow(self, values: Integers, amounts: Amounts, rows: Integers) -> None:
        """Refuse `values`, which come from `rows`, where their running total passes the limit."""
        self._refuse(np.cumsum(np.abs(values), dtype=np.uint64) > MAX_TOTAL, amounts, rows)

    def _refuse(self, is_beyond: Mask, amounts: Amounts, rows: Integers) -> None:
        if not is_beyond.any():
            return
        cause = f"the column's total passes {_LIMIT} here"
        if self.places:
            cause += f", counted in units of 1e-{self.places}"
            finest, index = self._finest, int(self._finest.places.argmax())
            if finest.places[index] == self.places:
                cause += (
                    f" as {finest.table.cell(index, finest.role)} on {finest.table.row_name(index)} needs"
                )
            cause += "; keep fewer decimal places with --round"
        raise amounts.table.error(int(rows[is_beyond.argmax()]), amounts.role, cause)
