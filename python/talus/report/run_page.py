"""The report of one run on a profile."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from . import flow_plots, inputs, player, reach_plots
from .files import Array, largest
from .page import Headline, Report, bare
from .plot import Plot
from .scene import Scene
from .series_plots import budget, gains, gauges
from .space_time import SpaceTime
from .terrain_plots import stills
from .wording import NONE, figure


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
                    f"{run.outcome} at {figure(run.summary['time'])} s")


def travel_angle(scene: Scene) -> Headline:
    track, run = scene.first, scene.first.run
    end, name = (track.final, "final front") if run.is_old else (track.runout, "runout")
    at = float(scene.in_world(run, end))
    crown_x, crown_z = (values[run.span(run.h[0])[0]] for values in run.surface(run.h[0]))
    drop, length = crown_z - float(run.ground(at)), at - crown_x
    has_crown = run.h[0].any() and not inputs.is_delayed(run.case)
    if has_crown and run.is_finished and not run.is_bound and drop > 0 and length > 0:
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
            peak("Peak thickness", run.peak_h, "m"), travel_angle(scene), *gains(run)]


def report(scene: Scene, times: Sequence[float]) -> Report:
    run, maps = scene.first.run, SpaceTime(scene)
    result = bare(run, inputs.of_run(run))
    result.headlines, result.film = headlines(scene), player.film(scene)
    result.sections = [
        *reach_plots.reach(scene), *reach_plots.impact(scene), *result.sections, stills(scene),
        Plot("deposit", "Where it ended",
             f"{scene.scale_caption} {flow_plots.thickness_caption(scene.tracks)}",
             [flow_plots.profile_panel(scene, math.inf, world) for world in (True, False)]),
        *(flow_plots.profiles(scene, times) if times else []),
        flow_plots.peaks(scene), flow_plots.front(scene), *([gauges(run)] if run.gauges else []),
        maps.flow(), maps.pressure(), budget(run)]
    return result
