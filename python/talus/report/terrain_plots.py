"""Draws on the terrain, always with a metre as long across as up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.transforms import blended_transform_factory

from .files import Array
from .inputs import release_name
from .plot import GROUND, GROUND_EDGE, HEAT_MAP, MUTED, Panel, Plot, colour_bar, true_scale
from .scene import Range, Scene, Track

HORIZONTAL, HEIGHT = "Horizontal distance (m)", "Height (m)"
STILLS = 0.1, 0.2, 0.35, 0.6  # shares of the time in motion


@dataclass
class Flag:
    """A label above the terrain, with a pole down to each of its places."""

    label: str
    places: Sequence[tuple[float, float, str]]  # horizontal position, height and colour


def flag_room(flags: Sequence[Flag]) -> float:
    """The share of the axes' height that their labels take."""
    return min(0.085 * len(flags), 0.6)


def draw_flags(axes: Axes, flags: Sequence[Flag]) -> None:
    """The furthest flies highest, so that no pole crosses a label."""
    left, right = axes.get_xlim()
    low, high = axes.get_ylim()
    step = flag_room(flags) / max(len(flags), 1)
    at = blended_transform_factory(axes.transData, axes.transAxes)
    for k, flag in enumerate(sorted(flags, key=lambda flag: -max(flag.places)[0])):
        level = 1 - (k + 0.4) * step
        for x, z, colour in flag.places:
            axes.plot([x, x], [(z - low) / (high - low), level], "-o", color=colour, linewidth=0.8,
                      markersize=2.6, transform=at, zorder=4)
        first, last = min(flag.places)[0], max(flag.places)[0]
        axes.plot([first, last], [level, level], ":", color=MUTED, linewidth=0.7, transform=at)
        before = first - left > right - last
        axes.annotate(flag.label, (first if before else last, level), (-4 if before else 4, 0),
                      at, "offset points", ha="right" if before else "left", va="center",
                      fontsize=min(8.5, 100 * step), zorder=5,
                      bbox={"fc": "white", "lw": 0, "pad": 0.3})


def draw_ground(axes: Axes, x: Array, z: Array) -> None:
    """After the limits are set."""
    axes.fill_between(x, z, min(axes.get_ylim()[0], np.nanmin(z)), color=GROUND, lw=0)
    axes.plot(x, z, color=GROUND_EDGE, linewidth=0.9, zorder=2.5)


def draw_terrain(scene: Scene, across: Range, axes: Axes, headroom: float = 0) -> None:
    true_scale(axes, across, scene.world_heights(across), headroom)
    draw_ground(axes, scene.lowest.world_x, scene.lowest.world_z)
    for run in (t.run for t in scene.tracks if t.run is not scene.lowest):
        axes.plot(run.world_x, run.world_z, color=GROUND_EDGE, linewidth=0.6)


def outline(scene: Scene, track: Track, frame: int, world: bool) -> tuple[Array, Array]:
    """The flow's top, down to the ground at its edges and absent where the ground is bare."""
    h = track.run.h[frame]
    wet = np.convolve(h > track.run.trace, [1, 1, 1])[1:-1] > 0
    h = np.where(wet, h, np.nan)
    return track.run.surface(h * scene.exaggeration) if world else (track.x, h)


def draw_release(scene: Scene, world: bool, axes: Axes) -> None:
    if scene.first.run.h[0].any():
        axes.plot(*outline(scene, scene.first, 0, world), color=MUTED, linewidth=0.8,
                  linestyle=(0, (3, 2)), label=release_name(scene.first.run.case), zorder=2.6)


def add_body(scene: Scene, axes: Axes, **options: object) -> PolyCollection:
    body = PolyCollection([], cmap=HEAT_MAP, norm=Normalize(0, scene.first.run.top_speed),
                          edgecolors="face", linewidths=0.6, **options)
    axes.add_collection(body, autolim=False)
    return body


def shape_body(body: PolyCollection, scene: Scene, frame: int) -> None:
    """A slice between each two bins, in the colour of its speed."""
    run = scene.first.run
    top = np.column_stack(run.surface(run.h[frame] * scene.exaggeration))
    bed = np.column_stack([run.world_x, run.world_z])
    wet = np.flatnonzero(run.h[frame][:-1] > run.trace)
    body.set_verts(np.stack([bed[wet], top[wet], top[wet + 1], bed[wet + 1]], axis=1))
    body.set_array(run.speed[frame][wet])


def stills(scene: Scene) -> Plot:
    """What paper shows of one run's player."""
    run = scene.first.run

    def draw(frame: int, axes: Axes) -> None:
        draw_terrain(scene, scene.world_range, axes)
        draw_release(scene, True, axes)
        body = add_body(scene, axes, rasterized=True, zorder=2.7)
        shape_body(body, scene, frame)
        colour_bar(axes, body, f"{run.speed_name} (m/s)")

    frames = dict.fromkeys(run.frame_at(share * scene.motion) or 0 for share in STILLS)
    return Plot("stills", "The flow on its way", scene.scale_caption,
                [Panel(f"t = {run.times[frame]:.4g} s, {scene.exaggeration_note}", HORIZONTAL,
                       HEIGHT, partial(draw, frame), has_bar=True) for frame in frames])
