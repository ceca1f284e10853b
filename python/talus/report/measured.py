"""Measurements, in SI units and in the terrain's frame. The talus program reads their tables."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ..errors import InputError
from .files import Array


@dataclass
class Points:
    name: str
    at: Array
    values: Array


@dataclass
class Agreement:
    """A map against --outline, with the figures of `talus compare`."""

    path: str
    overlap: float | None
    areas: list[float]  # hit, miss and false alarm
    warnings: list[str]
    spans: list[list[int]]  # of observed cells: their row, first column and end


@dataclass
class Measured:
    fronts: list[Points] = field(default_factory=list)
    deposits: list[Points] = field(default_factory=list)
    runout: float | None = None
    agreements: list[Agreement] = field(default_factory=list)  # one for each result, or none

    @classmethod
    def receive(cls, stream: TextIO) -> Measured:
        given = json.load(stream)
        fronts, deposits = (
            [Points(Path(p["path"]).name, np.array(p["at"], float), np.array(p["values"], float))
             for p in given[kind]] for kind in ("--front", "--deposit"))
        return cls(fronts, deposits, given["--runout"],
                   [Agreement(**a) for a in given["--outline"]])

    def check(self, case: dict[str, Any]) -> None:
        """A measurement that lies wholly outside the domain is most likely in other units."""
        low, high = float(case["domain.x_min"]), float(case["domain.x_max"])
        for name, x in [*((p.name, p.values) for p in self.fronts),
                        *((p.name, p.at) for p in self.deposits),
                        *([] if self.runout is None else [("--runout", np.array(self.runout))])]:
            if x.min() > high or x.max() < low:
                raise InputError(f"{name} lies outside the domain of {low:g} to {high:g} m; give "
                                 "it in the terrain's frame, in metres or with a unit in the "
                                 "header")

    def places(self) -> Array:
        """Each x at which the flow was seen."""
        return np.concatenate([[] if self.runout is None else [self.runout],
                               *(front.values for front in self.fronts),
                               *(deposit.at[deposit.values > 0] for deposit in self.deposits)])
