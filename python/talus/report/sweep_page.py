"""What the report of any sweep holds: its members, their runouts and what those depend on."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from matplotlib.axes import Axes

from . import inputs, sweep_inputs
from .files import spread
from .flow_plots import draw_runout
from .page import Headline, Inputs, Notice, Report
from .plot import COLOURS, Panel, Plot, Table
from .sensitivity import Sensitivity
from .sweep import MOST_POINTS, Sweep
from .wording import NOT_MODELLED, NOT_REACHED, OLD_FORMAT, figure

SHARES = {"Half of the members": 50, "5% of the members": 5, "Any member": 0}
GIVEN_A_RELEASE = ("each probability holds given a release. It is a share of the members, so it "
                   "reflects only the inputs that were varied, and is no yearly probability or "
                   f"return period. {NOT_MODELLED}")
WORST = ("the release areas are not pooled. Each percentile and each probability is the largest of "
         "their own, and holds given that the area worst for it releases, alone.")


class SweepPage(ABC):
    """`distance` names the runout's axis, and `extent` is the length of the ground in view."""

    def __init__(self, sweep: Sweep, measured: float | None, distance: str, extent: float) -> None:
        self.sweep, self.measured, self.distance, self.extent = sweep, measured, distance, extent
        self.worst = ", from the worst release area" * bool(sweep.features)

    @abstractmethod
    def sections(self, case: Inputs) -> list[Plot | Table | Inputs]:
        """All of the page beneath its warnings."""

    def position(self, x: float) -> str:
        return figure(x, self.extent / 2)

    def bound(self, name: str, percentile: int) -> str:
        s, v = self.sweep, self.sweep.values
        return "≥ " * bool(v[f"{name}_percentile_is_bound"][v["percentile"] == percentile].any()
                           or s.percentile(name, percentile) >= s.least_moving[name])

    def runout(self, percentile: int) -> str:
        return self.bound("runout", percentile) + self.position(
            float(self.sweep.percentile("runout", percentile)))

    def reach_words(self, x: float, percent: int) -> str:
        """Of a place to which that share of the members get."""
        s = self.sweep
        bound = len(s.bounds) >= s.members_in(percent) or x >= s.least_moving["runout"]
        return NOT_REACHED + " so far" * bound if math.isnan(x) else "≥ " * bound + self.position(x)

    def members(self) -> Headline:
        s = self.sweep
        faults = {"ran off": s.ran_off, "still moved at the end": s.still_moving}
        return Headline("Members", f"{s.members:,}", "", ", ".join([
            f"{s.failed:,} failed" if s.failed else "none failed",
            *(f"{count:,} {fault}" for fault, count in faults.items() if count)]))

    def headlines(self) -> list[Headline]:
        s, end = self.sweep, self.sweep.end_name.lower()
        further = ("end further" if s.is_old else "go further") + self.worst
        seen = [] if self.measured is None else [Headline(
            "Measured runout", self.position(self.measured), "m",
            "≥ " * bool(np.any(s.bounds < self.measured))
            + f"{100 * s.share_reaching(self.measured):.3g}% go as far{self.worst}")]
        return [Headline(f"Median {end}", self.runout(50), "m", f"half {further}"),
                Headline(f"Short {end}", self.runout(5), "m", f"95% {further}"),
                Headline(f"Long {end}", self.runout(95), "m", f"5% {further}"),
                *(seen or [Headline(f"Longest {end}", self.reach_words(s.runout_of(1), 0), "m",
                                    "a lower bound" if len(s.bounds) or s.still_moving else
                                    "of any member")]),
                Headline(f"Peak {s.speed_name.lower()}",
                         figure(float(s.percentile("max_speed", 95))), "m/s",
                         f"5% go faster{self.worst}" if s.has_speeds else "not known"),
                self.members()]

    def mark_percentiles(self, axes: Axes) -> None:
        low, median, high = (float(self.sweep.percentile("runout", p)) for p in (5, 50, 95))
        axes.axvspan(low, high, fc=COLOURS[0], alpha=0.1, zorder=0.6,
                     label="5th to 95th percentile")
        axes.axvline(median, color=COLOURS[1], linewidth=1.2, label="median")
        draw_runout(axes.axvline, self.measured)

    def draw_histogram(self, axes: Axes) -> None:
        runouts = self.sweep.runouts
        middle = (runouts[0] + runouts[-1]) / 2
        half = max(runouts[-1] - middle, self.extent / 1000) * (1 + 1e-9)
        bins = int(np.clip(len(runouts) ** 0.5, 7, 50))
        edges = np.linspace(middle - half, middle + half, bins + 1)
        shares = self.sweep.shares(edges)
        axes.bar(edges[:-1], -100 * np.diff(shares) / shares[0], 0.92 * np.diff(edges),
                 align="edge")
        self.mark_percentiles(axes)

    def draw_exceedance(self, axes: Axes) -> None:
        x = self.sweep.runouts[spread(len(self.sweep.runouts), MOST_POINTS)]
        axes.step(np.append(x, x[-1]), 100 * np.append(self.sweep.shares(x), 0), where="pre")
        self.mark_percentiles(axes)
        axes.set_ylim(0, 104)

    def distribution(self, method: str = "") -> Plot:
        s, off = self.sweep, len(self.sweep.bounds)
        ends = f" For {off:,} that ran off the domain it is a lower bound." * (off > 0)
        ends += (" Each distance has the share of the release area that is likeliest to get so "
                 "far.") * bool(s.features)
        return Plot("runout", s.end_name, ("Where it ended" if s.is_old else "The furthest reach")
                    + f" in each of {len(s.runouts):,} members.{method}{ends}",
                    [Panel(f"Distribution{self.worst}", self.distance, "Members (%)",
                           self.draw_histogram),
                     Panel(f"Exceedance{self.worst}", self.distance,
                           f"Members that {'end' if s.is_old else 'go'} as far (%)",
                           self.draw_exceedance)])

    def statistics(self, *rows: list[str]) -> list[Plot | Table]:
        s, v = self.sweep, self.sweep.values
        return [*Sensitivity(s).plots(), Table(
            f"Percentiles{self.worst}", ["Percentile", *(f"{p:g}" for p in v["percentile"])],
            [[f"{s.end_name} (m)", *(self.runout(int(p)) for p in v["percentile"])], *rows,
             [f"Peak {s.speed_name.lower()} (m/s)", *map(figure, v["max_speed_percentile"])],
             ["Duration (s)", *map(figure, v["time_percentile"])]])]

    def report(self) -> Report:
        s, case = self.sweep, sweep_inputs.section(self.sweep)
        warnings = [OLD_FORMAT.format("sweep")] * s.is_old + s.warnings
        result = Report(
            s.name, f"{sweep_inputs.method(s)} over " + inputs.listed([i.key for i in s.inputs]),
            s.version, [self.members()], notices=[Notice("warning", line) for line in warnings],
            sections=[case], is_map=s.is_map)
        if len(s.runouts):
            result.headlines, result.sections = self.headlines(), self.sections(case)
            result.notices = [*result.notices, Notice("note", GIVEN_A_RELEASE),
                              *[Notice("note", WORST)] * bool(s.features)]
        else:
            result.notices = [Notice("failure", f"no member has a {s.end_name.lower()}; "
                                     "members.csv says why"), *result.notices]
        return result
