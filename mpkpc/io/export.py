"""Writing the MIP model as free MPS or CPLEX LP, for other solvers. docs/own-data.md gives the names.

HiGHS's own writer is not used, because it rounds to 15 digits and drops or refuses large coefficients.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from mpkpc.io.atomic import atomic_path
from mpkpc.model.errors import InputError, UnsupportedInstanceError
from mpkpc.model.instance import Instance
from mpkpc.model.mip import Program, build_program, entry_count
from mpkpc.model.names import CARRY_OVER, MODELS, VARIANTS, require_one_of

MAX_ENTRIES = 200_000_000
MAX_TOTAL = 2**53  # readers hold numbers and their sums in doubles
MAX_WEIGHT = 10**15 - 1  # HiGHS refuses a file with a larger coefficient
MPS_WARNING = (
    "CBC 2.10 ignores OBJSENSE in MPS files and so minimises, and GLPK refuses it: give them an .lp file"
)
_TERMS_PER_LINE = 6  # CPLEX limits the length of a line


def write_model(
    instance: Instance,
    variant: str,
    path: str | os.PathLike[str],
    model: str = CARRY_OVER,
    profit_offset: int = 0,
    comments: Iterable[str] = (),
) -> None:
    """Write MPS or LP, by `path`'s suffix. Column `x<i>` is item i.

    `profit_offset` is the profit of a column `fixed` that is bound to 1, since readers differ on constants.
    """
    path = Path(path)
    require_one_of("variant", variant, VARIANTS)
    require_one_of("model", model, MODELS)
    formats = {".mps": (_mps_lines, "*"), ".lp": (_lp_lines, "\\")}
    if path.suffix.lower() not in formats:
        raise InputError(f"cannot tell the format of {path}: end its name in .mps or .lp")
    writer, comment_mark = formats[path.suffix.lower()]
    _refuse_unwritable(instance, variant, model, profit_offset)

    program = build_program(instance, variant, model)
    columns = [f"x{item}" for item in range(len(program.profits))]
    columns += [f"carry{period}" for period in range(program.carry_count)]
    rows = [f"capacity{period}" for period in range(len(instance.capacities))]
    if len(rows) < len(program.right_sides):
        rows += [f"choice{period}" for period in np.unique(instance.periods)]
    try:
        with atomic_path(path) as scratch, scratch.open("w", encoding="ascii") as file:
            file.writelines(f"{comment_mark} {comment}\n" for comment in comments)
            file.writelines(f"{line}\n" for line in writer(program, columns, rows, profit_offset))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _refuse_unwritable(instance: Instance, variant: str, model: str, profit_offset: int) -> None:
    if not len(instance.weights):
        raise InputError("the instance has no items to choose among, so there is no model to write")
    if (entries := entry_count(instance, variant, model)) > MAX_ENTRIES:
        raise InputError(f"the {model} model would have {entries:,} entries; the limit is {MAX_ENTRIES:,}")
    for what, value, limit in (
        ("a weight", instance.weights.max(), MAX_WEIGHT),
        ("a total weight", instance.weights.sum(), MAX_TOTAL),
        ("a total profit", np.abs(instance.profits).sum() + abs(profit_offset), MAX_TOTAL),
        ("a total capacity", instance.capacities.sum(), MAX_TOTAL),
    ):
        if value > limit:
            raise UnsupportedInstanceError(
                f"MIP solvers cannot hold {what} of {int(value):,} exactly: the limit is {limit:,}"
            )


def _mps_lines(program: Program, columns: list[str], rows: list[str], profit_offset: int) -> Iterator[str]:
    yield from (f"* {MPS_WARNING}", "NAME mpkpc", "OBJSENSE", "    MAX", "ROWS", " N profit")
    yield from (f" L {name}" for name in rows)

    yield from ("COLUMNS", "    MARKER 'MARKER' 'INTORG'")
    by_column = np.argsort(program.columns, kind="stable")
    ends = np.cumsum(np.bincount(program.columns, minlength=len(columns)))
    item_count, start = len(program.profits), 0
    for column, (name, end) in enumerate(zip(columns, ends.tolist(), strict=True)):
        if column < item_count:
            yield f"    {name} profit {program.profits[column]}"
        entries, start = by_column[start:end], end
        entry_rows = program.starts.searchsorted(entries, side="right") - 1
        for row, value in zip(entry_rows.tolist(), program.values[entries].tolist(), strict=True):
            yield f"    {name} {rows[row]} {value}"
        if column == item_count - 1:
            yield "    MARKER 'MARKER' 'INTEND'"
    if profit_offset:
        yield f"    fixed profit {profit_offset}"

    yield "RHS"
    yield from (f"    RHS {name} {value}" for name, value in zip(rows, program.right_sides, strict=True))
    yield "BOUNDS"
    yield from (f" UP BOUND {name} 1" for name in columns[:item_count])
    if profit_offset:
        yield " FX BOUND fixed 1"
    yield "ENDATA"


def _lp_lines(program: Program, columns: list[str], rows: list[str], profit_offset: int) -> Iterator[str]:
    items = columns[: len(program.profits)]
    yield from ("Maximize", " profit:")
    yield from _wrapped([f"{profit:+} {name}" for profit, name in zip(program.profits, items, strict=True)])
    if profit_offset:
        yield f"  {profit_offset:+} fixed"
    yield "Subject To"
    for row, name in enumerate(rows):
        entries = slice(program.starts[row], program.starts[row + 1])
        terms = zip(program.values[entries].tolist(), program.columns[entries].tolist(), strict=True)
        yield f" {name}:"
        yield from _wrapped([f"{value:+} {columns[column]}" for value, column in terms] or ["0 x0"])
        yield f"  <= {program.right_sides[row]}"
    if profit_offset:
        yield from ("Bounds", " fixed = 1")
    yield "Binaries"
    yield from _wrapped(items)
    yield "End"


def _wrapped(terms: list[str]) -> Iterator[str]:
    for start in range(0, len(terms), _TERMS_PER_LINE):
        yield "  " + " ".join(terms[start : start + _TERMS_PER_LINE])
