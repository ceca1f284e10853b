"""The report of several runs on profiles. The first is the reference."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from . import flow_plots, inputs, player, reach_plots
from .comparison import compared, settings
from .differences import thickness_error
from .files import Array, largest
from .flow_plots import SCALES, TIME, history
from .page import Report
from .plot import DASHES, MARKERS, MUTED, Panel, Plot, Table, bar_name
from .result import MOST_FRAMES
from .scene import Scene, Track
from .wording import NONE, figure, percent, prefixed


def overview(scene: Scene) -> Table:
    first = scene.first

    def change(t: Track) -> str:
        """Of two lower bounds, or of one, the difference is not known."""
        way = first.runout - first.start
        known = way and not (t.run.is_bound or first.run.is_bound)
        return "reference" if t is first else percent((t.runout - first.runout) / way if known
                                                      else math.nan)

    of_reach: dict[str, Callable[[Track], str]] = {
        "Runout (m)": lambda t: scene.reach_text(t, t.runout), "Change in travel": change}
    of_any: dict[str, Callable[[Track], str]] = {
        "Final front (m)": lambda t: scene.final_text(t) if t.run.is_finished else NONE,
        "Peak speed (m/s)":
            lambda t: figure(float(np.fmax.reduce(t.run.peak_speed))) + " along x" * t.run.is_old,
        "Peak impact pressure (kPa)":
            lambda t: figure(float(np.fmax.reduce(t.run.peak_impact)) / 1000),
        "Peak thickness (m)": lambda t: figure(largest(t.run.peak_h)),
        "Duration (s)": lambda t: figure(t.run.summary["time"]),
        "Outcome": lambda t: t.run.outcome}
    columns = {**(of_reach if reach_plots.reached(scene) else {}), **of_any}
    return Table("", ["Run", *columns],
                 [[t.label, *(cell(t) for cell in columns.values())] for t in scene.tracks],
                 scene.tracks)


def against_key(scene: Scene, title: str, unit: str, of_run: Callable[[Track], float],
                measured: Array | None = None,
                is_bound: Callable[[Track], bool] = lambda _: False) -> Panel:
    """One figure of each run, against the number that differs, or else side by side."""
    key = scene.differences.abscissa

    def value(track: Track) -> float:
        return of_run(track) if track.run.is_finished else math.nan

    def draw_lines(key: str, axes: Axes) -> None:
        for k, group in enumerate(dict.fromkeys(t.group for t in scene.tracks)):
            tracks = sorted((t for t in scene.tracks if t.group == group),
                            key=lambda t: float(t.run.case[key]))
            x, y = [t.run.case[key] for t in tracks], [value(t) for t in tracks]
            marker = MARKERS[k % len(MARKERS)]
            axes.plot(x, y, color=MUTED, linewidth=1.1, dashes=DASHES[k % len(DASHES)],
                      marker=marker, markersize=4, label=group)
            axes.scatter(x, y, 30, [t.colour for t in tracks], marker=marker, zorder=3)
            for track, *point in zip(tracks, x, y):
                if is_bound(track):
                    axes.annotate("≥", point, (-11, 3), textcoords="offset points")
        flow_plots.draw_runout(axes.axhline, measured)

    def draw_bars(axes: Axes) -> None:
        for k, t in enumerate(scene.tracks):
            axes.barh(-k, value(t), height=0.3, color=t.colour)
            bar_name(axes, 0.18 - k, t.label + " (lower bound)" * is_bound(t),
                     len(scene.tracks))
        axes.set(yticks=[], ylim=(0.5 - len(scene.tracks), 0.7))
        flow_plots.draw_runout(axes.axvline, measured)

    return (Panel(title, inputs.axis_title(key), unit, partial(draw_lines, key)) if key
            else Panel(title, unit, "", draw_bars))


def runout(scene: Scene) -> Plot:
    def panels(name: str, place: Callable[[Track], float],
               is_bound: Callable[[Track], bool]) -> list[Panel]:
        return [against_key(scene, name, scene.distance, place, scene.seen, is_bound),
                against_key(scene, f"{name}, scaled", "(x − x₀) / h₀",
                            lambda t: (place(t) - t.start) / t.run.h0, None, is_bound)]

    runouts = panels("Runout", lambda t: t.runout, lambda t: t.run.is_bound)
    any_reach = bool(reach_plots.reached(scene))
    return Plot("runout", "Runout and final front" if any_reach else "Final front",
                "The runout is the furthest reach. " * any_reach + "The final front is where the "
                f"flow ended, and x₀ is where the front began. {SCALES}",
                [*runouts * any_reach,
                 *panels("Final front", lambda t: t.final, lambda t: t.run.ran_off)])


def errors(scene: Scene) -> Plot:
    first, times = scene.first, scene.times(101)

    def front_at(t: Track) -> Array:
        return np.interp(times, t.run.series["series_time"], t.front,
                         right=t.final if t.run.status == "at_rest" else math.nan)

    def draw(error: Callable[[Track], Array], axes: Axes) -> None:
        axes.axhline(0, color=MUTED, linewidth=0.7)
        for track in scene.tracks[1:]:
            axes.plot(times, 100 * error(track), **track.style)
        axes.margins(x=0)

    def of_front(t: Track) -> Array:
        return (front_at(t) - front_at(first)) / (first.final - first.start)

    def of_thickness(t: Track) -> Array:
        return np.array([thickness_error(first.run, t.run, time) for time in times])

    return Plot("errors", "Differences from the reference",
                f"The reference is the first run, {first.label}. A front's lead is a share of the "
                "reference's whole travel, and thickness is compared in the reference's axes.",
                [Panel("Front", TIME, "Lead (%)", partial(draw, of_front)),
                 Panel("Thickness", TIME, "∫|Δh| dx / ∫h dx (%)", partial(draw, of_thickness))])


def vertical_speed(scene: Scene) -> Plot:
    title = "Largest vertical speed"
    return Plot("max-w", title, "The largest |w| in the flow, normal to each run's x. A "
                "hydrostatic run diagnoses it, and feels nothing of it.", [
                    history(scene, title, "|w| (m/s)", lambda t: t.run.series["max_w"]),
                    history(scene, f"{title}, scaled", "|w| / √(g′h₀)", lambda t:
                            t.run.series["max_w"] * t.run.time_scale / t.run.h0, scaled=True)])


def energy(scene: Scene) -> Plot:
    divisor, unit = prefixed(max(largest(t.run.released) for t in scene.tracks), "J/m")
    title = f"Energy ({unit})"
    return Plot("energy", "Energy", "Per metre of width. The kinetic energy counts w in "
                "non-hydrostatic runs.", [
                    history(scene, "Kinetic", title, lambda t: t.run.kinetic / divisor),
                    history(scene, "Potential, released", title,
                            lambda t: t.run.released / divisor),
                    history(scene, "Dissipated or carried out", title,
                            lambda t: t.run.dissipated / divisor),
                    against_key(scene, "Peak kinetic energy", title,
                                lambda t: largest(t.run.kinetic) / divisor)])


def report(scene: Scene, times: Sequence[float]) -> Report:
    tracks, frames = scene.tracks, scene.times(MOST_FRAMES)
    times = times or [*dict.fromkeys(float(frames[np.abs(frames - share * scene.motion).argmin()])
                                     for share in (0.08, 0.2, 0.4)), math.inf]
    return replace(
        compared(tracks, scene.differences.keys), overview=overview(scene), film=player.film(scene),
        sections=[*reach_plots.reach(scene), *reach_plots.impact(scene),
                  *settings(tracks, scene.differences.keys, [inputs.of_run(t.run) for t in tracks]),
                  *flow_plots.profiles(scene, times), flow_plots.peaks(scene),
                  flow_plots.front(scene), flow_plots.front(scene, scaled=True), runout(scene),
                  errors(scene), flow_plots.basal_pressure(scene), vertical_speed(scene),
                  energy(scene)])
