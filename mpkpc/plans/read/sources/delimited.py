"""CSV and TSV: finding the header and the delimiter, and checking that the rows fit the header."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mpkpc.model.errors import InputError
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.arrays import Mask, integers_of, matching
from mpkpc.plans.read.fields.columns import pick_columns
from mpkpc.plans.read.fields.header import HEAD_ROWS, has_amounts, likeliest_header
from mpkpc.plans.read.sources.decoding import to_utf8
from mpkpc.plans.read.sources.layouts import likely_format
from mpkpc.plans.read.sources.splitting import SplitText
from mpkpc.plans.read.table import Column, Grid, Header, Table

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 2**20


def read_delimited(source: str, data: bytes, options: ReadOptions) -> Table:
    notes: list[str] = []
    data = to_utf8(source, data, options.encoding, notes)
    head = io.BytesIO(data[:_HEAD_BYTES]).readlines()[:HEAD_ROWS]
    head_texts = [line.decode(errors="replace") for line in head]
    header = likeliest_header(_possible_headers(head_texts, options), options)
    if (
        not (header and has_amounts(header.names, options))
        and options.lists_items
        and (likely := likely_format(data))
    ):
        raise InputError(
            f"{source} has no header, and looks like a researcher's file: give --format {likely}"
        )
    if header is None:
        raise InputError(f"{source} is empty, or has no header in its first {HEAD_ROWS} lines")
    place = f"{source}, line {header.first_line}"
    if len(header.names) == 1 and not has_amounts(header.names, options):
        raise InputError(f"{place}: not a header of several cells; give --delimiter")

    body = data[sum(map(len, head[: header.last_line])) :]
    text = SplitText(source, body, header.delimiter, header.last_line + 1)
    rows = [next(_reader([line[: csv.field_size_limit()]], header.delimiter)) for line in head_texts]
    column = cache(lambda at: Column(header.names[at], text.column(at), position=at).trimmed())

    has_dashes = b"-" in body and b"- " in body  # the search for one byte is far quicker

    def with_zeros(position: int, is_number: bool) -> Column:
        """Excel's accounting format saves 0 as a dash with spaces after it. A bare dash may mean unknown."""
        if not (is_number and has_dashes):
            return column(position)
        cells = pc.replace_substring_regex(text.column(position), "^ *- +$", "0")
        return replace(column(position), cells=cells).trimmed()

    table = pick_columns(Grid(source, header, with_zeros, text.lines, notes, rows), options)
    is_filled = ~np.logical_and.reduce([column.is_empty() for column in table.columns.values()])
    _refuse_long_rows(source, text, header, is_filled)
    is_short = (text.lengths < len(header.names)) & is_filled
    if is_short[-1] and not body.endswith(b"\n"):
        raise InputError(
            f"{source}, line {text.lines[-1]}: the file ends after {text.lengths[-1]} of {len(header.names)} "
            "cells and seems cut off; if it is whole, end it with a line break"
        )
    table = replace(table, is_short=is_short)
    if text.spans_lines.any():
        # Two lone quotes, such as ditto marks, turn all the rows between them into one cell.
        delimiters = integers_of(pc.count_substring(text.rest(0), header.delimiter))
        holds_rows = text.spans_lines & (delimiters >= 2 * (len(header.names) - 1))
        table.note_any(
            holds_rows, "first", "a quoted cell in this row spans lines and may have swallowed rows"
        )
    return table


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _possible_headers(lines: list[str], options: ReadOptions) -> Iterator[Header]:
    """The row that starts on each line, under each possible delimiter."""
    delimiters = options.delimiter or _DELIMITERS
    if options.delimiter in ("tab", r"\t"):
        delimiters = "\t"
    elif options.delimiter is not None and not re.fullmatch(r"[\t -!#-~]", str(options.delimiter)):
        raise InputError(f"the delimiter must be one ASCII character or tab, not {options.delimiter!r}")
    elif options.delimiter is None and lines and (declared := re.match(r'(?i)"?sep=([\t!#-~])', lines[0])):
        delimiters = declared[1] + _DELIMITERS  # Excel's hint comes first, but may be out of date
    delimiters += "" if options.lists_items else _DELIMITERS  # the option may be meant for the items alone

    for start in range(len(lines)):
        for delimiter in delimiters:
            reader = _reader(lines[start:], delimiter)
            with suppress(csv.Error):
                yield Header(next(reader), start + 1, start + reader.line_num, delimiter)


def _refuse_long_rows(source: str, text: SplitText, header: Header, is_filled: Mask) -> None:
    """Empty extra cells are allowed if every row has them. Otherwise a delimiter may have split a number."""
    width = len(header.names)
    is_long = (text.lengths > width) & is_filled
    if is_long.any() and len(np.unique(text.lengths[is_filled])) == 1:
        is_long &= matching(text.rest(width), rf'[^\s"\x{{{ord(header.delimiter):x}}}]')
    if is_long.any():
        index = is_long.argmax()
        raise InputError(
            f"{source}, line {text.lines[index]}, column {width + 1}: {text.lengths[index]} cells under a "
            f"header of {width}; put quotes round a cell that holds {header.delimiter!r}"
        )
