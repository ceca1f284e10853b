"""The plots that suit any number of runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .files import Array, largest
from .measured import Points
from .plot import (COLOURS, GROUND, GROUND_EDGE, HEAT, INK, MARKERS, MUTED, Panel, Plot, fill_band,
                   true_scale)
from .scene import Range, Scene, Track
from .wording import prefixed

TIME = "Time (s)"
SCALED_TIME = "t / √(h₀/g′)"
SCALES = "h₀ is a run's greatest initial thickness, and g′ is gravity normal to its x."
Curve = Callable[[Track], tuple[Array, Array]]


def draw_points(axes: Axes, sets: Sequence[Points],
                where: Callable[[Points], tuple[Array, Array]]) -> None:
    for k, points in enumerate(sets):
        x, y = where(points)
        axes.plot(x, y, MARKERS[k % len(MARKERS)], color=INK, markerfacecolor="white",
                  markeredgewidth=0.9, markersize=3.8, markevery=-(-len(x) // 150), zorder=4,
                  label=f"measured: {points.name}" if len(sets) > 1 else "measured")


def draw_runout(line: Callable[..., object], x: float) -> None:
    line(x, color=INK, linewidth=1, linestyle=(0, (2, 2)), label="measured runout")


def draw_curves(scene: Scene, curve: Curve, axes: Axes) -> None:
    for track in scene.tracks:
        axes.plot(*curve(track), **(track.style if len(scene.tracks) > 1 else {}))
    axes.margins(x=0)
    if axes.dataLim.y0 >= 0 and axes.dataLim.y0 < axes.dataLim.y1 / 2:
        axes.set_ylim(bottom=0)


def history(scene: Scene, title: str, y_title: str, values: Callable[[Track], Array],
            scaled: bool = False) -> Panel:
    def curve(t: Track) -> tuple[Array, Array]:
        return t.run.series["series_time"] / (t.run.time_scale if scaled else 1), values(t)

    x_title = SCALED_TIME if scaled else TIME
    return Panel(title, x_title, y_title, partial(draw_curves, scene, curve))


def front(scene: Scene, scaled: bool = False) -> Plot:
    first = scene.first

    def position(t: Track, x: Array) -> Array:
        return (x - t.start) / t.run.h0 if scaled else x

    def draw(axes: Axes) -> None:
        clock = first.run.time_scale if scaled else 1
        draw_points(axes, scene.measured.fronts,
                    lambda p: (p.at / clock, position(first, scene.place(p.values))))
        if scene.measured.runout is not None:
            draw_runout(axes.axhline, float(position(first, scene.place(scene.measured.runout))))
        lines.draw(axes)

    lines = history(scene, "Front position", "(x − x₀) / h₀" if scaled else scene.distance,
                    lambda t: position(t, t.front), scaled)
    speed = history(scene, "Front speed", "Speed / √(g′h₀)" if scaled else "Speed (m/s)",
                    lambda t: t.run.advance * (t.run.time_scale / t.run.h0 if scaled else 1),
                    scaled)
    panels = [Panel(lines.title, lines.x_title, lines.y_title, draw), speed]
    if scaled:
        return Plot("front-scaled", "The front, scaled", f"x₀ is where it began. {SCALES}", panels)
    thickness = " or ".join(sorted({f"{t.run.threshold:.3g}" for t in scene.tracks}))
    return Plot("front", "The front", f"The front is the furthest point at which the flow is "
                f"{thickness} m thick. Its speed is its mean advance over a short time.", panels)


def peaks(scene: Scene) -> Plot:
    def draw(values: Callable[[Track], Array], filled: bool, axes: Axes) -> None:
        draw_curves(scene, lambda t: (t.x, values(t)), axes)
        if filled and len(scene.tracks) == 1:
            axes.fill_between(scene.first.x, values(scene.first), fc=COLOURS[0], alpha=0.12)
        axes.set(xlim=scene.range, ylim=(0, None))

    divisor, unit = prefixed(max(largest(t.run.peak_pressure) for t in scene.tracks), "Pa")
    rows: list[tuple[str, str, Callable[[Track], Array]]] = [
        ("Peak thickness", "Thickness (m)", lambda t: t.run.peak_h),
        ("Peak speed", "Speed (m/s)", lambda t: t.run.peak_speed),
        ("Peak basal pressure", f"Pressure ({unit})", lambda t: t.run.peak_pressure / divisor),
        ("Arrival time", TIME, lambda t: t.run.arrival)]
    return Plot("peaks", "Peaks along the path",
                "The most that each place saw at any time step, and when the flow first got there. "
                "Basal pressure acts on the ground; it is not the impact pressure on an obstacle.",
                [Panel(title, scene.distance, y_title, partial(draw, values, y_title != TIME))
                 for title, y_title, values in rows])


def draw_ground(axes: Axes, x: Array, z: Array) -> None:
    """After the limits are set."""
    axes.fill_between(x, z, min(axes.get_ylim()[0], z.min()), color=GROUND, lw=0)
    axes.plot(x, z, color=GROUND_EDGE, linewidth=0.9, zorder=2.5)


def draw_terrain(scene: Scene, across: Range, axes: Axes) -> None:
    true_scale(axes, across, scene.world_heights(across))
    draw_ground(axes, scene.lowest.world_x, scene.lowest.world_z)
    for run in (t.run for t in scene.tracks if t.run is not scene.lowest):
        axes.plot(run.world_x, run.world_z, color=GROUND_EDGE, linewidth=0.6)


def outline(scene: Scene, track: Track, frame: int, world: bool) -> tuple[Array, Array]:
    """The flow's top, down to the ground at its edges and absent where the ground is bare."""
    h = track.run.h[frame]
    wet = np.convolve(h > track.run.trace, [1, 1, 1])[1:-1] > 0
    h = np.where(wet, h, np.nan)
    return track.run.surface(h * scene.exaggeration) if world else (track.x, h)


