"""The one reader of results and sweeps, which refuses what this version cannot read."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt
import yaml

from .errors import Error, InputError

FORMAT_VERSION = 2


def locate(name: str | os.PathLike[str]) -> Path:
    """A sweep's folder stands for its sweep.h5."""
    path = Path(name)
    if not path.is_dir():
        return path
    if not (path / "sweep.h5").exists():
        raise InputError(f"{name} is a folder without sweep.h5; give a result file, or merge the "
                         f"shards of a sweep with `talus collect {name}`")
    return path / "sweep.h5"


class Cursor(io.RawIOBase):
    """Reads a file from a position of its own, which no other thread or forked process moves."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor, self.position = descriptor, 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self.position = offset + (0, self.position, os.fstat(self.descriptor).st_size)[whence]
        return self.position

    def readinto(self, buffer: Any) -> int:
        rest, start = memoryview(buffer).cast("B"), self.position
        while rest and (count := os.preadv(self.descriptor, [rest], self.position)):
            rest, self.position = rest[count:], self.position + count
        return self.position - start


class Source:
    """A file as it is now. It stays readable after it is removed, or another takes its name."""

    descriptor = -1

    def __init__(self, path: Path) -> None:
        try:
            with path.open("rb") as stream:
                self.descriptor = os.dup(stream.fileno())
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        self.path, self.first_stamp = path, self.stamp()
        if not h5py.is_hdf5(path):
            raise InputError(f"{path} is not an HDF5 file; give what `talus run` or `talus sweep` "
                             "wrote, and measurements with --front or --deposit")

    def __del__(self, close: Any = os.close) -> None:
        if self.descriptor >= 0:
            close(self.descriptor)

    def stamp(self) -> tuple[int, int]:
        about = os.fstat(self.descriptor)
        return about.st_size, about.st_mtime_ns

    @contextmanager
    def opened(self) -> Iterator[h5py.File]:
        if self.stamp() != self.first_stamp:
            raise Error(f"{self.path} has changed since it was opened, as when its run is resumed; "
                        "open it again, or .load() it beforehand")
        try:
            # Through a stream HDF5 takes no lock, which some file systems refuse. None is needed,
            # since a result has its name only once it is whole.
            with h5py.File(Cursor(self.descriptor), "r") as file:
                if "format_version" not in file.attrs:
                    raise InputError(f"{self.path} is not a result of Talus: it has no "
                                     "format_version")
                version = number(file, "format_version")
                if version > FORMAT_VERSION:
                    raise InputError(f"{self.path} has format version {version:g}, and this Talus "
                                     f"reads up to {FORMAT_VERSION}; use a newer Talus")
                yield file
        except (OSError, KeyError, ValueError, yaml.YAMLError) as error:
            cause = str(error).partition("\n")[0].strip("\"'")
            raise InputError(
                f"{self.path} is cut short, damaged or being written: {cause}") from error


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    with Source(path).opened() as file:
        yield file


def read(path: Path, variable: str) -> npt.NDArray[np.float64]:
    with opened(path) as file:
        return np.asarray(file[variable][()], dtype=float)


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


def case_keys(case: str) -> dict[str, Any]:
    """A resolved case by its full keys, such as terrain.slope."""
    keys = {}
    for section, content in (yaml.safe_load(case) or {}).items():
        if isinstance(content, dict):
            keys.update({f"{section}.{key}": value for key, value in content.items()})
        elif isinstance(content, list):
            keys[section] = content
    return keys
