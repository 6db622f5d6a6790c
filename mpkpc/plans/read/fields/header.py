"""Which row is the header, and which column plays which role."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from mpkpc.model.errors import InputError
from mpkpc.plans.display import listed_briefly, quoted
from mpkpc.plans.options import ROLES, RULE_ROLES, ReadOptions
from mpkpc.plans.read.doubts import Doubt
from mpkpc.plans.read.table import BLANKS, Grid, Header, Table

HEAD_ROWS = 200
# Planners' words for each role. A later group counts only if no header is in an earlier one.
_YEARS = "year|fy|fiscalyear|financialyear"
_USUAL_WORDS = {
    "period": ("quarter|qtr|month|week|sprint|half|semester", "year", _YEARS, "quarters|months|years"),
    "year": (_YEARS,),
    "weight": ("costs?|investments?",),
    "profit": ("benefits?|values?|npvs?",),
    "capacity": ("budgets?",),
    "name": ("projects?|items?", "(?:project|item)(?:name|title)"),
}
_PERIOD_WORD = ".*(?:period|year|quarter|month|jahr|année|annee|año|anno|jaar|年).*|fy.*"
_UNIT = r"[(\[].*[)\]]"
_IGNORED = re.compile(f"[{BLANKS}_-]|^[#'\"]|[:*'\"]$")
_OWN, _NONE = 3, 99  # the rank of the last spelling of a role's own header, and of a header that does not fit


def likeliest_header(rows: Iterable[Header], options: ReadOptions) -> Header | None:
    """The first row with all the needed columns under our own names, or else the first with the most."""
    needed = {role for role in ROLES if _is_needed(role, options)} | (
        set() if options.one_period else {"period"}
    )
    best, best_score = None, (0, 0)
    for row in rows:
        keys = [_key(name) for name in row.names]
        ranks = [min(_ranks(keys, role, options), default=_NONE) for role in needed]
        if max(ranks) <= _OWN:
            return row
        if (score := (len(ranks) - ranks.count(_NONE), min(sum(map(bool, keys)), 3))) > best_score:
            best, best_score = row, score
    return best


def positions_of(headers: Sequence[str], role: str, options: ReadOptions) -> list[int]:
    """The columns whose headers fit the role best."""
    ranks = _ranks([_key(header) for header in headers], role, options)
    return [position for position, rank in enumerate(ranks) if rank == min(ranks) != _NONE]


def has_amounts(headers: Sequence[str], options: ReadOptions) -> bool:
    return all(positions_of(headers, role, options) for role in options.pair)


def speaks_of_periods(header: str) -> bool:
    return bool(re.match(_PERIOD_WORD, _key(header)))


def assign_roles(grid: Grid, options: ReadOptions) -> dict[str, int]:
    """Each role's position in the header. With --capacity, the period may be among the roles left out."""
    headers, place = grid.header.names, grid.place
    keys = [_key(header) for header in headers]
    roles = [role for role in ROLES if options.column(role) or role not in ("year", *RULE_ROLES)]
    roles = roles[options.one_period :] if options.lists_items else list(options.pair)
    guessed = [role for role in roles if min(_ranks(keys, role, options), default=_NONE) > _OWN]
    positions: dict[str, int] = {}
    for role in sorted(roles, key=guessed.__contains__):
        taken = {at for other, at in positions.items() if other != "group" and role in guessed}
        found = [at for at in positions_of(headers, role, options) if at not in taken]
        if len(found) > 1 and (role == "period" or _is_needed(role, options)):
            raise doubt_between(grid, role, found)
        if found:
            positions[role] = found[0]
    for role in [role for role in roles if role not in positions and _is_needed(role, options)]:
        rest = [position for position, key in enumerate(keys) if key and position not in positions.values()]
        if options.lists_items or len(rest) != 1 or (role == "capacity" and options.column(role)):
            raise missing_column(grid, role, options)
        positions[role] = rest[0]  # the other of two columns
    if not options.has_capacity_column and "capacity" in positions:
        flag = "--capacity" + "-table" * (options.capacity is None)
        grid.notes.append(f"{place}: {flag} replaces the column {quoted(headers[positions['capacity']])}")
        guessed = [role for role in guessed if role != "capacity"]
    if pairs := [
        f"{quoted(headers[positions[role]])} as the {role}" for role in guessed if role in positions
    ]:
        grid.notes.append(f"{place}: reading {', '.join(pairs)}")
    return positions


