"""Splitting delimited text into cells, in bulk.

Arrow's CSV reader would be as quick, but it gives no line numbers, cannot pad a short row, and lets a stray
quote swallow the rows after it.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Integers
from mpkpc.plans.read.arrays import Bytes, Mask, bytes_of, cells_from_bytes, take
from mpkpc.plans.read.table import BLANKS, refuse_too_many_rows

MAX_CELLS = 200_000_000
_QUOTE, _NEWLINE, _SPACE = b'"\n '


class SplitText:
    """The rows of some UTF-8 text. A row may span lines inside quotes, and rows may differ in length."""

    def __init__(self, source: str, text: bytes, delimiter: str, first_line: int) -> None:
        self._source, self._first_line = source, first_line
        self._text = text if text.endswith(b"\n") else text + b"\n"
        self._has_quotes = b'"' in text
        data = np.frombuffer(self._text, np.uint8)
        is_end = data == _NEWLINE
        line_count = int(np.count_nonzero(is_end))
        refuse_too_many_rows(source, line_count)
        is_end |= data == ord(delimiter)
        if delimiter == " ":  # a run of spaces is one delimiter, and an indent is none
            is_end &= (data != _SPACE) | ~np.roll(is_end, 1)
        if np.count_nonzero(is_end) > MAX_CELLS:
            raise InputError(f"{source} has more cells than the limit of {MAX_CELLS:,}")
        ends = np.flatnonzero(is_end)
        if self._has_quotes:
            quotes = self._enclosing_quotes(data, ord(delimiter))
            runs = np.diff(np.searchsorted(ends, quotes), prepend=0, append=len(ends))  # outside, inside, ...
            ends = ends[np.repeat(np.arange(len(runs)) & 1 == 0, runs)]

        # Cell i lies between _bounds[i] and _bounds[i + 1], neither included.
        self._bounds = np.concatenate([[-1], ends], dtype=np.int32 if len(data) < 2**31 else np.int64)
        self._row_ends = 1 + np.flatnonzero(data[ends] == _NEWLINE)
        self.lengths: Integers = np.diff(self._row_ends, prepend=0)
        self._row_starts = self._row_ends - self.lengths
        self.lines: Integers = first_line + np.arange(line_count)
        if len(self.lengths) < line_count:  # a quoted cell holds a line break
            line_ends = np.flatnonzero(data == _NEWLINE)
            self.lines = first_line + np.searchsorted(line_ends, self._bounds[self._row_starts] + 1)
        self.spans_lines: Mask = np.diff(self.lines, append=first_line + line_count) > 1

    def column(self, position: int) -> pa.Array:
        """Each row's cell at `position` without its quotes; empty where the row is too short."""
        cells = self._between(position, position + 1)
        if not (self._has_quotes and _QUOTE in bytes_of(cells)[0]):
            return cells
        trimmed = pc.utf8_trim(cells, BLANKS)
        is_quoted = pc.and_(pc.starts_with(trimmed, '"'), pc.ends_with(trimmed, '"'))
        if not is_quoted.true_count:
            return cells
        unquoted = pc.replace_substring(pc.utf8_slice_codeunits(trimmed, 1, -1), '""', '"')
        return pc.if_else(is_quoted, unquoted, cells)

    def rest(self, position: int) -> pa.Array:
        """Each row's text from the cell at `position` on, as it stands."""
        return self._between(position, MAX_CELLS)

    def _between(self, first: int, end: int) -> pa.Array:
        if (width := self.lengths[0]) >= end and (self.lengths == width).all():
            starts, ends = self._bounds[first:-1:width] + 1, self._bounds[end::width]
        else:
            ends = self._bounds[np.minimum(self._row_starts + end, self._row_ends)]
            starts = np.minimum(self._bounds[np.minimum(self._row_starts + first, self._row_ends)] + 1, ends)
        # The pieces are, by turns, a wanted cell and the text up to the next one.
        pieces = cells_from_bytes(self._text, np.stack([starts, ends], axis=1, dtype=np.int64).ravel())
        return take(pieces, np.arange(0, len(pieces), 2))

    def _enclosing_quotes(self, data: Bytes, delimiter: int) -> Integers:
        """The positions of the quotes that open and close cells, by turns."""
        quotes = np.flatnonzero(data == _QUOTE)
        neighbours = np.concatenate([data[quotes[::2] - 1], data[quotes[1::2] + 1]])
        if len(quotes) % 2 == 0 and np.isin(neighbours, [delimiter, _NEWLINE, _QUOTE]).all():
            return quotes
        return np.array(self._walk_quotes(delimiter), np.int64)

    def _walk_quotes(self, delimiter: int) -> list[int]:
        """The enclosing quotes, found one by one. Needed where some are text, as in `5" pipe`."""
        text, edges = self._text, []
        cell_end = rb"(?= *[\n" + re.escape(bytes([delimiter])) + rb"])"
        # Only a properly closed cell may span lines.
        quoted = re.compile(rb'"(?:[^"]++|"")*+"' + cell_end + rb'|"(?:[^"\n]++|"")*+"')
        position = 0
        while (opening := text.find(b'"', position)) >= 0:
            before, position = opening - 1, opening + 1
            while text[before] == _SPACE != delimiter:
                before -= 1
            if text[before] not in (delimiter, _NEWLINE):
                continue
            if not (cell := quoted.match(text, opening)):
                line = self._first_line + text.count(b"\n", 0, opening)
                raise InputError(
                    f"{self._source}, line {line}: a quote is not closed, or the file is cut off"
                )
            position = cell.end()
            edges += [opening, position - 1]
        return edges
