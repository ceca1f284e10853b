"""Which of a sweep's inputs matter."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np
from matplotlib.axes import Axes

from . import inputs
from .plot import COLOURS, INK, MUTED, Panel, Plot, bar_name, literal
from .sweep import Input, Sweep
from .wording import figure, shorten

MOST_INPUTS = 8
TANGLED = 0.25


class Sensitivity:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.outputs = {"runout": sweep.end_name}
        if sweep.is_map:
            self.outputs["area"] = "Footprint"
        if sweep.has_speeds:
            self.outputs["max_speed"] = f"Peak {sweep.speed_name.lower()}"

    @cached_property
    def tangle(self) -> float:
        """The largest correlation of two inputs, as few members or a table of fits have it."""
        with np.errstate(all="ignore"):
            pairs = np.atleast_2d(np.corrcoef([v.values for v in self.sweep.inputs]))
        return float(np.abs(np.nan_to_num(np.triu(pairs, 1))).max())

    def ranking(self, output: str) -> list[int]:
        """The inputs, from the one that matters most."""
        s = self.sweep.sensitivity
        weight = s.get(("sobol_total", output), np.abs(s["rank_correlation", output]))
        return [int(k) for k in np.argsort(-np.nan_to_num(weight), kind="stable")][:MOST_INPUTS]

    def draw_bars(self, output: str, measures: dict[str, str], axes: Axes) -> None:
        """A row for each input, with its name above its bars."""
        order, s, height = self.ranking(output), self.sweep.sensitivity, 0.44 / len(measures)
        rows = -np.arange(len(order))
        for k, (name, label) in enumerate(measures.items()):
            bars = axes.barh(rows - k * height, s[name, output][order], -height, align="edge",
                             color=COLOURS[5 * k])
            bars[0].set_label(label)
            if (f"{name}_low", output) in s:
                axes.hlines(rows - (k + 0.5) * height, s[f"{name}_low", output][order],
                            s[f"{name}_high", output][order], INK, lw=1, label="95% confidence")
        for row, k in zip(rows, order):
            varied, value = self.sweep.inputs[k], s[list(measures)[-1], output][k]
            way = f" ({' → '.join(varied.labels)})" if len(varied.labels) == 2 else ""
            size = figure(value, 1) if np.isfinite(value) else "not defined"
            name = shorten(inputs.name(varied.key) + way, 48)
            bar_name(axes, row + 0.06, f"{name}: {size}", len(order))
        axes.axvline(0, color=MUTED, linewidth=0.7)
        low, high = axes.get_xlim()
        axes.set(yticks=[], ylim=(min(0.3 - len(order), -1.7), 0.6),
                 xlim=(-1, 1) if len(measures) == 1 else (min(low, 0), max(high, 1)))

    def draw_scatter(self, varied: Input, axes: Axes) -> None:
        axes.scatter(varied.values, self.sweep.sample, 12, alpha=0.55, lw=0, rasterized=True)
        if 0 < len(varied.labels) <= 6:
            axes.set_xticks(range(len(varied.labels)),
                            [literal(label, 44 // len(varied.labels)) for label in varied.labels])
            axes.margins(x=0.3)

    def bars(self, x_title: str, measures: dict[str, str]) -> list[Panel]:
        return [Panel(title, x_title, "", partial(self.draw_bars, output, measures))
                for output, title in self.outputs.items()]

    def correlations(self) -> list[Panel]:
        return self.bars(f"Rank correlation; inputs correlate by {self.tangle:.2f}"
                         if self.tangle > TANGLED else "Spearman's rank correlation",
                         {"rank_correlation": ""})

    def plots(self) -> list[Plot]:
        s = self.sweep
        most = f" The {MOST_INPUTS} that matter most are shown." * (len(s.inputs) > MOST_INPUTS)
        most += " All release areas count together." * bool(s.features)
        borrowed = (" The inputs vary together among these members, so one that has no effect "
                    "can borrow a bar from another.") * (self.tangle > TANGLED)
        ends = " Those that ran off are drawn where they left the domain." * bool(len(s.bounds))
        sobol = Plot("sobol", "Shares of the variance", "Sobol indices: what each input explains "
                     f"alone, and with all its interactions.{most}",
                     self.bars("Sobol index", {"sobol_first": "alone", "sobol_total": "total"}))
        return [
            Plot("sensitivity", "Which input matters most", "At +1 the outcome always grows with "
                 f"the input, and at −1 it always shrinks.{most}{borrowed}",
                 self.correlations()),
            *([sobol] if ("sobol_first", "runout") in s.sensitivity else []),
            Plot("inputs", f"{s.end_name} against each input",
                 f"A point for each of {len(s.sample):,} members.{most}{ends}",
                 [Panel("", inputs.axis_title(v.key, v.unit), f"{s.end_name} (m)",
                        partial(self.draw_scatter, v))
                  for v in (s.inputs[k] for k in self.ranking("runout"))])]
