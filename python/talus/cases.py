"""Turns cases, sweeps and overrides from Python into the files and words that the program takes."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Union

from .errors import InputError

PathLike = Union[str, "os.PathLike[str]"]
Keys = Mapping[str, Any]
Case = Union[PathLike, Keys]


def is_array(value: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(value, xarray.DataArray) and value.ndim > 0


def listed(value: Any) -> Any:
    """Of the values that a sweep gives a key. An array has them along its first axis."""
    if isinstance(value, Mapping):
        return {name: listed(item) for name, item in value.items()}
    return list(value) if getattr(value, "ndim", 0) else value


def as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def flatten(keys: Keys) -> dict[str, Any]:
    """By full keys, such as terrain.slope, whether they are given so or by section."""
    if not isinstance(keys, Mapping):
        raise InputError(f"keys are given as a dict, such as {{'terrain.slope': 22}}, not {keys!r}")
    flat: dict[str, Any] = {}
    for name, value in keys.items():
        is_section = "." not in str(name) and name != "inflow" and isinstance(value, Mapping)
        for key, item in ({f"{name}.{key}": item for key, item in value.items()} if is_section
                          else {str(name): value}).items():
            if key in flat:
                raise InputError(f"{key} is given twice; keep one")
            flat[key] = item
    return flat


class Inputs:
    """Writes into a scratch folder. Paths that the user gives are from the working folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.arrays: list[str] = []

    def field(self, key: str, array: Any) -> dict[str, str]:
        from . import arrays
        self.arrays.append(key)
        count = self.arrays.count(key)
        name = re.sub(r"[^\w.]", "_", key) + (f".{count}" if count > 1 else "")
        return arrays.write(array, key, self.folder / name)

    def plain(self, key: str, value: Any, name: str = "") -> Any:
        """As JSON has it. `name` is the value's own, within that of the key."""
        name = name or key.rpartition(".")[2]
        if is_array(value):
            return self.field(key, value)
        if isinstance(value, Mapping):
            field = self.field(key, value["file"]) if is_array(value.get("file")) else {}
            return {**field, **{str(part): self.plain(key, item, str(part))
                                for part, item in value.items() if part != "file" or not field}}
        if isinstance(value, (list, tuple, range)):
            return [self.plain(key, item, name) for item in value]
        if isinstance(value, os.PathLike):
            return str(Path(value).absolute())
        if isinstance(value, str):
            is_file = name == "file" or (name != "name" and "." in value and os.path.isfile(value))
            return os.path.join(os.getcwd(), value) if is_file and "://" not in value else value
        if value is None or isinstance(value, (bool, int, float)):
            return value
        if hasattr(value, "__array__") and value.__array__().dtype.kind in "biufU":
            if value.ndim and key.startswith(("initial.", "terrain.", "material.")):
                raise InputError(f"{key}: the array has no coordinates; give an xarray.DataArray")
            return self.plain(key, value.__array__().tolist(), name)
        raise InputError(f"{key}: cannot be a {type(value).__name__}; give a number, a formula, a "
                         "file or an xarray.DataArray")

    def document(self, name: str, content: Keys) -> str:
        """Its own files go by their names alone, so that a sweep is the same each time."""
        text, own = as_json(content), as_json(f"{self.folder}/")[:-1]
        (self.folder / name).write_bytes(os.fsencode(text.replace(own, '"')))
        return str(self.folder / name)

    def case(self, case: Case) -> str:
        if not isinstance(case, Mapping):
            return operand(case)
        content: dict[str, Any] = {}
        for key, value in flatten(case).items():
            section, dot, name = key.partition(".")
            if value is None:
                continue
            if not isinstance(content.setdefault(section, {}), dict):
                raise InputError(f"{section} is given both whole and as {key}; keep one")
            (content[section] if dot else content)[name or section] = self.plain(key, value)
        return self.document("case.yaml", content)

    def sweep(self, sweep: Case) -> str:
        if not isinstance(sweep, Mapping):
            return operand(sweep)
        content: dict[str, Any] = {}
        for name, value in sweep.items():
            if name == "case":
                content[name] = os.path.join(os.getcwd(), self.case(value))
            elif name in ("set", "vary") and value is not None:
                content[name] = {
                    key: self.plain(key, listed(item) if name == "vary" else item)
                    for key, item in flatten(value).items()}
            elif value is not None:
                content[name] = self.plain(name, value, "file" if name == "table" else name)
        return self.document("sweep.yaml", content)

    def settings(self, overrides: Keys | None) -> list[str]:
        values = {key: self.plain(key, value)
                  for key, value in flatten({} if overrides is None else overrides).items()}
        return [f"{key}={value if isinstance(value, str) else as_json(value)}"
                for key, value in values.items()]

    def observation(self, name: str, value: Any) -> Any:
        if not is_array(value):
            return value
        from . import arrays
        return arrays.without_options(self.field(name, value))


def operand(path: object) -> str:
    """Never taken for an option."""
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected the path of a file, or a dict, not a {type(path).__name__}")
    name = os.fsdecode(path)
    return f"./{name}" if name.startswith("-") else name
