"""A map's result, cropped to the flow and thinned to what a picture can show."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ..files import number
from .files import Array, finite
from .mapped import Mapped, Route
from .raster import Block, Window, of_frame
from .result import Result
from .wording import figure


@dataclass
class Section(Route):
    bed: Array
    peak_h: Array
    peak_speed: Array
    peak_impact: Array
    last_h: Array


class MapRun(Result, Mapped):
    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.last_name = "Deposit" if self.status == "at_rest" else "Last state"
        self.area = number(file, "area") if self.has_reach else math.nan
        self.arrival = self.gather(file["arrival_time"], np.fmin.reduce)
        self.entrained = self.gather(file["entrained"]) if "entrained" in file else np.zeros(0)
        self.zone_areas = self.areas_over(self.levels, file["peak_impact_pressure"].__getitem__)
        self.release_area, self.section = 0.0, None
        if not self.is_empty:
            self.read_ends(file)
            self.section = self.read_section(file)

    def read_ends(self, file: h5py.File) -> None:
        """A checkpoint has only its last frame, and a first frame lacks any release that waits."""
        h, last = file["h"], len(self.times) - 1
        self.last_h = self.window.gather(of_frame(h, last), np.fmax.reduce)
        if self.times[0] == 0:
            self.release = self.window.gather(of_frame(h, 0), np.fmax.reduce) > self.thin
            self.release_area, = self.areas_over([self.thin], of_frame(h, 0))
        self.release |= self.marked(self.window).get("release", False)

    def read_section(self, file: h5py.File) -> Section | None:
        if not (route := self.route):
            return None
        reads = [*(file[name].__getitem__ for name in
                   ("bed", "peak_h", "peak_speed", "peak_impact_pressure")),
                 of_frame(file["h"], len(self.times) - 1)]
        return Section(route.s, route.x, route.y,
                       *(self.raster.along(read, route.x, route.y) for read in reads))

    def frames(self, frames: Sequence[int], window: Window) -> Iterator[tuple[Array, Array]]:
        """The mean thickness of each, and the mean length of (u, v) over its volume."""
        with self.reopened() as file:
            h, u, v = (file[name] for name in "huv")

            def read(frame: int) -> tuple[Array, Array]:
                def flux(block: Block) -> Array:
                    at = (frame, *block)
                    return finite(h[at] * np.hypot(u[at], v[at]))

                mean = window.gather(of_frame(h, frame), np.mean)
                speed = window.gather(flux, np.mean) / np.where(mean > 0, mean, np.nan)
                return finite(mean, 0), finite(speed, 0)

            yield from map(read, frames)

    def reach_text(self, x: float) -> str:
        place = figure(x, self.length / 2) if math.isfinite(x) else None
        return self.reach_words(place, math.isfinite(self.peak_impact.top))

    def place_text(self, x: float, y: float) -> str:
        """To within a cell."""
        east, north = (figure(value, 100 * self.raster.dx) for value in (x, y))
        return f"{east} E, {north} N" if self.has_north else f"x = {east}, y = {north} m"
