"""The report's plots, on matplotlib axes.

Each function takes what `talus.open`, `talus.run` or `talus.sweep` returns, whole. It draws on
`ax`, or on a new figure of pyplot's, in the caller's own style, and returns the axes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from matplotlib.axes import Axes

from .errors import InputError
from .report import flow_plots, map_plots, reach_plots
from .report.dataset_file import DatasetFile
from .report.differences import Differences
from .report.map_run import MapRun
from .report.map_sweep import MapSweep
from .report.map_sweep_page import MapSweepPage
from .report.mapped import Mapped
from .report.measured import Measured
from .report.plot import Panel, labelled, legend
from .report.profile_sweep_page import ProfileSweepPage
from .report.reading import read
from .report.relief import Relief
from .report.run import Run
from .report.scene import Scene
from .report.sensitivity import Sensitivity
from .report.series_plots import budget
from .report.sweep import ProfileSweep

if TYPE_CHECKING:
    from xarray import Dataset

__all__ = ["reach", "peak", "thickness", "arrival", "energy", "probability", "runout",
           "sensitivity"]

Quantity = Literal["h", "speed", "impact_pressure"]


def reach(data: Dataset, ax: Axes | None = None) -> Axes:
    """On the terrain: a run's runout and how far each impact pressure reaches, or a sweep's
    probability of reach."""
    with _Drawing(data, ax) as d:
        if isinstance(d.result, ProfileSweep):
            return d.show(ProfileSweepPage(d.result, None).terrain())
        if isinstance(d.result, MapSweep):
            return probability(data, ax=ax)
        if not d.run.has_reach:
            raise d.lacks("runout, since it failed or is of format 1")
        if isinstance(d.result, MapRun):
            return d.show(map_plots.zones(d.relief(d.result), d.result, None))
        return d.show(reach_plots.reach(d.scene(d.result))[0].panels[0])


def peak(data: Dataset, quantity: Quantity = "h", percentile: float = 95,
         ax: Axes | None = None) -> Axes:
    """The most that each place saw. A sweep of profiles shows its bands of percentiles. A sweep of
    maps shows the one `percentile`, of which 100 is the envelope."""
    name = f"peak_{quantity}"
    _check("quantity", quantity, get_args(Quantity))
    with _Drawing(data, ax) as d:
        if d.result.is_old and quantity == "impact_pressure":
            raise d.lacks("impact pressure, since it is of format 1")
        if isinstance(d.result, ProfileSweep):
            return d.show(ProfileSweepPage(d.result, None).bands(name))
        if isinstance(d.result, MapSweep):
            _check("percentile", percentile, [*d.result.values["percentile"].tolist(), 100])
            return d.show(MapSweepPage(d.result, None).peak(d.relief(d.result), name, percentile))
        if isinstance(d.result, MapRun):
            return d.show(map_plots.field(d.relief(d.result), *map_plots.peak_of(d.result, name)))
        scene = d.scene(d.result)
        return d.show(reach_plots.impact(scene)[0].panels[0] if quantity == "impact_pressure"
                      else flow_plots.peaks(scene).panels[quantity == "speed"])


def thickness(data: Dataset, time: float | None = None, ax: Axes | None = None) -> Axes:
    """A run's flow on its terrain, in the frame nearest to `time`, or else in the last."""
    at = math.inf if time is None else time
    with _Drawing(data, ax, [] if time is None else [time]) as d:
        run = d.run
        if not at >= 0 or run.frame_at(at) is None:
            raise d.lacks(f"frame at {at:g} s; give a time from 0 to {run.times[-1]:g}")
        if isinstance(run, Run):
            return d.show(flow_plots.profile_panel(d.scene(run), at, True))
        return d.show(map_plots.last_state(d.relief(run), run) if time is None else
                      map_plots.moments(d.relief(run), run, "", "", [time]).panels[0])


def arrival(data: Dataset, ax: Axes | None = None) -> Axes:
    """When a run's flow first got to each place."""
    with _Drawing(data, ax) as d:
        run = d.run
        return d.show(flow_plots.peaks(d.scene(run)).panels[-1] if isinstance(run, Run)
                      else map_plots.arrival(d.relief(run), run))


def energy(data: Dataset, ax: Axes | None = None) -> Axes:
    """A run's released, kinetic and dissipated energy against time."""
    with _Drawing(data, ax) as d:
        if not d.run.has_series:
            raise d.lacks("series, since it is a checkpoint")
        return d.show(budget(d.run).panels[0])


