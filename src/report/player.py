"""The flow in motion: the frames that player.js draws in the page, and an animated GIF."""

from __future__ import annotations

import base64
import json
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from PIL import Image

from .files import Array, largest
from .flow_plots import draw_terrain, outline
from .plot import GROUND, GROUND_EDGE, HEAT, HEAT_MAP, INK, MUTED, Panel, draw_panels, legend
from .run import MOST_FRAMES
from .scene import Scene, Track
from .wording import figure, shorten

FRAMES_IN_PAGE = 900  # of all runs together
GIF_FRAMES = 51


def top_speed(scene: Scene) -> float:
    run = scene.first.run
    return largest(run.speed[run.h >= run.threshold]) or 1.0


def packed(values: Array, top: float) -> str:
    """Sixteen bits for each value from 0 to `top`."""
    levels = np.clip(values / top * 65535, 0, 65535).round().astype("<u2")
    return base64.b64encode(levels.tobytes()).decode()


def data(scene: Scene) -> str:
    """JSON that is safe inside a script element."""
    times = scene.times(min(MOST_FRAMES, FRAMES_IN_PAGE // len(scene.tracks)))
    top_h = max(largest(t.run.h) for t in scene.tracks) or 1.0
    series = scene.first.run.series
    liveliest = series["series_time"][np.nan_to_num(series["kinetic_energy"]).argmax()]

    def of_track(t: Track) -> dict[str, object]:
        run, frames = t.run, [t.run.frame_at(time) for time in times]
        rows = [frame or 0 for frame in frames]
        clock, at = run.series["series_time"], run.times[rows]
        fronts = [np.where(at < run.times[-1], np.interp(at, clock, front), last)
                  for front, last in ((t.front, t.runout),
                                      (run.series["front_world"], run.summary["front_world"]))]
        return {"label": shorten(t.label, 40), "colour": t.colour, "dashes": t.dashes,
                "tilt": run.tilt, "trace": run.trace, "x": t.x.tolist(),
                "worldX": run.world_x.tolist(), "worldZ": run.world_z.tolist(),
                "shown": [frame is not None for frame in frames], "h": packed(run.h[rows], top_h),
                "speed": packed(run.speed[rows], top_speed(scene)) if t is scene.first else "",
                "front": [scene.position(x) for x in fronts[0]],
                "clock": [figure(time if time > run.times[-1] else own, scene.duration)
                          for time, own in zip(times, at)],
                "frontWorld": [x if np.isfinite(x) else None for x in fronts[1]]}

    return json.dumps({
        "times": times.tolist(), "clock": [figure(time, scene.duration) for time in times],
        "opening": int(np.abs(times - liveliest).argmin()),
        "topH": top_h, "topSpeed": top_speed(scene), "exaggeration": scene.exaggeration,
        "worldX": scene.world_range, "worldZ": scene.world_heights(scene.world_range),
        "lowest": [t.run for t in scene.tracks].index(scene.lowest),
        "colours": {"heat": HEAT, "ground": GROUND, "edge": GROUND_EDGE, "ink": INK,
                    "muted": MUTED},
        "runs": [of_track(t) for t in scene.tracks]}, allow_nan=False).replace("<", "\\u003c")


def write_gif(scene: Scene, title: str, path: Path) -> None:
    alone, run = len(scene.tracks) == 1, scene.first.run
    panel = Panel(title, "Horizontal distance (m)", "Height (m)",
                  partial(draw_terrain, scene, scene.world_range))
    picture = draw_panels([panel], 7.2, 4.2)
    axes = picture.axes[0]
    axes.plot(*outline(scene, scene.first, 0, True), "--", color=MUTED, linewidth=0.8)
    speeds = Normalize(0, top_speed(scene))
    body = PolyCollection([], cmap=HEAT_MAP, norm=speeds, antialiased=False, lw=0, animated=True)
    axes.add_collection(body, autolim=False)
    styles = [{"color": INK, "lw": 0.6}] if alone else [t.style for t in scene.tracks]
    lines = [axes.plot([], [], animated=True, **style)[0] for style in styles]
    if alone:
        picture.colorbar(body, axes.inset_axes((0.68, 0.94, 0.3, 0.025)), label="Speed (m/s)",
                         orientation="horizontal").outline.set_visible(False)
    else:
        legend(axes, {t.label: line for t, line in zip(scene.tracks, lines)}, loc="upper right")
    clock = axes.text(0.02, 0.03, "", transform=axes.transAxes, fontsize=10, animated=True)
    picture.canvas.draw()
    still = picture.canvas.copy_from_bbox(picture.bbox)
    images = []
    for time in scene.times(GIF_FRAMES):
        picture.canvas.restore_region(still)
        frames = [t.run.frame_at(time) for t in scene.tracks]
        if alone:
            top = np.column_stack(run.surface(run.h[frames[0]] * scene.exaggeration))
            bed = np.column_stack([run.world_x, run.world_z])
            wet = np.flatnonzero(run.h[frames[0]][:-1] > run.trace)
            body.set_verts(np.stack([bed[wet], top[wet], top[wet + 1], bed[wet + 1]], axis=1))
            body.set_array(run.speed[frames[0]][wet])
            axes.draw_artist(body)
        for line, track, frame in zip(lines, scene.tracks, frames):
            if frame is not None:
                line.set_data(*outline(scene, track, frame, True))
                axes.draw_artist(line)
        clock.set_text(f"t = {figure(time, scene.duration)} s, {scene.exaggeration_note}")
        axes.draw_artist(clock)
        images.append(Image.fromarray(np.asarray(picture.canvas.buffer_rgba())).convert("RGB"))
    palette = images[len(images) // 4].quantize(255, Image.MAXCOVERAGE)
    first, *rest = (image.quantize(palette=palette, dither=Image.NONE) for image in images)
    first.save(path, "GIF", save_all=True, append_images=rest, loop=0, optimize=False,
               duration=[90] * len(rest) + [1500] if rest else 1500)
