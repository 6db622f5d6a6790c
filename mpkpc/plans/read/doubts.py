"""Where a table can be read in several ways. That matters only if the readings give different problems."""

import shlex
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mpkpc.model.errors import InputError
from mpkpc.plans.options import MAX_PLACES, ReadOptions, as_flag
from mpkpc.plans.plan import Plan

Reading = tuple[Plan, list[str]]


class Doubt(InputError):
    """Each choice is an option, its value, and what that reading means."""

    def __init__(self, cause: object, *choices: tuple[str, str, str]) -> None:
        remedies = (f"{as_flag(name)} {shlex.quote(value)} {meaning}" for name, value, meaning in choices)
        super().__init__(f"{cause}; {', and '.join(remedies)}")
        self.cause, self.choices = cause, choices


def settled(read: Callable[[ReadOptions], Reading], options: ReadOptions) -> Reading:
    """What `read` gives. At a doubt every choice is tried, and the table is refused unless all agree."""
    try:
        return read(options)
    except Doubt as doubt:
        try:
            changes: list[dict] = [{name: value} for name, value, _ in doubt.choices]
            (plan, notes), *others = (settled(read, replace(options, **change)) for change in changes)
            if all(np.array_equal(_problem(plan), _problem(other)) for other, _ in others):
                return plan, [*notes, f"{doubt.cause}, which makes no difference to the plan"]
        except InputError:
            pass
        raise InputError(str(doubt)) from None


def _problem(plan: Plan) -> list[np.ndarray]:
    """All that decides the answer. An item that cannot fit, or brings nothing, decides nothing."""
    listing, items = plan._listing, plan._listing.instance
    available = items.capacities.cumsum()[items.periods]
    matters = (items.weights <= available) & ((items.profits > 0) | (listing.rules is not None))
    return [
        listing.rows[matters],
        np.unique(items.periods[matters], return_inverse=True)[1],
        # Python's integers, in a unit that is the same for all readings.
        items.weights[matters].astype(object) * 10 ** (MAX_PLACES - listing.weight_places),
        available[matters].astype(object) * 10 ** (MAX_PLACES - listing.weight_places),
        items.profits[matters].astype(object) * 10 ** (MAX_PLACES - listing.profit_places),
    ]
