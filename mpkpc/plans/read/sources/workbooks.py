"""Workbooks of every format: choosing the sheet, and making a grid of its values and facts."""

import io
import re
import shlex
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from mpkpc.model.errors import InputError
from mpkpc.plans.display import listed_briefly, quoted
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.arrays import cells_from_texts
from mpkpc.plans.read.fields.arrangement import runs_across
from mpkpc.plans.read.fields.header import HEAD_ROWS, has_amounts, likeliest_header, positions_of
from mpkpc.plans.read.numbers.spelling import without_mark
from mpkpc.plans.read.sources.binary import scan_xls, scan_xlsb
from mpkpc.plans.read.sources.formulas import inputs_of, placeholders
from mpkpc.plans.read.sources.ods import scan_ods
from mpkpc.plans.read.sources.sheet import Sheet, refuse_huge_parts, refuse_huge_sheets
from mpkpc.plans.read.sources.xlsx import scan_xlsx
from mpkpc.plans.read.table import ERROR_VALUE, NO_VALUE, TOO_LARGE, Column, Grid, Header

_EXACT_FLOATS = 2**53
_DAMAGE = (CalamineError, OSError, EOFError, ParseError, LookupError, ValueError, RuntimeError)
_DAMAGE_IN_PARTS = (zlib.error, zipfile.BadZipFile, struct.error)


class Workbook:
    def __init__(self, source: str, data: bytes) -> None:
        self.source = source
        self._loaded: dict[str, tuple[Sheet, Any, list[list[str]]]] = {}
        self._scanned: list[Sheet] = []  # of the formats in which opening the file loads every sheet
        with self._refusing_damage():
            if data.startswith(b"PK"):
                self._archive = zipfile.ZipFile(io.BytesIO(data))
                refuse_huge_parts(source, self._archive)
                if "mimetype" in self._archive.namelist():
                    if b"encryption-data" in self._archive.read("META-INF/manifest.xml"):
                        raise PasswordError
                    self._scanned = scan_ods(source, self._archive)
            elif "EncryptedPackage".encode("utf-16-le") in data:
                raise PasswordError
            else:
                self._scanned = scan_xls(source, data)
            refuse_huge_sheets(source, self._scanned)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._names = [sheet.name for sheet in sheets]
        self._visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def find(self, wanted: object) -> str | None:
        """The name of the sheet that has this name in any letter case, or this number from 1."""
        by_number = {str(number): name for number, name in enumerate(self._names, 1)}
        by_name = {name.casefold(): name for name in self._names}
        return (by_number | by_name).get(str(wanted).casefold()) if isinstance(wanted, str | Real) else None

    def listed(self, names: Sequence[str] = ()) -> str:
        return listed_briefly([quoted(name) for name in names or self._names])

    def grid(self, options: ReadOptions) -> Grid:
        notes: list[str] = []
        sheet, content, head = self._load(name := self._choose(options, notes))
        if (header := _header(head, options)) is None:
            raise InputError(f"{sheet.source} is empty, or has no header in its first {HEAD_ROWS} rows")
        with self._refusing_damage():
            rows = content.to_python(skip_empty_area=False)
        _mark_faults(sheet, rows)
        first = header.last_line

        def column(position: int, is_number: bool) -> Column:
            values = list(map(itemgetter(position), rows))
            for (top, left), (bottom, right) in sheet.merged:
                if left <= position <= right and first <= top < len(values):
                    value, count = values[top] if left == position else "", len(values[top + 1 : bottom + 1])
                    values[top : bottom + 1] = [value] + ["" if is_number else value] * count
            own = {row + 1: formula for (row, at), formula in sheet.formulas.items() if at == position}
            formulas = {row: inputs_of(formula, first) for row, formula in own.items()}
            texts, typed = _texts(values[first:], is_number)
            cells = cells_from_texts(texts)
            return Column(header.names[position], cells, typed, position, formulas).trimmed()

        numbers, advice = 1 + np.arange(first, len(rows)), partial(self._advice, name, options)
        hidden_rows = [1 + row for run in sheet.hidden_rows for row in run[: len(rows)]]
        return Grid(sheet.source, header, column, numbers, notes, head, hidden_rows, advice)

    def _choose(self, options: ReadOptions, notes: list[str]) -> str:
        """The sheet that is asked for, or else the only visible one with the amounts."""
        taken = self.find(options.capacity_table)
        if options.sheet is not None:
            if not (name := self.find(options.sheet)):
                raise InputError(
                    f"{self.source} has no sheet {quoted(str(options.sheet))} among {self.listed()}"
                )
            visible = [name]
        elif not (visible := self._visible):
            raise InputError(f"{self.source} has no visible sheet of cells; name a hidden one with --sheet")
        headers = {name: _header(self._load(name)[2], options) for name in visible}
        filled = {name: header for name, header in headers.items() if header}
        tables = [name for name, header in filled.items() if has_amounts(header.names, options)]
        tables = tables or [name for name in filled if runs_across(self._load(name)[2], options)]
        likely = tables or list(filled) or visible[:1]
        name, *rivals = [name for name in likely if name != taken] or likely
        if rivals:
            listed = self.listed([name, *rivals])
            advice = "choose with --sheet" if options.lists_items else "keep only one"
            raise InputError(f"{self.source}: the table may be on any of the sheets {listed}; {advice}")
        if name == taken:
            raise InputError(
                f"the items are on the sheet {quoted(name)}: the capacities need one of their own"
            )
        if others := [other for other in filled if other not in (name, taken)]:
            notes.append(f"{self.source}: reading the sheet {quoted(name)}, and not {self.listed(others)}")
        return name

    def _advice(self, items: str, options: ReadOptions) -> str:
        """Which other sheet is the likeliest to hold the capacities."""
        others = [name for name in self._visible if name != items and self._load(name)[2]]
        texts = {name: [name, *chain(*self._load(name)[2])] for name in others}
        with_capacities = [name for name in others if positions_of(texts[name], "capacity", options)]
        name = min(with_capacities or others, key=lambda name: has_amounts(texts[name], options), default="")
        return name and f"; if the sheet {quoted(name)} lists them, give --capacity-table {shlex.quote(name)}"

    def _load(self, name: str) -> tuple[Sheet, Any, list[list[str]]]:
        """A sheet's facts, calamine's view of it, and its first rows as text."""
        if name not in self._loaded:
            index = self._book.sheet_names.index(name)
            with self._refusing_damage():
                sheet = self._scanned[index] if self._scanned else Sheet("")
                sheet.source = f"{self.source}, sheet {quoted(name)}"
                if not self._scanned and "xl/workbook.bin" in self._archive.namelist():
                    scan_xlsb(sheet, self._archive, index)
                elif not self._scanned:
                    scan_xlsx(sheet, self._archive, name)
                content = self._book.get_sheet_by_name(name)
                head = content.to_python(skip_empty_area=False, nrows=HEAD_ROWS) if content.start else []
            for (top, left), (bottom, _) in sheet.merged:  # a header may be two rows high
                for row in head[top + 1 : bottom + 1] if head and left < len(head[0]) else ():
                    row[left] = head[top][left]
            self._loaded[name] = sheet, content, [list(map(_text, row)) for row in head]
        return self._loaded[name]

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except PasswordError as error:
            raise InputError(f"{self.source} is protected by a password; save a copy without one") from error
        except BaseException as error:
            # Calamine panics on some damaged files, and the exception for that cannot be imported.
            if not isinstance(error, _DAMAGE + _DAMAGE_IN_PARTS) and type(error).__name__ != "PanicException":
                raise
            raise InputError(f"cannot read {self.source} as a workbook: {error}") from error


