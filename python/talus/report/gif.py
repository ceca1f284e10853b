"""The flow on its terrain as an animated GIF. Only what moves is drawn again for each frame."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

from .plot import COLOURS, GROUND, GROUND_EDGE, HEAT_MAP, INK, MUTED, Panel, draw_panels, legend
from .scene import Scene
from .terrain_plots import (HEIGHT, HORIZONTAL, add_body, draw_release, draw_terrain, outline,
                            shape_body)
from .wording import figure, shorten

FRAMES, FRAME_MS, LAST_FRAME_MS = 51, 90, 1500


def palette() -> Image.Image:
    """One for all frames, so that none flickers: the speeds, and each line fading into its back."""
    fades = [np.linspace(to_rgb(back), to_rgb(line), 6) for back in ("white", GROUND)
             for line in (INK, MUTED, GROUND_EDGE, *COLOURS)]
    colours = np.vstack([*fades, HEAT_MAP(np.linspace(0, 1, 120))[:, :3]])
    image = Image.new("P", (1, 1))
    image.putpalette((255 * colours).round().astype(np.uint8).tobytes())
    return image


def save(images: Sequence[Image.Image], path: Path, **options: object) -> None:
    durations = [FRAME_MS] * (len(images) - 1) + [LAST_FRAME_MS]
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], loop=0, optimize=False,
                   duration=durations if len(images) > 1 else LAST_FRAME_MS, **options)


def write(scene: Scene, title: str, path: Path) -> None:
    alone = len(scene.tracks) == 1
    picture = draw_panels([Panel(shorten(title, 44), HORIZONTAL, HEIGHT,
                                 partial(draw_terrain, scene, scene.world_range))], 7.2, 3.8)
    axes, canvas = picture.axes[0], picture.canvas
    draw_release(scene, True, axes)
    body = add_body(scene, axes, animated=True)
    lines = {t.label: axes.plot([], [], animated=True, **t.style)[0] for t in scene.tracks}
    if alone:
        picture.colorbar(body, axes.inset_axes((0.68, 0.92, 0.3, 0.025)), orientation="horizontal",
                         label=f"{scene.first.run.speed_name} (m/s)").outline.set_visible(False)
    else:
        legend(axes, lines, loc="upper right")
    clock = axes.text(1, 1.035, "", transform=axes.transAxes, ha="right", animated=True)
    canvas.draw()
    still, colours, images = canvas.copy_from_bbox(picture.bbox), palette(), []
    for time in scene.times(FRAMES):
        canvas.restore_region(still)
        for track, frame in scene.frames_at(time):
            if alone:
                shape_body(body, scene, frame)
            lines[track.label].set_data(*outline(scene, track, frame, True))
            axes.draw_artist(body if alone else lines[track.label])
        clock.set_text(f"{scene.exaggeration_note}    t = {figure(time, scene.duration)} s")
        axes.draw_artist(clock)
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        images.append(image.quantize(palette=colours, dither=Image.NONE))
    save(images, path)
