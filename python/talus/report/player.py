"""Packs the frames of profiles, which profile_view.js draws in the page."""

from __future__ import annotations

import base64
from functools import partial

import numpy as np

from . import gif
from .files import Array, largest
from .page import Film
from .plot import GROUND, GROUND_EDGE, HEAT, INK, MUTED
from .result import MOST_FRAMES
from .scene import Scene, Track
from .wording import figure, shorten

FRAMES_IN_PAGE = 900  # of all runs together


def packed(values: Array, top: float) -> str:
    """Sixteen bits for each value from 0 to `top`."""
    levels = np.clip(values / top * 65535, 0, 65535).round().astype("<u2")
    return base64.b64encode(levels.tobytes()).decode()


def data(scene: Scene) -> dict[str, object]:
    times = scene.times(min(MOST_FRAMES, FRAMES_IN_PAGE // len(scene.tracks)))
    top_h = max(largest(t.run.h) for t in scene.tracks) or 1.0

    def of_track(t: Track) -> dict[str, object]:
        run, frames = t.run, [t.run.frame_at(time) for time in times]
        rows = [frame or 0 for frame in frames]
        clock, at = run.series["series_time"], run.times[rows]
        fronts = [np.where(at < run.times[-1], np.interp(at, clock, front), last)
                  for front, last in ((t.front, t.final),
                                      (run.series["front_world"], run.summary["front_world"]))]
        return {"label": shorten(t.label, 40), "colour": t.colour, "dashes": t.dashes,
                "tilt": run.tilt, "column": run.column.round(4).tolist(),
                "trace": run.trace, "x": t.x.tolist(),
                "worldX": run.world_x.tolist(), "worldZ": run.world_z.tolist(),
                "shown": [frame is not None for frame in frames], "h": packed(run.h[rows], top_h),
                "speed": packed(run.speed[rows], run.top_speed) if len(scene.tracks) == 1 else "",
                "front": [scene.position(x) for x in fronts[0]],
                "clock": [figure(time if time > run.times[-1] else own, scene.duration)
                          for time, own in zip(times, at)],
                "frontWorld": [x if np.isfinite(x) else None for x in fronts[1]]}

    return {
        "times": times.tolist(), "clock": [figure(time, scene.duration) for time in times],
        "opening": int(np.abs(times - scene.first.run.liveliest).argmin()),
        "topH": top_h, "topSpeed": scene.first.run.top_speed, "exaggeration": scene.exaggeration,
        "worldX": scene.world_range, "worldZ": scene.world_heights(scene.world_range),
        "speedName": scene.first.run.speed_name,
        "lowest": [t.run for t in scene.tracks].index(scene.lowest),
        "colours": {"heat": HEAT, "ground": GROUND, "edge": GROUND_EDGE, "ink": INK,
                    "muted": MUTED},
        "runs": [of_track(t) for t in scene.tracks]}


def film(scene: Scene) -> Film:
    return Film("profile_view.js", partial(data, scene), partial(gif.write, scene))
