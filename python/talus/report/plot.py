"""A plot is made of panels of one size. The page lays them out singly, so that they fit any window,
and a figure sets them side by side."""

from __future__ import annotations

import base64
import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from .files import Array
from .wording import shorten

INK, MUTED, GROUND, GROUND_EDGE = "#1d2733", "#5d6875", "#e6e1d8", "#857c6e"
COLOURS = ["#1769aa", "#d9541e", "#12876f", "#a8489a", "#c79100", "#4aa8d8", "#6b4f3a", "#7a8691"]
DASHES: list[tuple[float, ...]] = [(), (4, 1.6), (5, 1.4, 1, 1.4), (1, 1.3), (8, 2)]
MARKERS = "osD^v"
HEAT = ["#f5c462", "#ee8434", "#cf3a3f", "#7d1d67", "#2a1458"]
HEAT_MAP = LinearSegmentedColormap.from_list("heat", HEAT)

# In inches: a panel, the margins around its axes, a colour bar, and a line of the legend.
WIDTH, HEIGHT = 4.5, 2.85
LEFT, RIGHT, BOTTOM, TOP, BAR, LINE = 0.72, 0.16, 0.5, 0.32, 0.72, 0.19
LONGEST_LABEL = 56
ROUND = [1, 2, 5, 10]  # steps of a scale

STYLE = {
    "svg.fonttype": "none", "pdf.fonttype": 42, "font.size": 9, "text.color": INK,
    "axes.titlesize": 9.5, "axes.titleweight": "bold", "axes.titlelocation": "left",
    "axes.titley": 1.0, "axes.titlepad": 8, "axes.labelcolor": INK, "axes.edgecolor": MUTED,
    "axes.linewidth": 0.7, "axes.spines.top": False, "axes.spines.right": False,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e7eaee", "grid.linewidth": 0.7,
    "axes.formatter.useoffset": False, "axes.formatter.limits": (-5, 7),
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "lines.linewidth": 1.6,
    "xtick.color": MUTED, "ytick.color": MUTED, "legend.frameon": False, "legend.fontsize": 8.5,
}


@dataclass
class Sheet:
    """The size of a map's panel, and its axes' left, bottom, width and height, in inches."""

    width: float
    height: float
    box: tuple[float, float, float, float]

    @property
    def is_wide(self) -> bool:
        return self.width > WIDTH


@dataclass
class Panel:
    title: str
    x_title: str
    y_title: str
    draw: Callable[[Axes], object]
    has_bar: bool = False  # of colours
    sheet: Sheet | None = None

    def fill(self, axes: Axes) -> None:
        axes.set(title=literal(self.title), xlabel=literal(self.x_title), ylabel=self.y_title)
        self.draw(axes)


class Line(Protocol):
    colour: str
    dashes: tuple[float, ...]


@dataclass
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    lines: Sequence[Line] = ()  # one to begin each row with
    most_columns: int = 9  # that fit on paper, beside the first; the rest go beneath


@dataclass
class Plot:
    name: str  # of its files
    title: str
    caption: str
    panels: Sequence[Panel]
    table: Table | None = None  # on the page, above the panels


def literal(text: str, most: int = LONGEST_LABEL) -> str:
    """Short enough to fit, and never a formula, whatever dollar signs it has."""
    return shorten(text, most).replace("$", r"\$")


