"""The program under mpirun and its relatives. `make test-conda` runs this with other MPIs."""

import json
import os
import shutil
import subprocess

import pytest
from conftest import PROGRAM

SHORT = ("--set", "time.end=0.01")
HINT = "4 tasks were started, but each sees one MPI rank"


@pytest.mark.parametrize("line", ["export out.h5", "info out.h5", "example collapse", "--version"])
def test_a_command_without_mpi_prints_once(collapse, line):
    assert collapse(*line.split(), ranks=3).stdout == collapse(*line.split()).stdout


@pytest.mark.parametrize("parent, variables, prints", [
    ("hydra_pmi_proxy", {"PMI_RANK": "0", "SLURM_STEP_ID": "0", "SLURM_PROCID": "1"}, True),
    ("hydra_pmi_proxy", {"PMI_RANK": "1", "SLURM_STEP_ID": "0", "SLURM_PROCID": "0"}, False),
    ("hydra_pmi_proxy", {"PMI_ID": "1"}, False),
    ("slurmstepd", {"SLURM_STEP_ID": "0", "SLURM_PROCID": "1"}, False),
    ("prted", {"PMIX_RANK": "1"}, False),
    ("my-script", {"PMI_RANK": "1"}, True),
])
def test_the_nearest_launcher_says_which_task_prints(talus, parent, variables, prints):
    """`timeout`, under the launcher's name, stands in for those that this machine lacks."""
    launcher = shutil.copy(shutil.which("timeout"), talus.folder / parent)
    printed = subprocess.check_output([launcher, "40", PROGRAM, "example", "collapse"],
                                      env={**os.environ, **variables}, text=True)
    assert printed == (talus.collapse.read_text() if prints else "")


def test_tasks_that_each_see_one_rank_get_a_hint(talus):
    """The variables are those of a launcher that this MPI does not hear."""
    def task(number, *args, **options):
        env = {"PMI_ID": str(number), "MPI_LOCALNRANKS": "4"}
        return talus("run", talus.collapse, *SHORT, *args, env=env, **options).stderr

    first = task(0)
    assert first.count(HINT) == 1 and "srun --mpi=list" in first
    assert HINT not in task(1, "-o", "its-own.h5")
    assert task(1, status=2).count(HINT) == 1


@pytest.mark.parametrize("ranks", [None, 1, 2])
def test_tasks_that_see_each_other_get_no_hint(talus, ranks):
    assert "one MPI rank" not in talus("run", talus.collapse, *SHORT, ranks=ranks).stderr


def test_a_long_log_stays_out_of_the_json(talus):
    """Whether mpirun mixes the streams is a matter of timing, so this tries several times."""
    for _ in range(6):
        done = talus("run", talus.collapse, "--json", "--force", *SHORT,
                     "--set", "numerics.solver=petsc", "--", "-ksp_view", "-log_view", ranks=2)
        assert json.loads(done.stdout)["solver"] == "petsc"
        assert "KSPSolve" in done.stderr
