"""Numbers and sweeps in words, the same in tables, plots and the page."""

from decimal import Decimal
from fractions import Fraction

from mpkpc.experiment.sweep import Cell, Sweep
from mpkpc.names import BINARY, GENERATORS, MULTIPLE_CHOICE
from mpkpc.recipe import default_capacity

VARIANT_NAMES = {BINARY: "Binary (P1)", MULTIPLE_CHOICE: "Multiple-choice (P2)"}
KEY_NAMES = {
    "periods": "periods T",
    "items": "items a period n",
    "weight_range": "weight range",
    "capacity": "capacity a period",
}
SYMBOLS = {"periods": "T", "items": "n", "weight_range": "weight range", "capacity": "capacity"}


def significant(value: float, digits: int = 3) -> str:
    """Rounded, without an exponent: 0.00123, 15.0, 1,230."""
    return f"{Decimal(f'{value:.{digits - 1}e}'):,f}" if value else "0"


def duration(seconds: float) -> str:
    """Two digits, in a unit that suits a plot."""
    value, unit = (seconds * 1000, "ms") if seconds < 0.9995 else (seconds, "s")
    return f"{Decimal(f'{value:.2g}'):,f} {unit}"


def percent(share: float) -> str:
    return f"{significant(100 * share, 2)}%"


def exact_mean(values: list[int], places: int = 1) -> Decimal | None:
    """Optima can pass 2^53, where a float would invent digits."""
    if not values:
        return None
    return shift_point(round(Fraction(sum(values) * 10**places, len(values))), places)


def shift_point(value: int, places: int) -> Decimal:
    return Decimal(f"{value}e{-places}")


def describe_sweep(sweep: Sweep) -> str:
    """The variant and what stays fixed."""
    return ", ".join([VARIANT_NAMES[sweep.variant], *_settings(sweep.cells()[0], sweep)])


def describe_cell(cell: Cell) -> str:
    return ", ".join([cell.variant, cell.correlation, *_settings(cell)])


def _settings(cell: Cell, sweep: Sweep | None = None) -> list[str]:
    """The sizes, and whatever else departs from the paper's instances."""
    capacity_follows = cell.capacity == default_capacity(cell.weight_range)
    shown = {
        "periods": True,
        "items": True,
        "weight_range": cell.weight_range != Sweep.model_fields["weight_range"].default,
        "capacity": sweep.capacity is not None if sweep else not capacity_follows,
    }
    keys = [key for key in shown if shown[key] and not (sweep and key == sweep.over)]
    settings = [f"{SYMBOLS[key]} = {getattr(cell, key):,}" for key in keys]
    return settings if cell.generator == GENERATORS[0] else [*settings, f"{cell.generator} generator"]
