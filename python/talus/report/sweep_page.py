"""The report of a sweep."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import offset_copy

from . import inputs, sweep_inputs
from .files import Array, largest
from .flow_plots import draw_runout
from .page import Headline, Inputs, Notice, Report
from .plot import (COLOURS, DASHES, HEAT, HEAT_MAP, INK, Panel, Plot, Table, colour_bar, fill_band,
                   true_scale)
from .scene import exaggeration, padded
from .sensitivity import Sensitivity
from .sweep import Sweep
from .terrain_plots import HEIGHT, HORIZONTAL, Flag, draw_flags, draw_ground, flag_room
from .wording import (BOUND, IMPACT, IMPACT_AXIS, NONE, NOT_REACHED, OLD_FORMAT, distance_caption,
                      distance_title, figure, level_name)

SHARES = {"Half of the members": 50, "5% of the members": 5, "Any member": 0}


class SweepPage:
    def __init__(self, sweep: Sweep, measured: float | None) -> None:
        self.sweep, self.measured = sweep, measured
        self.x, self.reach = sweep.values["x"], sweep.values["reach_probability"]
        self.is_tilted = sweep.along_slope and sweep.case["terrain.slope"] != 0
        self.distance = distance_title(self.is_tilted)
        self.reached = self.reach > 0 if largest(self.reach) else np.isfinite(self.x)
        self.range = padded(np.append(self.x[self.reached], [] if measured is None else measured),
                            0.03, 0.08)

    def position(self, x: Array | float) -> str:
        return figure(float(x), (self.range[1] - self.range[0]) / 2)

    def runout(self, percentile: int) -> str:
        v = self.sweep.values
        bound = v["runout_percentile_is_bound"][v["percentile"] == percentile].any()
        return "≥ " * bool(bound) + self.position(self.sweep.percentile("runout", percentile))

    def reach_text(self, level: float | None, percent: int) -> str:
        s = self.sweep
        x, bound = s.reach(level, s.members_in(percent)), len(s.bounds) >= s.members_in(percent)
        if math.isnan(x):
            return NOT_REACHED + " so far" * bound if level is None or s.has_speeds else NONE
        return "≥ " * bound + self.position(x)

    def headlines(self) -> list[Headline]:
        s, end = self.sweep, self.sweep.end_name.lower()
        further = "end further" if s.is_old else "go further"
        seen = [] if self.measured is None else [Headline(
            "Measured runout", self.position(self.measured), "m",
            "≥ " * bool(np.any(s.bounds < self.measured))
            + f"{100 * s.share_reaching(self.measured):.3g}% go as far")]
        return [Headline(f"Median {end}", self.runout(50), "m", f"half {further}"),
                Headline(f"Short {end}", self.runout(5), "m", f"95% {further}"),
                Headline(f"Long {end}", self.runout(95), "m", f"5% {further}"),
                *(seen or [Headline(f"Longest {end}", self.reach_text(None, 0), "m",
                                    "a lower bound" if len(s.bounds) else "of any member")]),
                Headline(f"Peak {s.speed_name.lower()}",
                         figure(float(s.percentile("max_speed", 95))), "m/s",
                         "5% go faster" if s.has_speeds else "not known"),
                Headline("Members", f"{s.members:,}", "",
                         f"{s.failed:,} failed" if s.failed else "none failed")]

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

    def mark_measured(self, axes: Axes) -> None:
        if self.measured is not None:
            draw_runout(axes.axvline, self.measured)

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
        fill_band(axes, (x, z), top, fc=COLOURS[5],
                  label="release" + f", thickness × {factor}" * (factor > 1))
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
        self.mark_measured(axes)
        axes.set(xlim=self.range, ylim=(0, 104))

    def draw_pressure_probability(self, axes: Axes) -> None:
        for k, (level, share) in enumerate(sorted(self.sweep.pressure_probability.items())):
            axes.plot(self.x, 100 * share, color=COLOURS[(k + 1) % len(COLOURS)],
                      dashes=DASHES[k % len(DASHES)], label=level_name(level))
        axes.set(xlim=self.range, ylim=(0, 104))

    def mark_percentiles(self, axes: Axes) -> None:
        low, median, high = (float(self.sweep.percentile("runout", p)) for p in (5, 50, 95))
        axes.axvspan(low, high, fc=COLOURS[0], alpha=0.1, zorder=0.6,
                     label="5th to 95th percentile")
        axes.axvline(median, color=COLOURS[1], linewidth=1.2, label="median")
        self.mark_measured(axes)

    def draw_histogram(self, axes: Axes) -> None:
        runouts = self.sweep.runouts
        middle = (runouts[0] + runouts[-1]) / 2
        half = max(runouts[-1] - middle, (self.range[1] - self.range[0]) / 1000) * (1 + 1e-9)
        counts, edges = np.histogram(runouts, int(np.clip(len(runouts) ** 0.5, 7, 50)),
                                     (middle - half, middle + half))
        axes.bar(edges[:-1], 100 * counts / len(runouts), 0.92 * np.diff(edges), align="edge")
        self.mark_percentiles(axes)

    def draw_exceedance(self, axes: Axes) -> None:
        x, share = self.sweep.exceedance()
        axes.step(np.append(x, x[-1]), 100 * np.append(share, 0), where="pre")
        self.mark_percentiles(axes)
        axes.set_ylim(0, 104)

    def draw_bands(self, name: str, axes: Axes) -> None:
        level = partial(self.sweep.percentile, name)
        for low, alpha in ((5, 0.15), (25, 0.3)):
            fill_band(axes, (self.x, level(low)), (self.x, level(100 - low)), fc=COLOURS[0],
                      alpha=alpha, label=f"{low}th to {100 - low}th percentile")
        axes.plot(self.x, level(50), label="median")
        axes.set(xlim=self.range, ylim=(0, None))

    def impact(self) -> Plot:
        s = self.sweep
        exceeds = [Panel("Members that exceed each level", self.distance, "Probability (%)",
                         self.draw_pressure_probability)]
        return Plot("impact", "Impact pressure", IMPACT,
                    [Panel("Peak along the path", self.distance, IMPACT_AXIS,
                           partial(self.draw_bands, "peak_impact_pressure")),
                     *exceeds * bool(s.pressure_probability)])

    def sections(self, case: Inputs) -> list[Plot | Table | Inputs]:
        s, v, off = self.sweep, self.sweep.values, len(self.sweep.bounds)
        ends = f" The end of the domain stands in for {off:,} that ran off it." * (off > 0)
        table = (" The table counts whole members, where a percentile interpolates between them. "
                 "The reach of a pressure may be short by the spacing of the path's points, about "
                 f"{figure(float(np.ptp(self.x)) / len(self.x))} m.") * (not s.is_old)
        speed = Panel(f"Peak {s.speed_name.lower()}", self.distance, f"{s.speed_name} (m/s)",
                      partial(self.draw_bands, "peak_speed"))
        return [
            Plot("reach", "Probability of reach", "The share of the members whose flow ever gets "
                 "to each place. It reflects the inputs that were varied, and is no yearly "
                 f"probability. {distance_caption(self.is_tilted)}{BOUND * (off > 0)} The terrain, "
                 "drawn with its true slopes, and the release are those of the reference case."
                 + table,
                 [Panel("On the terrain" + ", with the reach of 5%" * (not s.is_old), HORIZONTAL,
                        HEIGHT, self.draw_terrain, has_bar=True),
                  Panel("Along the path", self.distance, "Probability (%)", self.draw_reach)],
                 None if s.is_old else self.reach_table()),
            *([self.impact()] if s.has_speeds and not s.is_old else []), case,
            Plot("runout", s.end_name, ("Where it ended" if s.is_old else "The furthest reach")
                 + f" in each of {len(s.runouts):,} members.{ends}",
                 [Panel("Distribution", self.distance, "Members (%)", self.draw_histogram),
                  Panel("Exceedance", self.distance,
                        f"Members that {'end' if s.is_old else 'go'} as far (%)",
                        self.draw_exceedance)]),
            Plot("peaks", "Peaks along the path", "A member that never gets to a place counts "
                 "as zero there.",
                 [Panel("Peak thickness", self.distance, "Thickness (m)",
                        partial(self.draw_bands, "peak_h")),
                  *[speed] * s.has_speeds]),
            *Sensitivity(s).plots(),
            Table("Percentiles", ["Percentile", *(f"{p:g}" for p in v["percentile"])],
                  [[f"{s.end_name} (m)", *(self.runout(int(p)) for p in v["percentile"])],
                   [f"Peak {s.speed_name.lower()} (m/s)", *map(figure, v["max_speed_percentile"])],
                   ["Duration (s)", *map(figure, v["time_percentile"])]])]


def report(sweep: Sweep, measured: float | None) -> Report:
    case = sweep_inputs.section(sweep)
    warnings = [OLD_FORMAT.format("sweep")] * sweep.is_old + sweep.warnings
    result = Report(
        sweep.name, f"{sweep_inputs.method(sweep)} over "
        + inputs.listed([varied.key for varied in sweep.inputs]), sweep.version,
        notices=[Notice("warning", line) for line in warnings], sections=[case])
    if len(sweep.runouts):
        page = SweepPage(sweep, measured)
        result.headlines, result.sections = page.headlines(), page.sections(case)
    else:
        result.notices = [Notice("failure", f"no member has a {sweep.end_name.lower()}; "
                                 "members.csv says why"), *result.notices]
    return result
