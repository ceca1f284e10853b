"""A map's result, cropped to the flow and thinned to what a picture can show."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .files import Array, decode, finite, largest, number, numbers, opened
from .raster import Block, Grid, Window, of_frame, wet_spans
from .result import Result
from .wording import figure

MOST_CELLS, MOST_POINTS = 800, 20000  # along a side of a picture, and along the path


@dataclass
class Peak:
    values: Array  # on the window's grid
    top: float  # NaN if it was never taken
    place: tuple[float, float]


@dataclass
class Section:
    """Along output.path, at the distances `s` from its start."""

    s: Array
    x: Array
    y: Array
    bed: Array
    peak_h: Array
    peak_speed: Array
    peak_impact: Array
    last_h: Array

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


class MapRun(Result):
    """Fields are on `window.grid`, in the model's axes, and may be NaN where there was no flow."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.raster = Grid.of(file)
        self.wkt = decode(file["crs"].attrs.get("crs_wkt", "")) if "crs" in file else ""
        self.system = system_name(self.wkt)
        self.has_north = bool(self.system) or isinstance(self.case["terrain.bed"], dict)
        self.area = number(file, "area") if self.has_reach else math.nan
        self.levels = sorted({float(level) for level in self.case["output.pressure_levels"]})
        self.speed_thickness = float(self.case["output.speed_thickness"])
        # A view holds all that is thicker, and draws nothing that is thinner.
        self.thin = min(self.threshold, self.speed_thickness or math.inf,
                        largest(number(file, "max_thickness")) / 20 or math.inf)
        self.find_flow(file)
        self.peak_h, self.peak_speed, self.peak_impact = (
            self.read_peak(file[name]) for name in ("peak_h", "peak_speed", "peak_impact_pressure"))
        if not self.peak_h.top > self.speed_thickness:
            self.peak_speed.top = self.peak_impact.top = math.nan
        self.arrival = self.window.gather(file["arrival_time"].__getitem__, np.fmin.reduce)
        self.zone_areas = self.areas_over(self.levels, file["peak_impact_pressure"].__getitem__)
        self.release, self.release_area, self.section = np.zeros_like(self.arrival), 0.0, None
        if not self.is_empty:
            self.read_ends(file)
            self.section = self.read_section(file)

    def find_flow(self, file: h5py.File) -> None:
        spans = wet_spans(file["peak_h"], min(self.thin, self.speed_thickness))
        rows = np.flatnonzero(np.isfinite(spans[:, 0]))
        block = self.raster.block(self.raster.box) if not len(rows) else (
            slice(int(rows[0]), int(rows[-1]) + 1),
            slice(int(np.nanmin(spans)), int(np.nanmax(spans))))
        self.window = Window.within(MOST_CELLS, self.raster, block, spans)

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
        return list(cells * self.raster.dx ** 2)

    def read_ends(self, file: h5py.File) -> None:
        """A checkpoint has only its last frame, and so no release."""
        h, last = file["h"], len(self.times) - 1
        self.last_h = self.window.gather(of_frame(h, last), np.fmax.reduce)
        if self.times[0] == 0:
            self.release = self.window.gather(of_frame(h, 0), np.fmax.reduce)
            self.release_area, = self.areas_over([self.thin], of_frame(h, 0))

    def read_section(self, file: h5py.File) -> Section | None:
        x, y = (np.array(numbers(file, name)) for name in ("path_x", "path_y"))
        if len(x) < 2:
            return None
        corners = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
        s = np.linspace(0, corners[-1], min(int(corners[-1] / self.raster.dx) + 2, MOST_POINTS))
        x, y = np.interp(s, corners, x), np.interp(s, corners, y)
        reads = [*(file[name].__getitem__ for name in
                   ("bed", "peak_h", "peak_speed", "peak_impact_pressure")),
                 of_frame(file["h"], len(self.times) - 1)]
        return Section(s, x, y, *(self.raster.along(read, x, y) for read in reads))

    def frames(self, frames: Sequence[int], window: Window) -> Iterator[tuple[Array, Array]]:
        """The mean thickness of each, and the mean length of (u, v) over its volume."""
        with opened(self.path) as file:
            h, u, v = (file[name] for name in "huv")

            def read(frame: int) -> tuple[Array, Array]:
                def flux(block: Block) -> Array:
                    at = (frame, *block)
                    return finite(h[at] * np.hypot(u[at], v[at]))

                mean = window.gather(of_frame(h, frame), np.mean)
                speed = window.gather(flux, np.mean) / np.where(mean > 0, mean, np.nan)
                return finite(mean, 0), finite(speed, 0)

            yield from map(read, frames)

    def shares_system(self, other: MapRun) -> bool:
        return self.system == other.system or projection(self.wkt) == projection(other.wkt)

    @property
    def velocity_name(self) -> str:
        """Of the length of (u, v)."""
        return ("Speed" if self.follows_terrain else "Speed along the plane" if self.tilt
                else "Horizontal speed")

    @property
    def last_name(self) -> str:
        return "Deposit" if self.status == "at_rest" else "Last state"

    def reach_text(self, x: float) -> str:
        """To the digits that the flow's length calls for."""
        grid = self.window.grid
        place = figure(x, max(grid.columns, grid.rows) * grid.dx / 2) if math.isfinite(x) else None
        return self.reach_words(place, math.isfinite(self.peak_impact.top))

    def place_text(self, x: float, y: float) -> str:
        """To within a cell."""
        east, north = (figure(value, 100 * self.raster.dx) for value in (x, y))
        return f"{east} E, {north} N" if self.has_north else f"x = {east}, y = {north} m"
