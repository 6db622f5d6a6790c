"""Time by instance and solver, for users' own instances."""

from collections import Counter
from collections.abc import Sequence
from statistics import geometric_mean

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from wcwidth import iter_graphemes, width

from mpkpc.experiment.report.captions import MOST_NAMED
from mpkpc.experiment.report.estimates import CLOCK_RESOLUTION
from mpkpc.experiment.report.plots import scales, style
from mpkpc.experiment.report.plots.figure import add_legend, panels
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.runs import Problem, Run, Timing
from mpkpc.experiment.report.text import successes
from mpkpc.experiment.report.trial import Trial
from mpkpc.model.result import Status
from mpkpc.plans.display import printable

NAME_COLUMNS = 30
_ROW_INCHES, _RANKED_INCHES = 0.24, 4.5
_GREY_ROW = "#F3F3F3"
# These shapes replace a solver's own, and keep its colour.
_LIMIT_MARKERS: dict[str, tuple[str, str]] = {
    Status.TIME_LIMIT: (">", "time limit"),
    Status.MEMORY_LIMIT: ("x", "memory limit"),
}


def instances_figure(results: Results) -> Figure:
    """A row for each instance and variant, and in it a point for each solver."""
    problems = results.own_instances()
    named = len(problems) <= MOST_NAMED
    row_inches = _ROW_INCHES * max(1, len(results.solvers) / 4)
    figure, (ax,) = panels([""], height=0.3 + len(problems) * row_inches if named else _RANKED_INCHES)
    order = [*problems] if named else _slowest_first(problems)
    rows = {problem: row for row, problem in enumerate(order, 1)}
    finished = [run for run in results.runs_of(None) if run.finished]
    if not finished:
        style.say_empty(ax, "No run has finished")
        ax.set_xticks([])
        return figure

    size = 5.5 if named else 3.5 if len(order) <= 200 else 2.5
    entries = {}
    for index, (solver, look) in enumerate(style.solver_looks(results).items()):
        # Each solver keeps its own height within a row, so that equal times do not hide each other.
        offset = 0.7 * ((index + 0.5) / len(results.solvers) - 0.5)
        points = [(run, rows[run.problem] + offset) for run in finished if run.solver == solver]
        _draw_runs(ax, points, look, size)
        entries[f"{look.label}: {successes(Timing.of(finished, solver))}"] = _key(look.marker, look.colour)
    for status, (marker, label) in _LIMIT_MARKERS.items():
        if any(run.status == status for run in finished):
            entries[label] = _key(marker, style.GREY, face="white")
    add_legend(figure, entries)

    scales.log_scale(ax, "x", [_seconds(trial) for run in finished for trial in run.trials], are_seconds=True)
    ax.set_xlabel("Time")
    if named:
        _name_rows(ax, order)
    else:
        ax.set(
            ylim=(1.02 * len(order), -0.02 * len(order)),
            ylabel="Instances, ranked by their geometric mean time",
        )
        ranks = MaxNLocator(6, integer=True).tick_values(1, len(order))
        ax.set_yticks([1, *(rank for rank in ranks if 1 < rank <= len(order))])
    return figure


def _key(marker: str, colour: str, face: str | None = None) -> Line2D:
    return Line2D([], [], ls="", marker=marker, color=colour, mfc=face or colour)


def _seconds(run: Run | Trial) -> float:
    return max(run.counted_seconds, CLOCK_RESOLUTION)


def _slowest_first(problems: dict[Problem, list[Run]]) -> list[Problem]:
    times = {
        problem: geometric_mean([_seconds(run) for run in runs if run.finished] or [CLOCK_RESOLUTION])
        for problem, runs in problems.items()
    }
    return sorted(problems, key=times.__getitem__, reverse=True)


def _draw_runs(ax: Axes, points: list[tuple[Run, float]], look: style.Look, size: float) -> None:
    if spans := [(y, [*map(_seconds, run.trials)]) for run, y in points if len(run.trials) > 1]:
        ys, times = zip(*spans, strict=True)
        ax.hlines(ys, [*map(min, times)], [*map(max, times)], color=look.colour, lw=size / 5, zorder=1.9)
    for status in dict.fromkeys(run.status for run, _ in points):
        xs, ys = zip(*((_seconds(run), y) for run, y in points if run.status == status), strict=True)
        marker = _LIMIT_MARKERS[status][0] if status in _LIMIT_MARKERS else look.marker
        face = look.colour if status == Status.OPTIMAL else "white"
        ax.plot(xs, ys, ls="", marker=marker, ms=size, mew=size / 5, color=look.colour, mfc=face)


def _name_rows(ax: Axes, problems: Sequence[Problem]) -> None:
    ax.set_ylim(len(problems) + 0.5, 0.5)
    ax.set_yticks(range(1, len(problems) + 1), [*map(style.literal, _labels(problems).values())])
    ax.yaxis.grid(False)
    for row in range(2, len(problems) + 1, 2):
        ax.axhspan(row - 0.5, row + 0.5, color=_GREY_ROW, lw=0, zorder=0)


def _labels(problems: Sequence[Problem]) -> dict[Problem, str]:
    """Short names, each with its row of the table where the name alone would not identify it."""
    glyphs = font_manager.get_font(font_manager.findfont(font_manager.FontProperties())).get_charmap()
    both_variants = len({variant for variant, _ in problems}) > 1
    short = {(variant, name): (variant, _shortened(printable(name))) for variant, name in problems}
    counts = Counter(short.values())
    labels = {}
    for row, (problem, (variant, name)) in enumerate(short.items(), 1):
        if not all(ord(character) in glyphs for character in name):
            name = f"row {row} of the table"
        elif counts[variant, name] > 1:
            name = f"{name}, row {row}"
        labels[problem] = f"{name} ({variant})" if both_variants else name
    return labels


def _shortened(name: str) -> str:
    """Cut the middle out, since files' names tend to differ at their ends."""
    if width(name) <= NAME_COLUMNS:
        return name
    letters = list(iter_graphemes(name))
    kept = min(len(letters), NAME_COLUMNS) // 2
    while width(short := "".join([*letters[:kept], "…", *letters[len(letters) - kept :]])) > NAME_COLUMNS:
        kept -= 1
    return short
