"""The order of the periods: by their numbers or dates, and by first appearance only if they have none."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import digits
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from mpkpc.model.errors import InputError
from mpkpc.model.instance import Integers
from mpkpc.plans.display import listed_briefly, quoted
from mpkpc.plans.options import DATE_ORDERS, MARKS, ReadOptions
from mpkpc.plans.read.arrays import integers_of, matching
from mpkpc.plans.read.doubts import Doubt
from mpkpc.plans.read.numbers.dates import parse_date
from mpkpc.plans.read.numbers.places import count_per_year, place_of, possible_starts
from mpkpc.plans.read.numbers.seasons import parse_season
from mpkpc.plans.read.numbers.spelling import NOTHING, narrow, parse_number
from mpkpc.plans.read.table import MOST_TYPED, Table

MAX_FILLED_PERIODS = 1_000_000
IDLE_PERIOD = "{} is read as a period without items, which adds capacity"
_AS_LABELS = "sort the rows by time and give --periods labels"
_MOST_SAMPLED = 200


@dataclass(frozen=True)
class Periods:
    labels: list[str]
    """In order of time, each as it was first written."""
    of_row: Integers


class _Spellings:
    """The different texts of the period column, in order of first appearance."""

    def __init__(self, table: Table) -> None:
        self.table, self.is_typed = table, table.columns["period"].typed
        encoded = table.columns["period"].cells.dictionary_encode()
        self.cells, self.codes = encoded.dictionary, integers_of(encoded.indices)
        self.texts: list[str] = self.cells.to_pylist()
        self.are_grouped = bool((np.diff(self.codes) >= 0).all())

    def row(self, code: int) -> int:
        return int((self.codes == code).argmax())

    def error(self, code: int, cause: str) -> InputError:
        return self.table.error(self.row(code), "period", f"{quoted(self.texts[code])} {cause}")

    def cite(self, code: int) -> str:
        return f"{quoted(self.texts[code])} on {self.table.row_name(self.row(code))}"


def read_periods(table: Table, options: ReadOptions, mark: str | None) -> Periods:
    if "period" not in table.columns:
        return Periods(["1"], np.zeros(len(table.rows), np.int64))
    spellings = _Spellings(table)
    texts, as_typed = spellings.texts, Periods(spellings.texts, spellings.codes)
    if options.periods == "labels":
        return as_typed
    are_seasons = all(map(parse_season, texts)) and not all(parse_date(text, "dmy") for text in texts)
    keys = None if are_seasons and options.periods != "numbers" else _sort_keys(spellings, options, mark)
    are_labels = keys is None
    if isinstance(keys, np.ndarray) and len(keys) <= 53:
        per_year = count_per_year(table.columns["period"].header)
        keys = _from_start(spellings, keys.tolist(), per_year, "numbers", options)
    elif keys is None and table.label_order and options.periods is None:
        places = {label: place for place, label in enumerate(table.label_order)}
        keys = [places[text] for text in texts]
    elif keys is None and (keys := _label_keys(spellings, options)) is None:
        _check_order_as_typed(spellings, options)
        return as_typed
    ordered, first_spelling, rank = np.unique(np.array(keys), return_index=True, return_inverse=True)
    periods = Periods([texts[code] for code in first_spelling.tolist()], rank[spellings.codes])
    return _with_gaps_settled(table, periods, ordered, options, are_labels)


def _label_keys(spellings: _Spellings, options: ReadOptions) -> ArrayLike | None:
    """The order of labels that differ only in their numbers. None for labels that nothing orders."""
    texts, first = spellings.texts, place_of(spellings.texts[0])
    stem = texts[0].rstrip(digits)
    if len(texts) > MOST_TYPED and matching(spellings.cells, rf"^\Q{stem}\E\d{{1,18}}$").all():
        return integers_of(pc.utf8_slice_codeunits(spellings.cells, len(stem)))  # the same, in bulk
    _refuse_near_spellings(spellings)
    places = list(map(place_of, texts))
    numbers = [place.numbers for place in places]
    if not first.numbers or any(place.form != first.form for place in places):
        return None
    if len({(place.numbers, place.remark) for place in places}) > len(set(numbers)):
        return None  # as with 2027 (spring) and 2027 (autumn)
    has_months = first.form.startswith("1/12")
    if len({key[:-1] for key in numbers}) == 1 and not (first.starts_with_year and first.numbers[1:]):
        kind = "months" if has_months else "labels"
        return _from_start(spellings, [key[-1] for key in numbers], first.per_year, kind, options)
    is_fiscal = has_months and re.search(r"(?i)fy|\d/\d", texts[0])  # such a year may start in any month
    # Without a year, numbers count from the left, unless the rows show them rising from the right.
    rises_from_right = numbers == sorted(numbers, key=lambda key: key[::-1]) and "00" not in first.form
    is_from_left = not (first.per_year or rises_from_right)
    if options.periods != "dates" and (is_fiscal or not (first.starts_with_year or is_from_left)):
        return None
    if first.per_year in (4, 12) and len(first.numbers) == 2:
        return [year * first.per_year + part for year, part in numbers]
    return np.unique(numbers, axis=0, return_inverse=True)[1].ravel()


def _from_start(
    spellings: _Spellings, places: list[int], per_year: int | None, kind: str, options: ReadOptions
) -> list[int]:
    """Places within a year, counted on past New Year from the period with which the plan starts."""
    typed, starts, last = list(dict.fromkeys(places)), [min(places)], max(places)
    if options.first_period is not None:
        by_label = dict(zip(map(label_key, spellings.texts), places, strict=True))
        if (wanted := label_key(str(options.first_period))) not in by_label:
            raise InputError(f"--first-period {quoted(wanted)} is not among the periods")
        starts = [by_label[wanted]]
    elif options.periods is None and per_year and starts[0] > 0 and last <= per_year + (per_year == 52):
        starts = possible_starts(typed, max(per_year, last), kind, spellings.are_grouped)
    elif options.periods is None and last in (12, 13, 52, 53) and len(typed) > 3:
        # Sprints or accounting periods that reach a year's end, and then start again from 1.
        rising = sorted(typed, key=lambda place: (place < typed[0], place))
        starts = [typed[0], 1] if typed == rising and starts == [1] and 1 < typed[0] < last else starts
    codes = [places.index(start) for start in dict.fromkeys(starts)]
    if codes[1:]:
        choices = (("first_period", spellings.texts[code], "starts there") for code in codes)
        raise Doubt(spellings.error(codes[0], "has no year, and the plan may run over New Year"), *choices)
    if starts[0] != min(places):
        spellings.table.note(spellings.row(codes[0]), "period", "the plan runs over New Year from here")
    return [place + max(per_year or 0, last) * (place < starts[0]) for place in places]


def _sort_keys(spellings: _Spellings, options: ReadOptions, mark: str | None) -> ArrayLike | None:
    """Each spelling's number or date. None if the periods are labels."""
    if options.periods != "dates" and matching(spellings.cells, "^-?[0-9]{1,18}$").all():
        return integers_of(spellings.cells)
    texts, given = list(map(narrow, spellings.texts)), "point" if spellings.is_typed else options.decimal
    kinds: dict[str, tuple[Callable[[str, str], Any], Sequence[str], str]] = {
        "dates": (parse_date, [options.date_order] if options.date_order else DATE_ORDERS, "date_order"),
        "numbers": (period_number, [given] if given else MARKS, "decimal"),
    }
    fitting = {
        kind: sum(any(parse(text, way) is not None for way in ways) for text in texts[:_MOST_SAMPLED])
        for kind, (parse, ways, _) in kinds.items()
    }
    if not (options.periods or any(fitting.values())):
        return None
    parse, ways, option = kinds[kind := options.periods or max(fitting, key=fitting.__getitem__)]
    by_way = {way: [parse(text, way) for text in texts] for way in ways}
    if not (complete := {way: keys for way, keys in by_way.items() if None not in keys}):
        odd = min(by_way.values(), key=lambda keys: keys.count(None)).index(None)
        raise spellings.error(odd, f"is not a {kind[:-1]} like the others; correct it, or {_AS_LABELS}")
    if kind == "numbers" and options.periods is None:
        _refuse_dotted_pairs(spellings)
    first, *others = [complete[mark]] if mark in complete else complete.values()
    for keys in (keys for keys in others if keys != first):
        if (differs := np.subtract(*(np.unique(own, return_inverse=True)[1] for own in (keys, first)))).any():
            cause = spellings.error(
                np.flatnonzero(differs)[0], "can be read in ways that order it differently"
            )
            raise Doubt(cause, *((option, way, "chooses one") for way in complete))
    return min([first, *others], key=lambda keys: max(keys) - min(keys))


