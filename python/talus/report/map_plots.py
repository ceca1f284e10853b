"""Flows drawn on their relief."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from . import shades
from .files import Array, largest
from .flow_plots import thickness_caption
from .map_run import MapRun
from .mapped import Mapped
from .plot import INK, Panel, Plot
from .raster import Mask
from .relief import PLATE, Relief, outline, round_step
from .scene import Entry
from .shades import Shades
from .terrain_plots import STILLS
from .wording import ENTRAINED, figure, level_name

MEASURED = "#c000c0"
SITE: dict[str, dict[str, object]] = {
    "release": {"color": INK, "linewidth": 0.9, "dashes": (3, 1.5)},
    "inflow": {"color": INK, "linewidth": 2},
    "earthworks": {"color": "#8c4a00", "linewidth": 1.3},
    "forest": {"color": "#00702c", "linewidth": 1, "dashes": (5, 1.5)},
    "erodible layer": {"color": "#007c91", "linewidth": 1, "dashes": (1, 1.5)}}


@dataclass
class MapEntry(Entry):
    run: MapRun


def runout_method(run: Mapped) -> str:
    distance = "distance on the reference plane" if run.tilt else "horizontal distance"
    if run.route:
        return (f"the largest {distance} along the path, from its start, of the points on it that "
                "are nearest to the footprint's cells")
    return f"the footprint's largest {distance} from the highest released cell"


def ground_caption(relief: Relief) -> str:
    merged = max(run.window.grid.dx * (run.window.merged > 1) for run in relief.runs)
    varies = any(isinstance(run.case.get(f"material.{name}"), (str, dict))
                 for run in relief.runs for name in ("mu_s", "xi"))
    return (relief.caption
            + " Friction varies over the ground, and its zones are not drawn." * varies
            + f" Each square of {merged:g} m is drawn with its largest value." * bool(merged))


def draw_outline(run: Mapped, inside: Mask, axes: Axes, **style: object) -> None:
    axes.plot(*outline(run.window.grid, inside), **style)


def draw_setting(relief: Relief, axes: Axes) -> None:
    """The first run's releases, path and gauges, and what lies in the way of any run."""
    run = relief.runs[0]
    lines = {name: np.hstack([*each.values()]) for name, each in relief.site.items()}
    if run.release.any():
        lines["release"] = outline(run.window.grid, run.release)
    for name, line in lines.items():
        axes.plot(*line, label=name, **SITE[name])
    for source in run.case.get("inflow", ()):
        if isinstance(source["at"], list):  # its cells may be too small to see
            axes.plot(*np.reshape(source["at"], (-1, 2)).T, "s", color=INK, markersize=3.5)
    if run.route:
        axes.plot(run.route.x, run.route.y, color=INK, linewidth=0.7, dashes=(9, 2, 1.5, 2),
                  label="path")
    for gauge in run.gauges if isinstance(run, MapRun) else ():
        axes.plot(*gauge.place, "^", color=INK, markerfacecolor="white", markersize=5,
                  markeredgewidth=0.8, label="gauge", zorder=4)
        axes.annotate(f"G{gauge.number}", gauge.place, (5, 3), textcoords="offset points",
                      fontsize=7, bbox=PLATE)


def draw_marks(relief: Relief, measured: float | None, axes: Axes) -> None:
    """Round distances along the path, and the measured runout."""
    if route := relief.runs[0].route:
        for s in np.arange(0, route.s[-1], round_step(0.9 * relief.metres))[:200]:
            place = route.at(s, route.x), route.at(s, route.y)
            axes.plot(*place, "o", color=INK, markerfacecolor="white", markersize=2.8,
                      markeredgewidth=0.6)
            if place[0] < relief.view[1] - 0.45 * relief.metres:  # or the frame would cut it
                axes.annotate(f"{s:g} m", place, (4, 3), textcoords="offset points", fontsize=6.5,
                              bbox=PLATE, clip_on=True)
    if measured is not None:
        mark_runout(relief.runs[0], measured, axes, MEASURED, "measured runout")


def mark_runout(run: Mapped, s: float, axes: Axes, colour: str, label: str = "") -> None:
    """By a bar across the path."""
    if (path := run.route) and 0 <= s <= path.s[-1] * (1 + 1e-9):
        east, north = (path.at(s, np.gradient(values)) for values in (path.x, path.y))
        axes.plot(path.at(s, path.x), path.at(s, path.y), linestyle="", color=colour, label=label,
                  marker=(2, 2, math.degrees(math.atan2(north, east))), markersize=14,
                  markeredgewidth=2, zorder=5)


def draw_field(relief: Relief, values: Array, classes: Shades, axes: Axes) -> None:
    """Of the first run."""
    relief.draw(axes, classes.paint(relief.runs[0].window.grid.nearest(values, relief.x, relief.y)))
    draw_setting(relief, axes)
    classes.draw_bar(axes)


