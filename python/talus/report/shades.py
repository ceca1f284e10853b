"""The classes of a quantity on a map, and their colours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.ticker import MaxNLocator

from .files import Array, largest
from .map_sweep import at_least
from .mapped import Mapped
from .plot import HEAT, ROUND
from .wording import IMPACT_AXIS, figure

WARM = ["#fde9a9", *HEAT[:-1]]
COOL = ["#d5efe9", "#86d0cb", "#3fa2cc", "#2f66b8", "#46308f"]
EARTH = ["#f1e4c8", "#d6b27c", "#a9773f", "#6f4524"]
CLOCK = ["#5b3a94", "#3b7fb5", "#2fb39b", "#8fd35f", "#f7e645"]
MOST_CLASSES = 9


@dataclass
class Shades:
    """A class holds what exceeds its lower edge. Below the first edge, nothing is drawn."""

    title: str
    edges: Sequence[float]
    ramp: Sequence[str]
    names: Sequence[str] = ()  # of the edges

    @property
    def colours(self) -> Array:
        """White, by which the relief is left as it is, and then each class's."""
        ramp = LinearSegmentedColormap.from_list("", self.ramp)
        return np.vstack([(1, 1, 1), ramp(np.linspace(0, 1, len(self.edges) - 1))[:, :3]])

    def paint(self, values: Array) -> Array:
        return self.colours[np.searchsorted(self.edges[:-1], np.nan_to_num(values, nan=-math.inf))]

    def draw_bar(self, axes: Axes) -> None:
        """Beneath a map. A sheet has room for it, and a subplot gives up some of its own."""
        width, height = axes.bbox.size / axes.figure.dpi
        place = {"ax": axes, "aspect": 35, "shrink": 0.8} if getattr(
            axes, "get_subplotspec", bool)() else {"cax": axes.inset_axes(
                (0.5 - 1.8 / width, -0.55 / height, 3.6 / width, 0.09 / height))}
        steps = range(len(self.edges))
        bar = axes.figure.colorbar(
            ScalarMappable(BoundaryNorm(steps, len(steps) - 1), ListedColormap(self.colours[1:])),
            orientation="horizontal", ticks=steps, **place)
        bar.set_ticklabels(self.names or [f"{edge:.3g}" for edge in self.edges])
        bar.set_label(self.title, labelpad=1)
        bar.outline.set_visible(False)
        bar.ax.tick_params(length=2, pad=1.5, labelsize=8)


PERCENTS = 0, 5, 25, 50, 75, 95, 100
PROBABILITY = Shades("Probability, given a release (%)", [*map(at_least, PERCENTS)],
                     ["#fbe3ec", "#f6b0cb", "#e884bb", "#c062bd", "#9058c0"], [*map(str, PERCENTS)])


def even(title: str, top: float, ramp: Sequence[str]) -> Shades:
    edges = MaxNLocator(MOST_CLASSES, steps=ROUND).tick_values(0, top if top > 0 else 1)
    return Shades(title, list(edges), ramp)


def thickness(run: Mapped) -> Shades:
    """Round steps, and the threshold of the footprint."""
    top = max(run.peak_h.top, 2 * run.thin)
    steps = [m * 10.0 ** e for e in range(-9, 101) for m in (1, 2, 5)]
    end = next(k for k, step in enumerate(steps) if step >= top) + 1
    fixed = {run.thin, *([run.threshold] if 1.5 * run.thin < run.threshold < top else [])}
    rounds = [step for step in steps[:end] if step >= top or (
        step > run.thin and all(abs(math.log(step / (edge or 1e-99))) > 0.35 for edge in fixed))]
    edges = sorted({*fixed, *rounds[len(fixed) - MOST_CLASSES:]})
    return Shades("Thickness (m)", edges, COOL, [f"{float(f'{edge:.2g}'):g}" for edge in edges])


def speed(run: Mapped, name: str = "Speed") -> Shades:
    return even(f"{name} (m/s)", run.peak_speed.top, WARM)


def arrival(times: Array) -> Shades:
    """One class holds the stragglers, which may come long after the flow."""
    known = times[np.isfinite(times)]
    edges = even("", float(np.percentile(known, 90)) if len(known) else 0, CLOCK).edges
    edges = [*edges, *[math.inf] * bool(largest(known) > edges[-1])]
    names = [f"{edge:g}" if edge < math.inf else figure(largest(known)) for edge in edges]
    return Shades("Time (s)", [-1, *edges[1:]], CLOCK, names)  # the release is there at 0


def has_zones(run: Mapped) -> bool:
    return any(run.peak_impact.top > level for level in run.levels)


def zones(run: Mapped) -> Shades:
    """The last zone ends at the peak, if any flow is in it."""
    if not has_zones(run):
        return even("Impact pressure (Pa)", run.peak_impact.top, WARM)
    edges, top = sorted({0.0, *run.levels}), run.peak_impact.top
    return Shades(IMPACT_AXIS, [*edges, math.inf], WARM[:-1], [
        *(f"{edge / 1000:g}" for edge in edges), figure(top / 1000) if top > edges[-1] else ""])
