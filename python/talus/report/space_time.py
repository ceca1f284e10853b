"""One run's fields against distance and time, filled in between its frames."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm

from . import flow_plots
from .files import Array, finite, largest
from .flow_plots import TIME
from .plot import HEAT_MAP, INK, Panel, Plot, colour_bar
from .run import Run
from .scene import Scene

ROWS, COLUMNS = 320, 480


def carried(run: Run, frame: int, shares: Array, x: Array) -> Array:
    """Thickness and speed at the model's `x`, at these shares of the way to the next frame.

    Fading one frame into the next would show a fast flow twice. But a depth-averaged flow keeps its
    order, so the same share of the volume lies behind a parcel in both frames. Each parcel moves on
    the cubic that has its two places and velocities."""
    pair = [frame, min(frame + 1, len(run.times) - 1)]
    # A film on the bare ground gives each place a parcel of its own.
    volumes = (run.h[pair] + 1e-6 * run.trace) * run.lengths
    behind = (np.cumsum(volumes, axis=1) - volumes / 2) / volumes.sum(axis=1, keepdims=True)
    parcels = np.union1d(*behind)
    start, end = (np.array([np.interp(parcels, share, values) for values in (
        run.x, run.velocity[k], run.h[k], run.speed[k])]) for share, k in zip(behind, pair))
    way = end[0] - start[0]
    most = 3 * largest(np.abs(way))  # a steeper cubic would overshoot
    first, last = (np.clip(v[1] * np.ptp(run.times[pair]), -most, most) - way for v in (start, end))
    fields = np.zeros((2, len(shares), len(x)))
    for row, s in enumerate(shares):
        at = np.sort(start[0] + s * way + s * (1 - s) * ((1 - s) * first - s * last))
        fields[:, row] = [np.interp(x, at, values) for values in start[2:] * (1 - s) + end[2:] * s]
    return fields


class SpaceTime:
    """`h` and `speed` have a row for each of `times` and a column for each of `x`, and are NaN
    where the ground is bare."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.run = scene, scene.first.run
        run = self.run
        self.times = (np.arange(ROWS) + 0.5) * scene.motion / ROWS
        distance = scene.range[0] + (np.arange(COLUMNS) + 0.5) * np.ptp(scene.range) / COLUMNS
        self.x = np.interp(distance, scene.from_model(run, run.faces), run.faces, np.nan, np.nan)
        self.shares, whole = np.modf(np.interp(self.times, run.times, np.arange(len(run.times))))
        self.frames = whole.astype(int)
        h, speed = np.concatenate([carried(run, frame, self.shares[self.frames == frame], self.x)
                                   for frame in np.unique(self.frames)], axis=1)
        self.wet = h >= run.thin
        self.h, self.speed = np.where(self.wet, [h, speed], np.nan)

    def faded(self, values: Array) -> Array:
        """For what belongs to the ground, such as the load on a bend, and is not carried along."""
        run, after = self.run, np.minimum(self.frames + 1, len(self.run.times) - 1)
        wet = run.h >= run.thin
        rows = np.array([np.interp(self.x, run.x[where], row[where]) if where.any() else 0 * self.x
                         for row, where in zip(values, wet)])
        mixed = rows[self.frames] + self.shares[:, None] * (rows[after] - rows[self.frames])
        return np.where(self.wet, mixed, np.nan)

    def panel(self, title: str, bar: str, values: Array, colours: object, norm: Normalize) -> Panel:
        return Panel(title, self.scene.distance, TIME,
                     partial(self.draw, bar, values, colours, norm), has_bar=True)

    def draw(self, bar: str, values: Array, colours: object, norm: Normalize, axes: Axes) -> None:
        scene = self.scene
        image = axes.imshow(values, colours, norm, aspect="auto", interpolation="none",
                            origin="lower", extent=(*scene.range, 0, scene.motion), zorder=1)
        axes.plot(scene.first.front, self.run.series["series_time"], color=INK, linewidth=0.8)
        axes.set(xlim=scene.range, ylim=(0, scene.motion))
        colour_bar(axes, image, bar, extend="both" if norm.vmin < 0 else "neither")

    def flow(self) -> Plot:
        run, scene = self.run, self.scene
        cropped = " Little moves at later times." if scene.motion < scene.duration else ""
        return Plot(
            "space-time", "In space and time",
            "Read upwards for what passes one place, and across for the flow at one moment. The "
            f"line is the front. The colours are interpolated between {self.frames[-1] + 2} stored "
            f"frames, so they miss brief peaks.{cropped}",
            [self.panel("Thickness", "Thickness (m)", self.h, "YlGnBu",
                        PowerNorm(0.5, 0, largest(self.h) or 1)),
             self.panel(run.speed_name, f"{run.speed_name} (m/s)", self.speed, HEAT_MAP,
                        Normalize(0, run.top_speed))])

    def pressure(self) -> Plot:
        run, plot = self.run, flow_plots.basal_pressure(self.scene)
        if run.hydrostatic:
            plot.caption += " This run takes it to be hydrostatic."
            return plot
        wet, lengths = run.h >= run.thin, run.lengths
        weight = run.gravity * run.h / run.column
        share = finite(200 * run.q / weight, 0)
        whole = 200 * (np.abs(run.q) * wet) @ lengths / ((weight * wet) @ lengths)
        limit = (float(np.percentile(np.abs(share[wet]), 99)) if wet.any() else 0) or 1

        def draw_whole(axes: Axes) -> None:
            axes.plot(run.times, whole)
            axes.set(xlim=(0, self.scene.motion), ylim=(0, None))

        plot.caption += (" Its non-hydrostatic part 2q comes from vertical acceleration, and is "
                         "shown as a share of the weight g′h: blue ground is relieved, and red is "
                         "pressed harder. Where it is small, a hydrostatic model would do as well.")
        plot.panels = [*plot.panels,
                       self.panel("Non-hydrostatic share, at each place", "2q / g′h (%)",
                                  self.faded(share), "coolwarm", Normalize(-limit, limit)),
                       Panel("Non-hydrostatic share, over the whole flow", TIME,
                             "∫|2q| dx / ∫g′h dx (%)", draw_whole)]
        return plot
