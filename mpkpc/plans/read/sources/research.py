"""The plain knapsack formats of the literature, as a table with one period.

knapsack        COUNT CAPACITY, then PROFIT WEIGHT per item, then perhaps a solution of zeros and ones
capacity-first  the same, but starting with CAPACITY COUNT
jooken          COUNT, then ID PROFIT WEIGHT per item, then CAPACITY
pisinger        for each instance, lines of its name, `n COUNT`, `c CAPACITY`, `z OPTIMUM` and
                `time SECONDS`, then ID,PROFIT,WEIGHT,CHOSEN per item
"""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Integers
from mpkpc.plans.display import quoted
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.arrays import TEXT, cells_from_bytes, cells_from_texts, integers_of, matching, take
from mpkpc.plans.read.sources.decoding import to_utf8
from mpkpc.plans.read.sources.layouts import likely_format, pisinger_starts
from mpkpc.plans.read.table import Column, Grid, Header, Table, refuse_too_many_rows

_NUMBER = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,3})?$"
_PISINGER_END = re.compile(rb"(?m)^[ \t]*---")
_PISINGER_LABELS = re.compile(rb"(?im)^[ \t]*(?:[nc](?=[ \t])|(?:z|time)[ \t].*)")


class _Layout(NamedTuple):
    """Positions among the numbers of an instance."""

    before_items: int
    per_item: int
    profit: int
    after_items: int
    capacity: int
    item_count: int = 0


_LAYOUTS = {
    "knapsack": _Layout(before_items=2, per_item=2, profit=0, after_items=0, capacity=1),
    "capacity-first": _Layout(before_items=2, per_item=2, profit=0, after_items=0, capacity=0, item_count=1),
    "jooken": _Layout(before_items=1, per_item=3, profit=1, after_items=1, capacity=-1),
    "pisinger": _Layout(before_items=2, per_item=4, profit=1, after_items=0, capacity=1),
}


def read_research(source: str, data: bytes, options: ReadOptions) -> Table:
    notes: list[str] = []
    name, layout = str(options.format), _LAYOUTS[str(options.format)]
    text, first_line = to_utf8(source, data, options.encoding, notes), 1
    whole = text
    if name == "pisinger":
        text, first_line = _pisinger_instance(source, text, options.instance)
    words, lines = _words(text, first_line)
    if not len(words):
        raise InputError(f"{source} is empty")

    def error(index: int, cause: str) -> InputError:
        advice = _other_format(whole, name)
        return InputError(f"{source}, line {lines[index]}: {quoted(words[index].as_py())} {cause}{advice}")

    if not (is_number := matching(words, _NUMBER)).all():
        raise error(int(is_number.argmin()), f"is not a plain number, as the {name} format needs")
    if not re.fullmatch("[0-9]{1,18}", words[at := min(layout.item_count, len(words) - 1)].as_py()):
        raise error(at, "is not a count of items")
    count = int(words[at].as_py())
    end = layout.before_items + count * layout.per_item + layout.after_items
    if len(words) < end:
        raise error(len(words) - 1, f"is the last number, too early for {count:,} items in the {name} format")
    if len(words) > end and not (layout.per_item == 2 and _is_solution(words[end:], lines[end - 1 :], count)):
        raise error(end, f"comes after the end of {count:,} items in the {name} format")
    refuse_too_many_rows(source, count)

    starts = layout.before_items + layout.per_item * np.arange(count)
    capacity = np.array([layout.capacity % end])
    # The first row holds the capacity alone, as a period without items does. Index -1 is an empty cell.
    cells = pa.concat_arrays([cells_from_texts([""]), words])

    def column(header: str, first: int, rest: Integers) -> Column:
        return Column(header, take(cells, 1 + np.append(first, rest)), typed=True)

    numbers = pa.Array.from_buffers(pa.int64(), count, [None, pa.py_buffer(np.arange(1, count + 1))])
    names = take(words, starts) if layout.profit else numbers.cast(TEXT)
    columns = {
        "name": Column("item", pa.concat_arrays([cells[:1], names])),
        "profit": column("profit", -1, starts + layout.profit),
        "weight": column("weight", -1, starts + layout.profit + 1),
    }
    if options.capacity is None:
        columns["capacity"] = column("capacity", capacity[0], np.full(count, -1))
    else:
        notes.append(f"{source}, line {lines[capacity[0]]}: --capacity replaces the file's capacity")
    rows = lines[np.append(capacity, starts)]
    if layout.per_item == 2 and count:  # files of this layout exist in both orders
        notes.append(
            f"{source}, line {rows[1]}: the first column is read as the profit, the second as the weight"
        )
    grid = Grid(
        source, Header(list(columns), delimiter=" "), lambda at, _: [*columns.values()][at], rows, notes
    )
    return Table(grid, {"first": columns["name"], **columns}, rows, np.zeros(count + 1, bool))


def _other_format(text: bytes, name: str) -> str:
    return f"; it looks like --format {likely}" if (likely := likely_format(text)) not in (None, name) else ""


def _pisinger_instance(source: str, text: bytes, number: int | None) -> tuple[bytes, int]:
    """One instance with only its numbers left, and the line on which it starts."""
    starts = pisinger_starts(text)
    if not starts:
        advice = _other_format(text, "pisinger")
        raise InputError(
            f"{source} lacks the lines `n COUNT` and `c CAPACITY` of the pisinger format{advice}"
        )
    if (number is None and len(starts) > 1) or (number or 1) > len(starts):
        raise InputError(f"{source} holds instances 1 to {len(starts):,}; pick one with --instance N")
    start, end = [*starts, len(text)][(number or 1) - 1 :][:2]
    if dashes := _PISINGER_END.search(text, start, end):
        end = dashes.start()
    numbers = _PISINGER_LABELS.sub(b"", text[start:end].translate(bytes.maketrans(b',;"', b"   ")))
    return numbers, 1 + text.count(b"\n", 0, start)


def _words(text: bytes, first_line: int) -> tuple[pa.Array, Integers]:
    """What lies between white space, and each word's line."""
    text = text.replace("\u00a0".encode(), b" ")
    data = np.frombuffer(text, np.uint8)
    edges = np.flatnonzero(np.diff(data > ord(" "), prepend=False, append=False))
    if not len(edges):
        return cells_from_texts([]), edges
    words = take(cells_from_bytes(text, edges), np.arange(0, len(edges), 2))
    return words, first_line + np.searchsorted(np.flatnonzero(data == ord("\n")), edges[::2])


def _is_solution(words: pa.Array, lines: Integers, count: int) -> bool:
    """Whether `words` are a zero or one per item. `lines` starts with the line of the word before them."""
    is_binary = matching(words, "^[01]+$").all() and integers_of(pc.binary_length(words)).sum() == count
    return bool(is_binary and (len(words) == count or (len(words) == 1 and lines[1] > lines[0])))
