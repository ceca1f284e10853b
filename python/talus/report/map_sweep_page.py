"""What the report of a sweep shows on a map."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from . import map_plots, shades
from .map_plots import draw_field, draw_marks, draw_outline, draw_setting, mark_runout
from .map_sweep import MapSweep, at_least, probability_name
from .page import Inputs
from .plot import COLOURS, INK, Panel, Plot, Table, literal
from .relief import PLATE, Relief
from .sweep_page import SHARES, SweepPage
from .wording import NONE, area_text, area_unit, figure, impact_caption, level_name

ZONES = {"95% of the members": 95, **SHARES}
OUTLINES = {50: (1.1, ()), 5: (0.8, (1.2, 1.2)), 0: (0.5, ())}  # width and dashes
MOST_LABELS = 200


class MapSweepPage(SweepPage):
    sweep: MapSweep

    def __init__(self, sweep: MapSweep, measured: float | None) -> None:
        super().__init__(sweep, measured, "Runout (m)", sweep.length)

    @cached_property
    def large(self) -> Relief:
        return Relief([self.sweep], large=True)

    def probability(self, relief: Relief, level: float | None) -> Panel:
        """Of an impact pressure, or with None of the flow."""
        s = self.sweep

        def draw(axes: Axes) -> None:
            values = s.field(probability_name(level), level)
            draw_field(relief, values, shades.PROBABILITY, axes)
            for name, percent in SHARES.items():
                width, dashes = OUTLINES[percent]
                draw_outline(s, values > at_least(percent), axes, color=INK, linewidth=width,
                             dashes=dashes, label=name.lower())
            if level is None:
                draw_marks(relief, self.measured, axes)
                mark_runout(s, float(s.percentile("runout", 95)), axes, INK,
                            f"long runout: {self.runout(95)} m")

        return relief.panel(f"Probability of a flow over {s.threshold:.3g} m" if level is None else
                            f"Probability of over {level_name(level)}", draw)

    def peak(self, relief: Relief, name: str, percentile: float) -> Panel:
        """The 100th percentile is the envelope. All have its scale, and its outline."""
        s = self.sweep
        title, envelope, classes = map_plots.peak_of(s, name)

        def draw(axes: Axes) -> None:
            draw_field(relief, envelope if percentile == 100 else
                       s.field(f"{name}_percentile", percentile), classes, axes)
            draw_outline(s, s.footprint, axes, color=INK, linewidth=OUTLINES[0][0],
                         label="reach of any member")

        which = {50: "median", 100: "envelope", 1: "1st percentile"}.get(
            int(percentile), f"{percentile:g}th percentile")
        return relief.panel(f"{title}: {which}", draw)

    def area_table(self) -> Table:
        s = self.sweep

        def row(level: float | None) -> list[str]:
            return [f"The flow, over {s.threshold:.3g} m thick" if level is None else
                    f"Impact pressure over {level_name(level)}",
                    *(" ".join(area_text(area)) if area else NONE
                      for area in s.areas(level, [*ZONES.values()]))]

        head = (["Ground of all release areas together, where one of them reaches with",
                 *(name.replace("the members", "its members") for name in ZONES)] if s.features
                else ["Area on the map that is reached by", *ZONES])
        return Table("", head, [row(level) for level in (None, *s.levels)])

    def draw_features(self, axes: Axes) -> None:
        s, relief, grid = self.sweep, self.large, self.sweep.window.grid
        likeliest = s.field("likeliest_feature")
        tints = np.array([(1, 1, 1), *(0.5 + 0.5 * np.array(to_rgb(c)) for c in COLOURS)])
        kinds = np.where(np.isnan(likeliest), 0,
                         np.searchsorted(s.features, likeliest) % len(COLOURS) + 1)
        relief.draw(axes, tints[np.nan_to_num(grid.nearest(kinds, relief.x, relief.y)).astype(int)])
        draw_setting(relief, axes)
        few = len(s.features) <= len(COLOURS)
        for feature, name, colour in zip(s.features * few, s.feature_names, COLOURS):
            draw_outline(s, s.field("feature_reach_probability", feature) > 0, axes, color=colour,
                         linewidth=1, label=literal(f"reach of {name}"))
        for feature in s.features * (len(s.features) <= MOST_LABELS):
            own = likeliest == feature
            rows, columns = np.nonzero(own & s.release if (own & s.release).any() else own)
            if len(rows):
                k = np.hypot(rows - rows.mean(), columns - columns.mean()).argmin()
                axes.text(*grid.centre(rows[k], columns[k]), str(feature), ha="center",
                          va="center", weight="bold", fontsize=8, bbox=PLATE)

    def features(self) -> list[Plot | Table]:
        s, shown = self.sweep, np.isin(self.sweep.values["percentile"], (5, 50, 95))
        bounds = (" Runouts may be too short, since members ran off or still moved."
                  * bool(len(s.bounds) or s.still_moving))
        return [Plot("features", "Which release reaches where", "Each place has the colour of the "
                     "release area that is likeliest to reach it, given that it releases, or of "
                     "the first of several that are as likely. Others may reach it too. The "
                     f"numbers are those of the layer's features.{bounds}",
                     [self.large.panel("The likeliest release", self.draw_features, has_bar=False)],
                     Table("", ["Runout of", "Short: 95% go further (m)", "Median (m)",
                                "Long: 5% go further (m)"],
                           [[name, *map(self.position, runouts[shown])]
                            for name, runouts in zip(s.feature_names, s.feature_runouts)]))]

    def sections(self, case: Inputs) -> list[Plot | Table | Inputs]:
        s, small = self.sweep, Relief([self.sweep])
        cut = " Members that ran off or still moved may reach more ground than is shown." * bool(
            s.ran_off or s.still_moving)
        each = (" Each place shows the release area that is worst for it, given that this one "
                "releases.") * bool(s.features)
        summed = " The table adds up separate tracks: no one event covers them." * bool(s.features)
        reached = [level for level in s.levels if s.peak_impact.top > level]
        missed = "".join(f" No member exceeds {level_name(level)}." for level in s.levels
                         if level not in reached)
        way = f"Thickness is measured {s.thickness_way}, and under {s.thin:.2g} m is not drawn."
        end = None if s.features else s.far_end
        close = [] if not end or max(end[1] - end[0], end[3] - end[2]) > s.length / 2 else [
            replace(self.probability(Relief([s], True, end), None), title="Its far end")]
        thinner = (f" Impact pressure counts in flow over {s.speed_thickness:.3g} m thick, so its "
                   "zones may be the larger.") * (s.speed_thickness < s.threshold)
        size, unit = area_unit(float(s.percentile("area", 50)))
        return [
            Plot("reach", "Probability of reach", "The share of the members whose flow is ever "
                 f"over {s.threshold:.3g} m thick at each place.{each} A line encloses the ground "
                 f"that at least so many reach.{summed}{thinner}{cut} "
                 + map_plots.ground_caption(self.large),
                 [self.probability(self.large, None), *close], self.area_table()),
            *[Plot("impact", "Probability of each impact pressure",
                   impact_caption([s.density], [s.speed_thickness]) + each + missed,
                   [self.probability(small, level) for level in reached])] * bool(reached),
            *(self.features() if s.features else []),
            Plot("zones", "The hardest that any member strikes", "The envelope is the largest "
                 "peak of all members at each place. It is no single flow, and it grows with their "
                 "number.", [self.peak(self.large, "peak_impact_pressure", 100)]),
            Plot("envelope", "The thickest and fastest of any member", way,
                 [self.peak(small, name, 100) for name in ("peak_h", "peak_speed")]),
            Plot("peaks", "Percentiles of the peaks", "At each place, half of the members exceed "
                 "the median and 5% the 95th percentile. A member that never gets there counts as "
                 f"zero.{each}",
                 [self.peak(small, name, percentile) for name in
                  ("peak_impact_pressure", "peak_h", "peak_speed") for percentile in (50, 95)]),
            case, self.distribution(f" It is {map_plots.runout_method(s)}."),
            *self.statistics([f"Footprint ({unit})", *(
                self.bound("area", int(p)) + figure(area / size)
                for p, area in zip(s.values["percentile"], s.values["area_percentile"]))])]
