"""What a formula's text tells: whether it sums up its own column, and whether its 0 was calculated.

No formula is evaluated. A script that writes a workbook stores 0 for each formula, as a placeholder.
"""

import re
from typing import Any

from mpkpc.plans.read.sources.sheet import Cell, Formula, Sheet, cell_at
from mpkpc.plans.read.table import DERIVED, column_letters

_REFERENCE = r"(?<![\w!:])([A-Z]+\d+)(?::([A-Z]+\d+))?(?![\w(:!])"
_ONE_CALL = re.compile(r"((?:SUM|AVERAGE|MAX|MIN|MEDIAN|COUNT)\w*|SUBTOTAL|AGGREGATE)\((.*)\)")
# Such a formula is not 0 if all its cells are positive.
_PRODUCT_OR_SUM = re.compile(r"(?:(?:SUM|PRODUCT)\(|[A-Z]+\d+|[\d.]*[1-9]\d*|[*+:,)])++")
_MOST_CHECKED = 200


def summary_function(formula: Formula, first_row: int) -> str:
    """The function, if the formula is one call over its own column; DERIVED if it does more; else empty."""
    text, (row, column) = formula
    if (letters := column_letters(column)) not in text and "SU" not in text:
        return ""
    references = re.findall(_REFERENCE, text)
    own = {
        (start, end)
        for start, end in references
        if re.fullmatch(rf"({letters}\d+)+", start + end) and first_row <= cell_at(end or start)[0] != row
    }
    if any(end for _, end in own):
        call = _ONE_CALL.fullmatch(text)
        return call[1] if call and not re.search(r"[-+*/(]", call[2]) else DERIVED
    sums_names = re.match(r"SU\w+\(.*[A-Za-z]", text) and not references and not re.search("[!@#]", text)
    return DERIVED if len(own) > 1 or sums_names else ""


def placeholders(sheet: Sheet, rows: list[list[Any]]) -> list[Cell]:
    """The formulas whose 0 or empty value was never calculated."""

    def values(first: Cell, last: Cell) -> list[Any]:
        return [value for row in rows[first[0] : last[0] + 1] for value in row[first[1] : last[1] + 1]]

    blank = [cell for cell in sheet.formulas if not any(values(cell, cell)) and cell not in sheet.faults]
    has_no_input = True
    for text, origin in (sheet.formulas[cell] for cell in blank[:_MOST_CHECKED]):
        ranges = [(cell_at(start), cell_at(end or start)) for start, end in re.findall(_REFERENCE, text)]
        inputs = [value for corners in ranges for value in values(*corners)]
        if _PRODUCT_OR_SUM.fullmatch(text) and origin in blank and inputs and all(map(_is_positive, inputs)):
            return blank
        has_no_input &= bool(ranges) and "!" not in text and not any(inputs)
    if has_no_input:
        return []
    # Two of three signs must agree. A program that converts a script's file may keep its zeros.
    signs = sheet.may_be_uncalculated + (len(blank) == len(sheet.formulas))
    has_only_zeros = {
        column: not any(map(_is_positive, values((0, column), (len(rows), column))))
        for column in {cell[1] for cell in blank if values(cell, cell) == [0]}
    }
    return [cell for cell in blank if signs + has_only_zeros.get(cell[1], 0) >= 2]


def _is_positive(value: Any) -> bool:
    return type(value) in (int, float) and value > 0
