"""Which rows hold a summary of other rows' amounts."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from mpkpc.model.instance import Integers
from mpkpc.plans.read.arrays import Mask, distinct
from mpkpc.plans.read.numbers.amounts import Amounts
from mpkpc.plans.read.table import MOST_TYPED, Table

_NEAR = 0.02  # a total may be rounded, or a little out of date
_LEVELS = 3  # of totals over totals
_TICKS = {"x": "1", "y": "1", "yes": "1", "true": "1", "n": "0", "no": "0", "false": "0"}


class Summaries:
    def __init__(self, table: Table, amounts: Sequence[Amounts]) -> None:
        self._table, self._is_given = table, np.array([column.is_given for column in amounts])
        # Each column is counted in its finest unit, in floats: they cannot overflow, and are exact to 2^53.
        powers = 10.0 ** np.arange(1 + max(column.places.max() for column in amounts))
        self._last_places = np.array([powers[column.places.max() - column.places] for column in amounts])
        self._values = self._last_places * [column.digits for column in amounts]

    def among(self, is_claimed: Mask, hints: Mapping[str, Mask]) -> tuple[Mask, Mask, Mask]:
        """Which marked rows equal a summary, which equal one of several rows, and which are near one."""
        is_equal, is_telling, is_near = np.zeros((3, len(is_claimed)), bool)
        is_marked = np.logical_or.reduce([is_claimed, *hints.values()]) & self._is_given.any(axis=0)
        for is_apart in [is_claimed, is_marked] * _LEVELS:  # a row with a mere hint may be an item
            if not len(rows := np.flatnonzero(is_marked & ~is_equal)):
                break
            own, is_counted = self._values[:, rows], ~is_apart & ~is_equal & self._is_given[0]
            for expected, count in self._statistics(rows, is_counted, is_apart & ~is_equal, hints):
                miss = abs(expected - own) * self._is_given[:, rows]
                matches = (miss <= self._last_places[:, rows] / 2).all(axis=0) & (count > 0)
                is_equal[rows] |= matches
                is_telling[rows] |= matches & (count > 1)
                is_near[rows] |= (miss <= _NEAR * abs(own)).all(axis=0) & (count > 1)
        return is_equal, is_telling, is_near

    def _statistics(
        self, rows: Integers, is_counted: Mask, is_border: Mask, hints: Mapping[str, Mask]
    ) -> Iterator[tuple[NDArray, NDArray]]:
        """What `rows` would hold, and of how many rows: over all, their period, or the block beside them."""
        counted, blocks = np.vstack([self._values * is_counted, is_counted]), is_border.cumsum()
        for codes in (0 * blocks, self._periods(), blocks - is_border, blocks):
            *sums, count = (np.bincount(codes, column)[codes[rows]] - column[rows] for column in counted)
            yield np.array(sums), count
            yield sums / count.clip(1), count * hints["mean"][rows]
        for name in ("min", "max", "median"):
            if hints[name].any() and (is_other := is_counted & ~hints[name]).any():
                statistic = getattr(np, name)(self._values[:, is_other], axis=1, keepdims=True)
                yield statistic, hints[name][rows] * is_other.sum()
        for ticks in self._ticks():
            yield counted[:-1] @ np.nan_to_num(ticks)[:, None], 2 * np.isnan(ticks[rows])

    def unnamed(self, is_kept: Mask) -> Mask:
        """Summaries that nothing marks. Lone ones are often chance, so they must cover the whole table."""
        values, is_item = self._values * is_kept, is_kept & self._is_given[0]
        total, count = values.sum(axis=1, keepdims=True), is_item.sum()
        found = (2 * values == total).all(axis=0) & (count > 2)
        if len(is_kept) <= MOST_TYPED:
            found |= _ends_of_runs(values) | _sums_of_their_groups(values, is_item, self._periods())
            is_last_the_mean = (count * values[:, -1:] == total).all()
            found[-1] |= is_last_the_mean and np.linalg.matrix_rank(values) > 1
        # Where profits are a multiple of the weights, a sum in both columns is one coincidence and not two.
        if found.any() and (count <= 3 or np.linalg.matrix_rank(values) < 2):
            note = "the row is the sum of others, but is read as an item"
            self._table.note_any(found & (count > 2), "weight", note)
            found[:] = False
        for ticks in self._ticks():
            if 2 * np.isnan(ticks).sum() < len(ticks):
                found |= np.isnan(ticks) & (values @ np.nan_to_num(ticks) == values.T).all(axis=1)
        return found & (values[0] > 0) & (values[0] < 2**53)

    def _periods(self) -> Integers:
        column = self._table.columns.get("period")
        return distinct(column.cells)[1] if column else np.zeros(len(self._table.rows), np.int64)

    def _ticks(self) -> Iterator[NDArray]:
        """How often each unused column takes each row, as in a sheet for Solver. NaN is any other cell."""
        grid, used = self._table.grid, {column.position for column in self._table.columns.values()}
        for position in set(range(len(grid.header.names))) - used if len(grid.rows) <= MOST_TYPED else ():
            texts = self._table.other_column(position).cells.to_pylist()
            words = (_TICKS.get(text.lower(), text) for text in texts)
            counts = (re.fullmatch(r"(\d{1,6})([.,]0+)?", word) for word in words)
            yield np.array([count[1] if count else "nan" for count in counts], float)


def _sums_of_their_groups(values: NDArray, is_item: Mask, codes: Integers) -> Mask:
    """The rows that sum up the rest of their group, wherever they stand, if every group has one."""
    has_several = np.bincount(codes, is_item)[codes] > 2  # each of two equal items is the other's sum
    is_sum = has_several & np.all([2 * own == np.bincount(codes, own)[codes] for own in values], axis=0)
    return is_sum & (is_sum.sum() > 1 and np.isin(codes[has_several], codes[is_sum]).all())


def _ends_of_runs(values: NDArray) -> Mask:
    """The last rows of the runs, if the table falls into several runs that each end with their sum."""
    ends = [-1]
    while (rest := values[:, ends[-1] + 1 :]).size:
        if not (is_end := (2 * rest == rest.cumsum(axis=1)).all(axis=0)).any():
            break
        ends.append(ends[-1] + 1 + int(is_end.argmax()))
    is_whole = np.count_nonzero(rest[0]) <= 1 and np.count_nonzero(np.diff(ends) > 2) > 1  # but a grand total
    return is_whole & (
        np.isin(np.arange(values.shape[1]), ends) | (values[:, ends[1:]].sum(1) == values.T).all(1)
    )
