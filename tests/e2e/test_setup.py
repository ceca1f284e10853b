"""The build on a machine that lacks what it needs, and the counting of tests."""

import runpy
import subprocess


def test_make_names_what_is_missing(talus):
    absent = talus.folder / "absent"
    done = subprocess.run(["make", "-C", talus.root, f"BUILD={talus.folder}", f"PETSC_DIR={absent}",
                           f"HDF5_DIR={absent}", f"MPICC={absent}"], capture_output=True, text=True)
    assert done.returncode != 0
    for remedy in ("set MPICC", f"PETSC_ARCH = {absent}", f"HDF5_DIR = {absent}", "make demo"):
        assert remedy in done.stderr
    assert talus.files() == []


def test_a_test_counts_once_and_fails_if_any_rank_fails(talus):
    count_tap = runpy.run_path(talus.root / "tests/runner.py")["count_tap"]
    rank = "1..3\nok 1 - a\n{} 2 - b\nnot ok 3 # SKIP c\n"
    output = rank.format("ok") + rank.format("not ok") + rank.format("ok")
    assert count_tap(output) == {"passed": 1, "failed": 1, "skipped": 1}
