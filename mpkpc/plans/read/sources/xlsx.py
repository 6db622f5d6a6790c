"""The facts of a sheet in an xlsx or xlsm workbook. Patterns find them many times faster than a parser."""

import re
from html import unescape
from xml.etree import ElementTree
from zipfile import ZipFile

from mpkpc.plans.read.sources.sheet import MAX_SHEET_CELLS, Formula, Sheet, cell_at
from mpkpc.plans.read.table import NO_VALUE, column_letters

_FILLED = r'<c r="(%s\d+)"[^>]*(?<!/)>(?!</c>)'
_FORMULA = re.compile(r'<c r="(\w+)"([^>]*)>\s*<f\b([^>]*)>([^<]*)(?:</f>\s*)?(?:<(?:v|is)\b[^>]*>([^<]*))?')
_ERROR = re.compile(r'<c r="(\w+)"[^>]* t="e"[^>]*>\s*(?:<f\b[^>]*>[^<]*(?:</f>\s*)?)?(?:<v>([^<]*))?')
_HIDDEN = re.compile(r'<row (?=[^>]*(?:hidden="[1t]| ht="0"))[^>]*?\br="(\d+)"')


def scan_xlsx(sheet: Sheet, archive: ZipFile, name: str) -> None:
    book = ElementTree.fromstring(archive.read(_path(archive, r"workbook\w*\.xml")))
    attributes = {entry.get("name"): entry.attrib for entry in book.iterfind(".//{*}sheet")}[name]
    link = next(value for key, value in attributes.items() if key.endswith("}id"))
    xml = sheet_part(sheet, archive, link).decode(errors="replace")
    if "<sheetData" not in xml or xml.count('<c r="') != xml.count("<c ") + xml.count("<c>"):
        xml = _as_excel_writes(xml)

    if last := re.match("(?s).*" + _FILLED % "[A-Z]+", xml):
        sheet.reach(*cell_at(last[1]))
    for far in re.finditer(_FILLED % "[A-Z]{2,}", xml):  # 26 columns are within the limit
        sheet.reach(*cell_at(far[1]))
    sheet.may_be_uncalculated = any(
        settings.get("fullCalcOnLoad") in ("1", "true") for settings in book.iterfind("{*}calcPr")
    )
    sheet.merged = [(cell_at(a), cell_at(b)) for a, b in re.findall(r'<mergeCell ref="(\w+):(\w+)"', xml)]
    if "hidden=" in xml or ' ht="0"' in xml:
        sheet.hidden_rows = [range(int(row) - 1, int(row)) for row in _HIDDEN.findall(xml)]
    originals: dict[str, Formula] = {}  # of the shared formulas, which only their first cell spells out
    own_name = re.compile(rf"(?<![\w'])'?{re.escape(name)}'?!|\$")
    for formula in _FORMULA.finditer(xml) if "<f" in xml else ():
        cell, shared = cell_at(formula[1]), re.search(r'si="\d+"', formula[3])
        own = Formula(own_name.sub("", unescape(formula[4])).strip(), cell)
        sheet.formulas[cell] = originals.setdefault(shared[0], own) if shared else own
        if not formula[5] and not re.search('t="(str|inlineStr)"', formula[2]):
            sheet.faults[cell] = NO_VALUE
    if 't="e"' in xml:
        sheet.faults |= {cell_at(cell): text for cell, text in _ERROR.findall(xml)}


def _path(archive: ZipFile, pattern: str) -> str:
    """Programs differ in their paths' letter case, slashes and folders."""
    paths = {"/" + name.replace("\\", "/"): name for name in archive.namelist()}
    return next((paths[path] for path in paths if re.search(f"(?i)/{pattern}$", path)), pattern)


def sheet_part(sheet: Sheet, archive: ZipFile, link: str) -> bytes:
    links = ElementTree.fromstring(archive.read(_path(archive, r"workbook\w*\.\w+\.rels")))
    target = {entry.get("Id"): entry.attrib["Target"] for entry in links}[link]
    part = archive.getinfo(_path(archive, re.escape(target.lstrip("./"))))
    # The declared size also counts cells that are only formatted, so it is believed only of a huge part.
    if part.file_size > 10 * MAX_SHEET_CELLS:
        head = archive.open(part).read(2**12)
        if end := re.search(rb'dimension ref="\w+:(\w+)"', head):
            sheet.reach(*cell_at(end[1].decode()))
        elif end := re.search(rb"(?s)\x94\x01\x10.{4}(.{4}).{4}(.{4})", head):  # the same in xlsb
            sheet.reach(*(int.from_bytes(number, "little") for number in end.groups()))
    return archive.read(part)


def _as_excel_writes(xml: str) -> str:
    """Other programs may prefix the tags, and may leave out where a cell lies."""
    root, number = ElementTree.fromstring(xml), 0
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    for row in root.iter("row"):
        number, column = int(row.attrib.setdefault("r", str(number + 1))), -1
        for cell in row.iter("c"):
            column = cell_at(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            cell.attrib = {"r": f"{column_letters(column)}{number}"} | cell.attrib
    return ElementTree.tostring(root, "unicode")
