"""How far runs get, and how hard they strike. Every reach is the one that the result stores."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from .files import largest
from .flow_plots import along_path, draw_body, draw_runout
from .plot import COLOURS, INK, MUTED, Panel, Plot, Table
from .scene import Range, Scene, Track, padded
from .terrain_plots import (HEIGHT, HORIZONTAL, Flag, draw_flags, draw_release, draw_terrain,
                            flag_room)
from .wording import (BOUND, IMPACT_AXIS, NONE, alternatives, distance_caption, figure,
                      impact_caption, level_name)


def reached(scene: Scene) -> list[Track]:
    return [t for t in scene.tracks if t.run.has_reach]


def levels(scene: Scene) -> list[float]:
    return sorted({level for t in scene.tracks for level in t.reaches})


def flags(scene: Scene) -> list[Flag]:
    alone = len(scene.tracks) == 1

    def flag(name: str, colour: str, ends: Sequence[tuple[Track, float]]) -> Flag:
        places = [(t, x, float(scene.in_world(t.run, x))) for t, x in ends if math.isfinite(x)]
        if alone and places:
            name += f": {scene.reach_text(*ends[0])} m" + " along the slope" * scene.is_tilted
        return Flag(name, [(at, float(t.run.ground(at)), colour if alone else t.colour)
                           for t, _, at in places])

    every = [flag("Runout", INK, [(t, t.runout) for t in scene.tracks]),
             *(flag(level_name(level), COLOURS[0],
                    [(t, t.reaches.get(level, math.nan)) for t in scene.tracks])
               for level in levels(scene))]
    return [f for f in every if f.places]


def draw_reach(scene: Scene, marks: Sequence[Flag], across: Range, axes: Axes) -> None:
    draw_terrain(scene, across, axes, flag_room(marks))
    if len(scene.tracks) == 1:
        draw_body(scene, -1, True, axes, "deposit" if scene.at_rest else "last state")
    else:
        for track in reached(scene):
            axes.plot([], [], "o", color=track.colour, markersize=4, label=track.label)
    draw_release(scene, True, axes)
    draw_flags(axes, marks)
    draw_runout(axes.axvline, scene.seen_in_world)


def table_of_one(scene: Scene) -> Table:
    track, run = scene.first, scene.first.run

    # To about a metre, whether the map is in metres, feet or degrees.
    map_scale = 300 * float(np.linalg.norm([np.ptp(v) for v in run.on_map]) / np.ptp(run.world_x))

    def row(name: str, x: float) -> list[str]:
        at = scene.in_world(run, x)
        return [name, scene.reach_text(track, x), scene.position(float(run.ground(at))),
                *(figure(float(np.interp(at, run.world_x, v)), map_scale) for v in run.on_map)]

    return Table("", ["Furthest reach of", scene.distance, "Height of the ground (m)",
                      *["Map x (east)", "Map y (north)"][:len(run.on_map)]],
                 [row("The flow (runout)", track.runout),
                  *(row(f"Impact pressure of {level_name(level)}", x)
                    for level, x in sorted(track.reaches.items()))])


def table_of_several(scene: Scene) -> Table:
    tracks, each = reached(scene), levels(scene)
    return Table("", ["Run", "Runout (m)", *(f"Reach of {level_name(p)} (m)" for p in each)],
                 [[t.label, scene.reach_text(t, t.runout),
                   *(scene.reach_text(t, t.reaches[p]) if p in t.reaches else NONE for p in each)]
                  for t in tracks], tracks)


def reach(scene: Scene) -> list[Plot]:
    tracks, marks = reached(scene), flags(scene)
    if not tracks:
        return []
    ends = [place[0] for flag in marks for place in flag.places] or [scene.world_range[1]]
    width = scene.world_range[1] - scene.world_range[0]
    close = min(ends) - 0.2 * width, max(ends) + 0.04 * width
    thickness = alternatives(f"{t.run.threshold:.3g}" for t in tracks)
    return [Plot(
        "reach", "How far it reaches",
        f"The runout is the furthest place where the flow was ever {thickness} m thick, even if it "
        "then slid back. The reach of an impact pressure is the furthest place that saw it. "
        f"{distance_caption(scene.is_tilted)}{BOUND * any(t.run.is_bound for t in tracks)} "
        f"{scene.scale_caption}",
        [Panel(f"{title}, {scene.exaggeration_note}", HORIZONTAL, HEIGHT,
               partial(draw_reach, scene, marks, across))
         for title, across in (("The whole path", scene.world_range), ("Its end", close))],
        table_of_one(scene) if len(scene.tracks) == 1 else table_of_several(scene))]


def draw_levels(axes: Axes, pascals: Sequence[float], top: float) -> None:
    """On a logarithmic scale in kPa, since the levels are far below an avalanche's peak."""
    marks = [level / 1000 for level in pascals]
    axes.set_yscale("log")
    axes.set_ylim(min([*marks, top / 10 or 1]) / 3, 2 * max([*marks, top or 1]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_minor_locator(NullLocator())
    for level, mark in zip(pascals, marks):
        axes.axhline(mark, color=MUTED, linewidth=0.7, linestyle=(0, (4, 2)))
        axes.text(0.01, mark, level_name(level), transform=axes.get_yaxis_transform(), va="bottom",
                  fontsize=8, color=MUTED)


def impact(scene: Scene) -> list[Plot]:
    tracks = [t for t in scene.tracks if not t.run.is_old]
    if not tracks:
        return []
    path = along_path(scene, "Peak along the path", IMPACT_AXIS,
                      lambda run: run.peak_impact / 1000, tracks)

    def draw_end(axes: Axes) -> None:
        path.draw(axes)
        draw_levels(axes, levels(scene), max(largest(t.run.peak_impact) for t in tracks) / 1000)
        ends = [(x, level / 1000, t.colour) for t in tracks for level, x in t.reaches.items()
                if math.isfinite(x)]
        for x, level, colour in ends:
            axes.plot(x, level, "o", color=colour, markersize=4.5, zorder=3)
        if ends:
            margin = (scene.range[1] - scene.range[0]) / 30
            last = np.nanmax([max(ends)[0], *(t.runout for t in tracks)])
            axes.set_xlim(padded([min(ends)[0] - 3 * margin, last + margin], 0.1, 0))

    caption = impact_caption((t.run.density for t in tracks),
                             (t.run.case["output.speed_thickness"] for t in tracks))
    return [Plot("impact", "Impact pressure", f"{caption} A dot marks the reach of each level.",
                 [path, replace(path, title="Where it dies away (logarithmic scale)",
                                draw=draw_end)])]
