"""Tables whose columns have types: DataFrames, and Parquet from other programs."""

from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mpkpc.model.errors import InputError
from mpkpc.plans.display import quoted
from mpkpc.plans.options import AMOUNT_ROLES, NUMBER_ROLES, ReadOptions
from mpkpc.plans.read.arrays import TEXT, cells_from_texts
from mpkpc.plans.read.fields.columns import pick_columns
from mpkpc.plans.read.fields.header import HEAD_ROWS
from mpkpc.plans.read.numbers.spelling import without_mark
from mpkpc.plans.read.table import Column, Grid, Header, Table, refuse_too_many_rows

if TYPE_CHECKING:
    import pandas

_ORDERED = ("period", "timedelta", "duration")


def read_frame(source: str, frame: "pandas.DataFrame", options: ReadOptions) -> Table:
    refuse_too_many_rows(source, count := len(frame))
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    headers = [*map(str, frame.columns), *map(str, levels)]

    def values(position: int) -> "pandas.Series":
        if position < frame.shape[1]:
            return _plain(frame.iloc[:, position])
        return _plain(frame.index.get_level_values(levels[position - frame.shape[1]]).to_series())

    @cache
    def column(position: int) -> Column:
        return replace(_column(source, headers[position], values(position)), position=position)

    labels = zip(values(0).head(HEAD_ROWS) if headers else (), frame.index[:HEAD_ROWS], strict=False)
    head = [headers, *(list(map(str, pair)) for pair in labels)]
    grid = Grid(source, Header(headers), lambda at, _: column(at), np.arange(count), [], head)
    table = pick_columns(grid, options)
    for role in (role for role in ("period", *NUMBER_ROLES) if role in table.columns):
        _refuse_inexact_floats(table, role, own := values(table.columns[role].position), options)
        table = replace(table, label_order=_label_order(source, own)) if role == "period" else table
    return table


def _plain(values: "pandas.Series") -> "pandas.Series":
    """Categories of floats become floats of the same precision. Any other column stays as it is."""
    is_float = values.dtype == "category" and values.cat.categories.dtype.kind == "f"
    return values.astype(values.cat.categories.dtype) if is_float else values


def _label_order(source: str, periods: "pandas.Series") -> list[str]:
    if not (periods.cat.ordered if periods.dtype == "category" else periods.dtype.name.startswith(_ORDERED)):
        return []
    return _column(source, "", periods.drop_duplicates().sort_values()).cells.to_pylist()


def _column(source: str, header: str, values: "pandas.Series") -> Column:
    if values.dtype.kind in "iuf" or values.dtype == "string":
        try:
            cells = pa.chunked_array(pa.array(values, from_pandas=True)).combine_chunks().cast(TEXT)
        except (pa.ArrowException, TypeError, UnicodeError) as error:
            raise InputError(f"{source}, column {quoted(header)}: cannot read {values.dtype}") from error
        return Column(header, pc.fill_null(cells, ""), typed=values.dtype.kind in "iuf").trimmed()

    entries = values.astype(object).where(values.notna(), None).tolist()
    has_text = any(isinstance(entry, str) for entry in entries)
    texts = [_text(entry, has_text) for entry in entries]
    return Column(header, cells_from_texts(texts), typed=not has_text).trimmed()


def _text(entry: object, among_text: bool) -> str:
    if entry is None:
        return ""
    if among_text and isinstance(entry, float | np.floating | Decimal) and Decimal(str(entry)).is_finite():
        return without_mark(str(entry))
    return str(entry).removesuffix(" 00:00:00")


def _refuse_inexact_floats(table: Table, role: str, values: "pandas.Series", options: ReadOptions) -> None:
    """A float is read as its shortest decimal. One too large or too long for that to be exact is refused."""
    if values.dtype.kind == "f":
        floats = values.to_numpy(getattr(values.dtype, "numpy_dtype", None), na_value=np.nan)
        floats = np.asarray(floats)
    elif values.dtype.kind == "O" and values.dtype != "string":
        floats = np.array([entry if isinstance(entry, float) else np.nan for entry in values], float)
    else:
        return
    kind = np.finfo(floats.dtype)
    is_huge = np.isfinite(floats) & (np.abs(floats) >= 2.0 ** (kind.nmant + 1))
    table.refuse_any(
        is_huge, role, "{} is a float too large to be exact; use integers (Int64), Decimal or text"
    )
    if options.round is None and role in AMOUNT_ROLES:
        long = rf"[1-9](\.?[0-9]){{{kind.precision}}}"
        has_long = pc.match_substring_regex(table.columns[role].cells, long).to_numpy(zero_copy_only=False)
        table.refuse_any(
            has_long & (np.abs(floats - np.rint(np.nan_to_num(floats, posinf=0, neginf=0))) > 0),
            role,
            "{} has more digits than a float holds exactly; say how many decimal places count with --round",
        )
