"""A result or a sweep as an xarray.Dataset, with the names and attributes of its file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from . import files

EAGER_BYTES = 32 << 20  # a smaller result is read at once, and keeps no file open
PLUMBING = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"}  # of HDF5's dimension scales


def attributes(item: h5py.HLObject) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, h5py.Empty) and value.dtype.kind in "fiu":
            return np.empty(0, value.dtype)
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.flat[0]
        return files.decode(value) if isinstance(value, (bytes, str, h5py.Empty)) else value

    return {name: plain(item.attrs[name]) for name in item.attrs
            if name not in PLUMBING and not name.startswith("_")}


def select(stored: h5py.Dataset, key: tuple[Any, ...] = ()) -> Any:
    is_text = h5py.check_string_dtype(stored.dtype)
    return np.asarray((stored.asstr(errors="replace") if is_text else stored)[key], stored.dtype)


class LazyArray(BackendArray):
    def __init__(self, source: files.Source, stored: h5py.Dataset) -> None:
        self.source, self.name = source, stored.name
        self.shape, self.dtype = stored.shape, stored.dtype

    def read(self, key: tuple[Any, ...]) -> Any:
        with self.source.opened() as file:
            return select(file[self.name], key)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, self.read)

    def __deepcopy__(self, memo: object) -> LazyArray:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process may not find the file, so it gets the values."""
        return indexing.as_indexable, (self.read(()),)


def variable(source: files.Source, name: str, stored: h5py.Dataset, is_lazy: bool) -> Any:
    """An axis is the one variable that has no scale attached."""
    dimensions = [axis[0].name.lstrip("/") if len(axis) else name for axis in stored.dims]
    values = (indexing.LazilyIndexedArray(LazyArray(source, stored))  # type: ignore
              if is_lazy and stored.ndim > 1 else select(stored))
    return dimensions, values, attributes(stored)


class Engine(BackendEntrypoint):
    def open_dataset(self, filename_or_obj: Any, drop_variables: Any = None,
                     **options: Any) -> xarray.Dataset:
        source = files.Source(Path(filename_or_obj))
        with source.opened() as file:
            stored = {name: item for name, item in file.items() if isinstance(item, h5py.Dataset)}
            is_lazy = sum(item.nbytes for item in stored.values()) > EAGER_BYTES
            dataset = xarray.Dataset({name: variable(source, name, item, is_lazy)
                                      for name, item in stored.items()}, attrs=attributes(file))
        # As a coordinate, the system stays with each map that is taken out.
        return dataset.set_coords("crs") if "crs" in stored else dataset


def open_dataset(path: Path) -> xarray.Dataset:
    return xarray.open_dataset(path, engine=Engine)
