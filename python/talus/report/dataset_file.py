"""An xarray.Dataset in the guise of its file, as far as the report reads one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import xarray


class Variable:
    """Loads only what is asked for."""

    def __init__(self, variable: xarray.Variable) -> None:
        self.variable, self.attrs, self.shape = variable, variable.attrs, variable.shape
        self.ndim = variable.ndim

    def __len__(self) -> int:
        return len(self.variable)

    def __getitem__(self, key: Any) -> Any:
        return self.variable[key].values[()]

    def __array__(self, dtype: Any = None, copy: object = None) -> Any:
        return np.asarray(self.variable.values, dtype)


class DatasetFile(Mapping[str, Variable]):
    def __init__(self, dataset: xarray.Dataset) -> None:
        self.variables, self.attrs = dataset.variables, dataset.attrs

    def __len__(self) -> int:
        return len(self.variables)

    def __iter__(self) -> Iterator[str]:
        return map(str, self.variables)

    def __getitem__(self, name: str) -> Variable:
        return Variable(self.variables[name])