def _header(head: list[list[str]], options: ReadOptions) -> Header | None:
    return likeliest_header((Header(row, number, number) for number, row in enumerate(head, 1)), options)


def _mark_faults(sheet: Sheet, rows: list[list[Any]]) -> None:
    """Calamine reads an error as an empty cell, and a placeholder as a value."""
    for (row, column), text in (dict.fromkeys(placeholders(sheet, rows), NO_VALUE) | sheet.faults).items():
        rows += [[""] * len(rows[0]) for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text if text == NO_VALUE or re.fullmatch(ERROR_VALUE, text) else "#ERROR!"


def _texts(values: list[Any], is_number: bool) -> tuple[list[str], bool]:
    """The values as text, and whether none was text before."""
    if (kinds := set(map(type, values))) == {str}:
        return values, not any(map(str.strip, values))
    if kinds == {float} and -1e15 < min(values) <= max(values) < 1e15:
        return ("%.15g " * len(values) % tuple(values)).split(), True  # as `_text` would, but in bulk
    texts = [value if type(value) is str else _text(value) for value in values]
    has_text = any(isinstance(value, str) and value.strip() for value in values)
    if is_number:
        for index in [index for index, value in enumerate(values) if type(value) is float]:
            if abs(values[index]) >= _EXACT_FLOATS:
                texts[index] = TOO_LARGE
            elif has_text and "." in texts[index]:
                texts[index] = without_mark(texts[index])
    return texts, not has_text


def _text(value: object) -> str:
    if isinstance(value, float):
        # Spreadsheets show and save 15 digits, which hides the noise in a formula such as 0.1 + 0.2.
        return str(int(value)) if value.is_integer() and abs(value) < _EXACT_FLOATS else f"{value:.15g}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime) else str(value)
