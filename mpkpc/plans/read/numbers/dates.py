"""How a period's date may be written."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from mpkpc.plans.read.numbers.seasons import parse_month

_TIME = re.compile(
    r"[ t,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|(?P<sign>[-+])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?$"
)
_ISO = re.compile(r"[12]\d{3}-\d\d-\d\d(?:[T ][\d:.]+)?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<y>[12]\d{3})"
_SHORT_YEAR = r"(?P<y>(?:[12]\d)?\d\d)"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<m>\d\d?)"
_NAME = r"(?P<m>[^\W\d_]{3,11})"
_GAP = r"(?:[-/.,] ?| )"
_ANY_ORDER = [
    rf"{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}\.?",
    rf"{_YEAR}[-/]{_MONTH}",
    rf"{_YEAR}年 ?{_MONTH}月(?: ?{_DAY}日)?",
    rf"{_MONTH}[-/]{_YEAR}",
    rf"{_MONTH}\.(?P<y>(?:19|20)\d\d)",
    rf"{_DAY}{_GAP}?{_NAME}{_GAP}?{_SHORT_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}{_GAP}{_SHORT_YEAR}",
    rf"{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}-(?P<y>\d\d)",
    rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
]
_BY_ORDER = {
    "dmy": rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_SHORT_YEAR}",
    "mdy": rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_SHORT_YEAR}",
    "ymd": rf"{_SHORT_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}",
}
_FORMS = {order: [re.compile(form) for form in (*_ANY_ORDER, own)] for order, own in _BY_ORDER.items()}
_FISCAL_YEAR = re.compile(r"([12]\d{3}|[2-9]\d)[-/](\d\d)")
_FIRST_SHORT_YEAR = 1969  # as POSIX reads two digits


def parse_date(text: str, order: str) -> datetime | None:
    """Read `text`, in UTC if it has a zone. `order` matters only where the text does not show it."""
    if _ISO.fullmatch(text):  # by far the commonest, and the only form with a million different values
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    text = _WEEKDAY.sub("", text.lower())
    if time := _TIME.search(text):
        text = text[: time.start()]
    fiscal = _FISCAL_YEAR.fullmatch(text)
    if fiscal and (int(fiscal[1]) + 1) % 100 == int(fiscal[2]) and not 1 <= int(fiscal[2]) <= 12:
        return datetime(full_year(int(fiscal[1])), 12, 1)  # December, because 2011/12 reads as that month too
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS[order])), None)
    if not match:
        return None
    year = full_year(int(match["y"]))
    try:
        day = datetime(year, parse_month(match["m"]) or int(match["m"]), int(match.groupdict().get("d") or 1))
    except ValueError:
        return None
    return day + _since_midnight(time) if time else day


def full_year(year: int) -> int:
    return year if year >= 100 else _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100


def _since_midnight(time: re.Match[str]) -> timedelta:
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"] == "pm")
    local = timedelta(hours=hour, minutes=int(time["minute"]), seconds=float(time["second"] or 0))
    zone = timedelta(hours=int(time["zone_hours"] or 0), minutes=int(time["zone_minutes"] or 0))
    return local + zone if time["sign"] == "-" else local - zone
