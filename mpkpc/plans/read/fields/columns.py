"""From a grid of any source to the columns that have a role, saying which were left unused."""

import re
from functools import cache

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.plans.display import listed_briefly, quoted
from mpkpc.plans.options import NUMBER_ROLES, ReadOptions
from mpkpc.plans.read.arrays import cells_from_texts, matching
from mpkpc.plans.read.doubts import Doubt
from mpkpc.plans.read.fields.arrangement import refuse_other_arrangements
from mpkpc.plans.read.fields.header import assign_roles, doubt_between, missing_column, positions_of
from mpkpc.plans.read.fields.totals import CLEAR_LABEL
from mpkpc.plans.read.numbers.spelling import readings
from mpkpc.plans.read.table import BLANKS, MOST_TYPED, Grid, Table

_RULE_WORDS = {
    "required": "required|mandatory|must|compulsory|obligatory|committed|essential|forced",
    "quantity": "quantity|quantities|qty|count|copies|units|stock|pieces|available|max|maximum",
    "group": "groups?|site|location|category|class|type|alternatives?|options?|exclusive|choice",
}
_OUTSIDE_THE_MODEL = {
    "dependencies between items": "depends|dependency|dependencies|requires|prerequisites?|predecessors?",
    "caps on carry-over": r"carr(?:y|ied)\w*|roll ?over",
    "budgets that lapse": r"laps\w+|expir\w+",
    "interest payments": "interest",
    "limits other than one of a group": "(?:max|min|limit|pick|choose).* groups?|group (?:max|min|limit)",
}
# A header that has another meaning among planners, and the words of a column that may be meant instead.
_RIVALS = {
    "weight": ("weights?", "(?:costs?|investments?|capex|expenditure)(?! cent| code)"),
    "capacity": ("capacity", "budgets?"),
    "period": ("^(?:years|quarters|months)", "year|quarter|month"),
}
_PARTS_OF_A_YEAR = "quarter|qtr|q|month|week|half|semester"
_LACKS_A_YEAR = r"^(?:\pL* ?\d\d?|\d?\D+)$"


def pick_columns(grid: Grid, options: ReadOptions) -> Table:
    headers, place, notes = grid.header.names, grid.place, grid.notes
    column = grid.column = cache(grid.column)
    refuse_other_arrangements(grid, options)
    positions = assign_roles(grid, options)
    positions |= _year_of_the_periods(grid, positions, options)
    unused = [
        position
        for position, header in enumerate(headers)
        if position not in positions.values()
        and (header.strip(BLANKS) or not column(position, False).is_empty().all())
    ]
    if "period" not in positions and not options.one_period:
        if unused:  # one of them may hold the periods
            raise missing_column(grid, "period", options)
        notes.append(f"{place}: there is no column of periods, so all items share one capacity")
    if unused:
        listed = listed_briefly([_with_hint(headers[position], position, options) for position in unused])
        notes.append(f"{place}: {'these columns are' if unused[1:] else 'this column is'} not used: {listed}")

    # Sorting a table can move its header down, and the rows above it must not pass for a title.
    for number, row in enumerate(grid.head[: max(grid.header.first_line - 1, 0)], 1):
        cells = dict(enumerate(row))
        has_numbers = all(readings(cells.get(positions[role], "").strip(BLANKS)) for role in options.pair)
        has_formula = number in column(positions[options.pair[0]], True).formulas
        if has_numbers and not (has_formula or matching(cells_from_texts(row), CLEAR_LABEL).any()):
            what = "an item" if options.lists_items else "a period"
            cause = f"{what} above the header on {grid.unit} {grid.header.first_line}"
            raise InputError(f"{grid.source}, {grid.unit} {number}: {cause}")
    if not options.has_capacity_column:
        positions.pop("capacity", None)
    columns = {role: column(at, role in NUMBER_ROLES) for role, at in {"first": 0, **positions}.items()}
    return Table(grid, columns, grid.rows, np.zeros(len(grid.rows), bool))


def doubt_rivals(table: Table, options: ReadOptions, spare_capacity: float | None) -> None:
    """`Weight` may be a score beside `Cost`, `Capacity` that of a plant, and `Years` a lifetime.

    If all items fit, `spare_capacity` is the whole capacity, and a column that would fill it is a rival too.
    """
    grid, used = table.grid, {role: column for role, column in table.columns.items() if role != "first"}
    unused = sorted(set(range(len(grid.header.names))) - {column.position for column in used.values()})
    suspects = [role for role in _RIVALS if role in used and _speaks_of(used[role].header, _RIVALS[role][0])]
    is_ours = used["weight"].header == "weight" or {"weight", "capacity"} <= set(suspects)

    def is_rival(role: str, position: int) -> bool:
        is_named = _speaks_of(grid.header.names[position], _RIVALS[role][1])
        if role == "weight" and spare_capacity and (numbers := _numbers(table, position)):
            return is_named or (not is_ours and min(numbers) <= spare_capacity < sum(numbers))
        return is_named and (role == "period" or (not is_ours and bool(_numbers(table, position))))

    for role in suspects:
        if not options.column(role) and (rivals := [at for at in unused if is_rival(role, at)]):
            raise doubt_between(grid, role, [used[role].position, *rivals])


def _numbers(table: Table, position: int) -> list[float]:
    texts = table.other_column(position).cells[:MOST_TYPED].to_pylist()
    numbers = [min(by_mark.values()) for by_mark in map(readings, texts) if by_mark]
    return [float(f"{number.digits}e{-number.places}") for number in numbers]


def _year_of_the_periods(grid: Grid, positions: dict[str, int], options: ReadOptions) -> dict[str, int]:
    """The column of years, if the periods are parts of a year that lack one."""
    years, period = positions_of(grid.header.names, "year", options), positions.get("period")
    if period is None or not years or period in years or "year" in positions:
        return {}
    if np.mean(matching(grid.column(period, False).cells[:MOST_TYPED], _LACKS_A_YEAR)) <= 0.5:
        return {}
    year, part = (grid.header.names[at].strip(BLANKS) for at in (years[0], period))
    if _speaks_of(part, _PARTS_OF_A_YEAR):
        grid.notes.append(f"{grid.place}: reading {quoted(year)} and {quoted(part)} together as the period")
        return {"year": years[0]}
    if options.period_column is None:
        choices = [("period_column", header, "reads that alone") for header in (year, part)]
        cause = f"{grid.place}: {quoted(part)} may subdivide {quoted(year)}"
        raise Doubt(cause, ("year_column", year, "reads them together"), *choices)
    return {}


def _speaks_of(header: str, pattern: str) -> bool:
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).lower())
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(words)))


def _with_hint(header: str, position: int, options: ReadOptions) -> str:
    header = header.strip(BLANKS)
    if not header:
        return f"column {position + 1}"
    for subject, pattern in _OUTSIDE_THE_MODEL.items():
        if _speaks_of(header, pattern):
            return f"{quoted(header)} ({subject} are outside the model)"
    for role, pattern in _RULE_WORDS.items():
        if not options.column(role) and _speaks_of(header, pattern):
            return f"{quoted(header)} (if it is a rule, give --{role}-column {quoted(header)})"
    return quoted(header)