def probability(data: Dataset, pressure: float | None = None, ax: Axes | None = None) -> Axes:
    """The share of a sweep's members that reach each place, or that exceed there one of
    `output.pressure_levels`, in Pa. It holds given a release."""
    with _Drawing(data, ax) as d:
        sweep = d.sweep
        _check("pressure", pressure, [None, *sweep.case.get("output.pressure_levels", ())])
        if isinstance(sweep, MapSweep):
            return d.show(MapSweepPage(sweep, None).probability(d.relief(sweep), pressure))
        return d.show(ProfileSweepPage(sweep, None).probability(
            [] if pressure is None else [pressure]))


def runout(data: Dataset, ax: Axes | None = None) -> Axes:
    """The distribution of the runouts of a sweep's members."""
    with _Drawing(data, ax) as d:
        sweep = d.sweep
        page = (MapSweepPage(sweep, None) if isinstance(sweep, MapSweep)
                else ProfileSweepPage(sweep, None))
        return d.show(page.distribution().panels[0])


def sensitivity(data: Dataset, output: str = "runout", ax: Axes | None = None) -> Axes:
    """The rank correlation of a sweep's inputs with `runout`, `max_speed` or, on a map, `area`."""
    with _Drawing(data, ax) as d:
        bars = Sensitivity(d.sweep)
        _check("output", output, list(bars.outputs))
        return d.show(bars.correlations()[list(bars.outputs).index(output)])


def _check(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def _is_whole(data: Dataset) -> bool:
    """A selection keeps the attributes, which would then tell of other cells or members."""
    if "case" not in getattr(data, "attrs", ()) or any(not data[c].ndim for c in data.coords
                                                       if c != "crs"):
        return False
    if "cells" in data.attrs:
        return bool(data.sizes["x"] * data.sizes.get("y", 1) == data.attrs["cells"])
    return data.sizes["member"] == data.attrs["members"] and (
        "y" not in data or all(np.allclose(np.diff(data[c]), data.attrs["dx"]) for c in "xy"))


def _is_final(data: Dataset) -> bool:
    """Whether each flow came to rest within the terrain."""
    attrs = data.attrs
    return (attrs.get("status", "at_rest") in ("at_rest", "end_time")
            and "still moving" not in str(attrs.get("warnings", ""))
            and not any(attrs.get(name) for name in ("ran_off", "still_moving", "failed")))


class _Drawing:
    """A figure is made only once there is something to draw."""

    def __init__(self, data: Dataset, ax: Axes | None, times: Sequence[float] = ()) -> None:
        self.ax = ax
        if not _is_whole(data):
            raise InputError("talus.plot needs a whole Dataset, as talus.open returns it; to show "
                             "a part, set the limits of the axes")
        self.final = _is_final(data)
        with np.errstate(all="ignore"):
            self.result = read(Path(data.encoding.get("source", "the result")), DatasetFile(data),
                               times)
        if isinstance(self.result, (Run, MapRun)) and self.result.is_empty:
            raise self.lacks(f"frames: {self.result.message}")

    def __enter__(self) -> _Drawing:
        self.errors = np.seterr(all="ignore")  # ratios are NaN where there is no flow
        return self

    def __exit__(self, *_: object) -> None:
        np.seterr(**self.errors)

    def lacks(self, what: str) -> InputError:
        return InputError(f"{self.result.path} has no {what}")

    @property
    def run(self) -> Run | MapRun:
        if isinstance(self.result, (Run, MapRun)):
            return self.result
        raise InputError(f"this plot is of one run, and {self.result.path} is a sweep")

    @property
    def sweep(self) -> ProfileSweep | MapSweep:
        if isinstance(self.result, (Run, MapRun)):
            raise InputError(f"this plot is of a sweep, and {self.result.path} is one run")
        if not len(self.result.runouts):
            raise self.lacks("member with a runout; members.csv says why")
        return self.result

    @cached_property
    def axes(self) -> Axes:
        if self.ax is not None:
            return self.ax
        from matplotlib import pyplot
        return pyplot.figure(constrained_layout=True).add_subplot()

    def scene(self, run: Run) -> Scene:
        return Scene([run], Differences([run], []), Measured())

    def relief(self, result: Mapped) -> Relief:
        width, height = self.axes.bbox.size / self.axes.figure.dpi
        return Relief([result], size=(width, 0.75 * height))  # the rest is the colour bar's

    def show(self, panel: Panel) -> Axes:
        self.axes.locator_params(nbins=5)
        panel.fill(self.axes)
        if panel.sheet and not self.final:
            self.axes.text(0.02, 0.98, "May reach further: see the warnings", va="top", zorder=99,
                           transform=self.axes.transAxes, fontsize="small", backgroundcolor="w")
        if entries := labelled([self.axes]):
            legend(self.axes, entries, fontsize="x-small",
                   **{"loc": "upper left", "bbox_to_anchor": (1, 1)} if panel.sheet else {})
        return self.axes
