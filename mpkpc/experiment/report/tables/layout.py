"""Fitting a table to a journal's page without shrinking its type. All lengths are in points.

Long texts are wrapped. If that is not enough, the columns are dealt into parts, each of which repeats the
columns that label the rows. Widths are estimated for Computer Modern, which is wider than most text fonts.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, groupby

from mpkpc.experiment.report.tables.table import ReportColumn, ReportTable

FONT_SIZE = 8
COLUMN_GAP = 6
PAGE_WIDTH = 345  # the text of LaTeX's article class, which is as narrow as journals go
NARROW_WIDTH = 225  # one of two columns
_SCREEN_WIDTH = 520  # about what fills the HTML page, whose type is larger
_LINES_PER_PAGE = 46
_LINES_OF_RULES = 2
# Text is wrapped to this width if that saves a part. Numbers are never wrapped.
_WRAPPED_WIDTH = 48

_CHARACTER_WIDTHS = {
    **dict.fromkeys("il.,:;'!|[]", 2.4),
    **dict.fromkeys("fj ", 2.9),
    **dict.fromkeys("rst()I-", 3.4),
    **dict.fromkeys("cez", 3.8),
    **dict.fromkeys("0123456789ago/$*_†", 4.3),
    **dict.fromkeys("bdhknpquvxy", 4.8),
    **dict.fromkeys("MW", 8.8),
}
_OTHER_CHARACTER = 7.1
_WORD = re.compile(r"\S+(?: = \S+)?")
_PHRASE = re.compile(rf"\([^()]*\)\S*|{_WORD.pattern}")


@dataclass(frozen=True)
class SizedColumn:
    column: ReportColumn
    texts: list[str]
    width: float


@dataclass(frozen=True)
class Part:
    columns: list[SizedColumn]

    @property
    def width(self) -> float:
        return total_width(each.width for each in self.columns)


@cache
def text_width(text: str) -> float:
    return sum(_CHARACTER_WIDTHS.get(character, _OTHER_CHARACTER) for character in text)


def total_width(widths: Iterable[float]) -> float:
    return sum(width + COLUMN_GAP for width in widths) - COLUMN_GAP


def wrap(text: str, width: float) -> list[str]:
    if text_width(text) <= width:
        return [text]
    lines: list[str] = []
    for piece in _pieces(text, width):
        if lines and text_width(f"{lines[-1]} {piece}") <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines


def _pieces(text: str, width: float) -> Iterator[str]:
    """Phrases in brackets and settings such as "n = 10" stay whole if they fit a line, and so do words."""
    for phrase in _PHRASE.findall(text):
        for word in [phrase] if text_width(phrase) <= width else _WORD.findall(phrase):
            piece = ""
            for character in word:
                if piece and text_width(piece + character) > width:
                    yield piece
                    piece = ""
                piece += character
            yield piece


def split(table: ReportTable) -> list[Part]:
    return [*map(_unwrapped_where_possible, _deal(table, PAGE_WIDTH))]


def split_for_screen(table: ReportTable) -> list[ReportTable]:
    return [
        replace(table, columns=[each.column for each in part.columns]) for part in _deal(table, _SCREEN_WIDTH)
    ]


def _deal(table: ReportTable, width: float) -> list[Part]:
    """As few parts as fit `width`. Columns under one spanning heading stay together if they can."""
    sized = [_narrowest(column, table.texts(column)) for column in table.shown]
    labels = [each for each in sized if each.column.labels_row]
    blocks = []
    for group, members in groupby((each for each in sized if not each.column.labels_row), _group):
        block = _with_room_for(group, [*members])
        stays_together = group and Part(labels + block).width <= width
        blocks += [block] if stays_together else [[each] for each in block]
    parts = [Part(labels + list(chain(*blocks[:1])))]
    for block in blocks[1:]:
        if Part(parts[-1].columns + block).width <= width:
            parts[-1] = Part(parts[-1].columns + block)
        else:
            parts.append(Part(labels + block))
    return parts


def fits_a_page(table: ReportTable, parts: list[Part]) -> bool:
    lines = len(wrap(" ".join([table.title, *table.warnings, *table.all_notes]), PAGE_WIDTH))
    for part in parts:
        cells = ([each.column.group, each.column.heading or "", *each.texts] for each in part.columns)
        for row in zip(*cells, strict=True):
            lines += max(len(wrap(text, each.width)) for text, each in zip(row, part.columns, strict=True))
        lines += _LINES_OF_RULES + len(set(table.sections)) // 2
    return lines <= _LINES_PER_PAGE


def _group(sized: SizedColumn) -> str:
    return sized.column.group


def _longest_word(*texts: str) -> float:
    """A word wider than a third of the page is broken."""
    words = (word for text in texts for word in _WORD.findall(text))
    return min(max(map(text_width, words), default=0), PAGE_WIDTH / 3)


def _narrowest(column: ReportColumn, texts: list[str]) -> SizedColumn:
    longest = max(map(text_width, texts), default=0)
    needed = longest if column.kind == "number" else max(min(longest, _WRAPPED_WIDTH), _longest_word(*texts))
    return SizedColumn(column, texts, max(needed, _longest_word(column.heading or "")))


def _with_room_for(group: str, block: list[SizedColumn]) -> list[SizedColumn]:
    """Widen the columns until their spanning heading takes about two lines."""
    needed = min(max(_longest_word(group), 0.6 * text_width(group)), PAGE_WIDTH / 3)
    extra = max(needed - Part(block).width + 0.01, 0) / len(block)
    return [replace(each, width=each.width + extra) for each in block]


def _unwrapped_where_possible(part: Part) -> Part:
    """Hand the page's spare width first to the cells that are wrapped, and then to the headings."""
    part = _widened(part, [max(map(text_width, each.texts), default=0) for each in part.columns])
    return _widened(part, [text_width(each.column.heading or "") for each in part.columns])


def _widened(part: Part, wanted: list[float]) -> Part:
    """Towards the `wanted` widths. If the page is too narrow, each column gets a like share of its lack."""
    lacking = [max(width - each.width, 0) for each, width in zip(part.columns, wanted, strict=True)]
    share = max(PAGE_WIDTH - part.width, 0) / (sum(lacking) or 1)
    widths = [
        each.width + share * lack if share < 1 else max(each.width, width)
        for each, width, lack in zip(part.columns, wanted, lacking, strict=True)
    ]
    return Part([replace(each, width=width) for each, width in zip(part.columns, widths, strict=True)])
