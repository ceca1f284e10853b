"""The series of one run, on a profile or on a map."""

from __future__ import annotations

from functools import partial

from matplotlib.axes import Axes

from .files import largest
from .flow_plots import TIME
from .plot import COLOURS, Panel, Plot
from .result import Result
from .wording import figure, prefixed, volume_unit


def budget(run: Result) -> Plot:
    per = "" if run.is_map else "/m"
    time, potential = run.series["series_time"], run.density * run.series["potential_energy"]
    released, kinetic = potential[:1] - potential, run.density * run.series["kinetic_energy"]
    divisor, unit = prefixed(max(largest(released), largest(kinetic)), f"J{per}")
    lost = "dissipated or carried out" if run.has_lost else "dissipated"

    def draw_energy(axes: Axes) -> None:
        axes.plot(time, released / divisor, label="potential, released")
        axes.plot(time, kinetic / divisor, label="kinetic")
        axes.plot(time, (released + kinetic[:1] - kinetic) / divisor, "--", label=lost)
        axes.margins(x=0)

    size, measure = volume_unit(largest(run.series["volume"])) if run.is_map else (1, "m³/m")

    def draw_volume(axes: Axes) -> None:
        axes.plot(time, run.series["volume"] / size)
        axes.set(xlim=(0, run.times[-1] or run.case["time.end"]),
                 ylim=(0, 1.15 * largest(run.series["volume"]) / size or 1))

    s = run.summary
    way_out = "by an open edge or into ground without data" if run.is_map else "by an open end"
    balance = (s["volume"] + s["volume_out"]) / s["volume_initial"] - 1
    return Plot("budget", "Energy and volume",
                "Per metre of width. " * (not run.is_map)
                + f"Of {figure(s['volume_initial'])} m³{per}, "
                f"{figure(100 * run.lost_share)}% left {way_out}. The relative error of the "
                f"volume balance is {figure(abs(balance))}.",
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
