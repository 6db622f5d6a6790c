"""The columns of rules: which items are required, their quantities and their groups."""

import re
import unicodedata

import numpy as np

from mpkpc.model.instance import Integers
from mpkpc.plans.display import quoted
from mpkpc.plans.options import ReadOptions
from mpkpc.plans.read.arrays import Mask, distinct
from mpkpc.plans.read.fields.periods import Periods, label_key
from mpkpc.plans.read.numbers.amounts import Amounts
from mpkpc.plans.read.numbers.spelling import NOTHING, narrow
from mpkpc.plans.read.table import MOST_TYPED, Table
from mpkpc.plans.rules import NO_GROUP, Rules

_YES = frozenset({"yes", "y", "true", "1", "1.0", "x"})
_NO = frozenset({"no", "n", "false", "0", "0.0", "-"}) | NOTHING
_NO_GROUP = frozenset({"-", "\u2013", "\u2014"}) | NOTHING
_ID = r"(?i)(?:\b|_)(?:id|no|code|ref)\b"
_LISTS_ITEMS = r"(?i)alternative(?:s$| to)|exclu(?:des|sive with)|conflict|instead|incompatible"
_ONE_LABEL = "give one label to the items of which at most one may be taken"


def read_rules(
    table: Table, is_item: Mask, periods: Periods, quantities: Amounts | None, options: ReadOptions
) -> Rules:
    """The rules of the rows that are items. What contradicts itself is refused here, with its place."""
    is_required = _read_required(table) if "required" in table.columns else np.zeros(len(is_item), bool)
    counts = np.ones(len(is_item), np.int64)
    if quantities is not None:
        is_wrong = (quantities.digits < 0) | (quantities.places > 0)
        table.refuse_any(is_wrong, "quantity", "{} is not a whole number of copies")
        table.note_any(is_item & ~quantities.is_given, "quantity", "an empty quantity is read as 1")
        counts = np.where(quantities.is_given, quantities.digits, 1)
        table.refuse_any(
            is_required & (counts == 0), "quantity", "the item is required, but its quantity is 0"
        )
        table.note_any(is_required & (counts > 1), "quantity", "the item is required, so all {} are taken")
    if "required" in table.columns:
        table.refuse_any(
            is_required & ~is_item, "required", "the row is required, but has no weight or profit"
        )

    groups = None
    if "group" in table.columns:
        groups = np.where(is_item, _read_groups(table, periods), NO_GROUP)
        _check_groups(table, periods, groups, is_required)
        if options.exactly_one:
            is_empty = (groups != NO_GROUP) & ~np.isin(groups, groups[counts > 0])
            table.refuse_any(is_empty, "group", "one of the group {} is needed, but all its quantities are 0")
            table.note_any(
                is_item & (groups == NO_GROUP), "group", "the item is in no group, so it is optional"
            )
        groups = groups[is_item]
    return Rules(counts[is_item], is_required[is_item], groups, options.exactly_one)


def _read_required(table: Table) -> Mask:
    texts, codes = distinct(table.columns["required"].cells)
    words = [narrow(text).casefold() for text in texts]
    is_unclear = np.array([word not in _YES | _NO for word in words])[codes]
    table.refuse_any(is_unclear, "required", "{} is none of yes, true, 1, x, no, false, 0 and empty")
    return np.array([word in _YES for word in words])[codes]


def _read_groups(table: Table, periods: Periods) -> Integers:
    if table.columns["group"] is table.columns.get("period"):
        return periods.of_row  # a period may be spelled in several ways
    texts, codes = distinct(table.columns["group"].cells)
    if len(codes) <= MOST_TYPED and (linked := _groups_of_alternatives(table)) is not None:
        return linked
    groups = np.full(len(texts), NO_GROUP)
    by_text: dict[str, int] = {}
    by_key: dict[str, int] = {}
    for code, text in enumerate(texts):
        if text.casefold() in _NO_GROUP:
            continue
        groups[code] = by_text.setdefault(unicodedata.normalize("NFC", text), code)
        key = label_key(text).rstrip(".")
        if (first := by_key.setdefault(key, groups[code])) != groups[code]:
            other = f"{quoted(texts[first])} on {table.row_name(int((codes == first).argmax()))}"
            cause = f"{quoted(text)} is nearly {other}; spell them alike, or more clearly apart"
            raise table.error(int((codes == code).argmax()), "group", cause)
    labels = set(texts) - _NO_GROUP
    is_list = np.array(
        [text not in (parts := re.split(" *[,;] *", text)) and labels >= set(parts) for text in texts]
    )
    table.refuse_any(is_list[codes], "group", "{} lists several groups, which is outside the model")
    is_placeholder = (groups[codes] == NO_GROUP) & ~table.columns["group"].is_empty()
    table.note_any(is_placeholder, "group", "{} is read as no group")
    return groups[codes]


