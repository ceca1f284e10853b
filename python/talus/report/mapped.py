"""What a run and a sweep both have on a map: its place, and the peaks where the flow went."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ..files import decode, numbers
from .files import Array, Stored, finite, largest
from .raster import Block, Grid, Mask, Window, wet_spans

MOST_CELLS, MOST_POINTS = 800, 20000  # along a side of a picture, and along the path
PEAKS = "peak_h", "peak_speed", "peak_impact_pressure"
MARKS = "release", "inflow", "earthworks", "forest", "erodible layer"  # the bits of `site`


@dataclass
class Peak:
    values: Array  # on the window's grid
    top: float  # NaN if it was never taken
    place: tuple[float, float]


@dataclass
class Route:
    """Points of output.path, at the distances `s` from its start."""

    s: Array
    x: Array
    y: Array

    @staticmethod
    def of(file: h5py.File, dx: float) -> Route | None:
        x, y = (np.array(numbers(file, name)) for name in ("path_x", "path_y"))
        if len(x) < 2:
            return None
        corners = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
        s = np.linspace(0, corners[-1], min(int(corners[-1] / dx) + 2, MOST_POINTS))
        return Route(s, np.interp(s, corners, x), np.interp(s, corners, y))

    def at(self, s: float, values: Array) -> float:
        return float(np.interp(s, self.s, values))


def system_name(wkt: str) -> str:
    """The name that opens a WKT, and the code that closes it."""
    name = re.search(r'"([^"]*)"', wkt)
    code = re.search(r'(?:AUTHORITY|ID)\["(\w+)", *"?(\w+)"?\]\s*\]\s*$', wkt)
    return (name[1].replace("_", " ") if name else "") + (f" ({code[1]}:{code[2]})" if code else "")


def projection(wkt: str) -> list[float]:
    """The numbers that define it, which programs that spell its name otherwise agree on."""
    values = re.findall(r'(?:PARAMETER|SPHEROID|ELLIPSOID)\["[^"]*", *([-+.\deE]+)', wkt)
    return sorted(float(f"{float(value):.7g}") for value in values)


class Mapped(Stored):
    """Fields are on `window.grid`, in the model's axes, and may be NaN where there was no flow.
    The peaks of a sweep are the envelope of its members."""

    PEAK_NAME = "{}"

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.raster = Grid.of(file)
        self.route = Route.of(file, self.raster.dx)
        self.wkt = decode(file["crs"].attrs.get("crs_wkt", "")) if "crs" in file else ""
        self.system = system_name(self.wkt)
        self.has_north = bool(self.system) or isinstance(self.case["terrain.bed"], dict)
        self.levels = sorted({float(level) for level in self.case["output.pressure_levels"]})
        self.speed_thickness = float(self.case["output.speed_thickness"])
        # A view holds all that is thicker, and draws nothing that is thinner.
        self.thin = min(self.threshold, self.speed_thickness or math.inf,
                        largest(numbers(file, "max_thickness")) / 20 or math.inf)
        peaks = [file[self.PEAK_NAME.format(name)] for name in PEAKS]
        self.window = Window.around(MOST_CELLS, self.raster,
                                    wet_spans(peaks[0], min(self.thin, self.speed_thickness)))
        grid = self.window.grid
        self.length = max(grid.columns, grid.rows) * grid.dx  # of the ground that the flow reached
        self.peak_h, self.peak_speed, self.peak_impact = map(self.read_peak, peaks)
        if not self.peak_h.top > self.speed_thickness:
            self.peak_speed.top = self.peak_impact.top = math.nan
        self.footprint: Mask = self.peak_h.values > self.threshold
        self.release: Mask = np.zeros_like(self.footprint)

    def gather(self, variable: h5py.Dataset, how: Callable[..., Array] = np.fmax.reduce) -> Array:
        return self.window.gather(variable.__getitem__, how)

    def marked(self, window: Window) -> dict[str, Mask]:
        """The cells of each thing that the case puts on the ground there."""
        def either(values: Array, axis: tuple[int, int]) -> Array:
            return finite(np.bitwise_or.reduce(finite(values, 0).astype(int), axis))

        with self.reopened() as file:
            if "site" not in file:
                return {}
            site = finite(window.gather(file["site"].__getitem__, either), 0).astype(int)
        return {name: at for bit, name in enumerate(MARKS) if (at := site >> bit & 1 == 1).any()}

    def read_peak(self, variable: h5py.Dataset) -> Peak:
        tops = [(0.0, (math.nan, math.nan))]

        def read(block: Block) -> Array:
            values = finite(variable[block], 0)
            x, y = self.raster.part(block).centre(*divmod(int(values.argmax()), values.shape[1]))
            tops.append((float(values.max()), (float(x), float(y))))
            return values

        values = self.window.gather(read, np.fmax.reduce)
        return Peak(values, *max(tops, key=lambda top: top[0]))

    def areas_over(self, levels: Sequence[float], read: Callable[[Block], Array]) -> list[float]:
        cells = np.zeros(len(levels))
        for block in self.window.blocks():
            values = read(block)
            cells += [np.count_nonzero(values > level) for level in levels]
        return [float(count) * self.raster.dx ** 2 for count in cells]

    def shares_system(self, other: Mapped) -> bool:
        return self.system == other.system or projection(self.wkt) == projection(other.wkt)
