"""Pydantic's errors in the terms of a config, with a line for each mistake."""

import reprlib
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mpkpc.experiment.config.fields import Section

_MOST_SHOWN = 20


def describe_mistakes(
    error: ValidationError, top: type[Section], sections: Mapping[object, type[Section]]
) -> str:
    """`sections` gives the class of the entries under each key of `top` that holds a list of them."""
    lines = [
        _describe(mistake, sections.get(next(iter(mistake["loc"]), None), top))
        for mistake in error.errors()[:_MOST_SHOWN]
    ]
    if error.error_count() > len(lines):
        lines.append(f"and {error.error_count() - len(lines)} more")
    return "\n  ".join(["the experiment's config is wrong:", *lines])


def _describe(mistake: ErrorDetails, section: type[Section]) -> str:
    steps = (
        f"[{step}]" if isinstance(step, int) else f".{step}" for step in mistake["loc"] if step != "[key]"
    )
    place = "".join(steps).removeprefix(".")
    if mistake["type"] == "extra_forbidden":
        known = list(section.model_fields)
        close = get_close_matches(str(mistake["loc"][-1]), known, n=1)
        advice = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
        return f"{place}: unknown key; {advice}"
    message = mistake["msg"].removeprefix("Value error, ")
    given = mistake["input"]
    if isinstance(given, date) or (isinstance(given, bool) and mistake["type"] == "string_type"):
        message = f"YAML reads this as the {type(given).__name__} {given}: put it in quotes"
    elif mistake["type"] not in ("missing", "value_error", "too_long", "too_short"):
        message += f", not {reprlib.repr(given)}"
    return f"{place}: {message}" if place else message
