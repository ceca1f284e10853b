"""Runs the talus program, and reads what it writes."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from talus import errors, files

Array = NDArray[np.float64]
Settings = dict[str, object]

CASES = Path(__file__).resolve().parents[1]
HYDROSTATIC: Settings = {"model.pressure": "hydrostatic"}
Failure = errors.Error


@dataclass
class Result:
    path: Path
    summary: dict[str, Any]

    def __getitem__(self, variable: str) -> Array:
        return files.read(self.path, variable)

    @property
    def front(self) -> float:
        return float(self.summary["front"])

    def series_at(self, variable: str, times: Array) -> Array:
        """After the run has ended, the last value holds."""
        return np.array(np.interp(times, self["series_time"], self[variable]))

    def frames_at(self, variable: str, times: Array) -> Array:
        nearest = abs(self["time"] - times[:, np.newaxis]).argmin(axis=1)
        return np.array(self[variable][nearest])


@dataclass
class Program:
    path: Path
    folder: Path  # for the results

    def __call__(self, *arguments: object, settings: Settings | None = None) -> dict[str, Any]:
        sets = [f"--set={key}={value}" for key, value in (settings or {}).items()]
        command = [str(self.path), *map(str, arguments), *sets, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise Failure(f"{' '.join(command)}\n{done.stderr.strip()}")
        return dict(json.loads(done.stdout))

    def run(self, case: str, name: str, settings: Settings) -> Result:
        """`case` is a file under run/, and `name` is the run's title and names its result."""
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / ("-".join(name.replace(",", "").replace("°", "").split()) + ".h5")
        return Result(path, self("run", CASES / f"{case}.yaml", "-o", path, "--force",
                                 settings={"name": name, **settings}))

    def compare(self, result: Result, reference: Path, time: float | None = None) -> dict[str, Any]:
        return self("compare", result.path, reference, *([] if time is None else ["--time", time]))
