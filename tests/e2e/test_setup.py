"""The build on a machine that lacks what it needs, and the counting of tests."""

import runpy
import subprocess

import pytest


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


@pytest.mark.parametrize("header, macros, message", [
    ("petscconf.h", "PETSC_USE_REAL_DOUBLE PETSC_USE_COMPLEX", "has PETSC_USE_COMPLEX; set"),
    ("petscconf.h", "PETSC_USE_REAL_SINGLE", "has PETSC_USE_REAL_SINGLE; set"),
    ("petscconf.h", "PETSC_USE_REAL___FLOAT128", "has PETSC_USE_REAL___FLOAT128; set"),
    ("petscconf.h", "PETSC_USE_REAL_DOUBLE PETSC_HAVE_MPIUNI", "has PETSC_HAVE_MPIUNI; set"),
    ("H5pubconf.h", "H5_VERSION", "the one found is serial"),
])
def test_make_refuses_a_library_of_the_wrong_kind(talus, header, macros, message):
    talus.write(header, "".join(f"#define {macro} 1\n" for macro in macros.split()))
    done = subprocess.run(["make", "-C", talus.root, f"BUILD={talus.folder}",
                           f"CPPFLAGS=-I{talus.folder}"], capture_output=True, text=True)
    assert done.returncode != 0 and message in done.stderr
    assert talus.files() == [header]
