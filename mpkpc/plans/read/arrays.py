"""Moving between Arrow and NumPy through raw buffers: pyarrow's own conversions import pandas."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mpkpc.model.instance import Integers

Mask = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
TEXT = pa.large_string()


def integers_of(array: pa.Array) -> Integers:
    """The values of an array without nulls."""
    if not len(array):
        return np.empty(0, np.int64)
    array = array.cast(pa.int64())
    return np.frombuffer(array.buffers()[1], np.int64, len(array), 8 * array.offset)


def mask_of(array: pa.Array) -> Mask:
    return integers_of(array) != 0


def matching(cells: pa.Array, pattern: str) -> Mask:
    return mask_of(pc.match_substring_regex(cells, pattern, ignore_case=True))


def take(cells: pa.Array, indices: Integers) -> pa.Array:
    buffer = pa.py_buffer(np.ascontiguousarray(indices, np.int64))
    return cells.take(pa.Array.from_buffers(pa.int64(), len(indices), [None, buffer]))


def distinct(cells: pa.Array) -> tuple[list[str], Integers]:
    """The different texts in order of first appearance, and each cell's index among them."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), integers_of(encoded.indices)


def bytes_of(cells: pa.Array) -> tuple[Bytes, Integers]:
    """The cells' UTF-8 end to end, and the offsets at which each starts and the last one ends."""
    _, offset_buffer, data = cells.buffers()
    offsets = np.frombuffer(offset_buffer, np.int64, len(cells) + 1, 8 * cells.offset)
    return np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0]


def cells_from_bytes(data: Bytes | bytes, offsets: Integers) -> pa.Array:
    return pa.Array.from_buffers(TEXT, len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])


def cells_from_texts(texts: Sequence[str]) -> pa.Array:
    is_ascii = (joined := "".join(texts)).isascii()  # then a text has as many bytes as characters
    pieces = texts if is_ascii else [text.encode(errors="replace") for text in texts]
    lengths = np.fromiter(map(len, pieces), np.int64, len(texts))
    return cells_from_bytes(joined.encode(errors="replace"), np.append(0, lengths.cumsum()))
