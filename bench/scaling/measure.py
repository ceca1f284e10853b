"""Starts the programs under the user's launcher, and returns what they measured."""

from __future__ import annotations

import csv
import json
import math
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

SHEET = Path(__file__).with_name("sheet.yaml")
ENSEMBLE = Path(__file__).resolve().parents[2] / "run/collapse.yaml"
PROFILES, MAPS = ["cyclic", "petsc"], ["map", "map-nh", "map-deep"]
# At size 1.
CELLS, SECONDS_A_POINT, MEMBERS_A_RANK = 262144, 1.5, 1000


@dataclass
class Point:
    """One mesh on one number of ranks."""
    solver: str
    ranks: int
    cells: int
    oversubscribed: bool
    phases: dict[str, float]  # seconds a step

    @property
    def seconds(self) -> float:
        return sum(self.phases.values())

    @property
    def seconds_without_output(self) -> float:
        return self.seconds - self.phases["output"]


@dataclass
class Ensemble:
    ranks: int
    members: int
    oversubscribed: bool
    seconds: float  # from launch to exit

    @property
    def rate(self) -> float:
        return self.members / self.seconds


@dataclass
class Traffic:
    """The messages of one step. The busiest rank's are those that it sends and receives."""
    solver: str
    ranks: int
    cells: int
    messages: int
    bytes: int
    busiest_messages: int
    busiest_bytes: int
    collectives: int
    collective_bytes: int


@dataclass
class Bench:
    build: Path
    launch: str
    local: bool
    size: float
    scratch: Path

    def start(self, ranks: int, program: str, *arguments: object) -> str:
        command = [*shlex.split(self.launch), "-n", str(ranks), str(self.build / program),
                   *map(str, arguments)]
        environment = dict(os.environ)
        if self.local and ranks <= len(os.sched_getaffinity(0)):
            for name in ("OMPI_MCA_hwloc_base_binding_policy",
                         "PRTE_MCA_hwloc_default_binding_policy"):
                environment[name] = "core:overload-allowed"
        try:
            done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL,
                                  capture_output=True, text=True)
        except OSError as error:
            sys.exit(f"scaling: cannot start {command[0]}: {error.strerror}; "
                     "set LAUNCH to your launcher, such as mpirun or srun")
        if done.returncode != 0:
            sys.exit(f"{done.stderr}scaling: status {done.returncode} from {shlex.join(command)}")
        return done.stdout

    def step(self, solver: str, ranks: int, cells: int) -> Point:
        output = self.start(ranks, "bench/scaling/timing", SHEET, solver, cells,
                            SECONDS_A_POINT * min(self.size, 1), self.scratch / "frames.h5")
        results = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        if [result["ranks"] for result in results] != [ranks]:
            sys.exit(f"scaling: {self.launch} -n {ranks} did not start one job of {ranks} ranks; "
                     "use the launcher of the MPI that Talus was built with")
        return Point(solver=solver, cells=cells, **results[0])

    def ensemble(self, ranks: int, oversubscribed: bool) -> Ensemble:
        members = ranks * math.ceil(MEMBERS_A_RANK * self.size)
        sweep = self.scratch / "sweep.yaml"
        sweep.write_text(json.dumps({"case": str(ENSEMBLE), "method": "lhs", "members": members,
                                     "vary": {"terrain.slope": {"uniform": [0, 22]}}}))
        began = time.monotonic()
        self.start(ranks, "talus", "sweep", sweep, "-o", self.scratch / f"sweep-{ranks}", "--quiet")
        return Ensemble(ranks, members, oversubscribed, time.monotonic() - began)

    def traffic(self, ranks: int, solvers: list[str]) -> list[Traffic]:
        output = self.start(ranks, "bench/scaling/traffic", SHEET, ",".join(solvers))
        return [Traffic(row.pop("solver"), **{name: int(value) for name, value in row.items()})
                for row in csv.DictReader(output.splitlines())]
