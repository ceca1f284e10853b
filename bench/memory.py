"""Prints the peak memory of whole runs, result file included, from one to ten million cells."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

CASE = """
domain: {{x_min: 0, x_max: {cells}*0.005, cells: {cells}}}
terrain: {{slope: 24}}
initial: {{h: 0.05, u: 2}}
time: {{end: 0.004}}
output: {{every: 0.004}}
"""


def peak_bytes(talus: str, cells: int, folder: Path) -> tuple[int, str]:
    """The peak resident size of one run on one rank, and the kernels that it used."""
    case = folder / "sheet.yaml"
    case.write_text(CASE.format(cells=cells))
    command = [talus, "run", str(case), "-o", str(folder / "sheet.h5"), "--force", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        _, status, usage = os.wait4(process.pid, 0)
        summary, messages = process.communicate()
    if status != 0:
        sys.exit(messages.decode())
    return usage.ru_maxrss * 1024, json.loads(summary)["simd"]


def main(talus: str) -> None:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        for cells in (1_000_000, 3_000_000, 10_000_000):
            peak, simd = peak_bytes(talus, cells, Path(folder))
            print(f"peak memory at {cells:10,} cells: {peak / cells:.0f} bytes a cell")
    print(f"vector kernels: {simd}")


if __name__ == "__main__":
    main(sys.argv[1])
