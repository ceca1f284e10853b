"""Writes an xarray.DataArray as a file that the program reads back to the bit: a table if it lies
along a line, and a GeoTIFF of doubles if it lies on a map."""

from __future__ import annotations

import struct
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import numpy.typing as npt
import xarray

from .errors import InputError, warn

Array = npt.NDArray[np.float64]
AXES = ("x", "y"), ("easting", "northing"), ("lon", "lat"), ("longitude", "latitude")
METRES = {"", "m", "metre", "metres", "meter", "meters"}
SI_UNITS = METRES | {"1", "-", "s", "m/s", "m s-1", "m/s2", "m/s²", "m s-2", "1/m", "m-1"}
COLUMNS = {"deposit": ("x", "h"), "front": ("t", "front"), "inflow": ("t", "discharge")}
LAYERS = "initial.h", "terrain.erodible", "terrain.forest", "terrain.earthworks"
UNEVEN = 1e-3  # of a cell
FINE_CELL = 0.02  # under which the program asks whether a raster with no system is in degrees


def unit_of(array: xarray.DataArray) -> str:
    return str(array.attrs.get("units", "")).strip()


def values_of(array: xarray.DataArray) -> Array:
    """With NaN for no data, even if the array was read without masking or scaling."""
    if array.dtype.kind not in "biuf":
        raise InputError(f"holds {array.dtype}; give real numbers")
    stored = array.values
    values: Array = stored.astype(float)
    for name in "_FillValue", "missing_value", "nodata":
        if array.attrs.get(name) is not None:
            values[np.isin(stored, np.asarray(array.attrs[name]).astype(stored.dtype))] = np.nan
    if "scale_factor" in array.attrs or "add_offset" in array.attrs:
        values = values * array.attrs.get("scale_factor", 1) + array.attrs.get("add_offset", 0)
    if np.isinf(values).any():
        raise InputError("holds an infinite value; give NaN where there is no data")
    return values


def axis_of(array: xarray.DataArray, name: Hashable) -> Array:
    if name not in array.coords:
        raise InputError(f"has no coordinates for {name}; give them with .assign_coords()")
    axis = array[name].values
    if axis.dtype.kind not in "iuf" or not np.isfinite(axis).all() or len(axis) < 2:
        raise InputError(f"its coordinate {name} must be two or more finite numbers")
    return np.asarray(axis, dtype=float)


def write_table(array: xarray.DataArray, path: Path, names: tuple[str, str],
                is_layer: bool) -> None:
    """A table ends where its data do. A gap in a layer is bare ground."""
    axis, values = axis_of(array, array.dims[0]), values_of(array)
    if not (np.diff(axis) <= 0).all():  # either way, two rows at one x stay the step that they are
        order = np.argsort(axis, kind="stable")
        axis, values = axis[order], values[order]
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise InputError("holds only NaN")
    if is_layer:
        values[np.isnan(values)] = 0
    else:
        axis, values = (column[known[0]:known[-1] + 1] for column in (axis, values))
    if np.isnan(values).any():
        raise InputError(f"has no data at {names[0]} = {axis[np.isnan(values)][0]:g}; fill the "
                         "gap, as with .interpolate_na()")
    header = ",".join(name if unit in SI_UNITS else f"{name} ({unit})" for name, unit in zip(
        names, (unit_of(array[array.dims[0]]), unit_of(array))))
    rows = (f"{at!r},{value!r}\n" for at, value in zip(axis.tolist(), values.tolist()))
    path.write_text(f"{header}\n{''.join(rows)}", encoding="utf-8")


def grid_mapping(array: xarray.DataArray) -> dict[Hashable, Any]:
    """As CF, rioxarray and Talus's own results give it."""
    named = array.attrs.get("grid_mapping", array.encoding.get("grid_mapping"))
    for name in named, "spatial_ref", "crs":
        if name in array.coords:
            return dict(array[name].attrs)
    return {}


def system_of(array: xarray.DataArray) -> str:
    mapping = grid_mapping(array)
    system = array.attrs.get("crs") or mapping.get("crs_wkt") or mapping.get("spatial_ref") or ""
    if isinstance(system, (int, np.integer)):
        return f"EPSG:{system}"
    return str(system.to_wkt() if hasattr(system, "to_wkt") else system).removeprefix("+init=")


def roundest(value: float, within: float, likely: Iterable[float]) -> float:
    """The number that `value` was before it went through the rounding of coordinates."""
    tries = [*likely, *(float(f"{value:.{digits}e}") for digits in range(16))]
    return next((guess for guess in [0.0, *tries] if abs(guess - value) <= within), value)