def draw_panels(panels: Sequence[Panel], width: float = WIDTH, height: float = HEIGHT) -> Figure:
    """Two to a row, unless they are wide."""
    if sheets := [panel.sheet for panel in panels if panel.sheet]:
        width, height = max(s.width for s in sheets), max(s.height for s in sheets)
    columns = 1 if width > WIDTH else min(len(panels), 2)
    figure = Figure((columns * width, -(-len(panels) // columns) * height))
    FigureCanvasAgg(figure)
    inches = figure.dpi_scale_trans + figure.transFigure.inverted()
    for k, panel in enumerate(panels):
        left, bottom, *size = panel.sheet.box if panel.sheet else (
            LEFT, BOTTOM, width - LEFT - RIGHT - BAR * panel.has_bar, height - BOTTOM - TOP)
        corner = (k % columns * width + left,
                  figure.get_figheight() - (k // columns + 1) * height + bottom)
        axes = figure.add_axes((*inches.transform(corner), *inches.transform(size)))
        axes.locator_params(nbins=5 if width < WIDTH else 6)
        panel.fill(axes)
    return figure


def labelled(every: Sequence[Axes]) -> dict[str, object]:
    return {artist.get_label(): artist for axes in every
            for artist in (*axes.lines, *axes.collections, *axes.patches)
            if not re.fullmatch(r"(_child\d+|_nolegend_)?", artist.get_label() or "")}


def legend(owner: Figure | Axes, entries: dict[str, object], **options: object) -> None:
    """Labels are set afterwards, since matplotlib drops any that begins with an underscore."""
    box = owner.legend(entries.values(), ["-"] * len(entries), handlelength=2.2, **options)
    for text, label in zip(box.get_texts(), entries):
        text.set_text(literal(label))


def add_legend(figure: Figure, entries: dict[str, object], above: float) -> None:
    """Makes room for it beneath the `above` inches that are in use."""
    if not entries:
        return
    widths = [0.5 + 0.062 * min(len(label), LONGEST_LABEL) for label in entries]
    room = figure.get_figwidth() - 0.1
    columns = len(entries) if sum(widths) < room else max(1, int(room / max(widths)))
    total = above + LINE * -(-len(entries) // columns) + 0.06
    figure.set_figheight(total)
    for axes in figure.axes:
        x, y, width, height = axes.get_position().bounds
        axes.set_position((x, 1 - (1 - y) * above / total, width, height * above / total))
    legend(figure, entries, loc="lower center", ncol=columns, borderaxespad=0.1, columnspacing=1.2)


def compose(plot: Plot) -> Figure:
    """As wide as a printed page, so that its type needs no scaling."""
    with matplotlib.rc_context({"axes.titleweight": "normal"}):
        figure = draw_panels(plot.panels, 3.7, 2.65)
    add_legend(figure, labelled(figure.axes), figure.get_figheight())
    return figure


def colour_bar(axes: Axes, colours: object, title: str, **options: object) -> None:
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label=title,
                               ticks=MaxNLocator(4), **options)
    bar.outline.set_visible(False)


def bar_name(axes: Axes, y: float, name: str, rows: int) -> None:
    """Above a horizontal bar, where a long name has more room than in the margin."""
    axes.text(0.01, y, literal(name), va="bottom", transform=axes.get_yaxis_transform(),
              fontsize=min(8.5, 56 / rows), bbox={"fc": "white", "lw": 0, "pad": 0.5})


def fill_band(axes: Axes, lower: tuple[Array, Array], upper: tuple[Array, Array],
              **style: object) -> None:
    """Between two lines, which need not share their x."""
    axes.fill(np.append(lower[0], upper[0][::-1]), np.append(lower[1], upper[1][::-1]), lw=0,
              **style)


def true_scale(axes: Axes, x: tuple[float, float], z: tuple[float, float],
               headroom: float = 0) -> None:
    """Limits that hold both ranges, with a metre as long across as up, and with the share
    `headroom` of the height left free above."""
    _, _, width, height = axes.bbox.bounds
    room = height * (1 - headroom)
    metres = max((x[1] - x[0]) / width, (z[1] - z[0]) / room)
    left = x[0] - (width * metres - (x[1] - x[0])) / 4
    low = z[0] - (room * metres - (z[1] - z[0])) / 4
    axes.set(xlim=(left, left + width * metres), ylim=(low, low + height * metres), aspect=1)
    axes.grid(False)


def svg(figure: Figure, salt: str) -> str:
    """An element for the page. Its ids, which `salt` makes its own, are the same at every call."""
    out = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": salt}):
        figure.savefig(out, format="svg", dpi=200,
                       metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    drawing = re.search(r'<svg [^>]*(viewBox="[^"]*")[^>]*>(.*)', out.getvalue(), re.DOTALL)
    assert drawing
    return f"<svg {drawing[1]}>" + re.sub(r'<g id="[^"]*"', "<g", drawing[2])


def with_jpegs(drawing: str, shrink: float) -> str:
    """A relief takes a fifth of the room as a JPEG."""
    def jpeg(match: re.Match[str]) -> str:
        image, out = Image.open(io.BytesIO(base64.b64decode(match[1]))), io.BytesIO()
        flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        flat.convert("RGB").resize([math.ceil(side / shrink) for side in image.size]).save(
            out, "JPEG", quality=88, subsampling=0)
        return ('preserveAspectRatio="none" xlink:href="data:image/jpeg;base64,'
                f'{base64.b64encode(out.getvalue()).decode()}"')

    return re.sub(r'xlink:href="data:image/png;base64,([^"]{30000,})"', jpeg, drawing)


def svg_within(figure: Figure, salt: str, allowance: float) -> str:
    """If it has too many bytes, its lines become pixels, and then those become fewer."""
    drawing = svg(figure, salt)
    if allowance == math.inf:
        return drawing
    drawing = re.sub(r'(?<= d=")[^"]*',  # a hundredth of a point is fine enough
                     lambda path: re.sub(r"(\.\d\d)\d+|\s+(?=[A-Za-z])", r"\1", path[0]), drawing)
    if len(re.sub(r'base64,[^"]*', "", drawing)) > allowance / 2:
        for axes in figure.axes:
            for artist in (*axes.images, *axes.collections, *axes.lines):
                artist.set(rasterized=True, zorder=min(artist.get_zorder(), 2))
        drawing = svg(figure, salt)
    for step in range(12):
        if len(smaller := with_jpegs(drawing, 1.3 ** step)) <= allowance:
            break
    return smaller


def svgs(plot: Plot, allowance: float) -> tuple[list[str], str]:
    """Each panel, and the legend of them all if there is one."""
    figures = [draw_panels([panel]) for panel in plot.panels]
    key = Figure((WIDTH, HEIGHT))
    add_legend(key, labelled([axes for figure in figures for axes in figure.axes]), 0)
    return ([svg_within(figure, f"{plot.name}{k}", allowance) for k, figure in enumerate(figures)],
            svg(key, plot.name) if key.legends else "")
