"""Numbers and sweeps in words, the same in tables, plots and the page."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from mpkpc.experiment.config.sweep import Cell, Sweep
from mpkpc.experiment.config.values import as_text
from mpkpc.experiment.records.timing import ALLOWANCE_TEXT
from mpkpc.experiment.report.runs import Run, Timing
from mpkpc.model.names import BINARY, GENERATORS, MULTIPLE_CHOICE
from mpkpc.model.recipe import default_capacity
from mpkpc.plans.display import in_units, printable

VARIANT_NAMES = {BINARY: "Binary", MULTIPLE_CHOICE: "Multiple-choice"}
# The shipped generators' parameters, each with its symbol and its name. A user's family names its own.
_SHIPPED_PARAMETERS = {
    "periods": ("T", "periods T"),
    "items": ("n", "items per period n"),
    "weight_range": ("weight range", "weight range"),
    "capacity": ("capacity", "capacity per period"),
}
_CORRELATION_NAMES = {"weak": "weakly correlated", "strong": "strongly correlated"}
_PAPERS_WEIGHT_RANGE = 100

# Follows a time that includes answers without a proof.
APPROXIMATE_MARK = "†"
TRIALS_NOTE = (
    "A solver's trials on one instance count as one run: its time is their mean, and it is solved only if "
    "all of them are."
)
GAP_TO_BEST_NOTE = (
    "The gap to best is the share of the best known profit that a run had not reached by its time limit "
    f"(with an allowance of {ALLOWANCE_TEXT})."
)
GAP_TO_BOUND_NOTE = "The gap to bound is the share of a run's own upper bound that its final profit lacks."


def _rounded(value: float, digits: int, lower_bound: bool) -> Decimal:
    """A lower bound is rounded down, so that it stays one. Twelve digits drop a float's noise first."""
    context = Context(prec=digits, rounding=ROUND_FLOOR if lower_bound else ROUND_HALF_EVEN)
    return context.create_decimal(f"{value:.11e}")


def significant(value: float, digits: int = 3, *, lower_bound: bool = False) -> str:
    """Without an exponent: 0.00123, 15.0, ≥ 1,230."""
    return f"{'≥ ' * lower_bound}{_rounded(value, digits, lower_bound) if value else Decimal():,f}"


def duration(seconds: float, *, lower_bound: bool = False) -> str:
    """Two digits, in a unit that suits a plot."""
    rounded = _rounded(seconds, 2, lower_bound)
    value, unit = (rounded * 1000, "ms") if rounded < 1 else (rounded, "s")
    return f"{'≥ ' * lower_bound}{value.normalize():,f} {unit}"


def percent(share: float) -> str:
    """100% says that there was no answer, so nothing less is rounded up to it."""
    return "> 99%" if 0.99 < share < 1 else f"{significant(100 * share, 2)}%"


def exact_mean(values: Sequence[int | Fraction], places: int = 1) -> Decimal | None:
    """Optima can pass 2^53, where a float would invent digits."""
    if not values:
        return None
    return in_units(round(Fraction(sum(values) * 10**places, len(values))), places)


def probability(p: float) -> str:
    return significant(p, 2) if p >= 1e-4 else "< 0.0001"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def success(timing: Timing) -> str:
    """What a solver's successes are called."""
    return f"within {100 * timing.tolerance:g}%" if timing.tolerance else "proven"


def successes(timing: Timing) -> str:
    return f"{timing.succeeded:,} of {len(timing.attempted):,} {success(timing)}"


def timing_notes(runs: Iterable[Run]) -> list[str]:
    """A sentence on how `runs` were timed, or none if none has finished."""
    rules = sorted({trial.timing_rule for run in runs for trial in run.trials})
    return [f"Timing rule{'s' * (len(rules) > 1)}: {'; '.join(rules)}."] if rules else []


def further_factors(sweep: Sweep) -> list[str]:
    """The parameters that vary, other than the axis of the plots."""
    return [key for key, values in sweep.grid.items() if len(values) > 1 and key != sweep.axis]


def factors(sweep: Sweep) -> list[str]:
    """The parameters that tell a sweep's rows apart, in the grid's order."""
    return [key for key, values in sweep.grid.items() if len(values) > 1 or key == sweep.axis]


def parameter_symbol(generator: str, key: str) -> str:
    return _SHIPPED_PARAMETERS[key][0] if generator in GENERATORS and key in _SHIPPED_PARAMETERS else key


def parameter_name(generator: str, key: str) -> str:
    return _SHIPPED_PARAMETERS[key][1] if generator in GENERATORS and key in _SHIPPED_PARAMETERS else key


def axis_symbol(sweep: Sweep) -> str | None:
    return sweep.axis and parameter_symbol(sweep.generator, sweep.axis)


def parameter_value(cell: Cell, key: str) -> str:
    value = cell.parameters[key]
    return f"{value:,}" if type(value) is int else printable(as_text(value))


def describe_parameters(cell: Cell, keys: Iterable[str]) -> str:
    """Such as "weakly correlated, T = 100"."""
    parts = []
    for key in keys:
        value = parameter_value(cell, key)
        if key == "correlation" and cell.generator in GENERATORS:
            parts.append(_CORRELATION_NAMES.get(value, value))
        else:
            parts.append(f"{parameter_symbol(cell.generator, key)} = {value}")
    return ", ".join(parts)


def describe_sweep(sweep: Sweep) -> str:
    """The variant, and what stays fixed."""
    cell = sweep.cells()[0]
    keys = [key for key in _notable_parameters(cell) if key not in factors(sweep)]
    parts = [VARIANT_NAMES[sweep.variant], describe_parameters(cell, keys), _origin(cell)]
    return ", ".join(filter(None, parts))


def sweep_title(sweep: Sweep) -> str:
    *others, last = [parameter_name(sweep.generator, key) for key in factors(sweep)] or [""]
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"{describe_sweep(sweep)}, by {listed}" if listed else describe_sweep(sweep)


def describe_cell(cell: Cell) -> str:
    keys = _notable_parameters(cell)
    parts = [cell.variant]
    if cell.generator in GENERATORS:  # the correlation as the config spells it
        keys.remove("correlation")
        parts.append(parameter_value(cell, "correlation"))
    return ", ".join(filter(None, [*parts, describe_parameters(cell, keys), _origin(cell)]))


def _notable_parameters(cell: Cell) -> list[str]:
    """All but a shipped generator's weight range and capacity, while those have their defaults."""
    defaults = {}
    if cell.generator in GENERATORS and isinstance(weight_range := cell.parameters["weight_range"], int):
        defaults = {"weight_range": _PAPERS_WEIGHT_RANGE, "capacity": default_capacity(weight_range)}
    return [key for key, value in cell.parameters.items() if key not in defaults or value != defaults[key]]


def _origin(cell: Cell) -> str:
    if cell.generator in GENERATORS:
        return "" if cell.generator == GENERATORS[0] else f"{cell.generator} generator"
    return f"{cell.generator.rpartition(':')[2]} family"
