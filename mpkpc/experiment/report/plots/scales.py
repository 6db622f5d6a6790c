"""Axes that do not mislead: their scales, ranges and ticks."""

from collections.abc import Collection, Sequence
from math import ceil, floor, log10

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, NullLocator

from mpkpc.experiment.report.text import duration

# Values that span less than this factor are drawn on a linear scale.
_LOGARITHMIC_FROM = 4
_SMALLEST_GAP = 1e-5
_PREFIXES = ((1e15, "P"), (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"))


def compact(values: Sequence[float]) -> list[str]:
    """Labels for an axis: in full up to 9,999, and otherwise all as 1.6k, 2M and so on."""
    prefixes = _PREFIXES if max(values, default=0) >= 1e4 else ()
    return [
        next((f"{value / size:.4g}{prefix}" for size, prefix in prefixes if value >= size), f"{value:,g}")
        for value in values
    ]


def set_ticks(axis: Axis, ticks: Sequence[float], labels: Sequence[str] = ()) -> None:
    axis.set_minor_locator(NullLocator())
    axis.set_ticks(ticks, labels or compact(ticks))


def log_ticks(low: float, high: float, most: int) -> list[float]:
    """Round values in a range: 1, 2 and 5 of each decade if they fit, else decades, else every few."""
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high
        ]
        if len(ticks) <= most:
            break
    stride = ceil(len(ticks) / most) or 1
    return ticks[::-stride][::-1]  # so that the highest stays


def log_scale(ax: Axes, side: str, values: Collection[float], *, are_seconds: bool = False) -> None:
    """On the `side` "x" or "y", with a margin round the positive `values`."""
    low, high = min(values, default=1), max(values, default=1)
    margin = max((high / low) ** 0.07, 1.5)
    low, high = low / margin, high * margin
    ax.set(**{f"{side}scale": "log", f"{side}lim": (low, high)})
    ticks = log_ticks(low, high, _room_for_ticks(ax, side))
    set_ticks(ax.xaxis if side == "x" else ax.yaxis, ticks, [*map(duration, ticks)] if are_seconds else ())


def time_scale(ax: Axes, values: Collection[float]) -> None:
    log_scale(ax, "y", values, are_seconds=True)


def profit_scale(ax: Axes, values: Collection[float]) -> None:
    if min(values) > 0 and max(values) >= _LOGARITHMIC_FROM * min(values):
        log_scale(ax, "y", values)
    else:
        ax.yaxis.set_major_formatter(EngFormatter(sep=""))


def gap_scale(ax: Axes, gaps: Collection[float]) -> None:
    """Logarithmic, but linear from 0 to the power of ten below the least positive gap."""
    positive = [gap for gap in gaps if gap > 0] or [0.01]
    linear_to = max(10.0 ** floor(log10(min(positive))), _SMALLEST_GAP)
    top = 1.6 * max(*positive, linear_to)
    ticks = log_ticks(linear_to, top, min(_room_for_ticks(ax, "y") - 1, 7))
    decades = log10(top / linear_to)
    ax.set_yscale("symlog", linthresh=linear_to, linscale=max(decades / 6, 0.3))
    ax.set_ylim(-0.25 * linear_to, top)
    set_ticks(ax.yaxis, [0, *ticks], [f"{100 * tick:.2g}%".replace("1e+02", "100") for tick in (0, *ticks)])


def factor_scale(ax: Axes, values: Sequence[float]) -> None:
    """An x axis ticked at a factor's values. It is logarithmic where they span a wide range."""
    values = sorted(values)
    least = next((value for value in values if value > 0), None)
    if least and values[0] >= 0 and values[-1] >= _LOGARITHMIC_FROM * least:
        if values[0]:
            ax.set_xscale("log")
        elif values[-1] >= 100 * least:
            ax.set_xscale("symlog", linthresh=least, linscale=0.6)
    scale = ax.xaxis.get_transform()
    places = scale.transform(values)
    margin = 0.07 * (places[-1] - places[0]) or 1
    ax.set_xlim(*scale.inverted().transform([places[0] - margin, places[-1] + margin]))
    ticks, last = [], float("-inf")
    for value, place in zip(values, places, strict=True):
        if place - last >= (places[-1] - places[0]) / (_room_for_ticks(ax, "x") + 2):  # or labels would touch
            ticks.append(value)
            last = place
    set_ticks(ax.xaxis, ticks)


def _room_for_ticks(ax: Axes, side: str) -> int:
    inches = (ax.bbox.width if side == "x" else ax.bbox.height) / ax.figure.dpi
    return max(round(inches / (0.72 if side == "x" else 0.25)), 3)
