"""The ground that every map is drawn on: shaded relief, contours, a scale bar and north."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from matplotlib.ticker import MaxNLocator

from .files import Array
from .mapped import MOST_CELLS, Mapped
from .plot import INK, ROUND, TOP, WIDTH, Panel, Sheet
from .raster import Box, Grid, Mask, Window, merge

LIT, SHADED, NO_DATA = np.array([(1, 0.995, 0.98), (0.62, 0.62, 0.64), (0.72, 0.76, 0.82)])
CONTOUR = "#7a6a55"
SIDE, BELOW, BELOW_BAR = 0.42, 0.45, 0.98  # margins, in inches
PIXELS_PER_INCH, CONTOUR_CELLS, CONTOUR_POINTS = 170, (220, 110, 55, 28), 25000
Size = tuple[float, float]  # in inches
PLATE = {"fc": "white", "alpha": 0.7, "lw": 0, "pad": 0.6}  # behind a label


def level_lines(grid: Grid, values: Array, levels: Sequence[float]) -> list[list[Array]]:
    """For each level, the points of its lines."""
    if min(values.shape) < 2 or not len(levels):
        return [[] for _ in levels]
    x, y = grid.centre(np.arange(grid.rows, dtype=float), np.arange(grid.columns, dtype=float))
    found = Figure().add_axes((0, 0, 1, 1)).contour(x, y, values, levels)
    return [[line for line in lines if len(line) > 1] for lines in found.allsegs]


def outline(grid: Grid, inside: Mask) -> Array:
    """Around these cells, as one line with gaps."""
    return traced(grid, inside.tobytes())


@lru_cache(4)  # many panels have the same
def traced(grid: Grid, cells: bytes) -> Array:
    inside = np.frombuffer(cells, bool).reshape(grid.rows, grid.columns)
    wider = Grid(grid.x0 - grid.dx, grid.y0 - grid.dx, grid.dx, grid.columns + 2, grid.rows + 2)
    rings = level_lines(wider, np.pad(inside, 1).astype(float), [0.5])[0] if inside.any() else []
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for ring in rings for part in (ring, gap))]).T


def round_step(least: float) -> float:
    return float(np.diff(MaxNLocator(1, steps=ROUND, min_n_ticks=1).tick_values(0, least))[0])


def union(boxes: Sequence[Box]) -> Box:
    west, east, south, north = zip(*boxes)
    return min(west), max(east), min(south), max(north)


def lay_out(flow: Box, raster: Box, large: bool, size: Size | None) -> tuple[Box, Sheet]:
    """A view of the flow that fills a panel, or axes of that size, as far as the raster goes."""
    margin = 0.08 * max(flow[1] - flow[0], flow[3] - flow[2])
    across, up = flow[1] - flow[0] + 2 * margin, flow[3] - flow[2] + 2 * margin
    is_long = up < 0.42 * across
    width = 2 * WIDTH if large or is_long else WIDTH
    room = width - SIDE - 0.14
    least, most = (3, 4.9) if large else (1.9, 2.9) if is_long else (2.6, 3.9)
    room, height = size or (room, min(max(room * up / across, least), most))
    metres = max(across / room, up / height)  # to an inch

    def side(k: int, inches: float, fewest: float) -> tuple[float, float]:
        low, high = raster[k:k + 2]
        length = min(inches * metres, max(high - low, fewest * metres))
        start = min(max((flow[k] + flow[k + 1] - length) / 2, low), high - length)
        start = (low + high - length) / 2 if length > high - low else start
        return start, start + length

    (west, east), (south, north) = side(0, room, 2.2), side(2, height, 1.3)
    across, up = (east - west) / metres, (north - south) / metres
    return (west, east, south, north), Sheet(width, up + BELOW_BAR + TOP,
                                             (SIDE + (room - across) / 2, BELOW_BAR, across, up))


def lighting(bed: Array, dx: float) -> Array:
    """From 0 to 1, by a sun in the north-west. Beside no-data the ground counts as level."""
    north, east = (np.nan_to_num(np.gradient(bed, dx, axis=axis)) if bed.shape[axis] > 1
                   else np.zeros_like(bed) for axis in (0, 1))
    facing = (0.5 * east - 0.5 * north + math.sqrt(0.5)) / np.sqrt(1 + east ** 2 + north ** 2)
    darkest, usual, lightest = np.percentile(facing, (1, 50, 99))  # whichever way the slope faces
    return np.asarray(np.clip(0.8 + (facing - usual) / max(lightest - darkest, 0.5), 0, 1))


class Relief:
    """The first run's ground, in a view that holds `focus`, or else the flow of them all."""

    def __init__(self, runs: Sequence[Mapped], large: bool = False, focus: Box | None = None,
                 size: Size | None = None) -> None:
        self.runs, run = runs, runs[0]
        self.view, self.sheet = lay_out(focus or union([r.window.grid.box for r in runs]),
                                        union([r.raster.box for r in runs]), large, size)
        self.metres = (self.view[1] - self.view[0]) / self.sheet.box[2]  # to an inch
        window = Window.within(MOST_CELLS, run.raster, run.raster.block(self.view))
        with run.reopened() as file:
            bed = window.gather(file["bed"].__getitem__, np.mean)
        self.site: dict[str, dict[bytes, Array]] = {}  # each thing's outlines, once each
        for each in runs:
            own = Window.within(MOST_CELLS, each.raster, each.raster.block(self.view))
            for name, inside in each.marked(own).items():
                if each is run or name != "release":
                    line = outline(own.grid, inside)
                    self.site.setdefault(name, {})[line.tobytes()] = line
        self.x, self.y = self.pixels(*(round(PIXELS_PER_INCH * s) for s in self.sheet.box[2:]))
        self.shade(window.grid, bed)
        for cells in CONTOUR_CELLS:  # a rough bed is smoothed further
            self.find_contours(window.grid, bed, cells)
            if sum(len(line) for *_, lines in self.contours for line in lines) < CONTOUR_POINTS:
                break
        self.labels = list(self.place_labels(self.runs)) or list(self.place_labels([]))

    def pixels(self, across: int, up: int) -> tuple[Array, Array]:
        """The x of an image's columns, and the y of its rows from the top."""
        west, east, south, north = self.view
        return (west + (east - west) * (np.arange(across) + 0.5) / across,
                north - (north - south) * (np.arange(up)[:, None] + 0.5) / up)

    def shade(self, grid: Grid, bed: Array) -> None:
        light = grid.between(lighting(bed, grid.dx), self.x, self.y)[..., None]
        self.image = np.where(np.isnan(light), 1, SHADED + light * (LIT - SHADED))
        missing = grid.nearest(np.isnan(bed).astype(float), self.x, self.y) == 1
        stripes = np.add(*np.indices(missing.shape)) % 14 < 2
        self.image[missing] = 1
        self.image[missing & stripes] = NO_DATA
        self.has_gaps = bool(missing.any())

    def find_contours(self, grid: Grid, bed: Array, cells: int) -> None:
        """Every fifth is heavy, or every second if they are few."""
        merged = -(-max(bed.shape) // cells)
        grid, bed = grid.part(grid.block(grid.box), merged), merge(bed, merged, np.mean)
        low, high = np.fmin.reduce(bed, axis=None), np.fmax.reduce(bed, axis=None)
        self.interval, self.is_level = 0.0, not high - low > 1e-6 * self.metres
        self.contours: list[tuple[float, bool, list[Array]]] = []
        if not self.is_level:
            most = 36 if self.sheet.is_wide else 28
            heights = MaxNLocator(most, steps=ROUND).tick_values(low, high)
            self.interval = float(f"{heights[1] - heights[0]:.1g}")
            heights = heights[(heights > low) & (heights < high)]
            every = 2 if f"{self.interval:e}"[0] == "5" else 5
            self.contours = [(z, round(z / self.interval) % every == 0, lines)
                             for z, lines in zip(heights, level_lines(grid, bed, heights))]

    def place_labels(self, runs: Sequence[Mapped]) -> Iterator[tuple[float, float, float, str]]:
        """On each heavy contour, where it is furthest from these flows, the frame and labels."""
        west, east, south, north = self.view
        x, y = self.pixels(60, 60)
        wet = sum(r.window.grid.nearest(r.peak_h.values, x, y) > r.thin for r in runs)
        taken = [*(x + 1j * y)[wet > 0].ravel(), east + 1j * north,
                 *(west + (inches + 0.2j) * self.metres + 1j * south for inches in (0.3, 0.7, 1.1))]
        for height, heavy, lines in self.contours:
            chords = [(line[2:-2:3], (line[4:] - line[:-4])[::3]) for line in lines
                      if heavy and len(line) > 8]
            if not chords:
                continue
            at, along = (np.vstack(part) @ (1, 1j) for part in zip(*chords))
            at, along = at[::len(at) // 500 + 1], along[::len(at) // 500 + 1]
            room = np.min([np.abs(at[:, None] - np.array(taken)).min(axis=1), at.real - west,
                           east - at.real, at.imag - south, north - at.imag], axis=0)
            best = np.minimum(room, 0.55 * self.metres).argmax()
            if room[best] > 0.2 * self.metres:
                taken.append(at[best])
                yield (at[best].real, at[best].imag, (np.angle(along[best], True) + 90) % 180 - 90,
                       f"{round(height / self.interval) * self.interval:.7g}".replace("-", "−"))

    @property
    def caption(self) -> str:
        run = self.runs[0]
        above = ", in height above the reference plane" if run.tilt else ""
        ground = (f"Contours are {self.interval:g} m apart{above}." if not self.is_level
                  else "The bed is a plane." if run.tilt else "The bed is level.")
        frame = (f"Coordinates are in {run.system}, and north is that of its grid." if run.system
                 else "The terrain names no coordinate system, so north is taken to be its y."
                 if run.has_north else
                 f"The map is of the reference plane, which falls by {math.degrees(run.tilt):.3g}° "
                 "towards +x." if run.tilt else "")
        return f"{ground} {frame}".strip()

    def panel(self, title: str, draw: Callable[[Axes], object], has_bar: bool = True) -> Panel:
        left, bottom, across, up = self.sheet.box
        spare = 0 if has_bar else BELOW_BAR - BELOW
        sheet = Sheet(self.sheet.width, self.sheet.height - spare,
                      (left, bottom - spare, across, up))
        x, y = ("Easting", "Northing") if self.runs[0].has_north else ("x", "y")
        return Panel(title, f"{x} (m)", f"{y} (m)", draw, sheet=sheet)

    def draw(self, axes: Axes, tint: Array | float = 1) -> None:
        """`tint` has a colour for each pixel. Under it the shading is faint, lest it mislead."""
        ground = np.where(np.all(np.atleast_1d(tint) == 1, axis=-1, keepdims=True), self.image,
                          (1 + self.image) / 2)
        axes.imshow((255 * ground * tint).astype(np.uint8), extent=self.view, aspect="equal",
                    origin="upper", interpolation="none")
        for heavy, width in (False, 0.3), (True, 0.65):
            axes.add_collection(LineCollection(
                [line for _, kind, lines in self.contours if kind == heavy for line in lines],
                colors=CONTOUR, linewidths=width, alpha=0.55, zorder=1), autolim=False)
        for x, y, angle, text in self.labels:
            axes.text(x, y, text, rotation=angle, ha="center", va="center", fontsize=6.5,
                      color=CONTOUR, bbox=PLATE)
        if self.has_gaps:
            axes.add_patch(Rectangle(self.view[::2], 0, 0, fc="white", ec=NO_DATA, hatch="////",
                                     label="no terrain data"))
        axes.set(xlim=self.view[:2], ylim=self.view[2:])
        self.draw_frame(axes)
        self.draw_scale(axes)
        if self.runs[0].has_north:
            self.draw_north(axes)

    def draw_north(self, axes: Axes) -> None:
        tip = np.array(self.view[1::2]) - np.array((0.2, 0.1)) * self.metres
        shape = np.array([(0, 0), (-0.065, -0.27), (0, -0.2), (0.065, -0.27)]) * self.metres
        axes.add_patch(Polygon(tip + shape, fc=INK, ec="white", lw=0.6, zorder=6))
        axes.text(tip[0], tip[1] - 0.3 * self.metres, "N", ha="center", va="top", weight="bold",
                  zorder=6)

    def draw_frame(self, axes: Axes) -> None:
        axes.grid(False)
        for spine in axes.spines.values():
            spine.set_visible(True)
        step = round_step(0.72 * self.metres)  # room for eight digits
        west, east, south, north = self.view
        corner = 0.35 * self.metres  # within which an easting and a northing would meet
        for axis, low, high in ((axes.xaxis, west + corner * (-south % step < corner), east),
                                (axes.yaxis, south, north)):
            axis.set_ticks(step * np.arange(math.ceil(low / step),
                                            (high - 0.12 * self.metres) / step))
            axis.label.set_size(8)
            axis.labelpad = 2
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.tick_params(labelsize=7.5, length=2.5, pad=2)
        axes.tick_params("y", labelrotation=90)
        for label in axes.get_yticklabels():
            label.set_va("center")

    def draw_scale(self, axes: Axes) -> None:
        decade = 10.0 ** math.floor(math.log10(self.metres))
        length = max(m * decade for m in (1, 2, 5) if m * decade <= self.metres * 1.001)
        x, y = (edge + 0.14 * self.metres for edge in self.view[::2])
        for k, colour in enumerate((INK, "white")):
            axes.add_patch(Rectangle((x + k * length / 2, y), length / 2, 0.045 * self.metres,
                                     fc=colour, ec=INK, lw=0.6, zorder=6))
        divisor, unit = (1e3, "km") if length >= 1e3 else (1, "m") if length >= 1 else (0.01, "cm")
        axes.text(x + length / 2, y + 0.085 * self.metres, f"{length / divisor:g} {unit}",
                  ha="center", va="bottom", fontsize=8, bbox=PLATE, zorder=6)
