"""The figure: each study as bars split by phase, and the throughput of ensembles."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .measure import Ensemble
from .study import Study

COLOURS = ["#1769aa", "#4aa8d8", "#12876f", "#d9541e", "#c79100", "#7a8691", "#a8489a"]
HATCH = "///"


def label_ranks(axes: Axes, ranks: Sequence[int], oversubscribed: Sequence[bool]) -> None:
    axes.set_xticks(range(len(ranks)))
    axes.set_xticklabels([f"{n}{'*' * over}" for n, over in zip(ranks, oversubscribed)])
    axes.set_xlabel("ranks")
    axes.spines["top"].set_visible(False)
    axes.spines["right"].set_visible(False)


def draw_bar(axes: Axes, x: int, bottom: float, height: float, colour: str, hatched: bool) -> None:
    axes.bar(x, height, 0.7, bottom, color=colour, edgecolor="white", linewidth=0,
             hatch=HATCH if hatched else None)


def draw_study(axes: Axes, study: Study) -> None:
    for x, (point, efficiency) in enumerate(zip(study.points, study.efficiencies())):
        top = 0.0
        for seconds, colour in zip(point.phases.values(), COLOURS):
            draw_bar(axes, x, top, 1e3 * seconds, colour, point.oversubscribed)
            top += 1e3 * seconds
        axes.text(x, top, f"{efficiency:.0%}", ha="center", va="bottom")
    axes.set_ylim(0, 1.1e3 * max(point.seconds for point in study.points))
    axes.set_title(study.title(), loc="left", fontsize=10)
    axes.set_ylabel("time a step (ms)")
    label_ranks(axes, [p.ranks for p in study.points], [p.oversubscribed for p in study.points])


def draw_ensembles(axes: Axes, ensembles: list[Ensemble]) -> None:
    for x, ensemble in enumerate(ensembles):
        draw_bar(axes, x, 0, ensemble.rate, "#1d2733", ensemble.oversubscribed)
    axes.set_title(f"Ensemble: {ensembles[0].members // ensembles[0].ranks:,} members a rank",
                   loc="left", fontsize=10)
    axes.set_ylabel("members a second")
    label_ranks(axes, [e.ranks for e in ensembles], [e.oversubscribed for e in ensembles])


def save(studies: list[Study], ensembles: list[Ensemble], path: Path) -> None:
    """The studies come in pairs, strong and weak, which make a column each."""
    columns = len(studies) // 2 + 1
    figure = Figure(figsize=(4.2 * columns, 6.6), constrained_layout=True)
    grid = figure.subplots(2, columns)
    for k, study in enumerate(studies):
        draw_study(grid[k % 2, k // 2], study)
    draw_ensembles(grid[0, -1], ensembles)
    keys = [Patch(color=colour, label=phase)
            for phase, colour in zip(studies[0].points[0].phases, COLOURS)][::-1]
    keys.append(Patch(facecolor="#1d2733", edgecolor="white", hatch=HATCH,
                      label="* oversubscribed: more ranks than cores"))
    keys.append(Patch(visible=False, label="% is the parallel efficiency"))
    grid[1, -1].axis("off")
    grid[1, -1].legend(handles=keys, loc="center", frameon=False)
    figure.savefig(path, dpi=130)
