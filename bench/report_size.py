"""Prints the time, memory and page size of the report of a million cells in 101 frames."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Every cell is wet and unlike its neighbours, so that nothing in the page compresses away.
CASE = """
domain: {x_min: 0, x_max: 5000, cells: 1000000}
terrain: {slope: 28}
initial: {h: 0.05 + 0.02*sin(x*x/300), u: 2}
time: {end: 0.05}
"""


def main(talus: str) -> None:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        case, result, page = (Path(folder, f"sheet.{kind}") for kind in ("yaml", "h5", "html"))
        case.write_text(CASE)
        subprocess.run([talus, "run", case, "-o", result, "--quiet"], stdout=subprocess.DEVNULL,
                       check=True)
        start = time.monotonic()
        with subprocess.Popen([talus, "report", result, "-o", page],
                              stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit("the report failed")
        print(f"result: {result.stat().st_size / 1e9:.2f} GB, just written\n"
              f"page:   {page.stat().st_size / 1e6:.2f} MB\n"
              f"time:   {time.monotonic() - start:.1f} s, of which "
              f"{usage.ru_utime + usage.ru_stime:.1f} s on the processor\n"
              f"memory: {usage.ru_maxrss * 1024 / 1e6:.0f} MB")


if __name__ == "__main__":
    main(sys.argv[1])
