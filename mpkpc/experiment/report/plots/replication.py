"""Our mean optima against the paper's."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from mpkpc.experiment.config.sweep import PAPER_SIZES
from mpkpc.experiment.report.plots import style
from mpkpc.experiment.report.plots.figure import add_legend, panels
from mpkpc.experiment.report.replication import Match, Row, compare_optima
from mpkpc.experiment.report.results import Results

_VERDICT_LOOKS: dict[Match, dict[str, Any]] = {
    Match.MATCH: {"color": style.COLOURS[0], "marker": "o"},
    Match.MISMATCH: {"color": style.COLOURS[1], "marker": "X"},
    Match.TOO_FEW: {"color": style.GREY, "marker": "s"},
    Match.CENSORED: {"color": style.GREY, "marker": "^"},
}
# Tolerances run from 0.01% to several percent: linear up to here, in percent, and logarithmic beyond.
_LINEAR_PERCENT = 0.01


def replication_figure(results: Results) -> Figure:
    """A panel for each generator."""
    by_generator = compare_optima(results)
    titles = [f"The {generator} generator" for generator in by_generator] if len(by_generator) > 1 else [""]
    figure, axes = panels(titles, columns=1, height=2.6)
    every_row = [row for rows in by_generator.values() for row in rows]
    groups = list(dict.fromkeys(map(_group, every_row)))
    entries: dict[str, Any] = {}
    for ax, rows in zip(axes, by_generator.values(), strict=True):
        _draw(ax, rows, groups)
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    reach = 200 * max(
        0.01, *(abs(share or 0) for row in every_row for share in (row.difference, row.tolerance))
    )
    axes[0].set_ylim(-reach, reach)
    add_legend(figure, entries)
    return figure


def _draw(ax: Axes, rows: list[Row], groups: list[str]) -> None:
    """How far each mean optimum lies from the paper's, inside or outside its tolerance."""
    # Every group is as wide as in the paper, so that its label fits even if it has one row.
    width = len(PAPER_SIZES)
    places = {groups.index(_group(row)) * width + _rank_by_size(row): row for row in rows}
    tolerances = {place: 100 * row.tolerance for place, row in places.items() if row.tolerance}
    if tolerances:
        heights, bottoms = [2 * each for each in tolerances.values()], [-each for each in tolerances.values()]
        ax.bar([*tolerances], heights, bottom=bottoms, color="#D9D9D9", lw=0, label="tolerance")
    differences = {place: 100 * row.difference for place, row in places.items() if row.difference is not None}
    for verdict, look in _VERDICT_LOOKS.items():
        if points := {
            place: value for place, value in differences.items() if places[place].verdict == verdict
        }:
            ax.plot([*points], [*points.values()], label=verdict, zorder=3, ls="", **look)
    ax.axhline(0, color=style.GREY, lw=0.6)

    ax.set_xticks(range(width // 2, len(groups) * width, width), groups)
    for start in range(width, len(groups) * width, width):
        ax.axvline(start - 0.5, color="#BBBBBB", lw=0.6)
    ax.xaxis.grid(False)

    ax.set_yscale("symlog", linthresh=_LINEAR_PERCENT, linscale=0.7)
    ax.set_xlim(-0.6, len(groups) * width - 0.4)
    ax.set_ylabel("Difference (log scale beyond 0.01%)")
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:+g}%" if value else "0"))
    if not differences:
        style.say_empty(ax, "No optimum was proven")


def _rank_by_size(row: Row) -> int:
    return PAPER_SIZES.index(max(row.cell.parameters[key] for key in ("periods", "items")))


def _group(row: Row) -> str:
    return f"Table {row.table}\n{str(row.cell.parameters['correlation']).replace('elated', '.')}"
