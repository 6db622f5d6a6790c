"""From a file or a DataFrame to a plan. Every source becomes one `Table` of text, which `parsing` reads."""

import os
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from mpkpc.model.errors import InputError
from mpkpc.plans.display import quoted
from mpkpc.plans.listing import Listing
from mpkpc.plans.options import CapacityOptions, ReadOptions
from mpkpc.plans.plan import Plan
from mpkpc.plans.read.doubts import Reading, settled
from mpkpc.plans.read.fields.columns import pick_columns
from mpkpc.plans.read.parsing import parse_table
from mpkpc.plans.read.sources.delimited import read_delimited
from mpkpc.plans.read.sources.frames import read_frame
from mpkpc.plans.read.table import Table, refuse_too_many_rows

if TYPE_CHECKING:
    from mpkpc.plans.read.sources.workbooks import Workbook

MAX_TEXT_BYTES = 10**9
_PARQUET_SIGNATURE = b"PAR1"
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
Loader = Callable[[Path], bytes]


def read_with_notes(source: Any, options: ReadOptions) -> Reading:
    """The plan, and what was assumed or left out to get it."""
    return settled(partial(_read, source, cache(_content_of)), options)  # a pipe can be read only once


def _read(source: Any, load: Loader, options: ReadOptions) -> Reading:
    content = _opened(source, load, options)
    if isinstance(content, Plan):
        return content, []
    table = content if isinstance(content, Table) else pick_columns(content.grid(options), options)
    if options.capacity_table is None:
        return parse_table(table, None, options), table.notes
    budgets = _capacity_table(None if isinstance(content, Table) else content, load, options)
    return parse_table(table, budgets, options), table.notes + budgets.notes


def _capacity_table(workbook: "Workbook | None", load: Loader, options: ReadOptions) -> Table:
    wanted = options.capacity_table
    sheet = workbook.find(wanted) if workbook else None
    if not sheet and isinstance(wanted, str | int) and not options.capacity_file:
        sheets = f", nor one of the sheets {workbook.listed()}" if workbook else ""
        raise InputError(f"--capacity-table {quoted(str(wanted))} is not a file{sheets}")
    own = CapacityOptions.of(options, sheet)
    content = workbook if workbook and sheet else _opened(options.capacity_file or wanted, load, own)
    if isinstance(content, Plan):
        raise InputError(f"--capacity-table {wanted} is an mpkpc instance, not a table of capacities")
    return content if isinstance(content, Table) else pick_columns(content.grid(own), own)


def _opened(source: Any, load: Loader, options: ReadOptions) -> "Table | Plan | Workbook":
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has imported it
    if pandas and isinstance(source, pandas.DataFrame):
        name = "the DataFrame" if options.lists_items else "the DataFrame of capacities"
        _refuse_options(name, options, "sheet", "format")
        return read_frame(name, source, options)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a pandas DataFrame, not {type(source).__name__}")
    data = load(path := Path(source))
    if data == _PARQUET_SIGNATURE:
        _refuse_options(f"the Parquet file {path}", options, "sheet", "format")
        return _read_parquet(path, options)

    # The rarer readers are imported on demand, so that a small CSV file is answered at once.
    if data.startswith(_WORKBOOK_SIGNATURES):
        from mpkpc.plans.read.sources.workbooks import Workbook

        _refuse_options(f"the workbook {path}", options, "format")
        return Workbook(str(path), data)
    _refuse_options(f"the text file {path}", options, "sheet")
    if options.format:
        from mpkpc.plans.read.sources.research import read_research

        return read_research(str(path), data, options)
    return read_delimited(str(path), data, options)


def _content_of(path: Path) -> bytes:
    """The file's bytes, but of Parquet only the signature."""
    try:
        with path.open("rb") as file:
            if file.peek().startswith(_PARQUET_SIGNATURE):
                return _PARQUET_SIGNATURE
            # The read is bounded too, because a pipe reports no size.
            data = None if path.stat().st_size > MAX_TEXT_BYTES else file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    if data is None or len(data) > MAX_TEXT_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_TEXT_BYTES:,} bytes for text: use Parquet")
    return data


def _read_parquet(path: Path, options: ReadOptions) -> Table | Plan:
    import pyarrow.parquet as pq

    from mpkpc.io.parquet import METADATA_KEY, read_instance

    try:
        with pq.ParquetFile(path) as file:
            if METADATA_KEY not in (file.schema_arrow.metadata or {}):
                refuse_too_many_rows(str(path), file.metadata.num_rows)
                frame = file.read().to_pandas(integer_object_nulls=True, ignore_metadata=True)
                return read_frame(str(path), frame, options)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    if options != ReadOptions():
        raise InputError(f"{path} is an mpkpc instance, to which the options for reading tables do not apply")
    instance = read_instance(path)
    return Plan(
        instance, Listing(instance, range(len(instance.capacities)), np.arange(len(instance.weights)))
    )


def _refuse_options(source: str, options: ReadOptions, *names: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"--{name} does not apply to {source}")
