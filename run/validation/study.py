"""Runs one flow with each model on each mesh, and checks that every run is sound."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from paper.program import HYDROSTATIC, Failure, Program, Result, Settings

GRAVITY = 9.81
DIVISIONS = (1, 2, 4, 8)
CARTESIAN: Settings = {"model.coordinates": "cartesian"}
MODELS: dict[str, Settings] = {
    "H local": HYDROSTATIC,
    "NH local": {},
    "H Cartesian": {**HYDROSTATIC, **CARTESIAN},
    "NH Cartesian": CARTESIAN,
}
# Halving the mesh doubles the steps in a second of flow. Far more means a collapsing time step.
MOST_STEP_GROWTH = 3


def terrain(profile: Path) -> Settings:
    field_of_file = json.dumps({"file": str(profile)}, ensure_ascii=False)
    return {"terrain.bed": field_of_file, "initial.h": field_of_file}


def speed_share(result: Result) -> float:
    """The peak speed, over that of a frictionless dam break which falls as far as the flow did."""
    reached = result["bed_world_z"][np.isfinite(result["arrival_time"])]
    fall = np.ptp(reached) + 2 * result["h"][0].max()
    return float(result.summary["max_speed"] / np.sqrt(2 * GRAVITY * fall))


@dataclass
class Study:
    talus: Program
    data: Path
    speed_shares: list[float] = field(default_factory=list)
    step_growths: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def run(self, case: str, name: str, model: str, settings: Settings) -> list[Result]:
        """From the case's own mesh, which has the data's spacing, down."""
        case, settings = f"validation/{case}", {**settings, **MODELS[model]}
        results: list[Result] = []
        for n in DIVISIONS:
            mesh = {"domain.cells": n * results[0].summary["cells"]} if results else {}
            results.append(self.talus.run(case, f"{name}, {model}, {n}", {**settings, **mesh}))
        self.inspect(results)
        return results

    def inspect(self, results: list[Result]) -> None:
        rates = [r.summary["steps"] / r.summary["time"] for r in results]
        for result, rate, coarser in zip(results, rates, rates[:1] + rates):
            self.speed_shares.append(speed_share(result))
            self.step_growths.append(rate / coarser)
            checks = {
                "is not finite": not all(np.isfinite(result[name]).all() for name in "huwq"),
                "is faster than free fall": self.speed_shares[-1] > 1,
                "has a collapsing time step": self.step_growths[-1] > MOST_STEP_GROWTH,
            }
            self.faults += [f"{result.path} {fault}" for fault, found in checks.items() if found]

    def conclude(self) -> None:
        if self.faults:
            raise Failure("\n".join(self.faults))
        print(f"\nAll {len(self.speed_shares)} runs ended with finite values. The largest speed "
              f"was {max(self.speed_shares):.2f} of free fall,\nand no halving of the mesh "
              f"multiplied the steps in a second by more than {max(self.step_growths):.2f}.")
