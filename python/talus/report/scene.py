"""Runs and measurements placed together: one distance axis, one view, and a look for each run."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

from .differences import Differences
from .files import Array, finite, largest, spread
from .measured import Measured, Points
from .plot import COLOURS, DASHES
from .result import Result
from .run import Run
from .wording import distance_title, figure

Range = tuple[float, float]
Layers = Sequence[tuple[Run, Array]]  # each with a thickness


@dataclass
class Entry:
    """A run with its name and its look."""

    run: Result
    label: str
    group: str
    colour: str
    dashes: tuple[float, ...]

    @property
    def style(self) -> dict[str, object]:
        return {"color": self.colour, "linestyle": (0, self.dashes) if self.dashes else "-",
                "label": self.label}


@dataclass
class Track(Entry):
    """A run on the scene's distance axis."""

    run: Run
    x: Array
    front: Array
    final: float  # front
    runout: float
    reaches: dict[float, float]  # of impact pressures

    @property
    def start(self) -> float:
        """Where the front first was."""
        return float(next(iter(self.front[np.isfinite(self.front)]), math.nan))


def looks(runs: Sequence[Result],
          d: Differences) -> Iterator[tuple[str, str, str, tuple[float, ...]]]:
    """Where runs form a table of values and groups, colour tells one and dashes the other."""
    groups = list(dict.fromkeys(d.groups))
    values = sorted({run.case[d.abscissa] for run in runs}) if d.abscissa else []
    table = len(runs) > 4 and len(groups) > 1 and len(values) > 1
    for k, (run, label, group) in enumerate(zip(runs, d.labels, d.groups)):
        colour = values.index(run.case[d.abscissa or ""]) if table else k
        dashes = groups.index(group) if table else k
        yield label, group, COLOURS[colour % len(COLOURS)], DASHES[dashes % len(DASHES)]


def padded(values: npt.ArrayLike, before: float, after: float) -> Range:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    span = high - low or 1.0
    return low - before * span, high + after * span


def exaggeration(usual: float, greatest: float) -> int:
    """A round factor that shows the usual thickness without letting the greatest tower. Both are
    shares of the view's width."""
    factors = [int(m * 10 ** e) for e in range(9) for m in (1, 2, 5)]
    return max(f for f in factors
               if f == 1 or (0 < usual < 0.012 and f * usual <= 0.05 and f * greatest <= 0.12))


def to_world(run: Run, x: npt.ArrayLike) -> Array:
    """The horizontal position of the model's x, also past the ends."""
    past = finite(x) - np.clip(finite(x), run.x[0], run.x[-1])
    return finite(np.interp(finite(x), run.x, run.world_x) + past * math.cos(run.tilt))


