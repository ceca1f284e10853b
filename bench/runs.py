"""Usage: runs.py memory|avalanche|balance BUILD DATA. Measures whole runs, files included."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, TiffImagePlugin  # which matplotlib depends on

SHEET = """
domain: {{x_min: 0, x_max: {cells}*0.005, cells: {cells}}}
terrain: {{slope: 24}}
initial: {{h: 0.05, u: 2}}
time: {{end: 0.004}}
output: {{every: 0.004}}
"""
WOLFSGRUBE = """
terrain: {{bed: {{file: {bed}}}}}
initial: {{h: {{file: {release}, value: 1.5}}}}
material: {{friction: voellmy, mu_s: 0.2, xi: 2000, density: 300}}
time: {{end: 150}}
"""
GULLIES = Path(__file__).resolve().parents[1] / "run/avalanche.yaml"
ROUNDS = 3


@dataclass
class Run:
    summary: dict[str, Any]
    memory: int  # the peak resident size of the largest process, in bytes
    size: int  # of the result


def run(build: Path, case: Path, ranks: int = 1) -> Run:
    result = case.with_suffix(".h5")
    launch = ["mpirun", "-n", str(ranks), "--bind-to", "core"] if ranks > 1 else []
    command = [*launch, str(build / "talus"), "run", str(case), "-o", str(result), "--force",
               "--json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        _, status, usage = os.wait4(process.pid, 0)
        summary, messages = process.communicate()
    if status != 0:
        sys.exit(messages.decode())
    return Run(json.loads(summary), usage.ru_maxrss * 1024, result.stat().st_size)


def write_terrain(source: Path, target: Path, times: int) -> None:
    """As a GeoTIFF, widened to the east and the north by its mirror images."""
    with source.open() as file:
        _, _, west, south, dx, _ = (float(file.readline().split()[1]) for _ in range(6))
        bed = np.loadtxt(file, dtype=np.float32)
    rows, columns = bed.shape
    bed = np.pad(bed, (((times - 1) * rows, 0), (0, (times - 1) * columns)), "symmetric")
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    scale, tie_point = 33550, 33922
    tags[scale] = dx, dx, 0.0
    tags[tie_point] = 0.0, 0.0, 0.0, west - dx / 2, south + (len(bed) - 0.5) * dx, 0.0
    Image.fromarray(bed).save(target, tiffinfo=tags)


def write_avalanche(data: Path, folder: Path, times: int) -> Path:
    """Wolfsgrube if the data has it, on a raster with sides so many times as long."""
    source = data / "iseesnow/RealTopo"
    if source.is_dir():
        case = folder / f"wolfsgrube-{times}.yaml"
        with ProcessPoolExecutor(1) as apart:  # a run's peak memory starts from its parent's
            apart.submit(write_terrain, source / "DEM_RealTopo.asc", case.with_suffix(".tif"),
                         times).result()
        case.write_text(WOLFSGRUBE.format(bed=case.with_suffix(".tif").name,
                                          release=json.dumps(str(source / "relWog.shp"))))
    else:  # the added ground is level, since the whole formula would take a minute there
        case = folder / f"gullies-{times}.yaml"
        case.write_text(GULLIES.read_text().replace("x_max: 2000", f"x_max: {2000 * times}")
                        .replace("y_max: 600", f"y_max: {1200 * times - 600}")
                        .replace("bed: >-", "bed: >-\n    x > 2200 || y > 800 ? 1200 :"))
    return case


def memory(build: Path, _: Path, folder: Path) -> None:
    case = folder / "sheet.yaml"
    for cells in (1_000_000, 3_000_000, 10_000_000):
        case.write_text(SHEET.format(cells=cells))
        done = run(build, case)
        print(f"peak memory at {cells:10,} cells: {done.memory / cells:.0f} bytes a cell")
    print(f"vector kernels: {done.summary['simd']}")


def avalanche(build: Path, data: Path, folder: Path) -> None:
    case, wide = (write_avalanche(data, folder, times) for times in (1, 10))
    rounds = [(run(build, case), run(build, case, 2), run(build, wide)) for _ in range(ROUNDS)]
    one, two, large = (min(runs, key=lambda r: float(r.summary["loop_seconds"]))
                       for runs in zip(*rounds))
    seconds, cells = one.summary["loop_seconds"], one.summary["cells"]
    added = large.summary["cells"] - cells
    print(f"{case.stem[:-2]}: {cells:,} cells, a footprint of {one.summary['area'] / 1e4:.0f} ha, "
          f"{one.summary['steps']} steps in {seconds:.2f} s, a result of {one.size / 1e6:.1f} MB")
    print(f"two ranks are {seconds / two.summary['loop_seconds']:.2f} times as fast, "
          f"and their result has {two.size / 1e6:.1f} MB")
    print(f"on {large.summary['cells']:,} cells, its {large.summary['steps']} steps take "
          f"{large.summary['loop_seconds'] / seconds:.2f} times as long, and each added cell takes "
          f"{(large.memory - one.memory) / added:.1f} bytes of memory and "
          f"{(large.size - one.size) / added:.1f} of the result")


def balance(build: Path, data: Path, folder: Path) -> None:
    case = write_avalanche(data, folder, 1)
    for ranks in ("16", "64"):
        subprocess.run(["mpirun", "-n", ranks, build / "bench/scaling/balance", case], check=True,
                       env={**os.environ, "TALUS_PREFIX": str(build)})


def main(part: str, build: str, data: str) -> None:
    job = {"memory": memory, "avalanche": avalanche, "balance": balance}[part]
    with tempfile.TemporaryDirectory(dir=build) as folder:
        job(Path(build).resolve(), Path(data).resolve(), Path(folder).resolve())


if __name__ == "__main__":
    main(*sys.argv[1:])
