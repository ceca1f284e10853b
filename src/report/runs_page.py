"""The report of several runs. The first is the reference."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from . import flow_plots
from .differences import thickness_error
from .files import Array, largest
from .flow_plots import SCALES, TIME, history
from .page import Notice, Report, Table, run_notices
from .plot import DASHES, MARKERS, MUTED, Panel, Plot, bar_name
from .scene import Scene, Track
from .wording import NONE, STATUS, figure, key_title, percent, prefixed, value_text


def notices(tracks: Sequence[Track]) -> list[Notice]:
    """Each once, with the runs that it is about."""
    labels: dict[Notice, list[str]] = {}
    for track in tracks:
        for notice in run_notices(track.run):
            labels.setdefault(notice, []).append(track.label)
    return [Notice(n.kind, f"{n.text} ({'all runs' if len(of) == len(tracks) else '; '.join(of)})")
            for n, of in labels.items()]


def overview(scene: Scene) -> Table:
    first = scene.first

    def row(t: Track) -> list[str]:
        change = (t.runout - first.runout) / first.travel if first.travel else math.nan
        change = change if t.run.is_finished and first.run.is_finished else math.nan
        return [t.label, scene.runout_text(t) if t.run.is_finished else NONE,
                "reference" if t is first else percent(change), figure(t.run.summary["max_speed"]),
                figure(largest(t.run.peak_h)), figure(t.run.summary["time"]),
                STATUS.get(t.run.status, t.run.status)]

    return Table("", ["Run", "Runout (m)", "Change in travel", "Peak speed (m/s)",
                      "Peak thickness (m)", "Duration (s)", "Outcome"],
                 [row(t) for t in scene.tracks], scene.tracks)


def settings(scene: Scene) -> Table:
    keys = scene.differences.keys
    return Table("What differs", ["Run", "File", *keys],
                 [[t.label, t.run.path.name, *(value_text(t.run.case.get(key)) for key in keys)]
                  for t in scene.tracks], scene.tracks)


def against_key(scene: Scene, title: str, unit: str, of_run: Callable[[Track], float],
                measured: float | None = None) -> Panel:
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
        if measured is not None:
            flow_plots.draw_runout(axes.axhline, measured)

    def draw_bars(axes: Axes) -> None:
        for k, t in enumerate(scene.tracks):
            axes.barh(-k, value(t), height=0.3, color=t.colour)
            bar_name(axes, 0.18 - k, t.label, len(scene.tracks))
        axes.set(yticks=[], ylim=(0.5 - len(scene.tracks), 0.7))
        if measured is not None:
            flow_plots.draw_runout(axes.axvline, measured)

    return (Panel(title, key_title(key), unit, partial(draw_lines, key)) if key
            else Panel(title, unit, "", draw_bars))


def runout(scene: Scene) -> Plot:
    seen = scene.measured.runout
    return Plot("runout", "Runout", f"The final front, and its travel from x₀. {SCALES}", [
        against_key(scene, "Runout", scene.distance, lambda t: t.runout,
                    None if seen is None else float(scene.place(seen))),
        against_key(scene, "Runout, scaled", "(x − x₀) / h₀", lambda t: t.travel / t.run.h0)])


def errors(scene: Scene) -> Plot:
    first, times = scene.first, scene.times(101)

    def front_at(t: Track) -> Array:
        return np.interp(times, t.run.series["series_time"], t.front,
                         right=t.runout if t.run.status == "at_rest" else math.nan)

    def draw(error: Callable[[Track], Array], axes: Axes) -> None:
        axes.axhline(0, color=MUTED, linewidth=0.7)
        for track in scene.tracks[1:]:
            axes.plot(times, 100 * error(track), **track.style)
        axes.margins(x=0)

    def of_front(t: Track) -> Array:
        return (front_at(t) - front_at(first)) / first.travel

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
    def kinetic(t: Track) -> Array:
        return t.run.density * t.run.series["kinetic_energy"]

    def released(t: Track) -> Array:
        potential = t.run.density * t.run.series["potential_energy"]
        return potential[:1] - potential

    divisor, unit = prefixed(max(largest(released(t)) for t in scene.tracks), "J/m")
    title = f"Energy ({unit})"
    return Plot("energy", "Energy", "Per metre of width. The kinetic energy counts w in "
                "non-hydrostatic runs.", [
                    history(scene, "Kinetic", title, lambda t: kinetic(t) / divisor),
                    history(scene, "Potential, released", title, lambda t: released(t) / divisor),
                    history(scene, "Dissipated or carried out", title,
                            lambda t: (released(t) + kinetic(t)[:1] - kinetic(t)) / divisor),
                    against_key(scene, "Peak kinetic energy", title,
                                lambda t: largest(kinetic(t)) / divisor)])


def report(scene: Scene, times: Sequence[float]) -> Report:
    tracks, first = scene.tracks, scene.first.run
    times = times or [*dict.fromkeys(scene.nearest_time(share * scene.motion)
                                     for share in (0.08, 0.2, 0.4)), math.inf]
    names = list(dict.fromkeys(t.run.name for t in tracks))
    keys = scene.differences.keys
    return Report(
        names[0] if len(names) == 1 else f"{len(tracks)} runs compared",
        f"{len(tracks)} runs " + (f"that differ in {', '.join(keys[:4])}{' …' * (len(keys) > 4)}"
                                  if keys else "of the same case"),
        first.version, overview=overview(scene), scene=scene,
        notices=notices(tracks),
        sections=[*flow_plots.profiles(scene, times), flow_plots.front(scene),
                  flow_plots.front(scene, scaled=True), runout(scene), errors(scene),
                  flow_plots.peaks(scene), vertical_speed(scene), energy(scene), settings(scene)],
        cases=[(t.label, t.run.case_text) for t in tracks])
