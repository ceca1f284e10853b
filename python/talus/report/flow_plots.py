"""The plots that suit any number of runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from .files import Array, largest
from .measured import Points
from .plot import COLOURS, HEAT, INK, MARKERS, Panel, Plot, fill_band
from .run import Run
from .scene import Entry, Scene, Track
from .terrain_plots import HEIGHT, HORIZONTAL, draw_release, draw_terrain, outline
from .wording import ENTRAINED, alternatives, prefixed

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


def draw_runout(line: Callable[..., object], x: float | Array | None) -> None:
    """The measured one, if there is any."""
    if x is not None and np.isfinite(x):
        line(float(x), color=INK, linewidth=1, linestyle=(0, (2, 2)), label="measured runout")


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
        draw_runout(axes.axhline, position(first, scene.seen))
        lines.draw(axes)

    lines = history(scene, "Front position", "(x − x₀) / h₀" if scaled else scene.distance,
                    lambda t: position(t, t.front), scaled)
    speed = history(scene, "Front speed", "Speed / √(g′h₀)" if scaled else "Speed (m/s)",
                    lambda t: t.run.advance * (t.run.time_scale / t.run.h0 if scaled else 1),
                    scaled)
    panels = [Panel(lines.title, lines.x_title, lines.y_title, draw), speed]
    if scaled:
        return Plot("front-scaled", "The front, scaled", f"x₀ is where it began. {SCALES}", panels)
    thickness = alternatives(f"{t.run.threshold:.3g}" for t in scene.tracks)
    return Plot("front", "The front", f"The front is the furthest point at which the flow is "
                f"{thickness} m thick at that moment. Its speed is its mean advance along the "
                "model's x over a short time, and is not the speed of the flow.", panels)


def along_path(scene: Scene, title: str, y_title: str, values: Callable[[Run], Array],
               tracks: Sequence[Track] = (), colour: str = COLOURS[0]) -> Panel:
    def draw(axes: Axes) -> None:
        alone = len(scene.tracks) == 1
        for t in tracks or scene.tracks:
            axes.plot(t.x, values(t.run), **({"color": colour} if alone else t.style))
            if alone and y_title != TIME:
                axes.fill_between(t.x, values(t.run), fc=colour, alpha=0.12)
        axes.set(xlim=scene.range, ylim=(0, None))

    return Panel(title, scene.distance, y_title, draw)


def thickness_caption(tracks: Sequence[Entry]) -> str:
    ways = dict.fromkeys(t.run.thickness_way for t in tracks)
    return (f"Thickness is measured {alternatives(ways)}." if len(ways) == 1 else
            "Thickness is measured in each run's own axes: normal to its reference plane if local, "
            "vertically if Cartesian, and normal to the ground if terrain-following.")


def peaks(scene: Scene) -> Plot:
    speeds = [along_path(scene, title, f"{tracks[0].run.speed_name} (m/s)",
                         lambda run: run.peak_speed, tracks)
              for title, old in (("Peak speed along the ground", False),
                                 ("Peak speed along x only (earlier Talus)", True))
              if (tracks := [t for t in scene.tracks if t.run.is_old == old])]
    eroding = [t for t in scene.tracks if largest(t.run.entrained)]
    entrained = along_path(scene, ENTRAINED, "Thickness (m)", lambda run: run.entrained, eroding)
    return Plot("peaks", "Peaks along the path",
                "The most that each place saw at any time step, and when the flow first got there. "
                + thickness_caption(scene.tracks),
                [along_path(scene, "Peak thickness", "Thickness (m)", lambda run: run.peak_h),
                 *speeds, *[entrained] * bool(eroding),
                 along_path(scene, "Arrival time", TIME, lambda run: run.arrival)])


def basal_pressure(scene: Scene) -> Plot:
    divisor, unit = prefixed(max(largest(t.run.peak_pressure) for t in scene.tracks), "Pa")
    return Plot("pressure", "Pressure on the ground (basal pressure)",
                "This is the flow's load on the ground beneath it, and not the impact pressure on "
                "an obstacle. Its peak at a sharp bend does not converge as the mesh is refined, "
                "in any model, so do not design to that peak.",
                [along_path(scene, "Peak basal pressure", f"Basal pressure ({unit})",
                            lambda run: run.peak_pressure / divisor, colour=COLOURS[6])])


def draw_body(scene: Scene, frame: int, world: bool, axes: Axes, label: str = "") -> None:
    """Of a run that is shown alone."""
    track, run = scene.first, scene.first.run
    if world:
        fill_band(axes, (run.world_x, run.world_z), run.surface(run.h[frame] * scene.exaggeration),
                  fc=HEAT[0], label=label)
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
    draw_release(scene, world, axes)
    if time == math.inf:
        draw_points(axes, scene.measured.deposits,
                    scene.deposit_in_world if world else scene.deposit_thickness)
        draw_runout(axes.axvline, scene.seen_in_world if world else scene.seen)
    if not world:
        axes.set(xlim=scene.extent(layers, seen), ylim=(0, None))


def moment(scene: Scene, time: float) -> str:
    """Names the times that are in fact shown, which are those of the nearest frames."""
    if time == math.inf:
        return "Deposit" if scene.at_rest else "Last state"
    shown = [time if time > t.run.times[-1] else t.run.times[frame]
             for t, frame in scene.frames_at(time)]
    return "t = " + " to ".join(dict.fromkeys(f"{end(shown):.4g}" for end in (min, max))) + " s"


def profile_panel(scene: Scene, time: float, world: bool) -> Panel:
    draw = partial(draw_profiles, scene, time, world)
    if world:
        return Panel(f"{moment(scene, time)}, {scene.exaggeration_note}", HORIZONTAL, HEIGHT, draw)
    return Panel(moment(scene, time), scene.distance, "Thickness (m)", draw)


def profiles(scene: Scene, times: Sequence[float]) -> list[Plot]:
    return [Plot("profiles", "Thickness profiles", thickness_caption(scene.tracks),
                 [profile_panel(scene, time, False) for time in times]),
            Plot("profiles-world", "Profiles on the terrain", scene.scale_caption,
                 [profile_panel(scene, time, True) for time in times])]
