"""A run's result, thinned to what a picture can show. Only one whole frame is held at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

import h5py
import numpy as np
import numpy.typing as npt

from .files import NOTABLE_LOSS, Array, Stored, finite, largest, number, numbers, spread, text

FINE_BINS, COARSE_BINS = 1000, 300
MOST_FRAMES, MOST_SAMPLES, MOST_GAUGES = 150, 2000, 8
SERIES = "series_time front volume kinetic_energy potential_energy max_w".split()
SUMMARY = "time steps cells front front_world volume_initial volume volume_out".split()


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


class Run(Stored):
    """Fields have a row for each time and a column for each bin.

    A thickness is as the file stores it, and `column` times it is the flow's height in the model's
    axes. `velocity` is along the model's x, and `speed` is what `speed_name` says."""

    def __init__(self, path: Path, file: h5py.File, wanted_times: Sequence[float]) -> None:
        super().__init__(path, file)
        self.status = text(file, "status")
        self.summary = {key: number(file, key) for key in SUMMARY}
        self.follows_terrain = self.case["model.coordinates"] == "terrain"
        self.gravity = float(self.case["model.gravity"]) * math.cos(self.tilt)
        self.density = float(self.case["material.density"])
        self.threshold = float(self.case["output.front_thickness"])
        self.hydrostatic = self.case["model.pressure"] == "hydrostatic"

        first = finite(file["h"][0] if len(file["time"]) else np.zeros(len(file["x"])), 0)
        self.h0 = largest(first)
        self.thin = min(self.threshold, self.h0 / 100)  # a view holds all that is thicker
        self.trace = self.thin / 10  # and draws nothing that is thinner
        peak_h = np.fmax(finite(file["peak_h"]), first)
        bins = Bins(peak_h > self.trace)
        self.faces: Array = file["x_face"][:][bins.edges]
        self.x, self.world_x, self.world_z = (
            bins.mean(file[name][:]) for name in ("x", "bed_world_x", "bed_world_z"))
        self.peak_h = finite(bins.peak(peak_h), 0)
        self.peak_speed = bins.peak(file["peak_speed"][:])
        self.peak_pressure = bins.peak(file["peak_pressure"][:])
        self.arrival = -bins.peak(-file["arrival_time"][:])
        self.read_reach(file, bins)
        self.read_frames(file, bins, wanted_times)
        self.read_series(file)

    def read_reach(self, file: h5py.File, bins: Bins) -> None:
        """`runout` and `reaches`, by level in Pa, are in the terrain's frame."""
        self.has_reach = not self.is_old and self.status != "failed"
        self.runout = number(file, "runout") if self.has_reach else math.nan
        self.reaches: dict[float, float] = dict(zip(
            numbers(file, "pressure_levels"), numbers(file, "pressure_reach"))
        ) if self.has_reach else {}
        # What leaves by the near end does not limit the reach.
        self.ran_off = self.has_lost if self.is_old else bool(
            number(file, "ran_off") and self.peak_h[-1] > self.threshold)
        self.peak_impact = (np.full(len(self.x), np.nan) if self.is_old
                            else bins.peak(file["peak_impact_pressure"][:]))
        if not self.is_old and largest(self.peak_h) <= self.case["output.speed_thickness"]:
            self.peak_speed[:] = self.peak_impact[:] = np.nan  # not zero: they were never taken
        self.on_map = [bins.mean(file[name][:]) for name in ("map_x", "map_y") if name in file]

    def read_frames(self, file: h5py.File, bins: Bins, wanted_times: Sequence[float]) -> None:
        times = file["time"][:]
        wanted = [np.abs(times - t).argmin() for t in wanted_times if len(times)]
        frames = np.union1d(spread(len(times), MOST_FRAMES), wanted).astype(int)
        self.times: Array = times[frames]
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

    def read_series(self, file: h5py.File) -> None:
        rows = spread(len(file["series_time"]), MOST_SAMPLES)
        self.series = {name: finite(file[name][:][rows]) for name in SERIES}
        self.series["front_world"] = np.interp(
            self.series["front"], file["x"][:], file["bed_world_x"][:])
        self.gauges: list[tuple[float, Array, Array]] = [
            (file["gauge_x"][k], finite(file["gauge_h"][:, k][rows]),
             finite(file["gauge_u"][:, k][rows]))
            for k in spread(len(file.get("gauge", ())), MOST_GAUGES)]

    def frame_at(self, time: float) -> int | None:
        """The nearest frame. A flow at rest stays as it is, and any other ends with its run."""
        if time > self.times[-1] * (1 + 1e-5) and self.status != "at_rest" and time != math.inf:
            return None
        return int(np.abs(self.times - min(time, self.times[-1])).argmin())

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
        """The faces between which a layer lies."""
        wet = np.flatnonzero(h >= min(self.thin, largest(h)))
        return [wet[0], wet[-1] + 1]

    @property
    def top_speed(self) -> float:
        """The end of a scale of speeds."""
        return largest(self.speed[self.h >= self.thin]) or 1.0

    @property
    def lively_until(self) -> float:
        """The last time at which the kinetic energy was over a hundredth of its peak."""
        energy = self.series["kinetic_energy"]
        return largest(self.series["series_time"][energy > largest(energy) / 100])

    @property
    def advance(self) -> Array:
        """The speed of the front at each sample. It crosses cells in jerks, so this is a mean."""
        time, front = self.series["series_time"], self.series["front"]
        reach = max(self.time_scale / 8, self.lively_until / 50)
        before, after = np.maximum(time - reach, time[0]), np.minimum(time + reach, time[-1])
        travel = np.interp(after, time, front) - np.interp(before, time, front)
        return finite(travel / np.where(after > before, after - before, math.nan))

    @property
    def is_empty(self) -> bool:
        """As when the disk was full from the start."""
        return not (len(self.times) and len(self.series["series_time"]))

    @property
    def is_finished(self) -> bool:
        return self.status in ("at_rest", "end_time")

    @property
    def is_bound(self) -> bool:
        """Whether the flow may get further than the file says: it ran off, or it still moves."""
        energy = self.series["kinetic_energy"]
        moving = energy[-1] > self.case["time.rest_fraction"] * largest(energy)
        return bool(self.ran_off or self.status == "interrupted"
                    or (self.status == "end_time" and moving))

    @property
    def thickness_way(self) -> str:
        return ("normal to the ground" if self.follows_terrain else "vertically" if not self.tilt
                else f"normal to a reference plane of {math.degrees(self.tilt):.3g}°")

    @property
    def time_scale(self) -> float:
        return math.sqrt(self.h0 / self.gravity)

    @property
    def lost_share(self) -> float:
        return self.summary["volume_out"] / (self.summary["volume_initial"] or math.nan)

    @property
    def has_lost(self) -> bool:
        return self.lost_share > NOTABLE_LOSS
