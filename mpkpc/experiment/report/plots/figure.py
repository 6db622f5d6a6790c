"""A figure: panels on shared axes with one legend below them, saved for a paper and for the screen."""

import io
from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image
from wcwidth import width, wrap

from mpkpc.experiment.report.plots import style
from mpkpc.io.atomic import atomic_path

WIDTH = 6.3  # inches: about the text width of a journal's page
ABOVE, BELOW = 0.2, 0.5  # inches: a margin above each panel, and room for the axis below the last
TITLE_LINE = 0.18  # inches
DOTS_PER_INCH = 160
WARNING_COLOUR = "#B00020"
CHARACTERS_PER_LINE = 100
_MOST_COLUMNS = 3
_MOST_ROWS = 4  # more would not fit a page, so they are avoided while there is room for another column


def panels(titles: Sequence[str], *, columns: int = 0, height: float = 0) -> tuple[Figure, list[Axes]]:
    """A panel for each title. By default their number decides the `columns`, and each one's `height`."""
    if not len(titles) / _MOST_ROWS <= columns <= _MOST_COLUMNS:
        columns = 2 if len(titles) == 4 else _MOST_COLUMNS
    columns = min(columns, len(titles))
    rows = ceil(len(titles) / columns)
    height = height or {1: 2.6, 2: 1.9, 3: 1.6, 4: 1.3}.get(rows, 0.95)
    wrapped = [_wrap([title], 0.8 / columns) for title in titles]
    above = ABOVE + TITLE_LINE * max(len(title.splitlines()) for title in wrapped)
    total = rows * (height + above) + BELOW

    # Spaced by hand, since Matplotlib's layout engines would draw each figure twice more.
    figure = Figure(figsize=(WIDTH, total), dpi=DOTS_PER_INCH)
    FigureCanvasAgg(figure)  # one renderer measures all text
    figure.subplots_adjust(
        left=0.11,
        right=0.95,
        bottom=BELOW / total,
        top=1 - above / total,
        wspace=0.14 * columns,
        hspace=above / height,
    )
    axes: list[Axes] = []
    for index, title in enumerate(wrapped):
        first = axes[0] if axes else None
        ax = figure.add_subplot(rows, columns, index + 1, sharex=first, sharey=first)
        ax.set_title(title, y=1, linespacing=1)  # a given y saves measuring the axes at every draw
        if index % columns:
            ax.yaxis.label.set_visible(False)
            ax.tick_params(labelleft=False)
        if index + columns < len(titles):
            ax.xaxis.label.set_visible(False)
            ax.tick_params(labelbottom=False)
        axes.append(ax)
    return figure, axes


def add_legend(figure: Figure, entries: Mapping[str, Artist]) -> None:
    """Below the frame, so that long labels squeeze no panel. `save` widens the frame."""
    if entries:
        labels = [_wrap([label], 0.8) for label in entries]
        most_across = max(1, CHARACTERS_PER_LINE // (max(map(width, entries)) + 8))
        across = ceil(len(entries) / ceil(len(entries) / most_across))  # lines of equal length
        figure.legend(entries.values(), labels, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=across)


def add_warnings(figure: Figure, warnings: Sequence[str]) -> None:
    if warnings:
        figure.text(0.5, 1, _wrap(warnings, 1), ha="center", va="bottom", color=WARNING_COLOUR, size=10)


def _wrap(paragraphs: Sequence[str], share: float) -> str:
    columns = int(share * CHARACTERS_PER_LINE)
    return style.literal("\n".join(line for paragraph in paragraphs for line in wrap(paragraph, columns)))


def save(figure: Figure, title: str, png: Path, pdf: Path) -> None:
    """Only the PNG gets the title: in a paper, the caption says it."""
    frame = figure.get_tightbbox().padded(0.06)
    with atomic_path(pdf) as scratch:
        # Without a date, the same runs give the same bytes.
        figure.savefig(scratch, bbox_inches=frame, metadata={"CreationDate": None})

    top = frame.y1 / figure.get_figheight()
    heading = figure.text(0.5, top, _wrap([title], 0.8), ha="center", va="bottom", size=12.5)
    heading_frame = heading.get_window_extent().transformed(figure.dpi_scale_trans.inverted())
    frame = Bbox.union([frame, heading_frame.padded(0.06)])
    pixels = io.BytesIO()
    figure.savefig(pixels, format="png", bbox_inches=frame, pil_kwargs={"compress_level": 0})
    with atomic_path(png) as scratch:
        # A palette looks the same at under half the size, here and in the page.
        image = Image.open(pixels).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
        image.save(scratch, dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
