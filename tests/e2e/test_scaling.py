"""What a step sends on up to 64 ranks, the phases in PETSc's log, and `make scaling`."""

import csv
import math
import os
import subprocess
from pathlib import Path

import pytest
from conftest import PROGRAM

PHASES = ["transport", "friction", "solve", "halo", "reduction", "diagnostics", "output"]
STAGES = 2


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def counts_by_ranks(rows, solver):
    return {int(row["ranks"]): {name: int(row[name]) for name in row if name != "solver"}
            for row in rows if row["solver"] == solver}


def make_scaling(talus, *settings):
    return subprocess.run(["make", "-C", talus.root, "scaling", f"SCALING_OUT={talus.folder}",
                           "SCALING_SIZE=0.004", "SCALING_SOLVERS=cyclic", *settings],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)


@pytest.mark.long
def test_messages_grow_as_the_logarithm_of_the_ranks(talus):
    output = subprocess.check_output(
        ["timeout", "--kill-after=5", "280", "mpirun", "-n", "64",
         Path(PROGRAM).parent / "bench/scaling/traffic", talus.root / "bench/scaling/sheet.yaml",
         "cyclic,map,map-deep"],
        stdin=subprocess.DEVNULL, text=True)
    counts, shallow, deep = (counts_by_ranks(csv.DictReader(output.splitlines()), solver)
                             for solver in ("cyclic", "map", "map-deep"))
    assert list(counts) == [2, 4, 8, 16, 32, 64]
    two = counts[2]
    for ranks, count in counts.items():
        # In each stage, a message each way between neighbours and along each edge of the tree.
        assert count["messages"] == STAGES * 4 * (ranks - 1)
        assert count["bytes"] == two["bytes"] * (ranks - 1)
        assert count["busiest_messages"] == STAGES * 2 * (min(ranks - 1, 2) + math.log2(ranks))
        assert count["busiest_bytes"] <= two["busiest_bytes"] * math.log2(ranks)
        assert count["collectives"] == 1
        assert count["collective_bytes"] == two["collective_bytes"] < 256

    # A rank of a map exchanges with its eight neighbours, until the coarse levels are gathered.
    for ranks in (16, 64):
        assert shallow[ranks]["busiest_messages"] == 2 * 8 and shallow[ranks]["collectives"] == 1
    assert shallow[64]["busiest_bytes"] == shallow[16]["busiest_bytes"]
    assert deep[64]["busiest_messages"] == deep[16]["busiest_messages"] > 2 * 8
    assert deep[64]["collective_bytes"] == pytest.approx(4 * deep[16]["collective_bytes"], rel=0.05)


def test_the_log_of_petsc_shows_the_phases(talus):
    log = talus("run", talus.collapse, "--set", "time.end=0.05", "--", "-log_view", ranks=2).stdout
    events = {line.split()[0]: line.split() for line in log.splitlines() if line[:5] == "Talus"}
    for phase in PHASES:
        _, calls, _, seconds, *_ = events[f"Talus{phase.capitalize()}"]
        assert int(calls) > 0 and float(seconds) > 0


@pytest.mark.long
def test_make_scaling_writes_its_tables_and_plot(talus):
    done = make_scaling(talus, "RANKS=1 3")
    assert done.returncode == 0, done.stderr
    assert talus.files() == ["ensemble.csv", "model.csv", "scaling.csv", "scaling.png",
                             "traffic.csv"]
    rows = read(talus.folder / "scaling.csv")
    assert [(row["study"], int(row["ranks"]), int(row["cells"])) for row in rows] == [
        ("strong", 1, 768), ("strong", 3, 768), ("weak", 1, 256), ("weak", 3, 768)]
    for row in rows:
        phases = [float(row[f"{phase}_us"]) for phase in PHASES]
        assert min(phases) > 0 and sum(phases) == pytest.approx(float(row["step_us"]), rel=0.01)
    cores = len(os.sched_getaffinity(0))
    for row in rows + read(talus.folder / "ensemble.csv"):
        assert (row["oversubscribed"] == "yes") == (int(row["ranks"]) > cores)

    # PCREDUNDANT gives every rank the whole system.
    counts = counts_by_ranks(read(talus.folder / "traffic.csv"), "petsc")
    assert list(counts) == [2, 4, 8, 16]
    for ranks, count in counts.items():
        assert count["messages"] >= STAGES * ranks * (ranks - 1)
        assert count["busiest_bytes"] >= STAGES * 8 * count["cells"]

    # On 1,000 ranks the tree has 10 levels: 48 messages at the busiest rank, and 10 to reduce.
    model = read(talus.folder / "model.csv")[0]
    assert model["ranks"] == "1000" and "MODEL, not a measurement" in done.stdout
    assert float(model["network_us"]) == pytest.approx(58 * float(model["latency_us"]), rel=0.01)


@pytest.mark.parametrize("setting, message", [
    ("RANKS=1 two", "two is not a number of ranks"), ("LAUNCH=absent", "set LAUNCH to")])
def test_make_scaling_names_a_bad_setting(talus, setting, message):
    done = make_scaling(talus, setting)
    assert done.returncode != 0 and message in done.stderr and "Traceback" not in done.stderr
    assert talus.files() == []