class Scene:
    def __init__(self, runs: Sequence[Run], differences: Differences, measured: Measured) -> None:
        self.measured, self.differences = measured, differences
        self.along_slope = all(run.along_slope for run in runs)
        self.is_tilted = self.along_slope and any(run.tilt for run in runs)
        self.distance = distance_title(self.is_tilted)
        self.at_rest = all(run.status == "at_rest" for run in runs)
        self.tracks = list(self.make_tracks(runs))
        self.first = self.tracks[0]
        self.duration = max(run.times[-1] for run in runs) or runs[0].case["time.end"]
        self.seen = self.place(math.nan if measured.runout is None else measured.runout)
        self.seen_in_world = self.in_world(runs[0], self.seen)
        seen = measured.places()
        self.range = self.extent([(run, run.peak_h) for run in runs], seen)
        self.motion = min(self.duration, 1.5 * max(run.lively_until for run in runs) or math.inf)
        self.world_range = self.world_extent([(run, run.peak_h) for run in runs], seen)
        width = self.world_range[1] - self.world_range[0]
        self.exaggeration = factor = exaggeration(
            max(float(np.median(run.h.max(axis=1))) for run in runs) / width,
            max(largest(run.h) for run in runs) / width)
        self.exaggeration_note = f"thickness × {factor}" if factor > 1 else "true scale"
        self.scale_caption = "The terrain is drawn with its true slopes, and the flow " + (
            f"{factor} times too thick." if factor > 1 else "with its true thickness.")
        self.lowest = min(runs, key=lambda run: float(run.ground(self.world_range[1])))

    def make_tracks(self, runs: Sequence[Run]) -> Iterator[Track]:
        suffix = "" if self.along_slope else "_world"
        for run, look in zip(runs, looks(runs, self.differences)):
            yield Track(run, *look, self.from_model(run, run.x),
                        run.series["front" + suffix], run.summary["front" + suffix],
                        float(self.from_terrain(run, run.runout)),
                        {p: float(self.from_terrain(run, x)) for p, x in run.reaches.items()})

    def extent(self, layers: Layers, seen: npt.ArrayLike = ()) -> Range:
        """The distances that hold these layers, and these places in the terrain's frame."""
        ends = (self.from_model(run, run.faces[run.span(h)]) for run, h in layers)
        return padded(np.concatenate([self.place(seen), *ends]), 0.03, 0.08)

    def world_extent(self, layers: Layers, seen: npt.ArrayLike = ()) -> Range:
        spans = (x[slice(*run.span(h))] for run, h in layers
                 for x in (run.world_x, run.surface(h)[0]))
        return padded(np.concatenate([self.in_world(self.first.run, self.place(seen)), *spans]),
                      0.04, 0.12)

    def from_model(self, run: Run, x: Array) -> Array:
        return x if self.along_slope else to_world(run, x)

    def from_terrain(self, run: Run, x: npt.ArrayLike) -> Array:
        return self.from_model(run, finite(x)) if run.along_slope else finite(x)

    def in_world(self, run: Run, x: npt.ArrayLike) -> Array:
        """The horizontal position of a place on the distance axis."""
        return to_world(run, x) if self.along_slope else finite(x)

    def place(self, x: npt.ArrayLike) -> Array:
        """From the terrain's frame of the first run, in which measurements are given."""
        return self.from_terrain(self.first.run, x)

    def deposit_thickness(self, deposit: Points) -> tuple[Array, Array]:
        """As the first run measures it, to which a vertical thickness is turned."""
        run = self.first.run
        if run.along_slope or not run.tilt:
            return self.place(deposit.at), deposit.values / np.interp(deposit.at, run.x, run.column)
        x, height = run.to_model(deposit.at, run.ground(deposit.at) + deposit.values)
        bed = np.interp(x, *run.to_model(run.world_x, run.world_z))
        return self.from_model(run, x), height - bed

    def deposit_in_world(self, deposit: Points) -> tuple[Array, Array]:
        """Exaggerated as the first run is."""
        run, (x, h) = self.first.run, self.deposit_thickness(deposit)
        x = self.in_world(run, x)
        h = h * self.exaggeration * np.interp(x, run.world_x, run.column)
        return x + h * math.sin(run.tilt), run.ground(x) + h * math.cos(run.tilt)

    def world_heights(self, across: Range) -> Range:
        """What a view must hold of the ground, and of the exaggerated flow."""
        heights = []
        for run in (track.run for track in self.tracks):
            top = run.surface(run.h.max(axis=0) * self.exaggeration)[1]
            inside = (run.world_x >= across[0]) & (run.world_x <= across[1])
            heights += [top[inside], run.world_z[inside], run.ground(across)]
        return padded(np.concatenate(heights), 0.08, 0.08)

    def position(self, x: float) -> str:
        """A place on the distance axis, to the digits that the view's length calls for."""
        return figure(x, (self.range[1] - self.range[0]) / 2)

    def reach_text(self, track: Track, x: float) -> str:
        return track.run.reach_words(self.position(x) if math.isfinite(x) else None,
                                     bool(np.isfinite(track.run.peak_impact).any()))

    def final_text(self, track: Track) -> str:
        x = track.final
        return "≥ " * (track.run.ran_off and math.isfinite(x)) + self.position(x)

    def frames_at(self, time: float) -> list[tuple[Track, int]]:
        """Of the runs that have one."""
        return [(t, frame) for t in self.tracks if (frame := t.run.frame_at(time)) is not None]

    def times(self, most: int) -> Array:
        """Those of the frames of the longest run."""
        times = max((track.run.times for track in self.tracks), key=lambda t: float(t[-1]))
        return times[spread(len(times), most)]
