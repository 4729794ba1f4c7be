"""Draw a forest plot: columns of text, with the intervals between them.

Everything is placed in inches from the measured text, so no label can run into another.
"""

import logging
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from optci.core.running.files import PathLike, atomic_path
from optci.plots.forest_content import Forest, Line
from optci.reports.table import printable

POINTS, SMALL_POINTS, TITLE_POINTS = 8.5, 7.5, 9.5
TEXT_HEIGHT, LINE_PADDING, MARGIN, GAP, INDENT = 0.145, 0.07, 0.15, 0.2, 0.12
AXIS_WIDTH, AXIS_HEIGHT = 2.7, 0.5
LABEL_LETTERS, HEADING_LETTERS, FAVOURS_LETTERS, MOST_WRAPS = 42, 24, 22, 4
LONG = 40
"""With more lines than this, the top of the axis has the scale too."""
PAGE_SHAPE, LEAST_PAGE_HEIGHT = 1.3, 9.0
"""A page of a PDF is at most this much higher than wide, and so fits A4 and US Letter."""
LEAST_SIDE = 0.25
"""The shorter side of no effect is at least this much of the longer."""
MOST_TICKS, TICK_GAP = 7, 0.06
BAND, RULE = "#F2F2F2", "#555555"


def draw_forest(forest: Forest) -> Figure:
    """A figure as large as its lines need."""
    with _missing_letters():
        return _Page(_Layout(forest), forest.lines).figure


def save_forest(forest: Forest, path: PathLike) -> None:
    """Write PNG, SVG or PDF, whole or not at all, with text that can be searched and edited."""
    suffix = Path(path).suffix[1:].lower()
    fonts = matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42})
    with fonts, _missing_letters() as missing, atomic_path(path) as temporary:
        layout = _Layout(forest)
        if suffix == "pdf":
            pages = layout.pages()
            with PdfPages(temporary) as file:
                for number, lines in enumerate(pages, 1):
                    footer = f"Page {number} of {len(pages)}" if pages[1:] else ""
                    file.savefig(_Page(layout, lines, footer).figure)
        else:
            figure = _Page(layout, forest.lines).figure
            figure.savefig(
                temporary, format=suffix, dpi=300 if figure.get_figheight() < 30 else 150
            )
    if missing and suffix != "svg":
        logging.getLogger("optci").warning(
            "The plot's font lacks some letters of the labels, and shows boxes for them; "
            "an .svg file keeps them as text."
        )


