"""Chooses the kind of report, and lists the files that make it up."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from . import inputs, map_page, page, run_page, runs_page
from .differences import Differences
from .map_run import MapRun
from .map_sweep import MapSweep
from .map_sweep_page import MapSweepPage
from .measured import Measured
from .output import Writer
from .plot import STYLE, Plot, compose
from .profile_sweep_page import ProfileSweepPage
from .result import Result
from .run import Run
from .scene import Scene
from .sweep import ProfileSweep


def take_style() -> None:
    """For the whole process, so only the command may call it."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(STYLE)


def report(results: MapSweep | ProfileSweep | Sequence[Result], labels: Sequence[str],
           measured: Measured, times: Sequence[float]) -> page.Report:
    if isinstance(results, MapSweep):
        return MapSweepPage(results, measured.runout).report()
    if isinstance(results, ProfileSweep):
        return ProfileSweepPage(results, measured.runout).report()
    differences = Differences(results, labels)
    if maps := [run for run in results if isinstance(run, MapRun)]:
        return map_page.report(maps, differences, measured, times)
    runs = [run for run in results if isinstance(run, Run)]
    if runs[0].is_empty:
        return page.bare(runs[0], inputs.of_run(runs[0]))
    scene = Scene(runs, differences, measured)
    return run_page.report(scene, times) if len(results) == 1 else runs_page.report(scene, times)


def save(drawn: Callable[[], Figure], kind: str, path: Path) -> None:
    undated = {"CreationDate": None} if kind == "pdf" else {}
    drawn().savefig(path, format=kind, dpi=300, metadata=undated)


def writers_of(report: page.Report, html: Path, folder: Path | None) -> dict[Path, Writer]:
    """Of the figures, if they have a folder, and last of the page."""
    writers: dict[Path, Writer] = {}
    for plot in report.sections:
        if folder and isinstance(plot, Plot) and plot.panels:
            drawn = cache(partial(compose, plot))
            for kind in ("png", "pdf"):
                writers[folder / f"{plot.name}.{kind}"] = partial(save, drawn, kind)
    if folder and report.film:
        writers[folder / "flow.gif"] = partial(report.film.write_gif, report.title)
    writers[html] = lambda path: path.write_text(page.render(report), "utf-8", "replace")
    return writers
