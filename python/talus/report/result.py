"""What the result of any run says, on a profile or on a map: its summary and its series."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ..files import number, numbers, text
from .files import Array, Stored, finite, largest, spread
from .wording import NONE, NOT_REACHED, STATUS

MOST_FRAMES, MOST_SAMPLES, MOST_GAUGES = 150, 2000, 8
NOTABLE_LOSS = 1e-9  # of the volume, by an open end
SERIES = "series_time front volume kinetic_energy potential_energy max_w".split()
SUMMARY = "time steps cells front front_world volume_initial volume volume_out".split()
GAINS = {"volume_initial": "released", "volume_entrained": "entrained", "volume_in": "from inflow"}


@dataclass
class Gauge:
    number: int  # as in the file
    place: list[float]
    h: Array
    u: Array  # on a map, the length of (u, v)


class Result(Stored):
    """`runout` and `reaches`, by level in Pa, are in the terrain's frame."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.status = text(file, "status")
        self.outcome = STATUS.get(self.status, self.status)
        self.is_finished = self.status in ("at_rest", "end_time")
        self.summary = {key: number(file, key) for key in SUMMARY}
        # Each volume that entered, by the words for it.
        self.gains = {words: volume for key, words in GAINS.items()
                      if (volume := largest(numbers(file, key)))}
        self.lost_share = self.summary["volume_out"] / (sum(self.gains.values()) or math.nan)
        self.has_lost = self.lost_share > NOTABLE_LOSS
        self.gravity = float(self.case["model.gravity"]) * math.cos(self.tilt)
        self.times: Array = file["time"][:]

        self.has_reach = not self.is_old and self.status != "failed"
        self.runout = number(file, "runout") if self.has_reach else math.nan
        self.reaches: dict[float, float] = dict(zip(
            numbers(file, "pressure_levels"), numbers(file, "pressure_reach"))
        ) if self.has_reach else {}
        self.ran_off = not self.is_old and bool(number(file, "ran_off"))
        self.read_series(file)
        self.has_series = len(self.kinetic) > 0  # a checkpoint has none
        # As when the disk was full from the start.
        self.is_empty = not (len(self.times) and (self.has_series or self.is_map))

    def read_series(self, file: h5py.File) -> None:
        rows = spread(len(file["series_time"]), MOST_SAMPLES)
        self.series = {name: finite(file[name][:][rows]) for name in SERIES}
        potential = self.density * self.series["potential_energy"]
        self.kinetic: Array = self.density * self.series["kinetic_energy"]
        self.released: Array = potential[:1] - potential
        self.dissipated: Array = self.released + self.kinetic[:1] - self.kinetic  # or carried out

        def gauge(k: int) -> Gauge:
            h, u, *v = (finite(file[name][:, k][rows])
                        for name in ("gauge_h", "gauge_u", "gauge_v") if name in file)
            return Gauge(k, [file[name][k] for name in ("gauge_x", "gauge_y") if name in file], h,
                         np.hypot(u, v[0]) if v else u)

        self.gauge_count = len(file.get("gauge", ()))
        self.gauges = [gauge(k) for k in spread(self.gauge_count, MOST_GAUGES)]

    def frame_at(self, time: float) -> int | None:
        """The nearest frame. A flow at rest stays as it is, and any other ends with its run."""
        if time > self.times[-1] * (1 + 1e-5) and self.status != "at_rest" and time != math.inf:
            return None
        return int(np.abs(self.times - min(time, self.times[-1])).argmin())

    @property
    def lively_until(self) -> float:
        """The last time at which the kinetic energy was over a hundredth of its peak."""
        return largest(self.series["series_time"][self.kinetic > largest(self.kinetic) / 100])

    @property
    def liveliest(self) -> float:
        """The time of the greatest kinetic energy."""
        return float(self.series["series_time"][np.nan_to_num(self.kinetic).argmax()])

    @property
    def is_bound(self) -> bool:
        """Whether the flow may get further than the file says: it ran off, or it still moves."""
        energy = self.kinetic
        moving = largest(energy[-1:]) > self.case["time.rest_fraction"] * largest(energy)
        moving |= any("still moving" in line for line in self.warnings)  # by the solver's own rule
        return bool(self.ran_off or self.status == "interrupted"
                    or (self.status == "end_time" and moving))

    def reach_words(self, place: str | None, is_known: bool) -> str:
        """Of a runout, or of the reach of a pressure, which may have no place."""
        if place is not None:
            return "≥ " * self.is_bound + place
        return NOT_REACHED + " so far" * self.is_bound if self.has_reach and is_known else NONE
