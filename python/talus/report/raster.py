"""Reads a map's variables by windows, so that memory never grows with the whole raster."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import h5py
import numpy as np
import numpy.typing as npt

from ..files import number
from .files import Array, finite

Box = tuple[float, float, float, float]  # west, east, south and north
Block = tuple[slice, slice]  # rows and columns
Mask = npt.NDArray[np.bool_]
BAND = 64  # rows that are read at once: four of the file's chunks


@dataclass(frozen=True)
class Grid:
    """Square cells, in rows from south to north."""

    x0: float
    y0: float
    dx: float
    columns: int
    rows: int

    @classmethod
    def of(cls, file: h5py.File) -> Grid:
        x, y, dx = file["x"], file["y"], number(file, "dx")
        return cls(x[0] - dx / 2, y[0] - dx / 2, dx, len(x), len(y))

    @property
    def box(self) -> Box:
        return self.x0, self.x0 + self.columns * self.dx, self.y0, self.y0 + self.rows * self.dx

    def centre(self, row: Array | float, column: Array | float) -> tuple[Array, Array]:
        return finite(self.x0 + (column + 0.5) * self.dx), finite(self.y0 + (row + 0.5) * self.dx)

    def holds(self, x: Array, y: Array) -> Mask:
        west, east, south, north = self.box
        return (x >= west) & (x <= east) & (y >= south) & (y <= north)

    def block(self, box: Box) -> Block:
        """The cells that a box touches, and at least one."""
        def cells(low: float, high: float, count: int) -> slice:
            first = min(max(math.floor(low / self.dx), 0), count - 1)
            return slice(first, min(max(math.ceil(high / self.dx), first + 1), count))

        return (cells(box[2] - self.y0, box[3] - self.y0, self.rows),
                cells(box[0] - self.x0, box[1] - self.x0, self.columns))

    def part(self, block: Block, merged: int = 1) -> Grid:
        rows, columns = block
        return Grid(self.x0 + columns.start * self.dx, self.y0 + rows.start * self.dx,
                    self.dx * merged, -((columns.start - columns.stop) // merged),
                    -((rows.start - rows.stop) // merged))

    def nearest(self, values: Array, x: Array, y: Array) -> Array:
        """NaN outside the grid."""
        row, column = (np.clip(place // self.dx, 0, count - 1).astype(int) for place, count in
                       ((y - self.y0, self.rows), (x - self.x0, self.columns)))
        return np.where(self.holds(x, y), values[row, column], np.nan)

    def between(self, values: Array, x: Array, y: Array) -> Array:
        """Bilinear, and NaN outside the grid."""
        row, column = (np.clip(place / self.dx - 0.5, 0, count - 1) for place, count in
                       ((y - self.y0, self.rows), (x - self.x0, self.columns)))
        total = sum(values[j.astype(int), i.astype(int)] * up * across
                    for j, up in ((np.floor(row), 1 - row % 1), (np.ceil(row), row % 1))
                    for i, across in ((np.floor(column), 1 - column % 1),
                                      (np.ceil(column), column % 1)))
        return np.where(self.holds(x, y), total, np.nan)

    def along(self, read: Callable[[Block], Array], x: Array, y: Array) -> Array:
        """At the points of a line, a short stretch at a time."""
        def stretch(x: Array, y: Array) -> Array:
            block = self.block((x.min() - self.dx, x.max() + self.dx,
                                y.min() - self.dx, y.max() + self.dx))
            return self.part(block).between(finite(read(block)), x, y)

        return np.concatenate([stretch(x[k:k + BAND], y[k:k + BAND])
                               for k in range(0, len(x), BAND)])


def of_frame(variable: h5py.Dataset, frame: int) -> Callable[[Block], Array]:
    return lambda block: np.asarray(variable[(frame, *block)])


def merge(values: Array, merged: int, how: Callable[..., Array]) -> Array:
    """Squares of that many cells a side become one, by np.mean or a reduction like it."""
    whole = np.pad(values, [(0, -count % merged) for count in values.shape], "edge")
    return how(whole.reshape(len(whole) // merged, merged, -1, merged), axis=(1, 3))


def wet_spans(peak_h: h5py.Dataset, thin: float) -> Array:
    """For each row, the first column that the flow reached and the one past the last, or NaN."""
    spans = np.full((len(peak_h), 2), np.nan)
    for row in range(0, len(peak_h), BAND):
        wet = peak_h[row:row + BAND] > thin
        ends = np.column_stack([wet.argmax(axis=1), wet.shape[1] - wet[:, ::-1].argmax(axis=1)])
        spans[row:row + BAND] = np.where(wet.any(axis=1)[:, None], ends, np.nan)
    return spans


class Window:
    """A block of the raster, whose cells are merged to those of `grid`. With `spans`, what lies
    outside them is not read."""

    def __init__(self, raster: Grid, block: Block, merged: int, spans: Array | None = None) -> None:
        self.block, self.merged, self.spans = block, merged, spans
        self.grid = raster.part(block, merged)

    @classmethod
    def within(cls, most: int, raster: Grid, block: Block, spans: Array | None = None) -> Window:
        """With at most that many cells a side."""
        return cls(raster, block, -(-max(s.stop - s.start for s in block) // most), spans)

    @classmethod
    def around(cls, most: int, raster: Grid, spans: Array) -> Window:
        """The whole raster, if the spans are empty."""
        rows = np.flatnonzero(np.isfinite(spans[:, 0]))
        block = raster.block(raster.box) if not len(rows) else (
            slice(int(rows[0]), int(rows[-1]) + 1),
            slice(int(np.nanmin(spans)), int(np.nanmax(spans))))
        return cls.within(most, raster, block, spans)

    def blocks(self) -> Iterator[Block]:
        (rows, columns), merged = self.block, self.merged
        height = -(-BAND // merged) * merged
        for row in range(rows.start, rows.stop, height):
            band = slice(row, min(row + height, rows.stop))
            if self.spans is None:
                yield band, columns
            elif np.isfinite(self.spans[band]).any():
                first, end = int(np.nanmin(self.spans[band])), int(np.nanmax(self.spans[band]))
                yield band, slice(first - (first - columns.start) % merged,
                                  min(end + (columns.start - end) % merged, columns.stop))

    def gather(self, read: Callable[[Block], Array], how: Callable[..., Array]) -> Array:
        """NaN where nothing is read."""
        values = np.full((self.grid.rows, self.grid.columns), np.nan)
        for block in self.blocks():
            part = merge(finite(read(block)), self.merged, how)
            row, column = ((a.start - b.start) // self.merged for a, b in zip(block, self.block))
            values[row:row + part.shape[0], column:column + part.shape[1]] = part
        return values
