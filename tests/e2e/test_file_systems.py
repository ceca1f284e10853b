"""Results on the file systems and machines of a cluster."""

import re
import subprocess

import h5py
import pytest
from conftest import assert_same_result


@pytest.mark.parametrize("source", ["result", "checkpoint"])
def test_a_resume_moves_no_more_bytes_after_a_long_run(talus, traced, source):
    moved, sizes = [], []
    for name, end in ("short.h5", 0.002), ("long.h5", 0.1):
        run = ["run", talus.collapse, "-o", talus.folder / name, "--resume",
               *talus.sets({"domain.cells": 2000, "output.every": 1e-4})]
        paths = [f"--trace-path={talus.folder / name}{ending}" for ending in
                 ("", ".part", ".part2", ".checkpoint", ".checkpoint.part")]
        talus(*run, "--set", f"time.end={end}")
        sizes.append((talus.folder / name).stat().st_size)
        stop = [*run, "--set", "time.end=1", "--walltime=0.001s"]
        if source == "checkpoint":
            traced([*paths, "--inject=/^rename:signal=KILL:when=3"], *stop, status=-9)
            assert name not in talus.files()
        trace = traced([*paths, "--trace=/read|write"], *stop, status=75).trace
        moved.append(sum(map(int, re.findall(r"= (\d+)$", trace, re.MULTILINE))))
    assert sizes[1] > 50e6 and moved[0] > 8 * 8 * 2000
    assert moved[1] - moved[0] < 0.005 * (sizes[1] - sizes[0])


@pytest.mark.parametrize("errno", ["ENOLCK", "EOPNOTSUPP", "524"])
def test_files_are_sound_where_there_are_no_locks(talus, traced, errno):
    talus.write("sweep.yaml", f"case: {talus.collapse}\nset: {{domain.cells: 40}}\nmethod: grid\n"
                              "vary: {terrain.slope: [0, 10]}\n")
    no_locks = ["--trace=flock", f"--inject=flock:error={errno}"]
    run = ["run", talus.collapse, "-o", "out.h5", "--set", "domain.cells=40", "--resume"]
    assert "INJECTED" in traced(no_locks, *run, "--walltime=0.001s", status=75).trace
    for words in (run, ["info", "out.h5"], ["sweep", "sweep.yaml", "-o", "sweep"],
                  ["collect", "sweep"]):
        traced(no_locks, *words)
    assert talus.open().attrs["status"] == "at_rest"


@pytest.mark.parametrize("length", [232, 260, 900])
def test_a_long_path_takes_checkpoints(talus, collapse, length):
    room = length - len(f"{talus.folder}/out.h5")
    folder = talus.folder.joinpath(*["d" * 99] * (room // 100), "d" * (room % 100 - 1))
    folder.mkdir(parents=True)
    talus("run", talus.collapse, "-o", folder / "out.h5", "--checkpoint-steps=200", ranks=2)
    assert_same_result(talus.open(folder / "out.h5"), collapse.open())


def test_a_long_name_is_written_or_refused(talus):
    name = "n" * 197 + ".h5"
    run = ["run", talus.collapse, "--checkpoint-steps=200", "-o"]
    assert "name is too long" in talus.error(*run, "n" + name, ranks=2)
    talus(*run, talus.folder / name, "--resume", "--walltime=0.001s", ranks=2, status=75)
    talus(*run, talus.folder / name, "--resume", ranks=2)
    assert talus.files() == [name] and talus.open(name).attrs["status"] == "at_rest"


def test_ranks_on_different_processors_write_one_summary(talus, collapse):
    run = talus.command("run", talus.collapse, "-o", "out.h5")
    subprocess.run(["mpirun", "-n", "1", *run, ":", "-n", "1", "env", "TALUS_SIMD=baseline", *run],
                   cwd=talus.folder, check=True, capture_output=True, timeout=60)
    wanted = collapse.open()
    wanted.attrs["simd"] = "baseline"
    assert_same_result(talus.open(), wanted)


def test_large_frames_are_aligned(talus):
    talus.run(talus.collapse, {"domain.cells": 300_001, "time.end": 1e-6, "output.every": 5e-7})
    with h5py.File(talus.folder / "out.h5") as result:
        offsets = [result[name].id.get_chunk_info(k).byte_offset for name in "huwq" for k in (0, 2)]
    assert all(offset % 65536 == 0 for offset in offsets)
