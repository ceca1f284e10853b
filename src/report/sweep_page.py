"""The report of a sweep."""

from __future__ import annotations

import json
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import offset_copy

from .files import Array, largest
from .flow_plots import draw_ground, draw_runout
from .page import Headline, Notice, Report, Table
from .plot import (COLOURS, HEAT, HEAT_MAP, INK, MUTED, Panel, Plot, bar_name, colour_bar,
                   fill_band, literal, true_scale)
from .scene import exaggeration, padded
from .sweep import Input, Sweep
from .wording import distance_title, figure, shorten

METHODS = {"lhs": "Latin hypercube", "sobol": "Sobol sequence", "saltelli": "Saltelli design"}
OUTPUTS = {"runout": "Runout", "max_speed": "Peak speed"}
MOST_INPUTS = 8


class SweepPage:
    def __init__(self, sweep: Sweep, measured: float | None) -> None:
        self.sweep, self.measured = sweep, measured
        self.x, self.reach = sweep.values["x"], sweep.values["reach_probability"]
        self.distance = distance_title(sweep.along_slope)
        self.reached = self.reach > 0 if largest(self.reach) else np.isfinite(self.x)
        self.range = padded(np.append(self.x[self.reached], [] if measured is None else measured),
                            0.03, 0.08)

    def position(self, x: Array | float) -> str:
        return figure(float(x), (self.range[1] - self.range[0]) / 2)

    def runout(self, level: int) -> str:
        v = self.sweep.values
        bound = v["runout_percentile_is_bound"][v["percentile"] == level].any()
        return "≥ " * bool(bound) + self.position(self.sweep.percentile("runout", level))

    def ranking(self, output: str) -> list[int]:
        """The inputs, from the one that matters most."""
        s = self.sweep.sensitivity
        weight = s.get(("sobol_total", output), np.abs(s["rank_correlation", output]))
        return [int(k) for k in np.argsort(-np.nan_to_num(weight), kind="stable")][:MOST_INPUTS]

    def headlines(self) -> list[Headline]:
        s = self.sweep
        longest = "≥ " * bool(len(s.bounds)) + self.position(s.runouts[-1])
        seen = [] if self.measured is None else [Headline(
            "Measured runout", self.position(self.measured), "m",
            "≥ " * bool(np.any(s.bounds < self.measured))
            + f"{100 * s.share_beyond(self.measured):.3g}% go as far")]
        return [Headline("Median runout", self.runout(50), "m", "half go further"),
                Headline("Short runout", self.runout(5), "m", "95% go further"),
                Headline("Long runout", self.runout(95), "m", "5% go further"),
                *(seen or [Headline("Longest runout", longest, "m",
                                    "a lower bound" if s.lost else "of any member")]),
                Headline("Peak speed", figure(float(s.percentile("max_speed", 95))), "m/s",
                         "5% go faster"),
                Headline("Members", f"{s.members:,}", "",
                         f"{s.failed:,} failed" if s.failed else "none failed")]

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
        true_scale(axes, across, padded([z[inside], top[1][inside]], 0.15, 0.15))
        draw_ground(axes, x, z)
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

    def draw_bars(self, output: str, measures: dict[str, str], axes: Axes) -> None:
        """A row for each input, with its name above its bars."""
        order, s, height = self.ranking(output), self.sweep.sensitivity, 0.44 / len(measures)
        rows = -np.arange(len(order))
        for k, (name, label) in enumerate(measures.items()):
            bars = axes.barh(rows - k * height, s[name, output][order], -height, align="edge",
                             color=COLOURS[5 * k])
            bars[0].set_label(label)
            if (f"{name}_low", output) in s:
                axes.hlines(rows - (k + 0.5) * height, s[f"{name}_low", output][order],
                            s[f"{name}_high", output][order], INK, lw=1, label="95% confidence")
        for row, k in zip(rows, order):
            varied, value = self.sweep.inputs[k], s[list(measures)[-1], output][k]
            way = f" ({' → '.join(varied.labels)})" if len(varied.labels) == 2 else ""
            size = figure(value, 1) if np.isfinite(value) else "not defined"
            bar_name(axes, row + 0.06, f"{shorten(varied.key + way, 48)}: {size}", len(order))
        axes.axvline(0, color=MUTED, linewidth=0.7)
        low, high = axes.get_xlim()
        axes.set(yticks=[], ylim=(min(0.3 - len(order), -1.7), 0.6),
                 xlim=(-1, 1) if len(measures) == 1 else (min(low, 0), max(high, 1)))

    def draw_scatter(self, varied: Input, axes: Axes) -> None:
        axes.scatter(varied.values, self.sweep.sample, 12, alpha=0.55, lw=0, rasterized=True)
        if 0 < len(varied.labels) <= 6:
            axes.set_xticks(range(len(varied.labels)),
                            [literal(label, 44 // len(varied.labels)) for label in varied.labels])
            axes.margins(x=0.3)

    def sensitivities(self) -> list[Plot]:
        def bars(x_title: str, measures: dict[str, str]) -> list[Panel]:
            return [Panel(title, x_title, "", partial(self.draw_bars, output, measures))
                    for output, title in OUTPUTS.items()]

        s = self.sweep
        most = f" The {MOST_INPUTS} that matter most are shown." * (len(s.inputs) > MOST_INPUTS)
        sobol = Plot("sobol", "Shares of the variance", "Sobol indices: what each input explains "
                     f"alone, and with all its interactions.{most}",
                     bars("Sobol index", {"sobol_first": "alone", "sobol_total": "total"}))
        return [
            Plot("sensitivity", "Which input matters most", "At +1 the outcome always grows with "
                 f"the input, and at −1 it always shrinks.{most}",
                 bars("Spearman's rank correlation", {"rank_correlation": ""})),
            *([sobol] if ("sobol_first", "runout") in s.sensitivity else []),
            Plot("inputs", "Runout against each input",
                 f"A point for each of {len(s.sample):,} members.{most}",
                 [Panel("", f"{v.key} ({v.unit})" if v.unit not in ("", "1") else v.key,
                        "Runout (m)", partial(self.draw_scatter, v))
                  for v in (s.inputs[k] for k in self.ranking("runout"))])]

    def sections(self) -> list[Plot | Table]:
        v, off = self.sweep.values, len(self.sweep.bounds)
        ends = f" The end of the domain stands in for {off:,} that ran off it." * (off > 0)
        return [
            Plot("reach", "Probability of reach", "The share of the members whose flow gets to "
                 "each place. The terrain and the release are those of the reference case.",
                 [Panel("On the terrain", "Horizontal distance (m)", "Height (m)",
                        self.draw_terrain, has_bar=True),
                  Panel("Along the path", self.distance, "Probability (%)", self.draw_reach)]),
            Plot("runout", "Runout",
                 f"The final fronts of {len(self.sweep.runouts):,} members.{ends}",
                 [Panel("Distribution", self.distance, "Members (%)", self.draw_histogram),
                  Panel("Exceedance", self.distance, "Members that go as far (%)",
                        self.draw_exceedance)]),
            Plot("peaks", "Peaks along the path", "A member that never gets to a place counts "
                 "as zero there.",
                 [Panel("Peak thickness", self.distance, "Thickness (m)",
                        partial(self.draw_bands, "peak_h")),
                  Panel("Peak speed", self.distance, "Speed (m/s)",
                        partial(self.draw_bands, "peak_speed"))]),
            *self.sensitivities(),
            Table("Percentiles", ["Percentile", *(f"{p:g}" for p in v["percentile"])],
                  [["Runout (m)", *(self.runout(int(p)) for p in v["percentile"])],
                   ["Peak speed (m/s)", *map(figure, v["max_speed_percentile"])],
                   ["Duration (s)", *map(figure, v["time_percentile"])]])]


def report(sweep: Sweep, measured: float | None) -> Report:
    keys = [varied.key for varied in sweep.inputs]
    result = Report(
        sweep.name, f"{METHODS.get(sweep.method, sweep.method.capitalize())} over "
        f"{', '.join(keys[:4])}{' …' * (len(keys) > 4)}", sweep.version,
        notices=[Notice("warning", line) for line in sweep.warnings.splitlines()],
        cases=[("The sweep", json.dumps(sweep.definition, indent=2, ensure_ascii=False)),
               ("The reference case, with every default filled in", sweep.case_text)])
    if len(sweep.runouts):
        page = SweepPage(sweep, measured)
        result.headlines, result.sections = page.headlines(), page.sections()
    else:
        result.notices = [Notice("failure", "no member ended with a front; members.csv says why"),
                          *result.notices]
    return result
