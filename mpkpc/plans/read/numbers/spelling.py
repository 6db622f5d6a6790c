"""How one number may be written."""

import re
from decimal import Decimal
from typing import NamedTuple

from mpkpc.plans.options import MARKS

# What R, pandas and databases write for an empty cell.
NOTHING = frozenset({"", "na", "n/a", "nan", "<na>", "null", "none", r"\n"})

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = _FULL_WIDTH | str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("▲△", "-")  # Japanese accounts mark a loss with a triangle
    | dict.fromkeys("\\￥円", "¥")  # Japanese code pages keep the yen sign where the backslash is
    | {"\u2019": "'"}
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|kr|zł|Kč)"
_WRAPPED = re.compile(r"""'(.+?)'?|="(.+)"|"(.+)\"""")  # the ways to make a spreadsheet keep a number as text
_MULTIPLES = {"k": 3, "thousand": 3, "b": 9, "bn": 9, "billion": 9}
_MULTIPLES |= dict.fromkeys(["m", "mm", "mn", "mio", "million"], 6)
_ACCOUNTING_ZERO = re.compile(rf"{_CURRENCY} *- *|- *{_CURRENCY}")
_LONGEST = 400


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '_])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}" if other == "," else "(?!)"
    return re.compile(
        rf"(?P<before>[-+( ]*(?P<prefix>{_CURRENCY})?[-+( ]*)"
        rf"(?=[{mark}]?\d)(?P<whole>{grouped}|{indian}|\d*)(?:[{mark}](?P<fraction>\d*))?"
        rf"(?:[eE](?P<exponent>[-+]?\d{{1,3}})| ?(?P<multiple>(?i:{'|'.join(_MULTIPLES)}))\.?)?"
        rf"(?P<after>[-) ]*(?P<suffix>{_CURRENCY})?\)?)",
        re.ASCII,
    )


_PATTERNS = dict(zip(MARKS, (_pattern(".", ","), _pattern(",", ".")), strict=True))
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}


class Number(NamedTuple):
    """The magnitude is digits / 10^places. With an exponent, `places` may be negative."""

    digits: int
    places: int
    is_negative: bool = False
    currency: str = ""
    has_exponent: bool = False
    multiple: str = ""
    """Such as k for thousands. It is already counted in `places`."""


def narrow(text: str) -> str:
    """Full-width characters as ASCII. NFKC would go too far: it turns 5² into 52."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def without_mark(number: str) -> str:
    """A typed 1.234 as 1234e-3, which reads the same whichever decimal mark the text around it uses."""
    sign, digits, exponent = Decimal(number).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def parse_number(text: str, mark: str) -> Number | None:
    """Read `text` with the decimal mark `mark`. None if it is no number that way."""
    if wrapped := _WRAPPED.fullmatch(text):
        text = next(filter(None, wrapped.groups()))
    if _ACCOUNTING_ZERO.fullmatch(text := text.translate(_PLAIN)):
        text = text.replace("-", "0")
    match = _PATTERNS[mark].fullmatch(text) if len(text) <= _LONGEST else None
    if not match or (match["prefix"] and match["suffix"]):
        return None
    sign = _SIGNS.get((re.sub("[^-+(]", "", match["before"]), re.sub("[^-)]", "", match["after"])))
    if sign is None:
        return None
    fraction = match["fraction"] or ""
    digits = int(re.sub(r"\D", "", match["whole"]) + fraction)
    currency = match["prefix"] or match["suffix"] or ""
    multiple = match["multiple"] or ""
    places = len(fraction) - int(match["exponent"] or 0) - _MULTIPLES.get(multiple.lower(), 0)
    return Number(digits, places, sign < 0, currency, bool(match["exponent"]), multiple)


def readings(text: str) -> dict[str, Number]:
    """The number that `text` is under each decimal mark that it fits."""
    return {mark: number for mark in MARKS if (number := parse_number(text, mark))}


def is_ambiguous(by_mark: dict[str, Number]) -> bool:
    return len(set(by_mark.values())) > 1
