"""A profile's result, thinned to what a picture can show. One whole frame is held at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

import h5py
import numpy as np
import numpy.typing as npt

from .files import Array, finite, largest, spread
from .result import MOST_FRAMES, Result

FINE_BINS, COARSE_BINS = 1000, 300


class Bins:
    """Groups of neighbouring cells: narrow where the flow went, and wide elsewhere."""

    def __init__(self, reached: npt.NDArray[np.bool_]) -> None:
        cells, wet = len(reached), np.flatnonzero(reached)
        first, last = (max(wet[0] - 1, 0), min(wet[-1] + 2, cells)) if len(wet) else (0, cells)
        coarse = spread(cells + 1, FINE_BINS + 1 if cells <= FINE_BINS else COARSE_BINS)
        self.edges = np.union1d(coarse[(coarse < first) | (coarse > last)],
                                first + spread(last - first + 1, FINE_BINS + 1))

    def mean(self, values: Array) -> Array:
        return finite(np.add.reduceat(values, self.edges[:-1]) / np.diff(self.edges), 0)

    def peak(self, values: Array) -> Array:
        return finite(np.fmax.reduceat(values, self.edges[:-1]))


class Run(Result):
    """Fields have a row for each time and a column for each bin.

    A thickness is as the file stores it, and `column` times it is the flow's height in the model's
    axes. `velocity` is along the model's x, and `speed` is what `speed_name` says."""

    def __init__(self, path: Path, file: h5py.File, wanted_times: Sequence[float]) -> None:
        super().__init__(path, file)
        first = finite(file["h"][0] if len(file["time"]) else np.zeros(len(file["x"])), 0)
        peak_h = np.fmax(finite(file["peak_h"]), first)
        self.h0 = largest(first) or largest(peak_h)  # an inflow or a delay may start from nothing
        self.time_scale = math.sqrt(self.h0 / self.gravity)
        self.thin = min(self.threshold, self.h0 / 100)  # a view holds all that is thicker
        self.trace = self.thin / 10  # and draws nothing that is thinner
        bins = Bins(peak_h > self.trace)
        self.faces: Array = file["x_face"][:][bins.edges]
        self.x, self.world_x, self.world_z = (
            bins.mean(file[name][:]) for name in ("x", "bed_world_x", "bed_world_z"))
        self.peak_h = finite(bins.peak(peak_h), 0)
        self.peak_speed = bins.peak(file["peak_speed"][:])
        self.peak_pressure = bins.peak(file["peak_pressure"][:])
        self.arrival = -bins.peak(-file["arrival_time"][:])
        self.entrained = bins.mean(file["entrained"][:]) if "entrained" in file else np.zeros(0)
        self.read_reach(file, bins)
        self.read_frames(file, bins, wanted_times)
        self.series["front_world"] = np.interp(
            self.series["front"], file["x"][:], file["bed_world_x"][:])

    def read_reach(self, file: h5py.File, bins: Bins) -> None:
        # What leaves by the near end does not limit the reach.
        self.ran_off = self.has_lost if self.is_old else bool(
            self.ran_off and self.peak_h[-1] > self.threshold)
        self.peak_impact = (np.full(len(self.x), np.nan) if self.is_old
                            else bins.peak(file["peak_impact_pressure"][:]))
        if not self.is_old and largest(self.peak_h) <= self.case["output.speed_thickness"]:
            self.peak_speed[:] = self.peak_impact[:] = np.nan  # not zero: they were never taken
        self.on_map = [bins.mean(file[name][:]) for name in ("map_x", "map_y") if name in file]

    def read_frames(self, file: h5py.File, bins: Bins, wanted_times: Sequence[float]) -> None:
        times = self.times
        wanted = [np.abs(times - t).argmin() for t in wanted_times if len(times)]
        frames = np.union1d(spread(len(times), MOST_FRAMES), wanted).astype(int)
        self.times = times[frames]
        bed = file["bed"][:]
        stretch = np.hypot(1, np.gradient(bed, file["x"][:]) if len(bed) > 1 else 0 * bed)
        column = stretch if self.follows_terrain else np.ones(len(bed))
        self.column = bins.mean(column)
        self.lengths: Array = self.column * np.diff(self.faces)  # times thickness, the volumes
        self.h, self.velocity, self.speed, self.q = np.zeros((4, len(frames), len(self.x)))
        for row, frame in enumerate(frames):
            height, u = file["h"][frame] * column, file["u"][frame] / column
            mean = np.maximum(bins.mean(height), 0)
            self.h[row] = mean / self.column
            for field, values in ((self.velocity, u),
                                  (self.speed, np.abs(u) * (1 if self.is_old else stretch))):
                np.divide(bins.mean(height * values), mean, field[row], where=mean > 0)
            if not self.hydrostatic:
                q = file["q"][frame]
                self.q[row] = bins.mean(q[:-1] + q[1:]) / 2

    def surface(self, h: Array) -> tuple[Array, Array]:
        """The horizontal position and true height of the top of a layer."""
        up = h * self.column
        return self.world_x + up * math.sin(self.tilt), self.world_z + up * math.cos(self.tilt)

    def ground(self, world_x: npt.ArrayLike) -> Array:
        return finite(np.interp(finite(world_x), self.world_x, self.world_z))

    def to_model(self, world_x: Array, world_z: Array) -> tuple[Array, Array]:
        """Model x, and height in the model's axes above the first bin's bed."""
        across, up = world_x - self.world_x[0], world_z - self.world_z[0]
        cos, sin = math.cos(self.tilt), math.sin(self.tilt)
        return self.x[0] + across * cos - up * sin, across * sin + up * cos

    def span(self, h: Array) -> list[int]:
        """The faces between which a layer lies. An empty one stands for all that was reached."""
        h = h if largest(h) else self.peak_h
        wet = np.flatnonzero(h >= min(self.thin, largest(h)))
        return [wet[0], wet[-1] + 1]

    @property
    def top_speed(self) -> float:
        """The end of a scale of speeds."""
        return largest(self.speed[self.h >= self.thin]) or 1.0

    @property
    def advance(self) -> Array:
        """The speed of the front at each sample. It crosses cells in jerks, so this is a mean."""
        time, front = self.series["series_time"], self.series["front"]
        reach = max(self.time_scale / 8, self.lively_until / 50)
        before, after = np.maximum(time - reach, time[0]), np.minimum(time + reach, time[-1])
        travel = np.interp(after, time, front) - np.interp(before, time, front)
        return finite(travel / np.where(after > before, after - before, math.nan))
