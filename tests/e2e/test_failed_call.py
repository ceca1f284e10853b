"""What the program does when an MPI call fails in the middle of its work."""

import json
import os
import subprocess

import pytest
from conftest import ENDLESS, PROGRAM

# From its 200th call on, it fails on the chosen ranks, by way of the communicator's handler.
SPOILER = """\
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

int MPI_Allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
{
    static int calls;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (++calls < 200 || !strchr(getenv("SPOILED"), '0' + rank))
        return PMPI_Allreduce(in, out, count, type, op, comm);
    MPI_Comm_call_errhandler(comm, MPI_ERR_OTHER);
    return MPI_ERR_OTHER;
}
"""


@pytest.fixture(scope="module")
def spoiler(tmp_path_factory):
    library = tmp_path_factory.mktemp("spoiler") / "spoiler.so"
    compiler = os.environ.get("MPICC", "mpicc")
    subprocess.run([compiler, "-shared", "-fPIC", "-xc", "-", "-o", library],
                   input=SPOILER, text=True, check=True)
    return library


def break_down(talus, spoiler, spoiled, ranks, *args):
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    done = subprocess.run(
        ["timeout", "40", *launcher, "env", f"LD_PRELOAD={spoiler}", f"SPOILED={spoiled}",
         "ASAN_OPTIONS=verify_asan_link_order=0", PROGRAM, *map(str, args), "--json"],
        cwd=talus.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert done.stderr.count("talus: error: ") == 1
    message = json.loads(done.stdout)["error"]
    assert f"talus: error: {message}\n" in done.stderr
    return message


@pytest.mark.parametrize("spoiled, rank", [("1", 1), ("01", 0)])
def test_a_run_ends_with_one_line_and_leaves_no_rank_waiting(talus, spoiler, spoiled, rank):
    message = break_down(talus, spoiler, spoiled, 2, "run", talus.collapse, *talus.sets(ENDLESS))
    assert message.startswith(f"on rank {rank}, MPI failed: ")


def test_a_sweep_does_not_blame_its_members(talus, spoiler):
    talus.write("s.yaml", f"case: {talus.collapse}\nmethod: lhs\nmembers: 60\n"
                          "vary: {terrain.slope: {uniform: [0, 9]}}\nset: {domain.cells: 64}\n")
    sweep = ["sweep", "s.yaml", "-o", "out"]
    assert break_down(talus, spoiler, "0", 1, *sweep).startswith("MPI failed: ")
    talus(*sweep, "--resume")
    assert "failed" not in (talus.folder / "out/members.csv").read_text()
