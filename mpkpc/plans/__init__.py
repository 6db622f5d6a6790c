"""Users' tables: a row an item, in their own units, as people really save them."""

from typing import Any


def read_plan(source: Any, **options: Any) -> Any:
    """Read a file or a DataFrame. The keywords are the fields of `ReadOptions`; the result has `.instance`."""
    from mpkpc.plans.reading import read

    return read(source, **options)