def doubt_between(grid: Grid, role: str, positions: Sequence[int]) -> Doubt:
    """Several columns could have the role. Among equal headers, `name#2` means the second."""
    keys, choices = [_key(header) for header in grid.header.names], []
    for at in positions:
        number = f"#{keys[: at + 1].count(keys[at])}" * (keys.count(keys[at]) > 1)
        header = grid.header.names[at].strip(BLANKS)
        choices.append((f"{role}_column", header + number, f"takes column {at + 1}"))
    listed = " or ".join(quoted(grid.header.names[at]) for at in positions)
    return Doubt(f"{grid.place}: the {role} may be {listed}", *choices)


def missing_column(grid: Grid, role: str, options: ReadOptions) -> InputError:
    advice = f"name it with --{role}-column"
    if role == "capacity" and options.lists_items:
        advice += f", or give one for all periods with --capacity{grid.advice() or ', or a --capacity-table'}"
    elif role == "period" and options.lists_items and options.period_column is options.capacity_table is None:
        advice = f"give --one-period if all items share one budget, or else {advice}"
    listed = listed_briefly([quoted(header) for header in grid.header.names])
    return InputError(
        f"{grid.place}: no column {quoted(options.column(role) or role)} among {listed}; {advice}"
    )


def _is_needed(role: str, options: ReadOptions) -> bool:
    if not options.lists_items:
        return role in options.pair
    by_default = {
        "weight": True,
        "profit": True,
        "capacity": options.has_capacity_column,
        "period": options.capacity is None and not options.one_period,
    }
    return options.column(role) is not None or by_default.get(role, False)


def _key(header: str) -> str:
    return _IGNORED.sub("", unicodedata.normalize("NFKC", header).strip(BLANKS)).casefold()


def _ranks(keys: Sequence[str], role: str, options: ReadOptions) -> list[int]:
    """How well each header fits the role: 1 is best. `name#2` means the second column called `name`."""
    wanted = _key(options.column(role) or role)
    if wanted not in keys and (numbered := re.fullmatch(r"(.+)#([1-9][0-9]{0,4})", wanted)):
        chosen = [at for at, key in enumerate(keys) if key == numbered[1]][int(numbered[2]) - 1 :][:1]
        return [1 if at in chosen else _NONE for at in range(len(keys))]
    words = [re.sub("y$", "ie", role) + "s" if wanted == role else "(?!)"]
    if role == "period" and not options.lists_items:  # its header need not be the one that the items have
        words += [*_USUAL_WORDS[role], _PERIOD_WORD]
    elif not options.column(role):
        words += _USUAL_WORDS.get(role, ())
    own = re.escape(wanted)
    pattern = re.compile("|".join([f"({own})|({own}{_UNIT})", *(f"({word})(?:{_UNIT})?" for word in words)]))
    return [(match and match.lastindex) or _NONE for match in map(pattern.fullmatch, keys)]


def refuse_different_units(weight: str, budgets: Table) -> None:
    capacity = budgets.columns["capacity"]
    if all(units := [_unit(weight), _unit(capacity.header)]) and units[0] != units[1]:
        cause = f"{quoted(weight)} and {quoted(capacity.header)} seem to be in different units"
        option = f"--capacity-column {quoted(budgets.grid.header.names[capacity.position])}"
        raise InputError(f"{budgets.grid.place}: {cause}; convert one, or confirm with {option}")


def _unit(header: str) -> list[str]:
    """The same for (k€), (€'000) and (kEUR per year)."""
    unit = "".join(re.findall(r"[(\[](.*?)(?:/.*|per.*)?[)\]]$", _key(header)))
    return sorted(re.sub("['1]?000s?", "k", unit).replace("eur", "€"))
