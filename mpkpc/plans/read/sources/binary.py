"""The facts of a sheet in Excel's binary workbooks, whose records [MS-XLS] and [MS-XLSB] describe."""

import io
import re
from collections.abc import Iterator
from struct import calcsize, unpack_from
from zipfile import ZipFile

from python_calamine import PasswordError

from mpkpc.plans.read.sources.sheet import Cell, Formula, Sheet
from mpkpc.plans.read.sources.xlsx import sheet_part
from mpkpc.plans.read.table import column_letters

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_FORMULA, _XLS_SHEET, _XLS_MERGED, _XLS_ENGINE, _XLS_ERROR, _XLS_ROW = 6, 133, 229, 449, 517, 520
_XLS_PASSWORD, _XLS_CELLS = 47, {_XLS_FORMULA, _XLS_ERROR, 189, 253, 515, 516, 638}
_XLSB_ROW, _XLSB_ERRORS, _XLSB_TEXT_FORMULA, _XLSB_SHEET, _XLSB_MERGED = 0, (3, 11), 8, 156, 176
_XLSB_FORMULAS = {9: 8, 10: 1, 11: 1}  # the bytes that each one's value takes
# Numbers and shared texts in the first 32 columns, which tell nothing and are skipped in bulk, then a record.
_XLSB_RECORD = re.compile(
    rb"(?s)((?:[\x02\x07]\x0c[\0-\x1f]\0.{10}|\x05\x10[\0-\x1f]\0.{14})*+)"
    rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])"
)


def scan_xls(source: str, data: bytes) -> list[Sheet]:
    """All sheets at once, because calamine loads them so."""
    import olefile  # slow, and only this format needs it

    container, sheet, end, is_scripted = olefile.OleFileIO(io.BytesIO(data)), Sheet(source), 0, True
    stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    by_start: dict[int, Sheet] = {}
    while end + 4 <= len(stream):
        sheet, (kind, size) = by_start.get(end, sheet), unpack_from("<HH", stream, end)
        body = stream[end + 4 : (end := end + 4 + size)]
        if kind == _XLS_PASSWORD:
            raise PasswordError
        if kind in _XLS_CELLS:
            sheet.reach(*(cell := unpack_from("<HH", body)))
            if kind == _XLS_FORMULA:
                sheet.formulas[cell] = _formula(body[22:], cell, "H")
                if body[6] == 2 and body[12:14] == b"\xff\xff":
                    sheet.faults[cell] = _ERRORS.get(body[8], "")
            elif kind == _XLS_ERROR and body[7]:
                sheet.faults[cell] = _ERRORS.get(body[6], "")
        elif kind == _XLS_ROW and body[12] & 0x20:
            sheet.hidden_rows.append(range(row := unpack_from("<H", body)[0], row + 1))
        elif kind == _XLS_MERGED:
            sheet.merged += [_corners(*unpack_from("<4H", body, at)) for at in range(2, size, 8)]
        elif kind == _XLS_SHEET:
            by_start[unpack_from("<I", body)[0]] = Sheet(source)
        is_scripted &= kind != _XLS_ENGINE
        sheet.may_be_uncalculated = is_scripted
    return list(by_start.values())


def scan_xlsb(sheet: Sheet, archive: ZipFile, index: int) -> None:
    book = _records(archive.read("xl/workbook.bin"))
    entry = [body for _, kind, body in book if kind == _XLSB_SHEET][index]
    link, row = entry[12 : 12 + 2 * entry[8]].decode("utf-16-le"), 0
    for skipped, kind, body in _records(sheet_part(sheet, archive, link)):
        if skipped:
            sheet.reach(row, 0)
        if kind == _XLSB_ROW:
            (row,) = unpack_from("<I", body)
            sheet.hidden_rows += [range(row, row + 1)] * bool(body[11] & 0x10)
        elif kind == _XLSB_MERGED:
            sheet.merged.append(_corners(*unpack_from("<4I", body)))
        elif 2 <= kind <= 11:
            sheet.reach(*(cell := (row, unpack_from("<I", body)[0])))
            if kind in _XLSB_ERRORS:
                sheet.faults[cell] = _ERRORS.get(body[8], "")
            if kind >= _XLSB_TEXT_FORMULA:
                tokens = body[14 + _XLSB_FORMULAS[kind] :] if kind in _XLSB_FORMULAS else b""
                sheet.formulas[cell] = _formula(tokens, cell, "I")


def _records(data: bytes) -> Iterator[tuple[bytes, int, bytes]]:
    """What was skipped before each record of an xlsb part, its kind and its body."""
    end = 0
    while record := _XLSB_RECORD.match(data, end):
        end = record.end() + _number(record[3])
        yield record[1], _number(record[2]), data[record.end() : end]


def _number(digits: bytes) -> int:
    return digits[0] if len(digits) == 1 else digits[0] - 0x80 + 0x80 * _number(digits[1:])


def _corners(top: int, bottom: int, left: int, right: int) -> tuple[Cell, Cell]:
    return (top, left), (bottom, right)


def _formula(tokens: bytes, cell: Cell, row_format: str) -> Formula:
    """Only the references to the cell's own column, which is all that the rules ask of a formula."""
    letters, ranges = column_letters(cell[1]), []
    for token in re.finditer(b"([\x24\x44\x64])|[\x25\x45\x65]", tokens):  # of a cell, or of a range
        count = 1 if token[1] else 2
        if token.end() + calcsize(form := f"<{count}{row_format}{count}H") <= len(tokens):
            place = unpack_from(form, tokens, token.end())
            if all(column & 0x3FFF == cell[1] for column in place[count:]) and place[0] <= place[count - 1]:
                ranges.append(":".join(f"{letters}{row + 1}" for row in place[:count]))
    return Formula(",".join(ranges), cell)
