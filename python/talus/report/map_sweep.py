"""A map's sweep.h5. Each map is read when it is drawn, and only around the flow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from ..files import decode
from .files import Array, finite
from .mapped import Mapped
from .raster import Block, Box, of_frame
from .sweep import Sweep

AXES = {"pressure_probability": "pressure_level", "feature_reach_probability": "feature"}


def at_least(percent: float) -> float:
    """What a probability exceeds if it is at least this, and not 0."""
    return max(percent / 100 - 1e-9, 0)


class MapSweep(Sweep, Mapped):
    PEAK_NAME = "{}_max"

    def __init__(self, path: Path, file: h5py.File) -> None:
        super().__init__(path, file)
        self.release = self.gather(file["release"]) > 0
        self.feature_names = [f"{decode(name)} ({feature})" if name else f"Release {feature}"
                              for feature, name
                              in zip(self.features, np.asarray(file.get("feature_name", ())))]
        self.feature_runouts = finite(file["feature_runout_percentile"] if self.features else [])

    @contextmanager
    def reading(self, name: str, at: float | None) -> Iterator[Callable[[Block], Array]]:
        """`at` is a value of the variable's first axis, if it has three."""
        with self.reopened() as file:
            yield file[name].__getitem__ if at is None else of_frame(
                file[name], list(file[AXES.get(name, "percentile")][:]).index(at))

    def field(self, name: str, at: float | None = None) -> Array:
        with self.reading(name, at) as read:
            return self.window.gather(read, np.fmax.reduce)

    @property
    def far_end(self) -> Box | None:
        """Around the quarter of the footprint's length that is furthest from the release."""
        if not (self.release.any() and self.footprint.any()):
            return None
        grid = self.window.grid
        (x, y), (x0, y0) = (grid.centre(*np.argwhere(cells).T.astype(float))
                            for cells in (self.footprint, self.release))
        distance = np.hypot(x - x0.mean(), y - y0.mean())
        x, y = (along[distance >= 0.75 * distance.max()] for along in (x, y))
        return x.min() - grid.dx, x.max() + grid.dx, y.min() - grid.dx, y.max() + grid.dx

    def areas(self, level: float | None, percents: Sequence[float]) -> list[float]:
        """In which that probability is at least each of these."""
        with self.reading(probability_name(level), level) as read:
            return self.areas_over([*map(at_least, percents)], read)


def probability_name(level: float | None) -> str:
    """Of an impact pressure, or with None of the flow."""
    return "reach_probability" if level is None else "pressure_probability"
