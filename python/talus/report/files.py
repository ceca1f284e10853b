"""Opens results, and refuses what this version cannot read."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt
import yaml

from . import redact

Array = npt.NDArray[np.float64]
FORMAT_VERSION = 2
NOTABLE_LOSS = 1e-9  # of the volume, by an open end


class Failure(Exception):
    """Ends the command with one line and an exit status."""

    status = 1


class BadInput(Failure):
    status = 2


def locate(name: str) -> Path:
    """A sweep's folder stands for its sweep.h5."""
    path = Path(name)
    if not path.is_dir():
        return path
    if not (path / "sweep.h5").exists():
        raise BadInput(f"{name} is a folder without sweep.h5; give a result file, or merge the "
                       f"shards of a sweep with `talus collect {name}`")
    return path / "sweep.h5"


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    try:
        path.open("rb").close()
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error
    if not h5py.is_hdf5(path):
        raise BadInput(f"{path} is not an HDF5 file; give what `talus run` or `talus sweep` wrote, "
                       "and measurements with --front or --deposit")
    try:
        # Through a stream HDF5 takes no lock, which some file systems refuse. None is needed,
        # since a result has its name only once it is whole.
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            if "format_version" not in file.attrs:
                raise BadInput(f"{path} is not a result of Talus: it has no format_version")
            version = number(file, "format_version")
            if version > FORMAT_VERSION:
                raise BadInput(f"{path} has format version {version:g}, and this Talus reads up to "
                               f"{FORMAT_VERSION}; use a newer Talus")
            yield file
    except (OSError, KeyError, ValueError, yaml.YAMLError) as error:
        cause = str(error).partition("\n")[0].strip("\"'")
        raise BadInput(f"{path} is cut short, damaged or being written: {cause}") from error


def decode(value: object) -> str:
    if isinstance(value, h5py.Empty):
        return ""
    raw = value if isinstance(value, bytes) else str(value).encode(errors="surrogateescape")
    return raw.decode(errors="replace")


def text(file: h5py.File, name: str) -> str:
    return decode(file.attrs.get(name, ""))


def number(file: h5py.File, name: str) -> float:
    return float(np.ravel(file.attrs[name])[0])


def numbers(file: h5py.File, name: str) -> list[float]:
    value = file.attrs.get(name, ())
    return [] if isinstance(value, h5py.Empty) else [float(item) for item in np.ravel(value)]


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


def is_along_slope(case: Mapping[str, Any]) -> bool:
    """If not, x in the terrain's frame is horizontal."""
    return bool(case["terrain.frame"] == "model" and case["model.coordinates"] == "local")


def case_keys(case: str) -> dict[str, Any]:
    """A resolved case by its full keys, such as terrain.slope."""
    keys = {}
    for section, content in (yaml.safe_load(case) or {}).items():
        if isinstance(content, dict):
            keys.update({f"{section}.{key}": value for key, value in content.items()})
    return keys


def spread(count: int, most: int) -> npt.NDArray[np.int64]:
    """At most that many evenly spaced indices, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
