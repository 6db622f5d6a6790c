"""One amount or one text of the user's, fit to be shown. Free of heavy imports."""

import re
from decimal import Decimal

# Also after a separator, since a spreadsheet set to semicolons or tabs would start a cell there.
_FORMULA_START = re.compile('(^|[;\t\n\r])(?=[\\s"]*[-=+@\uff1d\uff0b\uff0d\uff20])')


def in_units(scaled: int, places: int) -> Decimal:
    return Decimal(f"{scaled}e-{places}")  # arithmetic would round to the caller's decimal context


def printable(text: str) -> str:
    """On one line, and without control characters that a terminal would obey."""
    return re.sub("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+", " ", text)


def inert(text: str) -> str:
    """With an apostrophe wherever a spreadsheet would see a formula."""
    return text if re.fullmatch(r"-[0-9]+", text) else _FORMULA_START.sub(r"\1'", text)
