"""A sweep's sweep.h5. Its statistics are shown as they are stored."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from .files import (NOTABLE_LOSS, Array, case_keys, decode, finite, is_along_slope, number, spread,
                    text)

MOST_POINTS = 2000
PATH = ("x bed_world_x bed_world_z release_world_x release_world_z reach_probability "
        "peak_h_percentile peak_speed_percentile").split()
PERCENTILES = ("percentile runout_percentile runout_percentile_is_bound max_speed_percentile "
               "time_percentile").split()
MEASURES = ["rank_correlation", *(f"sobol_{kind}{end}" for kind in ("first", "total")
                                  for end in ("", "_low", "_high"))]


@dataclass
class Input:
    key: str
    unit: str
    labels: list[str]  # if its values are not numbers
    values: Array  # of the members in Sweep.sample


def is_sweep(file: h5py.File) -> bool:
    return text(file, "kind") == "sweep"


class Sweep:
    def __init__(self, path: Path, file: h5py.File) -> None:
        def words(name: str) -> list[str]:
            return [decode(word) for word in file[name][:]]

        self.path = path
        self.name, self.method = text(file, "title"), text(file, "method")
        self.version, self.warnings = text(file, "talus_version"), text(file, "warnings")
        self.case_text, self.definition = text(file, "case"), json.loads(text(file, "definition"))
        self.case = case_keys(self.case_text)
        self.along_slope = is_along_slope(self.case)
        self.members, self.failed = int(number(file, "members")), int(number(file, "failed"))
        self.values = {name: finite(file[name][:]) for name in PATH + PERCENTILES}
        runouts = finite(file["runout"][:])
        self.runouts: Array = np.sort(runouts[np.isfinite(runouts)])
        self.bounds: Array = runouts[file["runout_is_bound"][:] == 1]  # of those that ran off
        self.lost = int(np.sum(file["volume_lost"][:] > NOTABLE_LOSS))

        # Drawn at random, since a stride could keep in step with a grid or a Saltelli design.
        chosen = np.random.default_rng(0).permutation(np.flatnonzero(np.isfinite(runouts)))
        chosen = chosen[:MOST_POINTS]
        self.sample = runouts[chosen]
        self.inputs = [Input(key, unit, labels.splitlines(), finite(file["inputs"][:, k][chosen]))
                       for k, (key, unit, labels) in enumerate(zip(
                           words("input"), words("input_units"), words("input_labels")))]
        self.sensitivity = {(name, output): finite(file[name][k]) for name in MEASURES
                            if name in file for k, output in enumerate(words("output"))}

    def percentile(self, name: str, level: int) -> Array:
        row = list(self.values["percentile"]).index(level)
        return finite(self.values[f"{name}_percentile"][row])

    def exceedance(self) -> tuple[Array, Array]:
        """Runouts, and the share of the members with a front that go at least as far."""
        ranks = spread(len(self.runouts), MOST_POINTS)
        return self.runouts[ranks], finite(1 - ranks / len(self.runouts))

    def share_beyond(self, x: float) -> float:
        return float(np.mean(self.runouts >= x)) if len(self.runouts) else math.nan
