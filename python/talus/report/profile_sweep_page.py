"""What the report of a sweep shows along a profile."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import offset_copy

from .files import largest
from .flow_plots import draw_runout
from .inputs import release_name
from .page import Inputs
from .plot import (COLOURS, DASHES, HEAT, HEAT_MAP, INK, Panel, Plot, Table, colour_bar, fill_band,
                   true_scale)
from .scene import exaggeration, padded
from .sweep import ProfileSweep
from .sweep_page import SHARES, SweepPage
from .terrain_plots import HEIGHT, HORIZONTAL, Flag, draw_flags, draw_ground, flag_room
from .wording import (BOUND, IMPACT, IMPACT_AXIS, NONE, distance_caption, distance_title, figure,
                      level_name)


class ProfileSweepPage(SweepPage):
    sweep: ProfileSweep

    def __init__(self, sweep: ProfileSweep, measured: float | None) -> None:
        self.x, self.reach = sweep.values["x"], sweep.values["reach_probability"]
        self.is_tilted = sweep.along_slope and sweep.case["terrain.slope"] != 0
        reached = self.x[self.reach > 0] if largest(self.reach) else self.x
        self.range = padded(np.append(reached, [] if measured is None else measured), 0.03, 0.08)
        super().__init__(sweep, measured, distance_title(self.is_tilted),
                         self.range[1] - self.range[0])

    def reach_text(self, level: float | None, percent: int) -> str:
        x = self.sweep.reach(level, self.sweep.members_in(percent))
        return self.reach_words(x, percent) if level is None or self.sweep.has_speeds else NONE

    def reach_table(self) -> Table:
        names = [(None, "The flow (runout)"),
                 *((level, f"Impact pressure of {level_name(level)}")
                   for level in sorted(self.sweep.pressure_probability))]
        return Table("", ["Furthest reach of", *(f"{title} (m)" for title in SHARES)],
                     [[name, *(self.reach_text(level, percent) for percent in SHARES.values())]
                      for level, name in names])

    def flags(self) -> list[Flag]:
        """Where 5% of the members get to."""
        s = self.sweep

        def flag(level: float | None, x: float) -> Flag:
            at, z = (float(np.interp(x, self.x, s.values[f"bed_world_{axis}"])) for axis in "xz")
            name, colour = ("Runout", INK) if level is None else (level_name(level), COLOURS[0])
            return Flag(f"{name}: {self.reach_text(level, 5)} m"
                        + " along the slope" * self.is_tilted, [(at, z, colour)])

        return [flag(level, x) for level in (None, *sorted(s.pressure_probability))
                if not s.is_old and math.isfinite(x := s.reach(level, s.members_in(5)))]

    def draw_terrain(self, axes: Axes) -> None:
        v = self.sweep.values
        x, z = v["bed_world_x"], v["bed_world_z"]
        inside = (self.x >= self.range[0]) & (self.x <= self.range[1])
        across = padded(x[inside], 0.03, 0)
        dx, dz = v["release_world_x"] - x, v["release_world_z"] - z
        thickness = largest(np.hypot(dx, dz)) / (across[1] - across[0])
        factor = exaggeration(thickness, thickness)
        top = x + factor * dx, z + factor * dz
        flags = self.flags()
        true_scale(axes, across, padded([z[inside], top[1][inside]], 0.1, 0.05), flag_room(flags))
        draw_ground(axes, x, z)
        draw_flags(axes, flags)
        if thickness:
            fill_band(axes, (x, z), top, fc=COLOURS[5], label=release_name(self.sweep.case)
                      + f", thickness × {factor}" * (factor > 1))
        points, wet = np.column_stack([x, z]), np.flatnonzero(self.reach[:-1] > 0)
        band = LineCollection(np.stack([points[wet], points[wet + 1]], axis=1), linewidths=4.5,
                              array=100 * self.reach[wet], cmap=HEAT_MAP, norm=Normalize(0, 100),
                              capstyle="round", zorder=3, rasterized=True)
        band.set_transform(offset_copy(axes.transData, axes.figure, y=-2.6, units="points"))
        axes.add_collection(band, autolim=False)
        colour_bar(axes, band, "Probability of reach (%)")

    def draw_reach(self, axes: Axes) -> None:
        axes.fill_between(self.x, 100 * self.reach, fc=HEAT[2], alpha=0.12)
        axes.plot(self.x, 100 * self.reach, color=HEAT[2])
        draw_runout(axes.axvline, self.measured)
        axes.set(xlim=self.range, ylim=(0, 104))

    def draw_pressure_probability(self, levels: Sequence[float], axes: Axes) -> None:
        for k, level in enumerate(levels):
            axes.plot(self.x, 100 * self.sweep.pressure_probability[level], label=level_name(level),
                      color=COLOURS[(k + 1) % len(COLOURS)], dashes=DASHES[k % len(DASHES)])
        axes.set(xlim=self.range, ylim=(0, 104))

    def draw_bands(self, name: str, axes: Axes) -> None:
        level = partial(self.sweep.percentile, name)
        for low, alpha in ((5, 0.15), (25, 0.3)):
            fill_band(axes, (self.x, level(low)), (self.x, level(100 - low)), fc=COLOURS[0],
                      alpha=alpha, label=f"{low}th to {100 - low}th percentile")
        axes.plot(self.x, level(50), label="median")
        axes.set(xlim=self.range, ylim=(0, None))

    def terrain(self) -> Panel:
        return Panel("On the terrain" + ", with the reach of 5%" * (not self.sweep.is_old),
                     HORIZONTAL, HEIGHT, self.draw_terrain, has_bar=True)

    def probability(self, levels: Sequence[float]) -> Panel:
        """Of these impact pressures, or with none of the flow."""
        if not levels:
            return Panel("Along the path", self.distance, "Probability (%)", self.draw_reach)
        return Panel("Members that exceed each level", self.distance, "Probability (%)",
                     partial(self.draw_pressure_probability, levels))

    def bands(self, name: str) -> Panel:
        speed = self.sweep.speed_name
        title, axis = {"peak_h": ("Peak thickness", "Thickness (m)"),
                       "peak_speed": (f"Peak {speed.lower()}", f"{speed} (m/s)"),
                       "peak_impact_pressure": ("Peak along the path", IMPACT_AXIS)}[name]
        return Panel(title, self.distance, axis, partial(self.draw_bands, name))

    def sections(self, case: Inputs) -> list[Plot | Table | Inputs]:
        s, levels = self.sweep, sorted(self.sweep.pressure_probability)
        table = (" The table counts whole members, where a percentile interpolates between them. "
                 "The reach of a pressure may be short by the spacing of the path's points, about "
                 f"{figure(float(np.ptp(self.x)) / len(self.x))} m.") * (not s.is_old)
        impact = Plot("impact", "Impact pressure", IMPACT,
                      [self.bands("peak_impact_pressure"),
                       *[self.probability(levels)] * bool(levels)])
        return [
            Plot("reach", "Probability of reach", "The share of the members whose flow ever gets "
                 f"to each place. {distance_caption(self.is_tilted)}{BOUND * (len(s.bounds) > 0)} "
                 "The terrain, drawn with its true slopes, and the release are those of the "
                 f"reference case.{table}", [self.terrain(), self.probability([])],
                 None if s.is_old else self.reach_table()),
            *[impact] * (s.has_speeds and not s.is_old), case, self.distribution(),
            Plot("peaks", "Peaks along the path", "A member that never gets to a place counts "
                 "as zero there.",
                 [self.bands("peak_h"), *[self.bands("peak_speed")] * s.has_speeds]),
            *self.statistics()]
