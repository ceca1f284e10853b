"""Measurements, in SI units and in the terrain's frame. The talus program reads their tables."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from .files import Array


@dataclass
class Points:
    name: str
    at: Array
    values: Array


@dataclass
class Measured:
    fronts: list[Points]
    deposits: list[Points]
    runout: float | None

    @classmethod
    def receive(cls, stream: TextIO) -> Measured:
        given = json.load(stream)
        fronts, deposits = (
            [Points(Path(p["path"]).name, np.array(p["at"], float), np.array(p["values"], float))
             for p in given[kind]] for kind in ("--front", "--deposit"))
        return cls(fronts, deposits, given["--runout"])

    def places(self) -> Array:
        """Each x at which the flow was seen."""
        return np.concatenate([[] if self.runout is None else [self.runout],
                               *(front.values for front in self.fronts),
                               *(deposit.at[deposit.values > 0] for deposit in self.deposits)])
