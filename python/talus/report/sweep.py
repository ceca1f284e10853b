"""A sweep's sweep.h5. Its statistics are shown as they are stored."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ..files import decode, number, numbers, text
from . import redact
from .files import Array, Stored, finite, largest

MOST_POINTS = 2000
END_TIME = 1  # a member's status
PATH = ("x bed_world_x bed_world_z release_world_x release_world_z reach_probability "
        "peak_h_percentile peak_speed_percentile").split()
FEATURE_KEYS = "initial.h.feature", "initial.surface.feature"
IMPACT = "peak_impact_pressure_percentile"
MEASURES = ["rank_correlation", *(f"sobol_{kind}{end}" for kind in ("first", "total")
                                  for end in ("", "_low", "_high"))]


@dataclass
class Input:
    key: str
    unit: str
    labels: list[str]  # if its values are not numbers
    values: Array  # of the members in Sweep.sample
    distinct: Array  # the values of all the members


def distinguished(labels: list[str]) -> list[str]:
    """Files in different folders may have one name."""
    return labels if len(set(labels)) == len(labels) else [
        f"{label} ({k + 1})" for k, label in enumerate(labels)]


class Sweep(Stored):
    """Its members' figures, on a profile or on a map."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        def words(name: str) -> list[str]:
            return [decode(word) for word in file[name][:]]

        super().__init__(path, file)
        self.method = text(file, "method")
        self.end_name = "Final front" if self.is_old else "Runout"  # what `runouts` are
        self.definition = {key: redact.from_yaml(value)
                           for key, value in json.loads(text(file, "definition")).items()}
        self.members, self.failed = int(number(file, "members")), int(number(file, "failed"))
        self.counted = self.members - self.failed  # of which every share is, as in the file
        self.ran_off, self.still_moving = (int(largest(numbers(file, name)))
                                           for name in ("ran_off", "still_moving"))
        self.values = {name: finite(file[name][:]) for name in file
                       if "percentile" in name and file[name].ndim == 1}
        self.has_speeds = True
        runouts = finite(file["runout"][:])
        self.runouts: Array = np.sort(runouts[np.isfinite(runouts)])
        self.features = [int(number) for number in finite(file.get("feature", ()))]
        # The sorted runouts of each release area, or else of all, and the members that count.
        self.groups = [(self.runouts, self.counted)]
        if self.features:
            own = file["inputs"][:, [key in FEATURE_KEYS for key in words("input")].index(True)]
            self.groups = [(np.sort(runouts[np.isfinite(runouts) & (own == feature)]), count)
                           for feature, count in zip(self.features, file["feature_members"][:])]
        self.bounds: Array = runouts[file["runout_is_bound"][:] == 1]  # of those that ran off
        moving = (file["status"][:] == END_TIME) & (self.still_moving > 0)
        # No percentile from these on is final.
        self.least_moving = {name: float(np.fmin.reduce(file[name][:][moving], initial=math.inf))
                             for name in ("runout", "area") if name in file}

        # Drawn at random, since a stride could keep in step with a grid or a Saltelli design.
        chosen = np.random.default_rng(0).permutation(np.flatnonzero(np.isfinite(runouts)))
        chosen = chosen[:MOST_POINTS]
        self.sample = runouts[chosen]
        self.inputs = [Input(key, unit, distinguished(redact.from_yaml(labels).splitlines()),
                             values[chosen], np.unique(values[np.isfinite(values)]))
                       for key, unit, labels, values in zip(
                           words("input"), words("input_units"), words("input_labels"),
                           finite(file["inputs"][:]).T)]
        self.sensitivity = {(name, output): finite(file[name][k]) for name in MEASURES
                            if name in file for k, output in enumerate(words("output"))}

    def percentile(self, name: str, level: int) -> Array:
        row = list(self.values["percentile"]).index(level)
        return finite(self.values[f"{name}_percentile"][row])

    def shares(self, x: Array) -> Array:
        """Of the members that go at least as far, from the release area for which it is largest."""
        return finite(np.max([(len(runouts) - np.searchsorted(runouts, x)) / max(count, 1)
                              for runouts, count in self.groups], axis=0))

    def share_reaching(self, x: float) -> float:
        return float(self.shares(np.array([x]))[0])

    def members_in(self, percent: int) -> int:
        """The fewest that make up this share, and at least one."""
        return max(math.ceil(percent * self.counted / 100), 1)

    def runout_of(self, members: int) -> float:
        """The furthest place to which that many get."""
        return float(self.runouts[-members]) if members <= len(self.runouts) else math.nan


class ProfileSweep(Sweep):
    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.values |= {name: finite(file[name][:]) for name in PATH}
        # Those collected from journals of format 1 may be unknown, as the file's warnings say.
        self.has_speeds = bool(np.isfinite(self.values["peak_speed_percentile"]).any())
        if not self.is_old:
            self.values[IMPACT] = finite(file[IMPACT][:]) / 1000  # in kPa
        self.pressure_probability: dict[float, Array] = dict(zip(
            file["pressure_level"][:], finite(file["pressure_probability"][:]))
        ) if "pressure_level" in file else {}

    def share_reaching(self, x: float) -> float:
        if self.is_old:  # its runouts are final fronts
            return float(self.values["reach_probability"][np.abs(self.values["x"] - x).argmin()])
        return super().share_reaching(x)

    def reach(self, level: float | None, members: int) -> float:
        """The furthest place to which that many members carry a pressure, or with None the flow."""
        if level is None:
            return self.runout_of(members)
        enough = self.pressure_probability[level] * self.counted > members - 0.5
        return float(self.values["x"][enough][-1]) if enough.any() else math.nan
