"""Instances as Parquet: a row per item, with the columns period, weight, profit and capacity.

The file's metadata holds, as JSON under the key `mpkpc`: `format_version`, `parameters` (the recipe, if
generated), `empty_periods` (index to capacity, as they have no row), and the content's `sha256`.
"""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mpkpc.io.atomic import atomic_path
from mpkpc.model.errors import InputError
from mpkpc.model.instance import Instance, Integers, content_hash

FORMAT_VERSION = 1
METADATA_KEY = b"mpkpc"


def write_instance(
    instance: Instance, path: str | os.PathLike[str], parameters: Mapping[str, Any] | None = None
) -> None:
    """Store an instance as Parquet. The file is written whole or not at all, and missing folders are made.

    Args:
        instance: The instance to store.
        path: The file to write or replace.
        parameters: Anything that JSON can hold, such as how the instance was made. It goes in the metadata.

    Raises:
        OSError: The file cannot be written.

    Example:
        >>> import mpkpc
        >>> mpkpc.write_instance(mpkpc.generate(seed=7), "seed7.parquet", {"seed": 7})
    """
    empty = np.flatnonzero(np.bincount(instance.periods, minlength=len(instance.capacities)) == 0)
    header = {
        "format_version": FORMAT_VERSION,
        "parameters": dict(parameters or {}),
        "empty_periods": dict(zip(empty.tolist(), instance.capacities[empty].tolist(), strict=True)),
        "sha256": content_hash(instance),
    }
    columns = {
        "period": instance.periods,
        "weight": instance.weights,
        "profit": instance.profits,
        "capacity": instance.capacities[instance.periods],
    }
    arrays = [_to_arrow(column) for column in columns.values()]
    table = pa.Table.from_arrays(arrays, list(columns), metadata={METADATA_KEY: json.dumps(header)})
    with atomic_path(Path(path)) as scratch:
        pq.write_table(table, scratch, compression="zstd")


def read_instance(path: str | os.PathLike[str]) -> Instance:
    """Read what `write_instance` stored. For a table of your own, use `read_plan`.

    Args:
        path: The Parquet file.

    Returns:
        The instance, checked against the hash that is stored with it.

    Raises:
        InputError: The file is missing, damaged, not an mpkpc instance, or in a newer format.

    Example:
        >>> import mpkpc
        >>> mpkpc.write_instance(mpkpc.generate(periods=3, items=2), "small.parquet")
        >>> mpkpc.read_instance("small.parquet")
        <Instance of 6 items in 3 periods>
    """
    try:
        with pq.ParquetFile(path) as file:
            header = json.loads((file.schema_arrow.metadata or {})[METADATA_KEY])
            if header["format_version"] > FORMAT_VERSION:
                raise InputError(f"it has format version {header['format_version']}: upgrade mpkpc")
            instance = _assemble(file.read(use_threads=False), header["empty_periods"])
        if content_hash(instance) != header["sha256"]:
            raise InputError("its content differs from the hash stored with it")
    except KeyError as error:
        raise InputError(f"{path} is not an mpkpc instance: it lacks {error}") from error
    except (OSError, ValueError, TypeError, IndexError, pa.ArrowException) as error:
        raise InputError(f"cannot read the instance {path}: {error}") from error
    return instance


def stored_hash(path: Path) -> str:
    """The hash of the instance in a file, taken from its metadata without reading the items."""
    return json.loads((pq.read_schema(path).metadata or {})[METADATA_KEY])["sha256"]


def _assemble(table: pa.Table, empty_periods: Mapping[str, int]) -> Instance:
    periods, added = _from_arrow(table["period"]), _from_arrow(table["capacity"])
    capacities = np.zeros(
        np.count_nonzero(np.diff(np.sort(periods), prepend=-1)) + len(empty_periods), np.int64
    )
    capacities[periods] = added
    capacities[[int(period) for period in empty_periods]] = list(empty_periods.values())
    if (capacities[periods] != added).any():
        raise InputError("a period has two capacities")
    return Instance(periods, _from_arrow(table["weight"]), _from_arrow(table["profit"]), capacities)


# Both go through the raw buffer: pyarrow's own conversions import pandas, which would double a job's cost.
def _to_arrow(column: Integers) -> pa.Array:
    return pa.Array.from_buffers(pa.int64(), len(column), [None, pa.py_buffer(column)])


def _from_arrow(column: pa.ChunkedArray) -> Integers:
    if column.type != pa.int64() or column.null_count:
        raise InputError("a column holds something other than integers")
    chunks = [
        np.frombuffer(chunk.buffers()[1], np.int64, len(chunk), 8 * chunk.offset)
        for chunk in column.chunks
        if len(chunk)
    ]
    return np.concatenate([np.empty(0, np.int64), *chunks])