def field(relief: Relief, title: str, values: Array, classes: Shades) -> Panel:
    return relief.panel(title, partial(draw_field, relief, values, classes))


def zones(relief: Relief, run: MapRun, measured: float | None) -> Panel:
    def draw(axes: Axes) -> None:
        draw_field(relief, run.peak_impact.values, shades.zones(run), axes)
        draw_outline(run, run.footprint, axes, color=INK, linewidth=0.8,
                     label=f"footprint (over {run.threshold:.3g} m)")
        draw_marks(relief, measured, axes)
        mark_runout(run, run.runout, axes, INK, f"runout: {run.reach_text(run.runout)} m")

    return relief.panel("Zones of peak impact pressure" if shades.has_zones(run)
                        else "Peak impact pressure", draw)


def peak_of(run: Mapped, name: str) -> tuple[str, Array, Shades]:
    """The title, values and classes of one of the file's peaks."""
    return {"peak_h": ("Peak thickness", run.peak_h.values, shades.thickness(run)),
            "peak_speed": ("Peak speed along the ground", run.peak_speed.values, shades.speed(run)),
            "peak_impact_pressure": ("Peak impact pressure", run.peak_impact.values,
                                     shades.zones(run))}[name]


def arrival(relief: Relief, run: MapRun) -> Panel:
    return field(relief, "Arrival time", run.arrival, shades.arrival(run.arrival))


def last_state(relief: Relief, run: MapRun) -> Panel:
    return field(relief, f"{run.last_name}, at {figure(run.times[-1])} s", run.last_h,
                 shades.thickness(run))


def peaks(relief: Relief, entry: MapEntry) -> list[Plot]:
    run = entry.run
    way = f"{thickness_caption([entry])} Flow under {run.thin:.2g} m is not drawn."
    taken = field(relief, ENTRAINED, run.entrained,
                  shades.even("Thickness (m)", largest(run.entrained), shades.EARTH))
    return [Plot("peaks", "Peaks",
                 f"The most that each place saw at any time step. {way} {relief.caption}",
                 [field(relief, *peak_of(run, name)) for name in ("peak_h", "peak_speed")]),
            Plot("deposit", "When it arrived, and where it ended",
                 f"The flow arrives when it is first {run.threshold:.3g} m thick. {way}",
                 [arrival(relief, run), last_state(relief, run),
                  *[taken] * ("entrained" in run.gains)])]


def moments(relief: Relief, run: MapRun, name: str, title: str, times: Sequence[float]) -> Plot:
    frames = list(dict.fromkeys(run.frame_at(time) or 0 for time in times))
    return Plot(name, title, "", [
        field(relief, f"t = {run.times[frame]:.4g} s", h, shades.thickness(run))
        for frame, (h, _) in zip(frames, run.frames(frames, run.window))])


def stills(relief: Relief, run: MapRun) -> Plot:
    """What paper shows of the player."""
    motion = min(run.times[-1], 1.5 * run.lively_until or math.inf)
    return moments(relief, run, "stills", "The flow on its way",
                   [share * motion for share in STILLS])


def draw_outlines(relief: Relief, entries: Sequence[MapEntry], inside: Callable[[MapRun], Mask],
                  axes: Axes) -> None:
    relief.draw(axes)
    draw_setting(relief, axes)
    for entry in entries:
        draw_outline(entry.run, inside(entry.run), axes, linewidth=1.1, **entry.style)


def footprints(relief: Relief, entries: Sequence[MapEntry], measured: float | None) -> Panel:
    def draw(axes: Axes) -> None:
        draw_outlines(relief, entries, lambda run: run.footprint, axes)
        draw_marks(relief, measured, axes)
        for entry in entries:
            mark_runout(entry.run, entry.run.runout, axes, entry.colour)

    return relief.panel("Footprints", draw, has_bar=False)


def outlines(relief: Relief, entries: Sequence[MapEntry], levels: Sequence[float]) -> list[Panel]:
    """Of the impact pressures that some run reaches, and of the last frames."""
    def over(level: float, run: MapRun) -> Mask:
        return run.peak_impact.values > level

    insides: dict[str, Callable[[MapRun], Mask]] = {
        f"Impact pressure over {level_name(level)}": partial(over, level) for level in levels
        if any(entry.run.peak_impact.top > level for entry in entries)}
    at_rest = all(entry.run.status == "at_rest" for entry in entries)
    insides["Deposits" if at_rest else "Last states"] = lambda run: run.last_h > run.threshold
    return [relief.panel(title, partial(draw_outlines, relief, entries, inside), has_bar=False)
            for title, inside in insides.items()]
