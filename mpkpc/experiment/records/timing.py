"""The rules by which solves are timed, and by which an answer counts as late. Standard library only."""

FIRST_SOLVE = "first solve"
REPEATED_BELOW_SECONDS = 1.0
"""A longer solve runs once whatever `repeats` asks, because the machine's noise hardly shows in it."""

_ALLOWED_SECONDS, _ALLOWED_SHARE = 0.05, 0.02
ALLOWANCE_TEXT = f"{_ALLOWED_SECONDS * 1000:g} ms plus {_ALLOWED_SHARE:.0%}"


def rule_name(repeats: int) -> str:
    """The rule of an experiment with this value of `repeats`."""
    return FIRST_SOLVE if repeats == 1 else f"median of {repeats} solves"


def rule_of_old_record(repeats: int) -> str:
    """The rule of a record of format 1 to 3, given the number of runs that it holds."""
    return FIRST_SOLVE if repeats == 1 else "median of up to 51 warm solves"


def allowance_seconds(time_limit: float) -> float:
    """How long after its limit a solver may deliver: one that watches the clock must first see it run out."""
    return _ALLOWED_SECONDS + _ALLOWED_SHARE * time_limit


def deadline(time_limit: float | None) -> float:
    """The last moment at which an answer is in time."""
    return float("inf") if time_limit is None else time_limit + allowance_seconds(time_limit)


def is_in_time(seconds: float, time_limit: float | None) -> bool:
    return seconds <= deadline(time_limit)


def overrun_seconds(seconds: float, time_limit: float | None) -> float:
    """How long a solve ran past its limit, or 0 if it ended within the allowance."""
    return 0.0 if time_limit is None or is_in_time(seconds, time_limit) else round(seconds - time_limit, 6)
