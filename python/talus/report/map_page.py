"""The report of one map, or of several that are compared by their outlines and figures."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from matplotlib.axes import Axes

from . import agreement, inputs, map_film, map_plots
from .comparison import compared, settings
from .differences import Differences
from .files import Array, largest
from .flow_plots import TIME
from .map_plots import MapEntry
from .map_run import MapRun
from .mapped import Peak
from .map_section import section
from .measured import Measured
from .page import Headline, Notice, Report, bare
from .plot import Panel, Plot, Table
from .relief import Relief
from .scene import looks
from .series_plots import budget, gains, gauges
from .wording import (BOUND, NONE, alternatives, area_text, figure, impact_caption,
                      level_name, prefixed, volume_unit)


def reach_caption(runs: Sequence[MapRun], relief: Relief) -> str:
    thickness = alternatives(f"{run.threshold:.3g}" for run in runs)
    return (f"The footprint is where the flow was ever over {thickness} m thick. The runout is "
            f"{alternatives(map(map_plots.runout_method, runs))}. The reach of an impact pressure "
            f"is measured in the same way.{BOUND * any(run.is_bound for run in runs)} "
            + impact_caption((run.density for run in runs), (run.speed_thickness for run in runs))
            + " Its zones may thus be larger than the footprint."
            * any(run.speed_thickness < run.threshold for run in runs)
            + f" {map_plots.ground_caption(relief)}")


def area_words(run: MapRun, area: float) -> tuple[str, str]:
    """A figure and its unit."""
    value, unit = area_text(area)
    return ("≥ " * run.is_bound + value, unit) if run.has_reach else (NONE, "")


def headlines(run: MapRun) -> list[Headline]:
    def peak(title: str, of: Peak, divisor: float, unit: str) -> Headline:
        note = (f"at {run.place_text(*of.place)}" if of.top > 0 else
                "too thin to be measured" * math.isnan(of.top))
        return Headline(title, figure(of.top / divisor), unit, note)

    bound = ("; a lower bound: it left the map" if run.ran_off else
             "; a lower bound: it was still moving" * run.is_bound)
    way = (("on the reference plane, " if run.tilt else "horizontally, ")
           + ("along the path" if run.section else "from the top of the release"))
    reach = [Headline("Runout", run.reach_text(run.runout), "m",
                      f"nowhere {run.threshold:.3g} m thick" if math.isnan(run.runout)
                      else way + bound),
             Headline("Footprint", *area_words(run, run.area),
                      f"ever over {run.threshold:.3g} m thick")]
    size, measure = min(volume_unit(sum(run.gains.values())), (1, "m³"))
    lost = f"{figure(run.summary['volume_out'] / size)} {measure}" if run.has_lost else "none"
    return [*reach * run.has_reach,
            Headline("Released volume", figure(run.summary["volume_initial"] / size), measure,
                     f"{lost} left the map; {run.outcome} at "
                     f"{figure(run.summary['time'])} s"), *gains(run),
            peak("Peak speed", run.peak_speed, 1, "m/s"),
            peak("Peak impact pressure", run.peak_impact, 1000, "kPa"),
            replace(thickest := peak("Peak thickness", run.peak_h, 1, "m"),
                    note=f"{run.thickness_way}, {thickest.note}".strip(", "))]


def reach_table(run: MapRun, measured: float | None) -> Table | None:
    def row(name: str, reach: float, area: float) -> list[str]:
        return [name, run.reach_text(reach), " ".join(area_words(run, area)) if area else NONE]

    rows = [row("The flow (runout and footprint)", run.runout, run.area),
            *(row(f"Impact pressure over {level_name(level)}", run.reaches.get(level, math.nan),
                  area) for level, area in zip(run.levels, run.zone_areas)),
            *([] if measured is None else [["Measured runout", f"{measured:g}", NONE]])]
    return Table("", ["Extent of", "Reach (m)", "Area on the map"], rows) if run.has_reach else None


def of_one(entry: MapEntry, measured: float | None, times: Sequence[float]) -> Report:
    run = entry.run
    head = bare(run, inputs.of_map(run))
    if run.is_empty:
        return head
    large, small = Relief([run], large=True), Relief([run])
    plots = [Plot("map", "How far it reaches, and how hard it strikes", reach_caption([run], large),
                  [map_plots.zones(large, run, measured)], reach_table(run, measured)),
             *map_plots.peaks(small, entry), *section([entry], measured)]
    if times:
        plots.append(map_plots.moments(small, run, "times", "At the chosen times", times))
    if run.has_series:
        plots += [map_plots.stills(small, run), *[gauges(run)] * bool(run.gauges), budget(run)]
    return replace(head, headlines=headlines(run), sections=[*plots, *head.sections],
                   film=map_film.film(small, run) if run.has_series else None)


def side_by_side(entries: Sequence[MapEntry], columns: dict[str, Callable[[MapRun], str]]) -> Table:
    return Table("", ["Run", *columns],
                 [[e.label, *(cell(e.run) for cell in columns.values())] for e in entries], entries)


def overview(entries: Sequence[MapEntry]) -> Table:
    def gain(words: str, run: MapRun) -> str:
        return figure(run.gains.get(words, 0))

    return side_by_side(entries, {
        "Runout (m)": lambda run: run.reach_text(run.runout),
        "Footprint": lambda run: " ".join(area_words(run, run.area)).strip(),
        "Released (m³)": lambda run: figure(run.summary["volume_initial"]),
        **{f"{words.capitalize()} (m³)": partial(gain, words)
           for e in entries for words in e.run.gains if words != "released"},
        "Left the map (m³)": lambda run: figure(run.summary["volume_out"] * run.has_lost),
        "Peak speed (m/s)": lambda run: figure(run.peak_speed.top),
        "Peak impact pressure (kPa)": lambda run: figure(run.peak_impact.top / 1000),
        "Peak thickness (m)": lambda run: figure(run.peak_h.top),
        "Duration (s)": lambda run: figure(run.summary["time"]),
        "Outcome": lambda run: run.outcome})


def histories(entries: Sequence[MapEntry]) -> Plot:
    divisor, unit = prefixed(max(largest(e.run.kinetic) for e in entries), "J")
    size, measure = volume_unit(max(largest(e.run.series["volume"]) for e in entries))

    def draw(values: Callable[[MapRun], Array], axes: Axes) -> None:
        for e in entries:
            axes.plot(e.run.series["series_time"], values(e.run), **e.style)
        axes.margins(x=0)
        axes.set_ylim(0, 1.1 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1)

    return Plot("energy", "Energy and volume", "", [
        Panel("Kinetic energy", TIME, f"Energy ({unit})",
              partial(draw, lambda run: run.kinetic / divisor)),
        Panel("Volume on the map", TIME, f"Volume ({measure})",
              partial(draw, lambda run: run.series["volume"] / size))])


def of_several(entries: Sequence[MapEntry], keys: Sequence[str], measured: float | None) -> Report:
    def reach(level: float, run: MapRun) -> str:
        return run.reach_text(run.reaches[level]) if level in run.reaches else NONE

    runs, head = [e.run for e in entries], compared(entries, keys)
    large, small = Relief(runs, large=True), Relief(runs)
    levels = sorted({level for run in runs for level in run.levels})
    doubts = {"the runs have reference planes of different slopes, and each is drawn in its own "
              "plane": len({run.tilt for run in runs}) > 1,
              "the runouts are not measured alike, since the runs differ in their path or in the "
              "thickness that marks the footprint": bool(
                  {"output.path", "output.front_thickness"} & {*keys})}
    reaches = side_by_side(entries, {f"Reach of {level_name(level)} (m)": partial(reach, level)
                                     for level in levels})
    return replace(
        head, overview=overview(entries),
        notices=[*head.notices, *(Notice("warning", text) for text in doubts if doubts[text])],
        sections=[Plot("map", "How far they reach", f"{reach_caption(runs, large)} The ground, "
                       "release, path and gauges are those of the first run. Earthworks, forest, "
                       "erodible layers and inflows are outlined if any run has them.",
                       [map_plots.footprints(large, entries, measured)]),
                  Plot("outlines", "Impact pressure, and where they ended", "A last frame is "
                       "outlined at the thickness that marks the footprint.",
                       map_plots.outlines(small, entries, levels), reaches if levels else None),
                  *section(entries, measured), histories(entries),
                  *settings(entries, keys, [inputs.of_map(run) for run in runs])])


def report(runs: Sequence[MapRun], differences: Differences, measured: Measured,
           times: Sequence[float]) -> Report:
    entries = [MapEntry(run, *look) for run, look in zip(runs, looks(runs, differences))]
    page = (of_one(entries[0], measured.runout, times) if len(runs) == 1 else
            of_several(entries, differences.keys, measured.runout))
    return agreement.add_to(page, entries, measured.agreements) if measured.agreements else page
