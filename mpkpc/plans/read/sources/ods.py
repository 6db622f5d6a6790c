"""The facts of the sheets in an OpenDocument workbook."""

import re
from collections.abc import Iterator
from html import unescape
from zipfile import ZipFile

from mpkpc.plans.display import quoted
from mpkpc.plans.read.sources.sheet import Formula, Sheet
from mpkpc.plans.read.table import ERROR_VALUE, NO_VALUE

_SHEET = re.compile(rb'<table:table\s[^>]*?table:name="([^"]*)"')
_ROW_END = b"</table:table-row>"
_CELL = re.compile(r"<table:(?:covered-)?table-cell")
_COUNT = re.compile(r'(rows|columns)-(repeated|spanned)="(\d+)"')


def scan_ods(source: str, archive: ZipFile) -> list[Sheet]:
    """All sheets at once, because calamine loads them so."""
    about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
    sheets, row = [Sheet(source)], 0
    for piece in _split_at_rows(archive):
        if piece[:1] not in b"s-":  # table-rows and table-row-group only wrap rows
            row = _scan_row(sheets[-1], piece, row)
        for name in () if piece.endswith(_ROW_END) else _SHEET.findall(piece):
            sheets.append(Sheet(f"{source}, sheet {quoted(unescape(name.decode()))}"))
            sheets[-1].may_be_uncalculated, row = not re.search(rb"generator>[^<]*Office", about), 0
    return sheets[1:]


def _split_at_rows(archive: ZipFile) -> Iterator[bytes]:
    with archive.open("content.xml") as content:
        rest = b"-"
        while chunk := content.read(2**20 + len(rest)):
            *pieces, rest = (rest + chunk).split(b"<table:table-row")
            yield from pieces
        yield rest


def _scan_row(sheet: Sheet, xml: bytes, row: int) -> int:
    """Return the number of the next row. Most rows tell only how far they reach."""
    start, last_value = xml.find(b">"), xml.rfind(b"value-type")
    end = xml.find(b">", last_value) if last_value > 0 else 0
    attributes, rows = xml[:start], range(row, row + 1)
    if b"-repeated" in attributes and (count := re.search(rb'rows-repeated="(\d+)"', attributes)):
        rows = range(row, row + int(count[1]))
    if b"visibility" in attributes and b'"visible"' not in attributes:
        sheet.hidden_rows.append(rows)
    if (
        b"table:formula" in xml
        or b'value-type="error"' in xml
        or xml.find(b"table:number-", start, end or None) > 0
    ):
        _scan_cells(sheet, xml.decode(errors="replace"), rows)
    elif end > 0:
        sheet.reach(rows[-1], xml.count(b"<table:", 0, end) - 1)
    return rows.stop


def _scan_cells(sheet: Sheet, xml: str, rows: range) -> None:
    row, end = rows[0], 0
    for cell in _CELL.split(xml)[1:]:
        attributes, _, content = cell.partition(">")
        counts = {(side, kind): int(count) for side, kind, count in _COUNT.findall(attributes)}
        columns = range(end, end := end + counts.get(("columns", "repeated"), 1))
        height, width = counts.get(("rows", "spanned"), 1), counts.get(("columns", "spanned"), 1)
        if height * width > 1:
            sheet.merged += [((row, at), (row + height - 1, at + width - 1)) for at in columns[:1024]]
        formula = re.search(r"""table:formula=(["'])(?:\w+:)?=?(.*?)\1""", attributes, re.DOTALL)
        if formula or "value-type" in attributes:
            sheet.reach(rows[-1], end - 1)
        if not (formula or '"error"' in attributes):
            continue
        shown = "".join(re.findall("<text:p>([^<]*)", content)[-1:])
        for column in columns:
            if formula:
                text = re.sub(r"\[([^]]*)]", _reference, unescape(formula[2])).replace("$", "")
                sheet.formulas[row, column] = Formula(text, (row, column))
            if '"error"' in attributes or re.fullmatch(ERROR_VALUE, shown):
                sheet.faults[row, column] = shown
            elif "value=" not in attributes and "<text:p" not in content and '"string"' not in attributes:
                sheet.faults[row, column] = NO_VALUE


def _reference(match: re.Match[str]) -> str:
    """[.B2:.B5] as B2:B5, and [$Costs.B2] as Costs!B2."""
    return re.sub(r"(^|:)\$?\.|:[^.]+\.", lambda dot: ":" * (":" in dot[0]), match[1]).replace(".", "!")
