"""What `talus report` refuses. The other test_report files look at its pages and figures."""

import json
import os
import shutil
import subprocess
import sys

import h5py
import pytest


@pytest.fixture
def result(talus, collapse):
    return shutil.copy(collapse.folder / "out.h5", talus.folder)


@pytest.mark.parametrize("line, message", [
    ("out.h5 far.csv", "far.csv is not an HDF5 file"),
    ("out.h5 -o out.h5 --force", "end its name in .html"),
    ("out.h5 -o r.pdf", "r.pdf would mislead; end its name in .html"),
    ("out.h5 --times 0.1,soon", "--times needs up to 24 times in seconds"),
    ("out.h5 --runout far", "--runout needs a number"),
    ("out.h5 --front gap.csv", "gap.csv:3"),
    ("out.h5 --deposit far.csv", "far.csv lies outside the domain of -0.2 to 3 m"),
    ("out.h5 out.h5 --label one", "once for each result, in their order: 2 times, not 1"),
])
def test_bad_input_is_refused(talus, result, line, message):
    talus.write("gap.csv", "t,front\n0,0\n0.1,\n")
    talus.write("far.csv", "x,h\n100,14\n700,0\n")
    assert message in talus.error("report", *line.split())


def test_under_mpirun_one_rank_reports(talus, result):
    assert "--times needs" in talus.error("report", "out.h5", "--times", "soon", ranks=2)


def test_a_newer_format_is_refused_in_json_too(talus, result):
    with h5py.File(result, "r+") as file:
        file.attrs["format_version"] = 3
    reply = json.loads(talus("report", "out.h5", "--json", status=2).stdout)
    assert reply == {"error": "out.h5 has format version 3, and this Talus reads up to 2; "
                              "use a newer Talus"}


def test_a_result_is_read_where_locks_fail(talus, result):
    def without_locks(*command):
        return subprocess.run(
            ["strace", "-f", "-o", os.devnull, "--trace=flock", "--inject=flock:error=ENOLCK",
             "env", "HDF5_USE_FILE_LOCKING=TRUE", *command],
            cwd=talus.folder, capture_output=True, text=True).stderr

    if subprocess.run(["strace", "-o", os.devnull, "true"]).returncode != 0:
        pytest.skip("no process can be traced here")
    assert "errno = 37" in without_locks(sys.executable, "-c", "import h5py; h5py.File('out.h5')")
    # This is refused once the whole result has been read.
    assert "--label must be given once" in without_locks(
        *talus.command("report", "out.h5", "--label", "a", "--label", "b"))


@pytest.mark.parametrize("name", ["out.html", "flow.gif"])
def test_nothing_is_replaced_without_force(talus, result, name):
    talus.write(name, "mine")
    message = talus.error("report", "out.h5", "--figures", ".")
    assert f"{name} exists" in message and "--force" in message
    assert (talus.folder / name).read_text() == "mine"


def test_an_interpreter_without_the_packages_is_told_what_to_install(talus, result):
    message = talus.error("report", "out.h5", env={"TALUS_PYTHON": "false"}, status=1)
    assert "install python3-h5py, python3-matplotlib and python3-yaml" in message
