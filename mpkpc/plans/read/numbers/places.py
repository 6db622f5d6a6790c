"""Where a label such as Sprint 3, Q1 2027 or March lies in time."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mpkpc.plans.read.numbers.dates import full_year
from mpkpc.plans.read.numbers.seasons import parse_season, with_digits

_PER_YEAR = {"week|wk|[ck]?w|woche|semaine": 52, "month|monat|mois|m(?= )": 12, "quarter|qtr|q|quartal": 4}
_YEAR = re.compile(r"(?:(?<![a-z])(?:fy|y|yr|year|jahr)\W*|(?<!\d)(?=(?:19|20)\d\d(?!\d)))(\d{1,18})")
# As in Sprint 3 (May), Sprint 3 Payments, 2 - Build and 2029E.
_REMARK = re.compile(r"(?:(.*\d)(?: ?[(:]| [-\u2013] )|([a-z]+ ?\d+) |(.*\d\d)(?=[abef]$))(\D*)")
_UNORDERED = re.compile(r"\b[td] ?-\d|\b(?:before|ago|prior|left|to go)\b|^\d\d?[-/.]\d\d?\.?$")  # T-3, 15/12
_DOMINANT = 3  # a pause this many times as long as any other lies outside the plan


class Place(NamedTuple):
    form: str
    """The same for labels that differ only in their numbers and remarks."""
    numbers: tuple[int, ...]
    starts_with_year: bool = False
    per_year: int | None = None
    remark: str = ""

    def is_before(self, other: "Place") -> bool:
        """Whether it surely comes earlier than one of the same form, or with a year too."""
        own, others = self.numbers, other.numbers
        if self.starts_with_year and (own[0] != others[0] or self.form != other.form):
            return own[0] < others[0]
        may_be_next_year = self.per_year and own and 2 * (others[-1] - own[-1]) > self.per_year
        return own < others and own[::-1] < others[::-1] and not may_be_next_year


def place_of(label: str) -> Place:
    text, remark = with_digits(label), ""
    if _UNORDERED.search(text):
        return Place(text, ())
    if season := parse_season(label):
        year, part, per_year = season
        if year is None:
            return Place(f"1/{per_year}", (part,), False, per_year)
        is_year = per_year < 12 or bool(re.search(r"\d{4}|'", label))  # the 15 in Nov 15 may be a day
        return Place(f"1/{per_year} of a year", (full_year(year), part), is_year, per_year)
    if match := _REMARK.fullmatch(text):
        text, remark = match[1] or match[2] or match[3], match[4]
    form, year_match = re.sub(r"[\W_]+", "", re.sub(r"\d+", "0", text)), _YEAR.search(text)
    if year_match:
        year = full_year(int(year_match[1])) if year_match[0].startswith("fy") else int(year_match[1])
        text = f"{year} {text.replace(year_match[0], ' ', 1)}"
    numbers = tuple(map(int, re.findall(r"\d{1,18}", text)))
    return Place(form, numbers, bool(year_match), count_per_year(text), remark)


def count_per_year(text: str) -> int | None:
    """How many periods a year has, if the text speaks of weeks, months or quarters."""
    words = re.sub(r"[\d_]", " ", text.casefold())
    return next((count for word, count in _PER_YEAR.items() if re.search(rf"\b(?:{word})\b", words)), None)


def possible_starts(typed: Sequence[int], per_year: int, kind: str, is_grouped: bool) -> list[int]:
    """With which of these weeks, months or quarters, in order of first appearance, the plan may start.

    Two signs suggest that it runs over New Year: the rows go round the year once from some period, and the
    longest pause lies just before that period. Both together settle it, and one alone is a doubt.
    Bare `numbers` need stronger signs than `labels`, and `months` may be those of any fiscal year.
    """
    first, *_ = ordered = sorted(typed)
    turn = ordered.index(typed[0])
    goes_round = list(typed) == ordered[turn:] + ordered[:turn]
    pause_before = {place: (place - ordered[at - 1]) % per_year for at, place in enumerate(ordered)}
    widest = max(ordered, key=pause_before.__getitem__)
    longest, second, *_ = [*sorted(pause_before.values(), reverse=True), 0]
    is_dominant = longest > _DOMINANT * second and len(typed) > 2
    if widest == first and longest > second and (2 * longest >= per_year or not goes_round):
        return [first]
    if goes_round and turn:
        is_plain = is_dominant if kind == "numbers" else longest > second or (is_grouped and len(typed) > 2)
        return [typed[0]] if is_plain and pause_before[typed[0]] == longest else [typed[0], first]
    if goes_round:  # in the calendar's order, which sorting a column of numbers would give too
        return [widest, first] if is_dominant and kind == "numbers" else [first]
    if is_dominant or kind == "months":
        return [widest if widest != first else max(typed[0], ordered[1]), first]
    return [first]
