"""A model of a step on more ranks than were run. docs/scaling.md gives its terms."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .measure import MAPS, Point, Traffic

RANKS = (1000, 10000)
CELLS_A_RANK = 65536
# On fewer, the busiest rank is not yet one with two neighbours, a parent and children.
FEWEST_COUNTED = 8
TILE_CELLS = 256  # of a map, whose gathered levels have one corner for each tile
MOST_CELLS = 10**9


@dataclass
class Network:
    name: str
    latency: float  # α, in seconds
    bandwidth: float  # β, in bytes a second


NETWORKS = (Network("InfiniBand", 2e-6, 12.5e9), Network("Ethernet", 30e-6, 1.25e9))


def levels(ranks: int) -> int:
    return math.ceil(math.log2(ranks))


@dataclass
class Step:
    """On so many ranks. Its straight lines run through two counts."""
    before: Traffic
    last: Traffic
    network: Network
    ranks: int
    cell_seconds: float
    overhead: float

    def gathered_bytes_a_cell(self) -> float:
        """Of the whole mesh."""
        return ((self.last.collective_bytes - self.before.collective_bytes)
                / (self.last.cells - self.before.cells))

    def on_network(self, cells: float) -> float:
        before, last, rounds = self.before, self.last, levels(self.ranks)
        messages, size = float(last.busiest_messages), float(last.busiest_bytes)
        if last.solver in MAPS:
            size *= math.sqrt(cells * last.ranks / last.cells)
        else:
            onward = (rounds - levels(last.ranks)) / (levels(last.ranks) - levels(before.ranks))
            messages += onward * (last.busiest_messages - before.busiest_messages)
            size += onward * (last.busiest_bytes - before.busiest_bytes)
        gathered = self.gathered_bytes_a_cell()
        messages += last.collectives * rounds
        size += (last.collective_bytes - gathered * last.cells) * rounds
        size += gathered * self.ranks * cells
        return messages * self.network.latency + size / self.network.bandwidth

    def efficiency(self, cells: float) -> float:
        own = self.cell_seconds * cells
        repeated = own * self.ranks / TILE_CELLS if self.gathered_bytes_a_cell() > 0 else 0
        return own / (own + repeated + self.overhead + self.on_network(cells))

    def cells_for(self, efficiency: float) -> int | str:
        """The fewest a rank, to within a percent."""
        cells = 1
        while cells < MOST_CELLS and self.efficiency(cells) < efficiency:
            cells += 1 + cells // 100
        return cells if cells < MOST_CELLS else "never"


def predict(counts: list[Traffic], one: Point, two: Point) -> Iterator[dict[str, object]]:
    """From the timings on one rank, and on two with as many cells each."""
    cell_seconds = one.seconds_without_output / one.cells
    overhead = max(0.0, two.seconds_without_output - one.seconds_without_output)
    for network in NETWORKS:
        for ranks in RANKS:
            step = Step(counts[-2], counts[-1], network, ranks, cell_seconds, overhead)
            yield {"solver": one.solver, "network": network.name,
                   "latency_us": 1e6 * network.latency, "gb_per_s": network.bandwidth / 1e9,
                   "ranks": ranks, "cell_ns": 1e9 * cell_seconds, "overhead_us": 1e6 * overhead,
                   "network_us": 1e6 * step.on_network(CELLS_A_RANK),
                   "cells_for_50": step.cells_for(0.5), "cells_for_80": step.cells_for(0.8),
                   f"efficiency_at_{CELLS_A_RANK}": step.efficiency(CELLS_A_RANK)}
