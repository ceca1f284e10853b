"""The report of one run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from . import flow_plots, inputs, reach_plots
from .files import Array, largest
from .flow_plots import TIME
from .page import Headline, Inputs, Report, run_notices
from .plot import COLOURS, Panel, Plot
from .run import Run
from .scene import Scene
from .space_time import SpaceTime
from .terrain_plots import stills
from .wording import NONE, STATUS, figure, prefixed


def runout(scene: Scene) -> Headline:
    track, run = scene.first, scene.first.run
    note = (f"nowhere {run.threshold:.3g} m thick" if math.isnan(track.runout) else
            "a lower bound: it ran off the end" if run.ran_off else
            "a lower bound: it was still moving" if run.is_bound else
            "furthest reach, " + ("along the slope" if scene.is_tilted else "horizontally"))
    return Headline("Runout", scene.reach_text(track, track.runout), "m", note)


def final_front(scene: Scene) -> Headline:
    run = scene.first.run
    return Headline("Final front" if run.is_finished else "Last front",
                    scene.final_text(scene.first), "m",
                    f"{STATUS.get(run.status, run.status)} at {figure(run.summary['time'])} s")


def travel_angle(scene: Scene) -> Headline:
    track, run = scene.first, scene.first.run
    end, name = (track.final, "final front") if run.is_old else (track.runout, "runout")
    at = float(scene.in_world(run, end))
    crown_x, crown_z = (values[run.span(run.h[0])[0]] for values in run.surface(run.h[0]))
    drop, length = crown_z - float(run.ground(at)), at - crown_x
    if run.is_finished and not run.is_bound and drop > 0 and length > 0:
        return Headline("Travel angle", figure(math.degrees(math.atan2(drop, length)), 10), "°",
                        f"to the {name}: {figure(drop, length)} m down in {figure(length)} m")
    return Headline("Travel angle", NONE, "°", "")


def headlines(scene: Scene) -> list[Headline]:
    run = scene.first.run

    def peak(title: str, values: Array, unit: str) -> Headline:
        place = scene.first.x[np.nan_to_num(values).argmax()]
        note = (f"at {scene.position(place)} m" if largest(values) else
                "" if np.isfinite(values).any() else "too thin to be measured")
        return Headline(title, figure(float(np.fmax.reduce(values))), unit, note)

    return [*([runout(scene)] if run.has_reach else []), final_front(scene),
            peak(f"Peak {run.speed_name.lower()}", run.peak_speed, "m/s"),
            *([] if run.is_old else [peak("Peak impact pressure", run.peak_impact / 1000, "kPa")]),
            peak("Peak thickness", run.peak_h, "m"), travel_angle(scene)]


def budget(scene: Scene) -> Plot:
    run = scene.first.run
    time, potential = run.series["series_time"], run.density * run.series["potential_energy"]
    released, kinetic = potential[:1] - potential, run.density * run.series["kinetic_energy"]
    divisor, unit = prefixed(max(largest(released), largest(kinetic)), "J/m")
    lost = "dissipated or carried out" if run.has_lost else "dissipated"

    def draw_energy(axes: Axes) -> None:
        axes.plot(time, released / divisor, label="potential, released")
        axes.plot(time, kinetic / divisor, label="kinetic")
        axes.plot(time, (released + kinetic[:1] - kinetic) / divisor, "--", label=lost)
        axes.margins(x=0)

    def draw_volume(axes: Axes) -> None:
        axes.plot(time, run.series["volume"])
        axes.set(xlim=(0, scene.duration), ylim=(0, 1.15 * largest(run.series["volume"]) or 1))

    s = run.summary
    balance = (s["volume"] + s["volume_out"]) / s["volume_initial"] - 1
    return Plot("budget", "Energy and volume",
                f"Per metre of width. Of {figure(s['volume_initial'])} m³/m, "
                f"{figure(100 * run.lost_share)}% left by an open end. The relative error of the "
                f"volume balance is {figure(abs(balance))}.",
                [Panel("Energy", TIME, f"Energy ({unit})", draw_energy),
                 Panel("Volume in the domain", TIME, "Volume (m³/m)", draw_volume)])


def gauges(scene: Scene) -> Plot:
    run = scene.first.run

    def draw(speed: bool, axes: Axes) -> None:
        for (x, h, u), colour in zip(run.gauges, COLOURS):
            axes.plot(run.series["series_time"], u if speed else h, color=colour,
                      label=f"x = {x:g} m")
        axes.margins(x=0)

    count = len(run.case["output.gauges"])
    return Plot("gauges", "Gauges", f"{len(run.gauges)} of the {count} gauges. "
                "`talus export --series` prints them all." if count > len(run.gauges) else "",
                [Panel("Thickness", TIME, "Thickness (m)", partial(draw, False)),
                 Panel(f"Velocity along {'the ground' if run.follows_terrain else 'x'}", TIME,
                       "Velocity (m/s)", partial(draw, True))])


def bare(run: Run) -> Report:
    """All that there is of a run that failed before its first frame."""
    case = Inputs("", inputs.of_run(run), [("The case as YAML", run.case_text)])
    return Report(run.name, " · ".join([*inputs.describe(run.case), run.path.name]), run.version,
                  notices=run_notices(run), sections=[case])


def report(scene: Scene, times: Sequence[float]) -> Report:
    run, maps = scene.first.run, SpaceTime(scene)
    result = bare(run)
    result.headlines, result.scene = headlines(scene), scene
    result.sections = [
        *reach_plots.reach(scene), *reach_plots.impact(scene), *result.sections, stills(scene),
        Plot("deposit", "Where it ended",
             f"{scene.scale_caption} {flow_plots.thickness_caption(scene)}",
             [flow_plots.profile_panel(scene, math.inf, world) for world in (True, False)]),
        *(flow_plots.profiles(scene, times) if times else []),
        flow_plots.peaks(scene), flow_plots.front(scene), *([gauges(scene)] if run.gauges else []),
        maps.flow(), maps.pressure(), budget(scene)]
    return result