class _Layout:
    """What all pages share. Heights run down from the top."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.headings = [_wrapped(forest.headings[0], LABEL_LETTERS)]
        self.headings += [
            "\n".join(_wrapped(part, HEADING_LETTERS) for part in text.split("\n"))
            for text in forest.headings[1:]
        ]
        self._place_columns()
        self.width = self.edges[-1][1] + MARGIN
        room = self.width - 2 * MARGIN
        self.title = _fitted(forest.title, room, points=TITLE_POINTS, bold=True)
        self.notes = "\n".join(_fitted(note, room, points=SMALL_POINTS) for note in forest.notes)
        self.favours = [_wrapped(text, FAVOURS_LETTERS) for text in forest.favours]
        title_height = _height(self.title) * TITLE_POINTS / POINTS + GAP / 2 if self.title else 0
        self.top = MARGIN + title_height + max(map(_height, self.headings))
        self.axis_height = AXIS_HEIGHT + max(map(_height, self.favours), default=0)
        self.foot = self.axis_height + _height(self.notes) + MARGIN

    def _place_columns(self) -> None:
        """The edges of each column of text. The axis comes after the counts."""
        widths = [_width(heading, bold=True) for heading in self.headings]
        for line in self.forest.lines:
            for at, text in enumerate([_label(line), *line.cells]):
                indent = 0 if at else INDENT * line.depth
                widths[at] = max(widths[at], indent + _width(text, bold=line.is_bold))
        self.edges: list[tuple[float, float]] = []
        left = MARGIN
        for at, width in enumerate(widths):
            if at == 1 + self.forest.count_columns:
                self.axis_left, left = left + GAP / 2, left + AXIS_WIDTH + 2 * GAP
            self.edges.append((left, left + width))
            left += width + GAP

    def pages(self) -> list[list[Line]]:
        """The lines of each page. None ends with a heading, and each repeats those that go on."""
        height = max(PAGE_SHAPE * self.width, LEAST_PAGE_HEIGHT)
        room = max(height - self.top - self.foot, height / 2)
        pages: list[list[Line]] = [[]]
        above: list[Line] = []
        for line in self.forest.lines:
            above, page = above[: line.depth], pages[-1]
            if line.cells and sum(_height(_label(one)) for one in (*page, line)) > room:
                while page and not page[-1].cells:
                    page.pop()
                pages.append(list(above))
            pages[-1].append(line)
            if not line.cells:
                above.append(line)
        return [page for page in pages if page]


class _Page:
    def __init__(self, layout: _Layout, lines: Sequence[Line], footer: str = "") -> None:
        self.layout, self.lines, self.width = layout, lines, layout.width
        self.borders = layout.top + np.cumsum([0, *(_height(_label(line)) for line in lines)])
        self.top, self.bottom = layout.top, float(self.borders[-1])
        self.height = self.bottom + layout.foot + (TEXT_HEIGHT if footer else 0)
        self.figure = Figure(figsize=(self.width, self.height))
        self.figure.set_layout_engine("none")
        if layout.title:
            self._write(MARGIN, MARGIN, layout.title, va="top", size=TITLE_POINTS, weight="bold")
        self._write_headings()
        self._write_lines()
        self._write_favours(self._draw_axes())
        below = self.bottom + layout.axis_height
        self._write(MARGIN, below, layout.notes, va="top", size=SMALL_POINTS)
        if footer:
            self._write(self.width - MARGIN, self.height - MARGIN, footer, ha="right")

    def _write(self, across: float, down: float, text: str, **style: Any) -> None:
        style.setdefault("size", POINTS)
        style.setdefault("va", "center" if "\n" in text else "center_baseline")
        place = across / self.width, 1 - down / self.height
        self.figure.text(*place, text, parse_math=False, usetex=False, **style)

    def _write_cells(self, texts: Sequence[str], down: float, indent: float, **style: Any) -> None:
        self._write(MARGIN + indent, down, texts[0], **style)
        for text, (_, right) in zip(texts[1:], self.layout.edges[1:], strict=False):
            self._write(right, down, text, ha="right", **style)

    def _shade(self, top: float, bottom: float, colour: str) -> None:
        corner = MARGIN / 2 / self.width, 1 - bottom / self.height
        size = 1 - MARGIN / self.width, (bottom - top) / self.height
        self.figure.add_artist(Rectangle(corner, *size, color=colour, lw=0, zorder=-1))

    def _write_headings(self) -> None:
        down = self.top - LINE_PADDING / 2
        self._write_cells(self.layout.headings, down, 0, va="bottom", weight="bold")

    def _write_lines(self) -> None:
        for at, line in enumerate(self.lines):
            top, bottom = self.borders[at : at + 2]
            if at % 2:
                self._shade(top, bottom, BAND)
            weight = "bold" if line.is_bold else "normal"
            texts = [_label(line), *line.cells]
            self._write_cells(texts, (top + bottom) / 2, INDENT * line.depth, weight=weight)
        self._shade(self.top - 0.005, self.top + 0.005, "black")

    def _write_favours(self, axes: Axes) -> None:
        """Under the axis, each on its side of no effect."""
        if not self.layout.favours:
            return
        place = axes.transData.transform((self.layout.forest.no_effect or 0.0, 0))
        middle, down = place[0] / self.figure.dpi, self.bottom + AXIS_HEIGHT - LINE_PADDING
        left, right = self.layout.favours
        self._write(middle - LINE_PADDING, down, f"← {left}", ha="right", va="top")
        self._write(middle + LINE_PADDING, down, f"{right} →", va="top")

    def _draw_axes(self) -> Axes:
        forest = self.layout.forest
        corner = self.layout.axis_left / self.width, 1 - self.bottom / self.height
        size = AXIS_WIDTH / self.width, (self.bottom - self.top) / self.height
        axes = self.figure.add_axes((*corner, *size), facecolor="none")
        axes.spines[["left", "right", "top"]].set_visible(False)
        _set_scale(axes, forest)
        axes.set(ylim=(self.bottom, self.top), yticks=[])
        is_long = len(self.lines) > LONG
        axes.tick_params(labelsize=SMALL_POINTS, top=is_long, labeltop=is_long, pad=2)
        axes.set_xlabel(forest.axis_label, size=POINTS)
        if forest.no_effect is not None:
            axes.axvline(forest.no_effect, color=RULE, lw=0.7, zorder=1)
        if forest.null is not None:
            axes.axvline(forest.null, color=RULE, lw=0.7, ls=(0, (4, 3)), zorder=1)
        middles = (self.borders[:-1] + self.borders[1:]) / 2
        for line, down in zip(self.lines, middles, strict=True):
            if line.numbers:
                _draw_interval(axes, down, *line.numbers, common=line.is_bold)
        return axes


def _draw_interval(
    axes: Axes, down: float, estimate: float, lower: float, upper: float, *, common: bool
) -> None:
    """A square on a line, or a diamond for a common value. An end off the axis is an arrow."""
    left, right = axes.get_xlim()
    style: dict[str, Any] = {"color": "black", "clip_on": False, "zorder": 3}
    if common and left <= lower <= estimate <= upper <= right and lower < upper:
        heights = down + np.array([0, 0.06, 0, -0.06])
        axes.fill([lower, estimate, upper, estimate], heights, lw=0.5, **style)
        return
    ends = np.clip([lower, upper], left, right)
    axes.plot(ends, [down, down], lw=0.9, solid_capstyle="butt", **style)
    for end, is_off, arrow in zip(ends, (lower < left, upper > right), "<>", strict=True):
        axes.plot(end, down, marker=arrow if is_off else "|", ms=4, mew=0.8, **style)
    if left <= estimate <= right:
        axes.plot(estimate, down, marker="D" if common else "s", ms=4, **style)


def _set_scale(axes: Axes, forest: Forest) -> None:
    """Wide enough for every limit and the null, with room on both sides of no effect."""
    shown = [value for line in forest.lines for value in _on_axis(line, forest)]
    shown += [value for value in (forest.no_effect, forest.null) if value is not None]
    times = 100 if forest.percent else 1
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _tick_text(times * value)))
    if not forest.is_logarithmic:
        low, high = min(shown, default=0.0), max(shown, default=1.0)
        if forest.no_effect is not None:
            low, high = _around(forest.no_effect, low, high)
        room = 0.07 * (high - low) or 0.5 * abs(high) or 0.5
        axes.set_xlim(low - room, high + room)
        axes.xaxis.set_major_locator(FixedLocator(_even_ticks(low - room, high + room, times)))
        return
    low, high = map(math.exp, _around(0.0, math.log(min(shown)), math.log(max(shown))))
    room = (high / low) ** 0.07 if high > low else 10.0
    formatter = axes.xaxis.get_major_formatter()
    axes.set(xscale="log", xlim=(low / room, high * room))
    axes.xaxis.set_major_formatter(formatter)
    axes.xaxis.set_major_locator(FixedLocator(_log_ticks(low / room, high * room)))
    axes.xaxis.set_minor_locator(NullLocator())


def _around(middle: float, low: float, high: float) -> tuple[float, float]:
    least = LEAST_SIDE * max(middle - low, high - middle)
    return min(low, middle - least), max(high, middle + least)


def _on_axis(line: Line, forest: Forest) -> list[float]:
    """A limit below `forest.least_shown` is left to an arrow, but an estimate never is."""
    if not line.numbers:
        return []
    estimate, lower, upper = line.numbers
    values = estimate, max(lower, forest.least_shown), upper
    return [v for v in values if math.isfinite(v) and (v > 0 or not forest.is_logarithmic)]


def _even_ticks(low: float, high: float, times: int) -> list[float]:
    """Round numbers at equal steps, as many as their texts leave room for."""
    for bins in range(MOST_TICKS, 1, -1):
        every = MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        ticks = [tick for tick in every if low <= tick <= high]
        widest = max(_width(_tick_text(times * tick), points=SMALL_POINTS) for tick in ticks)
        if widest + TICK_GAP <= AXIS_WIDTH * (every[1] - every[0]) / (high - low):
            break
    return ticks


def _log_ticks(low: float, high: float) -> list[float]:
    """Round numbers, as many as fit."""
    if high / low < 5:
        even = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)
        return [tick for tick in even if low <= tick <= high]
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in (1, 2, 5), (1, 3):
        every = (multiple * 10.0**power for power in powers for multiple in multiples)
        if len(ticks := [tick for tick in every if low <= tick <= high]) <= MOST_TICKS:
            return ticks
    stride = math.ceil(math.log10(high / low) / (MOST_TICKS - 2))
    return [10.0**power for power in powers if power % stride == 0 and low <= 10.0**power <= high]


def _tick_text(value: float) -> str:
    return f"{value + 0.0:.10g}".replace("-", "−")


def _label(line: Line) -> str:
    return _wrapped(line.label, LABEL_LETTERS)


def _fitted(text: str, room: float, *, points: float, bold: bool = False) -> str:
    """The whole text, in lines that are no wider than `room`."""
    letters = int(room / _width("n", points=points) * 1.1)
    while _width(lines := _wrapped(text, letters, most=None), bold=bold, points=points) > room:
        letters = int(0.9 * letters)
    return lines


def _wrapped(text: str, letters: int, most: int | None = MOST_WRAPS) -> str:
    words = printable(text)
    return textwrap.fill(words, letters, max_lines=most, placeholder=" …", break_on_hyphens=False)


def _width(text: str, *, bold: bool = False, points: float = POINTS) -> float:
    font = FontProperties(size=points, weight="bold" if bold else "normal")
    measure = text_to_path.get_text_width_height_descent
    return max((measure(row, font, False)[0] for row in text.splitlines()), default=0.0) / 72


def _height(text: str) -> float:
    return (text.count("\n") + 1) * TEXT_HEIGHT + LINE_PADDING


@contextmanager
def _missing_letters() -> Iterator[list[str]]:
    """Collect Matplotlib's warnings of letters that the font lacks, which come one by one."""
    missing: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph|Matplotlib currently does not support")
        yield missing
    for warning in caught:
        if str(warning.message).startswith(("Glyph", "Matplotlib currently")):
            missing.append(str(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=1)