def period_number(text: str, mark: str) -> int | Decimal | None:
    number = parse_number(text, mark)
    if number is None or number.currency or number.multiple or text[0] == "(" or text[-1] == "-":
        return None
    value = Decimal(f"{'-' * number.is_negative}{number.digits}e{-number.places}")
    return int(value) if value == int(value) and abs(value) < 10**18 else value


def _refuse_dotted_pairs(spellings: _Spellings) -> None:
    """As numbers, 2025.10 is 2025.1 and comes before 2025.2, and 31.01 comes after 01.02."""
    has_one_decimal = matching(spellings.cells, r"^\d+[.,]\d$").any()
    pattern = r"^0\d+[.,](?:[1-9]\d?|0[1-9])$" + r"|^\d+[.,][1-9]0$" * bool(has_one_decimal)
    cause = f"{{}} may not be a decimal; if it is, give --periods numbers, or else {_AS_LABELS}"
    spellings.table.refuse_any(matching(spellings.cells, pattern)[spellings.codes], "period", cause)


def label_key(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def _refuse_near_spellings(spellings: _Spellings) -> None:
    first_with_key: dict[str, int] = {}
    for code, text in enumerate(spellings.texts):
        if (key := label_key(text)) in NOTHING:
            raise spellings.error(code, f"stands for a missing period; if it is a label, {_AS_LABELS}")
        if (first := first_with_key.setdefault(key, code)) != code:
            raise spellings.error(
                code, f"is nearly {spellings.cite(first)}; spell them alike, or {_AS_LABELS}"
            )


def _check_order_as_typed(spellings: _Spellings, options: ReadOptions) -> None:
    """Labels go by first appearance, unless those that have an order show the rows to be out of it."""
    table, places = spellings.table, list(map(place_of, spellings.texts[:MOST_TYPED]))
    latest: dict[str, int] = {}  # by form. Labels with years are compared whatever their forms
    for code, place in enumerate(places):
        form = "year" if place.starts_with_year else place.form
        before, latest[form] = latest.get(form, code), code
        if place.is_before(places[before]):
            raise spellings.error(code, f"comes after {spellings.cite(before)}; {_AS_LABELS}")
    if len(places) > 1:
        order = listed_briefly([quoted(text) for text in spellings.texts[:MOST_TYPED]])
        table.note(0, "period", f"the periods go in order of first appearance: {order}")
    if options.capacity is not None:  # a heading or a footnote would add a capacity that nobody has
        is_idle = ~np.isin(spellings.codes, used := np.unique(spellings.codes[~table.is_empty("weight")]))
        forms = np.array([place.form for place in places]).take(spellings.codes, mode="clip")
        if len(set(forms[~is_idle])) == 1 < len(used):
            cause = f"{{}} is unlike the other periods; delete the row, or {_AS_LABELS}"
            table.refuse_any(~np.isin(forms, forms[~is_idle][0]), "period", cause)
        table.note_any(is_idle, "period", IDLE_PERIOD)


def _with_gaps_settled(
    table: Table, periods: Periods, keys: NDArray, options: ReadOptions, are_labels: bool
) -> Periods:
    """A period without a row has no items, so it matters only if it adds capacity."""
    is_numbered = keys.dtype.kind == "i"
    if options.gaps == "skip" or len(keys) < 2 or (options.capacity is None and not is_numbered):
        return periods
    steps = np.diff(keys)
    # Months and years differ a little in length.
    is_gap = steps > 1 if is_numbered else 2 * steps > 3 * steps.min()
    if not is_gap.any():
        return periods
    before = int(is_gap.argmax())
    index = int((periods.of_row == before + 1).argmax())
    gap = f"no period lies between {quoted(periods.labels[before])} and {quoted(periods.labels[before + 1])}"
    if options.capacity is None or (are_labels and options.gaps is None):
        table.note(index, "period", f"{gap}, so no capacity is added in between")
        return periods
    if options.gaps is None or not is_numbered:
        fill = "--gaps fill adds it" if is_numbered else "a row with just the period adds it"
        cause = f"{gap}; {fill} with the same capacity, and --gaps skip counts only the periods listed"
        raise table.error(index, "period", cause)
    if keys[-1] - keys[0] >= MAX_FILLED_PERIODS:
        raise table.error(index, "period", f"filling gaps passes the limit of {MAX_FILLED_PERIODS:,} periods")
    written = dict(zip(keys.tolist(), periods.labels, strict=True))
    labels = [written.get(key, str(key)) for key in range(keys[0], keys[-1] + 1)]
    return Periods(labels, (keys - keys[0])[periods.of_row])
