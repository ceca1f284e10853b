"""Runs one flow with a model on each mesh, and checks that the runs are sound and as expected."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from paper.program import HYDROSTATIC, Array, Failure, Program, Result, Settings
from paper.tables import print_table
from talus import files

PRESSURES: dict[str, Settings] = {"H": HYDROSTATIC, "NH": {"model.damping": "false"},
                                  "damped": {"model.damping": "true"}}
# Halving the mesh doubles the steps in a second of flow. Far more means a collapsing time step.
MOST_STEP_GROWTH = 3


def model_settings(model: str) -> Settings:
    """From a name such as "damped local"."""
    pressure, coordinates = model.split()
    return {**PRESSURES[pressure], "model.coordinates": coordinates.lower()}


def field_of(file: Path, **options: float) -> str:
    return json.dumps({"file": str(file), **options}, ensure_ascii=False)


def terrain(profile: Path) -> Settings:
    return {"terrain.bed": field_of(profile), "initial.h": field_of(profile)}


def case_of(result: Result) -> dict[str, Any]:
    with files.opened(result.path) as file:
        return dict(yaml.safe_load(files.text(file, "case")))


def is_map(result: Result) -> bool:
    return result["h"].ndim == 3


def stretch(result: Result) -> Array:
    """The ground's area over that of its plan."""
    if is_map(result):
        north, east = np.gradient(result["bed"], result["y"], result["x"])
        return np.array(np.sqrt(1 + north**2 + east**2))
    return np.array(np.hypot(1, np.gradient(result["bed"], result["x"])))


def peak_normal_thickness(result: Result) -> Array:
    follows = case_of(result)["model"]["coordinates"] == "terrain"
    return result["peak_h"] if follows else result["peak_h"] / stretch(result)


def speed_share(result: Result) -> float:
    """The peak speed, over free fall as a run's warning has it: from the top of the pile, its
    thickness counted twice, to the lowest ground."""
    case, h = case_of(result), result["h"][0]
    ground = result["bed" if is_map(result) else "bed_world_z"]
    height = h * {"local": np.cos(np.radians(case["terrain"]["slope"])), "cartesian": 1,
                  "terrain": stretch(result)}[case["model"]["coordinates"]]
    fall = (ground + 2 * height)[h > 0].max() - np.nanmin(ground)
    return float(result.summary["max_speed"] / np.sqrt(2 * case["model"]["gravity"] * fall))


@dataclass
class Study:
    talus: Program
    data: Path
    speed_shares: list[float] = field(default_factory=list)
    step_growths: list[float] = field(default_factory=list)
    expectations: list[list[str]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def run(self, case: str, name: str, model: str, settings: Settings,
            halvings: int = 2) -> list[Result]:
        """From the case's own mesh down."""
        case, settings = f"validation/{case}", {**settings, **model_settings(model)}
        results: list[Result] = []
        for n in (2**k for k in range(halvings + 1)):
            mesh = {"domain.cells": n * results[0].summary["cells"]} if results else {}
            results.append(self.talus.run(case, f"{name}, {model}, {n}", {**settings, **mesh}))
        self.inspect(results)
        return results

    def run_map(self, case: str, name: str, settings: Settings, pressure: str = "H") -> Result:
        """On the case's own mesh, and following the terrain."""
        result = self.talus.run(f"validation/{case}", name, {**settings, **PRESSURES[pressure]})
        self.inspect([result])
        return result

    def inspect(self, results: list[Result]) -> None:
        rates = [r.summary["steps"] / r.summary["time"] for r in results]
        for result, rate, coarser in zip(results, rates, rates[:1] + rates):
            self.speed_shares.append(speed_share(result))
            self.step_growths.append(rate / coarser)
            fields = "huv" if is_map(result) else "huwq"
            checks = {
                "is not finite": not all(np.isfinite(result[name]).all() for name in fields),
                "is faster than free fall": self.speed_shares[-1] > 1,
                "has a collapsing time step": self.step_growths[-1] > MOST_STEP_GROWTH,
            }
            self.faults += [f"{result.path} {fault}" for fault, found in checks.items() if found]

    def expect(self, figure: str, model: str, error: float, within: float) -> None:
        self.expectations.append([figure, model, f"{error:+.1%}", f"±{within:.0%}"])
        if not abs(error) <= within:
            self.faults.append(f"{figure}, {model}, is off by {error:+.1%}, "
                               f"and should be within {within:.0%}")

    def expect_between(self, figure: str, model: str, value: float, least: float,
                       most: float) -> None:
        allowed = f"{least:g} to {most:g}"
        self.expectations.append([figure, model, f"{value:.3g}", allowed])
        if not least <= value <= most:
            self.faults.append(f"{figure}, {model}, is {value:.4g}, and should be from {allowed}")

    def conclude(self) -> None:
        print_table("Expectations, on the finest mesh", ["Figure", "Model", "Ours", "Allowed"],
                    self.expectations)
        if self.faults:
            raise Failure("\n".join(self.faults))
        print(f"\nAll {len(self.speed_shares)} runs ended with finite values. The largest speed "
              f"was {max(self.speed_shares):.2f} of free fall,\nand no halving of the mesh "
              f"multiplied the steps in a second by more than {max(self.step_growths):.2f}.")
