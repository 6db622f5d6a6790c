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
_COST_WORDS = "costs?|investments?|capex"
_AMOUNT_WORDS = f"{_COST_WORDS}|prices?|spend|budget|amount|effort|hours|days|points|size"
_RARER_PARTS = "week|sprint|half"
_PART_OF_A_YEAR = r"^(?:\pL* ?\d\d?|\d?\D+)$"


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


def doubt_rivals(table: Table, options: ReadOptions, everything_fits: bool) -> None:
    """Among planners' words, `Weight` may be a score beside `Cost`, and `Capacity` that of a plant."""
    grid, used = table.grid, {role: column for role, column in table.columns.items() if role != "first"}
    own = {role for role in used if options.column(role) or _speaks_of(used[role].header, f"{role}s?")}
    is_clear = own >= used.keys() or own >= {"weight", "capacity"}

    def holds_numbers(position: int) -> bool:
        return any(map(readings, grid.column(position, True).cells[:MOST_TYPED].to_pylist()))

    signs = (not is_clear) + bool(everything_fits)
    rival_words = {"weight": _AMOUNT_WORDS if signs == 2 else _COST_WORDS, "capacity": "budgets?"}
    for role, words in rival_words.items() if signs else ():
        rivals = {at for at, header in enumerate(grid.header.names) if _speaks_of(header, words)}
        rivals = set(filter(holds_numbers, rivals - {column.position for column in used.values()}))
        if rivals and role in own and not options.column(role):
            raise doubt_between(grid, role, [used[role].position, *sorted(rivals)])


def _year_of_the_periods(grid: Grid, positions: dict[str, int], options: ReadOptions) -> dict[str, int]:
    """The column of years, if the periods are parts of a year that lack one."""
    years, period = positions_of(grid.header.names, "year", options), positions.get("period")
    if period is None or not years or period in years or "year" in positions:
        return {}
    if np.mean(matching(grid.column(period, False).cells[:MOST_TYPED], _PART_OF_A_YEAR)) <= 0.5:
        return {}
    year, part = (grid.header.names[at].strip(BLANKS) for at in (years[0], period))
    if _speaks_of(part, "quarter|qtr|month" + f"|{_RARER_PARTS}" * bool(options.period_column)):
        grid.notes.append(f"{grid.place}: reading {quoted(year)} and {quoted(part)} together as the period")
        return {"year": years[0]}
    if options.period_column is None:
        alone = [year] if _speaks_of(part, _RARER_PARTS) else [year, part]
        choices = [("period_column", header, "reads that alone") for header in alone]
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
