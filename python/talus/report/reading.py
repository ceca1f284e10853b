"""Reads a file as whichever of the four kinds it is."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import h5py

from ..files import text
from .map_run import MapRun
from .map_sweep import MapSweep
from .run import Run
from .sweep import ProfileSweep


def read(path: Path, file: h5py.File,
         times: Sequence[float]) -> Run | MapRun | ProfileSweep | MapSweep:
    """A profile keeps the frames nearest to these times."""
    if text(file, "kind") == "sweep":
        return MapSweep(path, file) if "y" in file else ProfileSweep(path, file)
    return MapRun(path, file) if "y" in file else Run(path, file, times)