def draw_body(scene: Scene, frame: int, world: bool, axes: Axes) -> None:
    """Of a run that is shown alone."""
    track, run = scene.first, scene.first.run
    if world:
        fill_band(axes, (run.world_x, run.world_z), run.surface(run.h[frame] * scene.exaggeration),
                  fc=HEAT[0])
    else:
        axes.fill_between(track.x, run.h[frame], color=HEAT[0], lw=0)
    axes.plot(*outline(scene, track, frame, world), color=HEAT[1], linewidth=1.1)


def draw_profiles(scene: Scene, time: float, world: bool, axes: Axes) -> None:
    """The view closes in on the flow at this time, with its release."""
    shown = scene.frames_at(time)
    layers = [(t.run, t.run.h[row]) for t, frame in shown for row in (0, frame)]
    seen = scene.measured.places() if time == math.inf else np.empty(0)
    if world:
        draw_terrain(scene, scene.world_extent(layers, seen), axes)
    for track, frame in shown:
        if len(scene.tracks) == 1:
            draw_body(scene, frame, world, axes)
        else:
            axes.plot(*outline(scene, track, frame, world), linewidth=1.3, **track.style)
    axes.plot(*outline(scene, scene.first, 0, world), color=MUTED, linewidth=0.8,
              linestyle=(0, (3, 2)), label="release", zorder=1.9)
    if time == math.inf:
        draw_points(axes, scene.measured.deposits,
                    scene.deposit_in_world if world else scene.deposit_thickness)
        if scene.measured.runout is not None:
            place = scene.place_in_world if world else scene.place
            draw_runout(axes.axvline, float(place(scene.measured.runout)))
    if not world:
        axes.set(xlim=scene.extent(layers, seen), ylim=(0, None))


def moment(scene: Scene, time: float) -> str:
    """Names the times that are in fact shown, which are those of the nearest frames."""
    if time == math.inf:
        at_rest = all(track.run.status == "at_rest" for track in scene.tracks)
        return "Deposit" if at_rest else "Last state"
    shown = [time if time > t.run.times[-1] else t.run.times[frame]
             for t, frame in scene.frames_at(time)]
    return "t = " + " to ".join(dict.fromkeys(f"{end(shown):.4g}" for end in (min, max))) + " s"


def profile_panel(scene: Scene, time: float, world: bool) -> Panel:
    draw = partial(draw_profiles, scene, time, world)
    if world:
        return Panel(f"{moment(scene, time)}, {scene.exaggeration_note}", "Horizontal distance (m)",
                     "Height (m)", draw)
    return Panel(moment(scene, time), scene.distance, "Thickness (m)", draw)


def profiles(scene: Scene, times: Sequence[float]) -> list[Plot]:
    return [Plot("profiles", "Thickness profiles", "Thickness is measured in each run's own axes: "
                 "normal to the reference plane if local, and vertically if Cartesian.",
                 [profile_panel(scene, time, False) for time in times]),
            Plot("profiles-world", "Profiles on the terrain", "The same, in true coordinates.",
                 [profile_panel(scene, time, True) for time in times])]
