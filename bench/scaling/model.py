"""A model of a step with `cyclic` on more ranks than were run.

On P ranks of n cells, a step takes  c n + o + (m + r L) α + (b + s L) / β,  where L = ⌈log₂ P⌉.
The cost of a cell, c, and the overhead of having a neighbour at all, o, are measured. The busiest
rank's m messages, of b bytes in all, are counted and extended as straight lines in L. The r
collectives, of s bytes in all, take L rounds. Nothing overlaps.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .measure import Point, Traffic

RANKS = (1000, 10000)
CELLS_A_RANK = 65536
# On fewer, the busiest rank is not yet one with two neighbours, a parent and children.
FEWEST_COUNTED = 8


@dataclass
class Network:
    name: str
    latency: float  # α, in seconds
    bandwidth: float  # β, in bytes a second


NETWORKS = (Network("InfiniBand", 2e-6, 12.5e9), Network("Ethernet", 30e-6, 1.25e9))


def levels(ranks: int) -> int:
    return math.ceil(math.log2(ranks))


def seconds_on_network(counts: list[Traffic], network: Network, ranks: int) -> float:
    """Of one step. The lines run through the last two counts."""
    before, last = counts[-2:]
    onward = (levels(ranks) - levels(last.ranks)) / (levels(last.ranks) - levels(before.ranks))
    messages = last.busiest_messages + onward * (last.busiest_messages - before.busiest_messages)
    size = last.busiest_bytes + onward * (last.busiest_bytes - before.busiest_bytes)
    messages += last.collectives * levels(ranks)
    size += last.collective_bytes * levels(ranks)
    return messages * network.latency + size / network.bandwidth


def predict(counts: list[Traffic], one: Point, two: Point) -> Iterator[dict[str, object]]:
    """From the timings on one rank, and on two with as many cells each."""
    cell_seconds = one.seconds_without_output / one.cells
    overhead = max(0.0, two.seconds_without_output - one.seconds_without_output)
    for network in NETWORKS:
        for ranks in RANKS:
            seconds = seconds_on_network(counts, network, ranks)
            even = (overhead + seconds) / cell_seconds  # cells that take as long as the rest
            yield {"network": network.name, "latency_us": 1e6 * network.latency,
                   "gb_per_s": network.bandwidth / 1e9, "ranks": ranks,
                   "cell_ns": 1e9 * cell_seconds, "overhead_us": 1e6 * overhead,
                   "network_us": 1e6 * seconds,
                   "cells_for_50": math.ceil(even), "cells_for_80": math.ceil(4 * even),
                   f"efficiency_at_{CELLS_A_RANK}": CELLS_A_RANK / (CELLS_A_RANK + even)}
