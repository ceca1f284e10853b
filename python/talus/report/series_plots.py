"""The series of one run, on a profile or on a map."""

from __future__ import annotations

import math
from functools import partial

from matplotlib.axes import Axes

from .files import largest
from .flow_plots import TIME
from .inputs import is_delayed
from .page import Headline
from .plot import COLOURS, Panel, Plot
from .result import Result
from .wording import figure, prefixed, volume_unit


def gains(run: Result) -> list[Headline]:
    """Beside the release."""
    return [Headline(f"Volume {words}", figure(volume), "m³" if run.is_map else "m³/m",
                     f"{figure(100 * volume / sum(run.gains.values()))}% of all that took part")
            for words, volume in run.gains.items() if words != "released"]


def budget(run: Result) -> Plot:
    per = "" if run.is_map else "/m"
    time = run.series["series_time"]
    is_closed = not (run.gains.keys() - {"released"} or is_delayed(run.case))
    divisor, unit = prefixed(max(largest(run.released) * is_closed, largest(run.kinetic)),
                             f"J{per}")
    lost = "dissipated or carried out" if run.has_lost else "dissipated"

    def draw_energy(axes: Axes) -> None:
        if is_closed:
            axes.plot(time, run.released / divisor, label="potential, released")
        axes.plot(time, run.kinetic / divisor, label="kinetic")
        if is_closed:
            axes.plot(time, run.dissipated / divisor, "--", label=lost)
        axes.margins(x=0)

    size, measure = volume_unit(largest(run.series["volume"])) if run.is_map else (1, "m³/m")

    def draw_volume(axes: Axes) -> None:
        axes.plot(time, run.series["volume"] / size)
        axes.set(xlim=(0, run.times[-1] or run.case["time.end"]),
                 ylim=(0, 1.15 * largest(run.series["volume"]) / size or 1))

    s = run.summary
    way_out = "by an open edge or into ground without data" if run.is_map else "by an open end"
    balance = (s["volume"] + s["volume_out"]) / (sum(run.gains.values()) or math.nan) - 1
    entered = " and ".join(f"{figure(v)} m³{per} {words}" for words, v in run.gains.items())
    return Plot("budget", "Energy and volume",
                "Per metre of width. " * (not run.is_map)
                + f"Of {entered or 'no volume'}, "
                f"{figure(100 * run.lost_share)}% left {way_out}. The relative error of the "
                f"volume balance is {figure(abs(balance))}."
                + " What joins the flow brings energy that is not recorded, so only the kinetic "
                "energy is drawn." * (not is_closed),
                [Panel("Energy", TIME, f"Energy ({unit})", draw_energy),
                 Panel("Volume in the domain", TIME, f"Volume ({measure})", draw_volume)])


def gauges(run: Result) -> Plot:
    def draw(speed: bool, axes: Axes) -> None:
        for gauge, colour in zip(run.gauges, COLOURS):
            place = ", ".join(f"{x:.8g}" for x in gauge.place)
            axes.plot(run.series["series_time"], gauge.u if speed else gauge.h, color=colour,
                      label=f"G{gauge.number} at ({place})" if run.is_map else f"x = {place} m")
        axes.margins(x=0)

    count, name = run.gauge_count, "Speed" if run.is_map else "Velocity"
    way = "the ground" if run.follows_terrain else "x and y" if run.is_map else "x"
    return Plot("gauges", "Gauges", f"{len(run.gauges)} of the {count} gauges. "
                "`talus export --series` prints them all." if count > len(run.gauges) else "",
                [Panel("Thickness", TIME, "Thickness (m)", partial(draw, False)),
                 Panel(f"{name} along {way}", TIME, f"{name} (m/s)", partial(draw, True))])
