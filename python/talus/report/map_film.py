"""The frames of a map: packed for map_view.js, and as a GIF. Both lay them over a still relief."""

from __future__ import annotations

import base64
import itertools
import math
from functools import partial
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image

from . import gif, shades
from .files import Array, spread
from .map_plots import field
from .map_run import MapRun
from .page import Film
from .plot import Panel, Plot, draw_panels
from .raster import Window, merge
from .relief import Relief
from .result import MOST_FRAMES
from .shades import Shades
from .wording import figure, shorten

# Cells times frames, at 2⅛ bytes each. Frames are dropped down to FEWEST_FRAMES, and then cells
# are merged.
MOST_VALUES, FEWEST_FRAMES = 1_300_000, 41
GIF_WIDTH, UNCHANGED = 800, 255  # pixels, and the palette's transparent entry


def packed(*parts: npt.ArrayLike) -> str:
    return base64.b64encode(np.concatenate(parts, axis=None).astype(np.uint8).tobytes()).decode()


def backdrop(relief: Relief, title: str, classes: Shades) -> Panel:
    return field(relief, title, np.full_like(relief.runs[0].peak_h.values, np.nan), classes)


def data(relief: Relief, run: MapRun, classes: list[Shades]) -> dict[str, object]:
    """A frame has a bit for each cell that the flow ever reached, and for each bit that is set, a
    byte for the thickness and one for the speed. A byte is an index into `values`."""
    sheet = relief.sheet
    for coarser in itertools.count(1):
        reached = merge(run.peak_h.values, coarser, np.fmax.reduce) > run.thin
        affordable = MOST_VALUES // max(int(reached.sum()), 1)
        if affordable >= min(len(run.times), FEWEST_FRAMES):
            break
    frames = list(spread(len(run.times), min(affordable, MOST_FRAMES)))
    window = Window(run.raster, run.window.block, run.window.merged * coarser, run.window.spans)
    thickest, fastest = (c.edges[-1] for c in classes)
    steps = [np.geomspace(run.thin or thickest / 1e4, thickest, 257), np.linspace(0, fastest, 257)]
    values = [(edges[:-1] + edges[1:]) / 2 for edges in steps]

    def pack(fields: tuple[Array, Array]) -> str:
        wet = fields[0][reached] > run.thin
        return packed(np.packbits(wet), *(np.searchsorted(edges[1:-1], each[reached][wet])
                                          for edges, each in zip(steps, fields)))

    left, bottom, across, up = sheet.box
    return {"clock": [figure(time, run.times[-1]) for time in run.times[frames]],
            "opening": int(np.abs(run.times[frames] - run.liveliest).argmin()),
            "columns": window.grid.columns, "rows": window.grid.rows, "box": window.grid.box,
            "view": relief.view, "decimals": max(0, -math.floor(math.log10(window.grid.dx))),
            "place": {"left": left / sheet.width, "bottom": bottom / sheet.height,
                      "width": across / sheet.width, "height": up / sheet.height},
            "values": [v.tolist() for v in values],
            "colours": [packed(255 * c.paint(v)) for c, v in zip(classes, values)],
            "reached": packed(np.packbits(reached)),
            "frames": [pack(fields) for fields in run.frames(frames, window)]}


def write_gif(relief: Relief, run: MapRun, title: str, path: Path) -> None:
    classes = shades.thickness(run)
    picture = draw_panels([backdrop(relief, shorten(title, 32), classes)])
    picture.set_dpi(GIF_WIDTH / max(relief.sheet.width, 5.5))
    axes, canvas = picture.axes[0], picture.canvas
    clock = axes.set_title(" ", loc="right", weight="normal")
    canvas.draw()
    still = canvas.copy_from_bbox(picture.bbox)
    left, bottom, right, top = axes.bbox.extents.round().astype(int)
    x, y = relief.pixels(right - left, top - bottom)

    def render(h: Array, time: float) -> Image.Image:
        canvas.restore_region(still)
        clock.set_text(f"t = {figure(time, run.times[-1])} s")
        axes.draw_artist(clock)
        pixels = np.array(canvas.buffer_rgba())[..., :3]
        inside = pixels[len(pixels) - top:len(pixels) - bottom, left:right]
        inside[:] = inside * classes.paint(run.window.grid.nearest(h, x, y))
        return Image.fromarray(pixels)

    palette = render(run.peak_h.values, 0).quantize(UNCHANGED, Image.MAXCOVERAGE)
    frames, images, before = list(spread(len(run.times), gif.FRAMES)), [], None
    for frame, (h, _) in zip(frames, run.frames(frames, run.window)):
        image = render(h, run.times[frame]).quantize(palette=palette, dither=Image.NONE)
        now = np.array(image)
        image.putdata(np.where(now == before, UNCHANGED, now).astype(np.uint8).tobytes())
        images.append(image)
        before = now
    gif.save(images, path, transparency=UNCHANGED, disposal=1)


def film(relief: Relief, run: MapRun) -> Film:
    speed = ("Speed" if run.follows_terrain else "Speed along the plane" if run.tilt
             else "Horizontal speed")  # which the length of (u, v) is
    classes = [shades.thickness(run), shades.speed(run, speed)]
    panels = [backdrop(relief, *each) for each in zip(("Thickness", speed), classes)]
    return Film("map_view.js", partial(data, relief, run, classes), partial(write_gif, relief, run),
                Plot("film", "", "", panels))
