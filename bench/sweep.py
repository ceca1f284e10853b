"""Times a sweep from launch to exit, beside the time loops of its members.

Usage: sweep.py PROGRAM SWEEP RANKS
"""

import json
import subprocess
import sys
import tempfile
import time


def main(program: str, sweep: str, ranks: int) -> None:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        command = ["mpirun", "-n", str(ranks), "--bind-to", "core:overload-allowed",
                   program, "sweep", sweep, "-o", folder, "--json", "--quiet"]
        start = time.monotonic()
        done = subprocess.run(command, capture_output=True, text=True)
        wall = time.monotonic() - start
    if done.returncode != 0:
        sys.exit(done.stderr)
    summary = json.loads(done.stdout)
    members, loops = summary["members"], summary["loop_seconds"]
    print(f"{members} members on {ranks} ranks, of which {summary['failed']} failed")
    print(f"time loops, summed      {loops:6.2f} s, or {1e3 * loops / members:.2f} ms a member")
    print(f"wall time               {wall:6.2f} s, with the launch and the collecting")
    print(f"wall / (loops / ranks)  {wall * ranks / loops:6.3f}    the aim is at most 1.2")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
