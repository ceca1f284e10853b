"""Runs cmocka programs and pytest files, and ends with one line that counts their tests."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

MPI_RANKS = 7
WORKERS = 2
BATCHES = 4  # of pytest files
TIMEOUT_SECONDS = 300
# With more ranks than cores, one that spins as it waits keeps the others from running.
YIELD_WHEN_IDLE = {"OMPI_MCA_mpi_yield_when_idle": "1", "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
                   "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "8"}
TAP_RESULT = re.compile(r"^(ok|not ok) (\d+) (-|# SKIP) (\S+)", re.MULTILINE)


def describe(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in ("passed", "failed", "skipped"))


def count_tap(output: str) -> Counter[str]:
    """Counts each test once, however many ranks report it. It fails if it fails on any."""
    outcomes: dict[tuple[str, str], str] = {}
    for verdict, number, mark, name in TAP_RESULT.findall(output):
        outcome = "skipped" if mark != "-" else "passed" if verdict == "ok" else "failed"
        if outcomes.get((number, name)) != "failed":
            outcomes[number, name] = outcome
    return Counter(outcomes.values())


@contextmanager
def own_folder() -> Iterator[str]:
    """A job's TMPDIR. Open MPI can fail to start if another that shares it is ending."""
    folder = tempfile.mkdtemp()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)  # a browser may still be leaving


def is_parallel(program: str) -> bool:
    return program.endswith("_mpi")


def run_cmocka(program: str) -> tuple[Counter[str], str]:
    """Its counts, and what to say of it."""
    command = [program]
    environment = dict(os.environ, CMOCKA_MESSAGE_OUTPUT="TAP")
    if is_parallel(program):
        command = ["mpirun", "-n", str(MPI_RANKS), program]
        # A rank that left a test early would keep the others waiting in it.
        environment["CMOCKA_TEST_ABORT"] = "1"
    start = time.monotonic()
    with own_folder() as folder:
        done = subprocess.run(
            ["timeout", "--verbose", "--kill-after=5", str(TIMEOUT_SECONDS), *command],
            env=dict(environment, TMPDIR=folder), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace")
    counts = count_tap(done.stdout)
    if (done.returncode != 0 or not counts) and not counts["failed"]:
        counts["failed"] = 1
    failure = f"{done.stdout}{program} ended with status {done.returncode}\n"
    return counts, (f"{failure if counts['failed'] else ''}{program}: {describe(counts)} "
                    f"in {time.monotonic() - start:.1f} s")


def run_pytest(files: list[str]) -> tuple[Counter[str], str]:
    counts: Counter[str] = Counter()
    with own_folder() as folder:
        report = Path(folder, "report.xml")
        done = subprocess.run(
            [sys.executable, "-m", "pytest", "-q", "-rfEs", "-p", "no:cacheprovider",
             f"--junitxml={report}", *files],
            # The tests' own files stay where pytest keeps them.
            env=dict(os.environ, TMPDIR=folder, PYTEST_DEBUG_TEMPROOT=tempfile.gettempdir()),
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
        for test in ElementTree.parse(report).iter("testcase") if report.exists() else []:
            tags = {child.tag for child in test}
            failed = tags & {"failure", "error"}
            counts["failed" if failed else "skipped" if "skipped" in tags else "passed"] += 1
    if done.returncode != 0 and not counts["failed"]:
        counts["failed"] = 1
    return counts, done.stdout.rstrip()


def main(paths: list[str]) -> int:
    for name, value in YIELD_WHEN_IDLE.items():
        os.environ.setdefault(name, value)
    python_files = [path for path in paths if path.endswith(".py")]
    counts: Counter[str] = Counter()
    programs = [path for path in paths if path not in python_files]
    batches = [python_files[first::BATCHES] for first in range(min(BATCHES, len(python_files)))]

    def record(own: Counter[str], lines: str) -> None:
        counts.update(own)
        print(lines, flush=True)

    with ThreadPoolExecutor(max_workers=WORKERS) as pool:  # the longest jobs first
        jobs = [*(pool.submit(run_pytest, batch) for batch in batches),
                *(pool.submit(run_cmocka, name) for name in programs if not is_parallel(name))]
        for job in as_completed(jobs):
            record(*job.result())
    # Beside a busy process, ranks that share cores lose a time slice at every message.
    for program in filter(is_parallel, programs):
        record(*run_cmocka(program))
    print(describe(counts))
    return 1 if counts["failed"] or not counts else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
