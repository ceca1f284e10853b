"""The section of maps along output.path."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .files import Array, largest
from .flow_plots import draw_runout, thickness_caption
from .map_plots import MapEntry
from .map_run import Section
from .plot import COLOURS, HEAT, INK, Panel, Plot, true_scale
from .reach_plots import draw_levels
from .scene import exaggeration, padded
from .terrain_plots import HEIGHT, Flag, draw_flags, draw_ground, flag_room
from .wording import IMPACT_AXIS, level_name

DISTANCE, PEAK = "Distance along the path (m)", "#a9c9e3"


def section(entries: Sequence[MapEntry], measured: float | None) -> list[Plot]:
    """Of the runs that have the first one's path."""
    run = entries[0].run
    if not run.section or not np.isfinite(run.section.bed).any():
        return []
    own = run.section
    cuts = [(e, cut) for e in entries if (cut := e.run.section) and np.allclose(
        [cut.s[-1], cut.x[0], cut.y[0]], [own.s[-1], own.x[0], own.y[0]], 0, run.raster.dx)]
    alone = len(entries) == 1
    ends = [s for e, cut in cuts for s in (*cut.s[cut.peak_h > e.run.thin], e.run.runout,
                                           *e.run.reaches.values()) if math.isfinite(s)]
    across = padded([*(ends or own.s), *([] if measured is None else [measured])], 0.04, 0.08)
    width = across[1] - across[0]
    factor = exaggeration(largest(own.peak_h) / 2 / width, largest(own.peak_h) / width)

    def draw_terrain(axes: Axes) -> None:
        flags = [Flag(f"{name}: {run.reach_text(s)} m", [(s, own.at(s, own.bed), colour)])
                 for name, s, colour in (("Runout", run.runout, INK), *(
                     (level_name(level), s, COLOURS[0]) for level, s in run.reaches.items()))
                 if math.isfinite(own.at(s, own.bed))]
        peak, last = (own.bed + factor * np.minimum(h, largest(own.peak_h))
                      for h in (own.peak_h, own.last_h))
        seen = (own.s >= across[0]) & (own.s <= across[1]) & np.isfinite(peak)
        heights = np.append(own.bed[seen], peak[seen]) if seen.any() else own.bed
        true_scale(axes, across, padded(heights, 0.08, 0.08) if np.ptp(heights) else
                   (heights[0], heights[0]), flag_room(flags))
        draw_ground(axes, own.s, own.bed)
        for top, colour, name in (peak, PEAK, "peak"), (last, HEAT[1], run.last_name.lower()):
            axes.fill_between(own.s, own.bed, top, fc=colour, lw=0)
            axes.fill([], [], fc=colour, label=name)
        draw_flags(axes, flags)
        draw_runout(axes.axvline, measured)

    def draw_curves(values: Callable[[Section], Array], axes: Axes) -> None:
        for entry, cut in cuts:
            axes.plot(cut.s, values(cut), linewidth=1.2, **({} if alone else entry.style))
            if alone:
                axes.fill_between(cut.s, values(cut), fc=COLOURS[0], alpha=0.12)
        axes.set(xlim=across, ylim=(0, None))

    def draw_thickness(axes: Axes) -> None:
        if alone:
            axes.fill_between(own.s, own.last_h, fc=HEAT[1], lw=0, zorder=1.5)
        draw_curves(lambda cut: cut.peak_h, axes)

    def draw_impact(axes: Axes) -> None:
        draw_curves(lambda cut: cut.peak_impact / 1000, axes)
        draw_levels(axes, run.levels, max(largest(cut.peak_impact) for _, cut in cuts) / 1000)

    scale = f"thickness × {factor}" if factor > 1 else "true scale"
    height = "Height above the plane (m)" if run.tilt else HEIGHT
    return [Plot(
        "section", "Along the path",
        "These are the values on the line itself. The flow may be thicker, faster and longer "
        f"beside it, and the runout and the reaches count that too. {thickness_caption(entries)}"
        + " Runs with another path are left out." * (len(cuts) < len(entries)),
        [*[Panel(f"The ground and the flow, {scale}", DISTANCE, height, draw_terrain)] * alone,
         Panel("Peak thickness" + f" and {run.last_name.lower()}" * alone, DISTANCE,
               "Thickness (m)", draw_thickness),
         *[Panel("Last thickness", DISTANCE, "Thickness (m)",
                 partial(draw_curves, lambda cut: cut.last_h))] * (not alone),
         Panel("Peak speed along the ground", DISTANCE, "Speed (m/s)",
               partial(draw_curves, lambda cut: cut.peak_speed)),
         Panel("Peak impact pressure (logarithmic scale)", DISTANCE, IMPACT_AXIS, draw_impact)])]