def edge_and_step(array: xarray.DataArray, name: str, stated: list[float]) -> tuple[float, float]:
    """Of the first cell. `stated` are those of the raster that the array came from, if known."""
    axis = axis_of(array, name)
    blur = 2 * float(np.spacing(np.abs(array[name].values).max()))
    step = roundest((axis[-1] - axis[0]) / (len(axis) - 1), blur / (len(axis) - 1), stated[1:])
    even = axis[0] + step * np.arange(len(axis))
    if not step or abs(axis - even).max() > min(UNEVEN * abs(step) + blur, abs(step) / 4):
        raise InputError(f"its {name} is not evenly spaced; resample it, as with .interp()")
    return roundest(axis[0] - step / 2, blur / 2, stated[:1]), step


def write_geotiff(path: Path, values: Array, transform: list[float]) -> None:
    """A BigTIFF of one strip, with rows from north to south. `transform` is GDAL's."""
    west, dx, _, north, _, dy = transform
    placement = struct.pack("<9d", dx, -dy, 0, 0, 0, 0, west, north, 0)
    start, (rows, columns) = 16 + len(placement), values.shape
    short, long, double, long8 = 3, 4, 12, 16
    tags = [(256, long, 1, columns), (257, long, 1, rows),
            (258, short, 1, 64), (259, short, 1, 1), (262, short, 1, 1),  # bits, raw, grey
            (273, long8, 1, start), (277, short, 1, 1), (278, long, 1, rows),  # the strip
            (279, long8, 1, values.nbytes), (339, short, 1, 3),  # floating point
            (33550, double, 3, 16), (33922, double, 6, 40)]  # the cell, and the corner
    with path.open("wb") as file:
        file.write(struct.pack("<2sHHHQ", b"II", 43, 8, 0, start + values.nbytes) + placement)
        file.write(np.ascontiguousarray(values, "<f8").data)
        file.write(struct.pack("<Q", len(tags))
                   + b"".join(struct.pack("<HHQQ", *tag) for tag in tags) + bytes(8))


def write_raster(array: xarray.DataArray, path: Path, is_bed: bool) -> dict[str, str]:
    """Returns the options that say what the file does not."""
    x, y = next((pair for pair in AXES if set(pair) == set(array.dims)), ("", ""))
    if not x:
        raise InputError(f"has the dimensions {array.dims}; give x for a profile, and x and y for "
                         "a map")
    for name in x, y:
        axis_of(array, name)
    array = array.isel({x: np.argsort(array[x].values), y: np.argsort(array[y].values)[::-1]})
    stated = [float(word) for word in grid_mapping(array).get("GeoTransform", "").split()]
    (west, dx), (north, dy) = edge_and_step(array, x, stated[:2]), edge_and_step(
        array, y, stated[3::2])
    write_geotiff(path, values_of(array.transpose(y, x)), [west, dx, 0, north, 0, dy])

    units = {unit_of(array[x]), unit_of(array[y])}
    system = system_of(array)
    if not system and "grid_mapping" in array.attrs:
        warn(f"{path.stem}: the array has lost its grid mapping, and so names no coordinate "
             "system; open its file with talus.open, or with decode_coords='all'")
    if not system and (x.startswith("lon") or any(unit.startswith("degree") for unit in units)):
        system = "EPSG:4326"
    elif not system and units - METRES:
        raise InputError(f"its coordinates are in {max(units - METRES)}; give them in metres, or "
                         "name their system in attrs['crs']")
    elif not system and is_bed and min(dx, -dy) < FINE_CELL:
        system = "local"
    if "[" in system:
        path.with_suffix(".wkt.prj").write_text(system, encoding="utf-8")
        system = str(path.with_suffix(".wkt.prj"))
    unit = unit_of(array)
    options = {"crs": system, "unit": "m" if unit and unit in METRES else
               "" if unit in SI_UNITS else unit}
    return {name: value for name, value in options.items() if value}


def write(array: xarray.DataArray, key: str, stem: Path) -> dict[str, str]:
    """Returns the field that names the file. `key` is that of a case, or an observation."""
    placing = {name for pair in AXES for name in pair}
    array = array.squeeze([name for name in array.dims
                           if array.sizes[name] == 1 and name not in placing])
    try:
        if key in LAYERS and array.dtype.kind == "b":
            raise InputError("is a mask of True and False; multiply it by the value that it marks")
        if array.ndim != 1:
            path = Path(f"{stem}.tif")
            return {"file": str(path), **write_raster(array, path, key == "terrain.bed")}
        path = Path(f"{stem}.csv")
        names = COLUMNS.get(key, ("x", "value"))
        write_table(array, path, names, key in LAYERS)
        return {"file": str(path), "column": names[1]}
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def without_options(field: dict[str, str]) -> str:
    """The file of a field, for where a path alone is taken. A raster's options go beside it."""
    system, unit = field.get("crs", ""), field.get("unit", "")
    if system.endswith(".prj"):
        system = Path(system).read_text(encoding="utf-8")
    if system or unit:
        Path(f"{field['file']}.aux.xml").write_text(
            f"<PAMDataset><SRS>{escape(system)}</SRS><PAMRasterBand band='1'>"
            f"<UnitType>{escape(unit)}</UnitType></PAMRasterBand></PAMDataset>", encoding="utf-8")
    return field["file"]
