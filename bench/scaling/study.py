"""Strong and weak scaling of one solver. The two meet on the most ranks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .measure import CELLS, Bench, Point

FEWEST_CELLS_A_RANK = 256  # a rank owns whole tiles


@dataclass
class Study:
    kind: str
    points: list[Point]

    def title(self) -> str:
        first = self.points[0]
        cells = (f"{first.cells:,} cells" if self.kind == "strong"
                 else f"{first.cells // first.ranks:,} cells a rank")
        return f"{self.kind.capitalize()}, {first.solver}: {cells}"

    def efficiencies(self) -> list[float]:
        """What a cell costs in processor time on the fewest ranks, over what it costs on each."""
        costs = [point.seconds * point.ranks / point.cells for point in self.points]
        return [costs[0] / cost for cost in costs]

    def rows(self) -> Iterator[dict[str, object]]:
        for point, efficiency in zip(self.points, self.efficiencies()):
            yield {"study": self.kind, "solver": point.solver, "ranks": point.ranks,
                   "cells": point.cells, "oversubscribed": point.oversubscribed,
                   "step_us": 1e6 * point.seconds, "efficiency": efficiency,
                   **{f"{name}_us": 1e6 * seconds for name, seconds in point.phases.items()}}


def run_studies(bench: Bench, solver: str, ranks: list[int]) -> list[Study]:
    tiles = max(1, round(CELLS * bench.size / ranks[-1] / FEWEST_CELLS_A_RANK))
    share = tiles * FEWEST_CELLS_A_RANK
    strong = [bench.step(solver, n, share * ranks[-1]) for n in ranks]
    weak = [bench.step(solver, n, share * n) for n in ranks[:-1]] + strong[-1:]
    return [Study("strong", strong), Study("weak", weak)]