def _groups_of_alternatives(table: Table) -> Integers | None:
    """The groups, if the cells list other items. None if they are labels."""
    cells = [
        "" if text.casefold() in _NO_GROUP else text for text in table.columns["group"].cells.to_pylist()
    ]
    named = _rows_named(table, cells)
    links = [(row, at) for row, rows in enumerate(named) for at in rows if cells[at] != cells[row]]
    if len(set(cells) - {""}) < len(cells) - cells.count(""):
        # Cells that repeat may be labels, which name an item by chance, unless that item agrees.
        links = [(row, at) for row, at in links if row in named[at] or not cells[at]]
        links = [(row, at) for row, at in links if not cells[row].isdigit()]
    if not links:
        return None
    together = [{row, *rows} for row, rows in enumerate(named)]
    for row, at in links:
        together[at].add(row)
    is_unknown = np.array([bool(cell and not rows) for cell, rows in zip(cells, named, strict=True)])
    table.refuse_any(is_unknown, "group", f"{{}} is no item's name, as other cells are; {_ONE_LABEL}")
    is_open = np.array([any(together[other] != rows for other in rows) for rows in together])
    cause = f"the alternatives {{}} do not all exclude each other, which is outside the model; {_ONE_LABEL}"
    table.refuse_any(is_open & ~table.is_empty("group"), "group", cause)
    return np.array([min(rows) if len(rows) > 1 else NO_GROUP for rows in together])


def _rows_named(table: Table, cells: list[str]) -> list[set[int]]:
    """For each cell, the other rows whose name or id occurs in it."""
    taken = {column.position for role, column in table.columns.items() if role not in ("first", "name")}
    positions = {at for at, header in enumerate(table.grid.header.names) if re.search(_ID, header)}
    positions |= {table.columns[role].position for role in ("first", "name") if role in table.columns}
    columns = (table.other_column(position).cells.to_pylist() for position in sorted(positions - taken))
    row_of = {name.casefold(): row for names in columns for row, name in enumerate(names)}
    longest_first = sorted(row_of.keys() - _NO_GROUP, key=len, reverse=True) or ["\0"]
    any_name = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")
    return [
        {row_of[name] for name in any_name.findall(cell.casefold())} - {row} for row, cell in enumerate(cells)
    ]


def _check_groups(table: Table, periods: Periods, groups: Integers, is_required: Mask) -> None:
    is_grouped = groups != NO_GROUP
    first = _first_in_group(groups, is_grouped)
    if (strays := is_grouped & (periods.of_row != periods.of_row[first])).any():
        index = int(strays.argmax())
        here, there = (quoted(periods.labels[periods.of_row[row]]) for row in (index, first[index]))
        cause = (
            f"a group cannot span periods, but {table.cell(index, 'group')} is in {here} here and in {there} "
            f"on {table.row_name(first[index])}; if each period has its own choice, name the groups apart"
        )
        raise table.error(index, "group", cause)
    rows = np.arange(len(groups))
    if not (is_grouped & (first != rows)).any():
        if re.search(_LISTS_ITEMS, table.columns["group"].header):
            table.refuse_any(is_grouped, "group", f"{{}} is neither an item's name nor shared; {_ONE_LABEL}")
        table.notes.append(f"{table.source}: no two items share a group; {_ONE_LABEL}")
    first = _first_in_group(groups, is_grouped & is_required)
    if (is_second := is_grouped & is_required & (first != rows)).any():
        index = int(is_second.argmax())
        cause = (
            f"only one item of the group {table.cell(index, 'group')} may be chosen, but it and that on "
            f"{table.row_name(first[index])} are both required"
        )
        raise table.error(index, "required", cause)


def _first_in_group(groups: Integers, is_counted: Mask) -> Integers:
    """Per row, the first counted row of its group. It means nothing where the group has none."""
    first = np.full(max(groups.max(), 0) + 1, len(groups) - 1)
    np.minimum.at(first, groups[is_counted], np.flatnonzero(is_counted))
    return first[groups]
