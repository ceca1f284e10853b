"""Hit, miss and false alarm: the footprints of maps against an observed one."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from . import redact
from .files import Array
from .map_plots import MapEntry, draw_setting
from .mapped import MOST_CELLS
from .measured import Agreement
from .page import Headline, Notice, Report
from .plot import INK, Panel, Plot, Table
from .raster import Block, Grid, Mask, Window
from .relief import Relief, outline, union
from .wording import area_unit, figure

KINDS = {"Hit": "#8fd0b8", "Miss": "#f0724a", "False alarm": "#7fa3ee"}
MOST_PANELS = 8


def observed(raster: Grid, agreement: Agreement) -> tuple[Grid, Mask]:
    spans = np.array(agreement.spans, int).reshape(-1, 3)
    ends = np.full((raster.rows, 2), np.nan)
    np.fmin.at(ends[:, 0], spans[:, 0], spans[:, 1])
    np.fmax.at(ends[:, 1], spans[:, 0], spans[:, 2])

    def read(block: Block) -> Array:
        rows, columns = block
        band = np.zeros((rows.stop - rows.start, raster.columns))
        for row, first, end in spans[slice(*np.searchsorted(spans[:, 0], (rows.start, rows.stop)))]:
            band[row - rows.start, first:end] = 1
        return band[:, columns]

    window = Window.around(MOST_CELLS, raster, ends)
    return window.grid, window.gather(read, np.max) > 0


def panel(entry: MapEntry, agreement: Agreement, entries: Sequence[MapEntry]) -> Panel:
    """Its view holds the flow of all the entries, so that their panels have one scale."""
    run, alone = entry.run, len(entries) == 1
    grid, seen = observed(run.raster, agreement)
    boxes = [e.run.window.grid.box for e in entries] + [grid.box] * bool(seen.any())
    relief = Relief([run], alone, union(boxes))

    def draw(axes: Axes) -> None:
        own, other = (g.nearest(inside.astype(float), relief.x, relief.y) == 1
                      for g, inside in ((run.window.grid, run.footprint), (grid, seen)))
        tints = np.array([to_rgb(colour) for colour in ("white", *KINDS.values())])
        relief.draw(axes, tints[np.select([own & other, other, own], [1, 2, 3])])
        for name, colour in KINDS.items():
            axes.fill([], [], fc=colour, label=name.lower())
        axes.plot(*outline(grid, seen), color=INK, linewidth=0.8, label="observed outline")
        draw_setting(relief, axes)

    return relief.panel("Hit, miss and false alarm" if alone else entry.label, draw, has_bar=False)


def overlap_text(agreement: Agreement) -> str:
    return figure(math.nan if agreement.overlap is None else agreement.overlap, 0.1)


def add_to(report: Report, entries: Sequence[MapEntry], agreements: Sequence[Agreement]) -> Report:
    """Ahead of the other plots."""
    alone, path = len(entries) == 1, Path(agreements[0].path)
    size, unit = area_unit(max(sum(a.areas) for a in agreements))
    table = Table("", ["Run", "Overlap", *(f"{kind} ({unit})" for kind in KINDS)],
                  [[e.label, overlap_text(a),
                    *(figure(area / size, sum(a.areas) / size / 10) for area in a.areas)]
                   for e, a in zip(entries, agreements)])
    plot = Plot("agreement", f"Against {path.name}", "A hit is ground in both the run's "
                "footprint and the observed one. A miss is in the observed one alone, and a false "
                "alarm in the run's alone. The overlap is the hit over the sum of all three. "
                "The table counts parts of cells, and the picture whole ones."
                + f" The first {MOST_PANELS} runs are drawn." * (len(entries) > MOST_PANELS),
                [panel(e, a, entries) for e, a in zip(entries[:MOST_PANELS], agreements)], table)
    folders = [os.path.dirname(os.path.abspath(p)) for p in (path, *(e.run.path for e in entries))]
    doubts = dict.fromkeys(Notice("warning", redact.from_message(line, folders))
                           for a in agreements for line in a.warnings)
    overlap = Headline("Overlap", overlap_text(agreements[0]), "", f"with {path.name}")
    return replace(report, headlines=[*[overlap] * alone, *report.headlines],
                   notices=[*report.notices, *doubts], sections=[plot, *report.sections])
