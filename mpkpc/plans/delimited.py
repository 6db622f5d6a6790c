"""CSV and TSV: finding the header and the delimiter, and splitting the lines under it into cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mpkpc.errors import InputError
from mpkpc.instance import Integers
from mpkpc.plans.arrays import TEXT, Mask, cells_from_texts
from mpkpc.plans.decoding import to_utf8
from mpkpc.plans.header import assign_roles, count_roles, required_roles
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.table import BLANKS, Column, Table, refuse_too_many_rows

_DELIMITERS = ",;\t|"
_HEAD_LINES = 200
_HEAD_BYTES = 2**20
_BATCH_ROWS = 500  # few enough to be freed before the garbage collector studies them

_Cells = tuple[dict[int, pa.Array], Integers, Mask]
"""The wanted columns by position, each row's line, and which rows are short."""


@dataclass(frozen=True)
class _Header:
    names: list[str]
    delimiter: str
    first_line: int
    last_line: int


def read_delimited(source: str, data: bytes, options: ReadOptions) -> Table:
    notes: list[str] = []
    data = to_utf8(source, data, options.encoding, notes)
    head = io.BytesIO(data[:_HEAD_BYTES]).readlines()[:_HEAD_LINES]
    header = _find_header(source, [line.decode(errors="replace") for line in head], options)
    positions = assign_roles(f"{source}, line {header.first_line}", header.names, options, notes)

    body = data[sum(map(len, head[: header.last_line])) :]
    line_count = body.count(b"\n") + (not body.endswith(b"\n"))
    refuse_too_many_rows(source, line_count)
    wanted = sorted(set(positions.values()))
    cells, lines, is_short = _split_regular(body, line_count, header, wanted) or _split_irregular(
        source, body, header, wanted
    )
    trimmed = {position: Column.trimmed(header.names[position], cells[position]) for position in wanted}
    columns = {role: trimmed[position] for role, position in positions.items()}
    return Table(source, columns, lines, is_short, notes, header.delimiter)


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _find_header(source: str, lines: list[str], options: ReadOptions) -> _Header:
    """The first row with all the required columns; failing that the likeliest, for the error message."""
    delimiters = options.delimiter or _DELIMITERS
    if options.delimiter in ("tab", r"\t"):
        delimiters = "\t"
    elif options.delimiter is not None and not re.fullmatch(r"[\t -!#-~]", str(options.delimiter)):
        raise InputError(f"the delimiter must be one ASCII character or tab, not {options.delimiter!r}")
    elif options.delimiter is None and lines and (declared := re.match(r'(?i)"?sep=([\t!#-~])', lines[0])):
        delimiters = declared[1] + _DELIMITERS  # Excel's hint, which outlives a change of delimiter

    best, best_score = None, (0, 0)
    for start in range(len(lines)):
        for delimiter in delimiters:
            reader = _reader(lines[start:], delimiter)
            try:
                names = next(reader)
            except csv.Error:
                continue
            header = _Header(names, delimiter, start + 1, start + reader.line_num)
            score = count_roles(names, options), min(sum(bool(name.strip()) for name in names), 3)
            if score[0] == len(required_roles(options)):
                return header
            if score > best_score:
                best, best_score = header, score
    if best is None:
        raise InputError(f"{source} is empty, or has no header in its first {_HEAD_LINES} lines")
    if len(best.names) == 1:
        raise InputError(f"{source}, line {best.first_line}: not a header of several cells; give --delimiter")
    return best


def _split_regular(body: bytes, line_count: int, header: _Header, wanted: list[int]) -> _Cells | None:
    """Split at Arrow's speed, if every line is one full row."""
    last_line = body[body.rfind(b"\n", 0, -1) + 1 :]
    if header.delimiter == " " or f'{header.delimiter} "'.encode() in body or last_line.count(b'"') % 2:
        return None
    names = [str(position) for position in range(len(header.names))]
    kept = [names[position] for position in wanted]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=header.delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(kept, TEXT), include_columns=kept),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != line_count:
        return None
    cells = {position: pa.concat_arrays(table[names[position]].chunks) for position in wanted}
    return cells, header.last_line + 1 + np.arange(line_count), np.zeros(line_count, bool)


def _split_irregular(source: str, body: bytes, header: _Header, wanted: list[int]) -> _Cells:
    """Split row by row, where rows differ in length or span lines."""
    width = len(header.names)
    batches: dict[int, list[pa.Array]] = {position: [cells_from_texts([])] for position in wanted}
    lines: list[int] = []
    lengths: list[int] = []
    rows = _rows(source, body, header, lines, lengths)
    while batch := list(islice(rows, _BATCH_ROWS)):
        for position in wanted:
            batches[position].append(cells_from_texts([row[position] for row in batch]))

    length_of = np.array(lengths, np.int64)
    # A delimiter at the end of every row is a habit; in some rows, it may be one inside a number.
    if (is_long := length_of > width).any() and (length_of != length_of[0]).any():
        raise _too_long(source, lines[is_long.argmax()], lengths[is_long.argmax()], header)
    if lengths and lengths[-1] < width and body.rstrip(b" \t")[-1:] != b"\n":
        raise InputError(
            f"{source}, line {lines[-1]}: the file ends after {lengths[-1]} of {width} cells and seems cut "
            "off; if it is whole, end it with a line break"
        )
    cells = {position: pa.concat_arrays(batches[position]) for position in wanted}
    return cells, np.array(lines, np.int64), length_of < width


def _rows(
    source: str, body: bytes, header: _Header, lines: list[int], lengths: list[int]
) -> Iterator[list[str]]:
    """Yield the rows that are not blank, padded to the header's width, and list their lines and lengths."""
    texts = io.StringIO(body.decode(), newline="\n").readlines()
    reader = _reader(texts, header.delimiter)
    width, start = len(header.names), 0
    try:
        for row in reader:
            end = reader.line_num
            # A stray quote swallows the rows after it: only a properly quoted cell may span lines.
            if end > start + 1 or (end == len(texts) and texts[start].count('"') % 2):
                next(_reader(texts[start:end], header.delimiter, strict=True))
            line, start = header.last_line + start + 1, end
            if len(row) > width and "".join(row[width:]).strip(BLANKS):
                raise _too_long(source, line, len(row), header)
            if "".join(row).strip(BLANKS):
                lines.append(line)
                lengths.append(len(row))
                yield row if len(row) >= width else row + [""] * (width - len(row))
    except csv.Error as error:
        raise InputError(
            f"{source}, line {header.last_line + start + 1}: a quote that opens in this row is not closed "
            f"properly, or the file is cut off ({error})"
        ) from error


def _too_long(source: str, line: int, length: int, header: _Header) -> InputError:
    return InputError(
        f"{source}, line {line}, column {len(header.names) + 1}: {length} cells under a header of "
        f"{len(header.names)}; put quotes round a cell that holds {header.delimiter!r}"
    )
