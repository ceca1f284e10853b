"""The report of one run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm

from . import flow_plots
from .files import Array, largest
from .flow_plots import TIME
from .page import Headline, Report, run_notices
from .plot import COLOURS, HEAT_MAP, INK, Panel, Plot, colour_bar
from .run import Run
from .scene import Scene
from .wording import NONE, STATUS, figure, prefixed


def runout(scene: Scene) -> Headline:
    track, run = scene.first, scene.first.run
    if track.furthest - track.runout > (scene.range[1] - scene.range[0]) / 200:
        note = f"but reached {scene.position(track.furthest)} m"
    elif math.isfinite(track.runout):
        note = f"travelled {scene.position(track.travel)} m"
    else:
        note = "left the domain" if run.has_lost else f"nowhere {run.threshold:.3g} m thick"
    return Headline("Runout" if run.status == "at_rest" else "Last front", scene.runout_text(track),
                    "m", note)


def travel_angle(run: Run) -> Headline:
    crown_x, crown_z = (values[run.span(run.h[0])[0]] for values in run.surface(run.h[0]))
    drop = crown_z - float(run.ground(run.summary["front_world"]))
    length = run.summary["front_world"] - crown_x
    if run.is_finished and not run.has_lost and drop > 0 and length > 0:
        return Headline("Travel angle", figure(math.degrees(math.atan2(drop, length)), 10), "°",
                        f"H/L = {figure(drop, length)} / {figure(length)} m")
    return Headline("Travel angle", NONE, "°", "")


def headlines(scene: Scene) -> list[Headline]:
    run = scene.first.run

    def peak(title: str, values: Array, unit: str, divisor: float = 1) -> Headline:
        place = scene.first.x[np.nan_to_num(values).argmax()]
        return Headline(title, figure(largest(values) / divisor), unit,
                        f"at x = {scene.position(place)} m" if largest(values) else "")

    divisor, unit = prefixed(largest(run.peak_pressure), "Pa")
    return [
        runout(scene), peak("Peak speed", run.peak_speed, "m/s"),
        peak("Peak thickness", run.peak_h, "m"),
        peak("Peak basal pressure", run.peak_pressure, unit, divisor), travel_angle(run),
        Headline("Duration", figure(run.summary["time"]), "s", STATUS.get(run.status, run.status))]


def draw_map(scene: Scene, values: Array, title: str, colours: object, norm: Normalize,
             axes: Axes) -> None:
    track, run = scene.first, scene.first.run
    times = np.concatenate([[0], (run.times[1:] + run.times[:-1]) / 2, [scene.duration]])
    mesh = axes.pcolormesh(scene.from_model(run, run.faces), times,
                           np.where(run.h < run.thin, np.nan, values), cmap=colours,
                           norm=norm, rasterized=True)
    axes.plot(track.front, run.series["series_time"], color=INK, linewidth=0.8)
    axes.set(xlim=scene.range, ylim=(0, scene.motion))
    colour_bar(axes, mesh, title, extend="both" if norm.vmin < 0 else "neither")


def maps(scene: Scene) -> Plot:
    run = scene.first.run
    cropped = " Little moves at later times." if scene.motion < scene.duration else ""

    def panel(title: str, unit: str, values: Array, colours: object, power: float) -> Panel:
        norm = PowerNorm(power, 0, largest(values[run.h >= run.thin]) or 1)
        return Panel(title, scene.distance, TIME, has_bar=True,
                     draw=partial(draw_map, scene, values, f"{title} ({unit})", colours, norm))

    return Plot("space-time", "In space and time",
                "Read upwards for what passes one place, and across for the flow at one moment. "
                f"The line is the front.{cropped}",
                [panel("Thickness", "m", run.h, "YlGnBu", 0.5),
                 panel("Speed", "m/s", run.speed, HEAT_MAP, 1)])


def pressure(scene: Scene) -> Plot:
    run, title = scene.first.run, "Non-hydrostatic share of the basal pressure"
    if run.hydrostatic:
        return Plot("pressure", title, "None: this run takes the pressure to be hydrostatic. Set "
                    "model.pressure to nonhydrostatic to see whether that matters.", [])
    wet, widths = run.h >= run.thin, np.diff(run.faces)
    share = 200 * run.q / (run.gravity * run.h)
    whole = 200 * (np.abs(run.q) * wet) @ widths / (run.gravity * (run.h * wet) @ widths)
    limit = (float(np.percentile(np.abs(share[wet]), 99)) if wet.any() else 0) or 1

    def draw_whole(axes: Axes) -> None:
        axes.plot(run.times, whole)
        axes.set(xlim=(0, scene.motion), ylim=(0, None))

    return Plot("pressure", title,
                "The part 2q that comes from vertical acceleration, as a share of the weight g′h. "
                "Blue ground is relieved, and red is pressed harder. Where the share is small, a "
                "hydrostatic model would do as well.",
                [Panel("At each place", scene.distance, TIME,
                       partial(draw_map, scene, share, "2q / g′h (%)", "coolwarm",
                               Normalize(-limit, limit)), has_bar=True),
                 Panel("Over the whole flow", TIME, "∫|2q| dx / ∫g′h dx (%)", draw_whole)])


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
                 Panel("Velocity", TIME, "Velocity (m/s)", partial(draw, True))])


def bare(run: Run) -> Report:
    """Of a run that failed before its first frame."""
    return Report(run.name, describe(run), run.version, notices=run_notices(run),
                  cases=[("The case, with every default filled in", run.case_text)])


def describe(run: Run) -> str:
    laws = {"mu_i": "μ(I)", "none": "no", "pouliquen": "Pouliquen–Forterre"}
    law = run.case["material.friction"]
    faces = ", quartic" if run.case.get("numerics.reconstruction") == "quartic" else ""
    return " · ".join([
        "Hydrostatic" if run.hydrostatic else "Non-hydrostatic",
        f"{'local' if run.case['model.coordinates'] == 'local' else 'Cartesian'} coordinates",
        f"{laws.get(law, law.capitalize())} friction",
        f"{run.case['domain.cells']:,} cells at order {run.case['numerics.order']}{faces}",
        run.path.name])


def report(scene: Scene, times: Sequence[float]) -> Report:
    run = scene.first.run
    result = bare(run)
    result.headlines, result.scene = headlines(scene), scene
    result.sections = [
        Plot("deposit", "Where it ended", "",
             [flow_plots.profile_panel(scene, math.inf, world) for world in (True, False)]),
        *(flow_plots.profiles(scene, times) if times else []),
        flow_plots.front(scene), flow_plots.peaks(scene), *([gauges(scene)] if run.gauges else []),
        maps(scene), pressure(scene), budget(scene)]
    return result
