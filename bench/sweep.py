"""Times sweeps from launch to exit beside their members' time loops, and measures their memory.

Usage: sweep.py PROGRAM DATA RANKS [SHARE], where SHARE scales the numbers of members.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

COLLAPSES = f"""\
case: {ROOT}/run/collapse.yaml
vary:
  terrain.slope: {{uniform: [0, 22]}}
  parameters.delta: {{normal: [25.5, 1]}}
"""
AVALANCHES = """\
case: case.yaml
vary:
  material.mu_s: {uniform: [0.15, 0.25]}
  material.xi: {uniform: [1500, 2500]}
  initial.scale: {uniform: [0.8, 1.2]}
"""
WOLFSGRUBE = """\
terrain: {{bed: {{file: "{folder}/DEM_RealTopo.asc"}}}}
initial: {{h: {{file: "{folder}/relWogField5m.asc"}}, measured: normal}}
material: {{friction: voellmy, mu_s: 0.2, xi: 2000, density: 250}}
time: {{end: 150}}
output: {{every: 150, front_thickness: 0.5}}
"""
# A few steps of a sheet on a twentieth of the cells.
SHEET = """\
domain: {x_min: 0, x_max: 1000, y_min: 0, y_max: 1000, dx: 1}
model: {pressure: hydrostatic}
terrain: {slope: 30}
material: {friction: voellmy, mu_s: 0.2, xi: 2000}
initial: {h: {file: sheet.csv, value: 1}}
time: {end: 0.2}
output: {every: 0.2}
"""
STRIP = 'WKT,name\n"POLYGON((10 10,60 10,990 990,940 990,10 10))",strip\n'


def measure(command: list[str], title: str, members: int, sweep: str, case: str = "") -> None:
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(case)
        (folder / "sheet.csv").write_text(STRIP)
        (folder / "sweep.yaml").write_text(f"method: lhs\nmembers: {members}\n{sweep}")
        with open(folder / "reply", "w") as reply, open(folder / "log", "w") as log:
            start = time.monotonic()
            process = subprocess.Popen([*command, "sweep", "sweep.yaml", "-o", "out", "--json"],
                                       cwd=folder, stdout=reply, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.monotonic() - start
        if status != 0:
            sys.exit((folder / "log").read_text())
        summary = json.loads((folder / "reply").read_text())
        journal = (folder / "out/shard-0-of-1.journal").stat().st_size
    loops = summary["loop_seconds"]
    print(f"{title:22}{members:8}{summary['failed']:8}{loops:10.2f}{wall:9.2f}"
          f"{wall * summary['ranks'] / loops:15.3f}{usage.ru_maxrss / 1024:15.0f}"
          f"{journal / 1e6:13.1f}", flush=True)


def main(program: str, data: str, ranks: str, share: str = "1") -> None:
    command = ["mpirun", "-n", ranks, "--bind-to", "core:overload-allowed", program]
    avalanche = Path(data) / "iseesnow/RealTopo"
    print(f"{f'on {ranks} ranks':22} members  failed  loops, s  wall, s  wall / (loops"
          f"   largest rank  journal, MB\n{'/ ranks)':>72}{'MiB':>15}")
    for title, members, sweep, case in [
            ("collapse, 640 cells", 10000, COLLAPSES, ""),
            ("Wolfsgrube", 100, AVALANCHES, WOLFSGRUBE.format(folder=avalanche)),
            ("a million cells", 1000, AVALANCHES, SHEET)]:
        if title == "Wolfsgrube" and not avalanche.is_dir():
            print(f"{title:22}not in {data}; give the folder of the data as DATA")
        else:
            measure(command, title, max(round(members * float(share)), 1), sweep, case)


if __name__ == "__main__":
    main(*sys.argv[1:])
