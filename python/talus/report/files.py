"""What every page takes from a file, through the package's reader."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt

from ..files import case_keys, number, opened, text
from . import redact
from .dataset_file import DatasetFile

Array = npt.NDArray[np.float64]


def finite(values: npt.ArrayLike, otherwise: float = np.nan) -> Array:
    """The last state of a failed run may hold anything."""
    array = np.asarray(values, dtype=float)
    return np.where(np.abs(array) < 1e100, array, otherwise)


def largest(values: npt.ArrayLike) -> float:
    """Of the numbers, and at least 0."""
    return float(np.fmax.reduce(np.ravel(values), initial=0))


class Stored:
    """What the files of a run and of a sweep both say, with no absolute path in it."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        self.dataset = file if isinstance(file, DatasetFile) else None
        case = text(file, "case")
        folders = redact.known_folders(case, path)
        self.path, self.version = path, text(file, "talus_version")
        self.name, self.message, warnings = (redact.from_message(text(file, name), folders)
                                             for name in ("title", "message", "warnings"))
        self.warnings = warnings.splitlines()
        self.case_text = redact.from_yaml(case)
        self.case = case_keys(self.case_text)
        self.along_slope = is_along_slope(self.case)
        local = self.case["model.coordinates"] == "local"
        self.tilt = math.radians(self.case["terrain.slope"]) if local else 0.0  # of the model's x
        # Format 1 has the final front as its `runout`, speeds along x, and no impact pressure.
        self.is_old = number(file, "format_version") < 2
        self.speed_name = "Speed along x" if self.is_old else "Speed"
        self.is_map = "y" in file
        self.follows_terrain = self.case["model.coordinates"] == "terrain"
        self.thickness_way = (
            "normal to the ground" if self.follows_terrain else "vertically" if not self.tilt
            else f"normal to a reference plane of {math.degrees(self.tilt):.3g}°")
        self.hydrostatic = self.case["model.pressure"] == "hydrostatic"
        self.density = float(self.case["material.density"])
        self.threshold = float(self.case["output.front_thickness"])

    def reopened(self) -> AbstractContextManager[h5py.File]:
        return opened(self.path) if self.dataset is None else nullcontext(self.dataset)


def is_along_slope(case: Mapping[str, Any]) -> bool:
    """If not, x in the terrain's frame is horizontal."""
    return bool(case["terrain.frame"] == "model" and case["model.coordinates"] == "local")


def spread(count: int, most: int) -> npt.NDArray[np.int64]:
    """At most that many evenly spaced indices, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
