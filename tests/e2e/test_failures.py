"""Bad input and failed runs: the status, the one message, and the files that are left."""

import re
import resource
import subprocess

import numpy as np
import pytest
from conftest import ENDLESS

CASE = """\
domain: {x_min: -0.2, x_max: 1, cells: 60}
material:
  mu_s: 0.48
initial:
  h: "x <= 0 ? 0.14 : 0"
time:
  end: 0.1
"""


@pytest.fixture
def case(talus):
    return talus.write("case.yaml", CASE)


@pytest.mark.parametrize("old, new, parts", [
    ("mu_s", "mu_z", ["case.yaml:3", "mu_z", "did you mean"]),
    ("  end: 0.1", "  end: 0.1\n  end: 2", ["case.yaml:8", "time.end"]),
    ("  end: 0.1", "  end: 0.1\n  cfl: 7", ["case.yaml:8", "time.cfl"]),
    ("0.48", "25.5", ["case.yaml:3", "material.mu_s", "angle"]),
    ("0.48", "0.48\n  xi: 500", ["case.yaml:4", "material.xi"]),
    ("0.48", "tan(25*deg", ["case.yaml:3", "material.mu_s"]),
    ('"x <= 0 ? 0.14 : 0"', "{file: absent.csv}", ["case.yaml:5", "absent.csv"]),
])
def test_a_bad_case_is_refused(talus, old, new, parts):
    message = talus.error("run", talus.write("case.yaml", CASE.replace(old, new)), ranks=2)
    assert all(part in message for part in parts), message


@pytest.mark.parametrize("value", ["-1", "sqrt(-1)"])
def test_a_bad_cell_on_the_last_rank_stops_all(talus, case, value):
    message = talus.error("run", case, "--set", f"initial.h=x > 0.98 ? {value} : 0.1", ranks=3)
    assert "initial.h" in message and "0.9" in message


@pytest.mark.parametrize("words, message", [
    (["--set", "time.end"], "--set needs KEY=VALUE"),
    (["--set", "time.edn=1"], "did you mean"),
    (["-o", "absent/out.h5"], "its folder does not exist"),
    (["-o", ".", "--force"], "is a folder"),
    (["-o", ""], "name is empty"),
    (["-o", "case.yaml", "--force"], "case.yaml is not a result"),
    (["--", "-options_file", "absent.txt"], "absent.txt"),
])
def test_bad_options_are_refused(talus, case, words, message):
    assert message in talus.error("run", case, *words, ranks=2)
    assert (talus.folder / case).read_text() == CASE


def test_an_unknown_solver_of_petsc_is_refused(talus, case):
    # PETSc leaks on this path. Full stacks tell that leak from any of ours.
    suppressions = talus.write("leaks", "leak:PetscOptionsBegin_Private\n")
    env = {"ASAN_OPTIONS": "fast_unwind_on_malloc=0",
           "LSAN_OPTIONS": f"suppressions={suppressions}"}
    assert "cgg" in talus.error("run", case, "--set", "numerics.solver=petsc", "--", "-ksp_type",
                                "cgg", ranks=2, env=env)


def test_a_log_that_petsc_cannot_write_hangs_no_rank(talus, case):
    message = talus.error("run", case, "--", "-log_view", ":absent/log", ranks=2, status=1)
    assert "absent/log" in message
    assert talus.open("case.h5").attrs["status"] == "end_time"


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_missing_case_is_refused(talus, command):
    assert "absent.yaml" in talus.error(command, "absent.yaml")


def test_a_result_is_replaced_only_by_force(talus, case):
    talus("run", case)
    first = (talus.folder / "case.h5").read_bytes()
    assert "--force" in talus.error("run", case, ranks=2)
    assert "time.end" in talus.error("run", case, "--force", "--set", "time.end=-1")
    assert (talus.folder / "case.h5").read_bytes() == first
    talus("run", case, "--force", "--set", "time.end=0.05")
    assert talus.open("case.h5").time[-1] == 0.05
    assert talus.files() == ["case.h5", "case.yaml"]


def test_a_result_outlives_a_rival_and_a_killed_run(talus, case):
    talus("run", case)
    first = (talus.folder / "case.h5").read_bytes()
    command = talus.command("run", case, "--force", *talus.sets(ENDLESS))
    with subprocess.Popen(command, cwd=talus.folder, stderr=subprocess.PIPE, text=True) as running:
        try:
            assert "talus: running" in running.stderr.readline()
            assert "another run is writing case.h5" in talus.error("run", case, "--force")
        finally:
            running.kill()
    assert (talus.folder / "case.h5").read_bytes() == first
    talus("run", case, "--force")
    assert talus.files() == ["case.h5", "case.yaml"]


@pytest.mark.parametrize("options, pattern", [
    ("--set initial.u=x>0.9?1e12:0 --set time.end=100",
     r"time step collapsed .* at t = 0 s, x = 0\.9"),
    # A pressure solver that diverges, and is told not to look at its residual.
    ("--set numerics.solver=petsc -- -ksp_type richardson -ksp_richardson_scale 1e300 "
     "-pc_type none -ksp_norm_type none -ksp_max_it 3", r"not finite at t = 0\.001 s, x = \S+ m"),
], ids=["collapsing step", "non-finite state"])
def test_a_run_that_blows_up_leaves_a_readable_file(talus, case, options, pattern):
    message = talus.error("run", case, "--set", "initial.h=1.5-x", *options.split(), ranks=3,
                          status=1)
    assert re.search(pattern, message)
    summary = talus.json("info", "case.h5")
    assert summary["status"] == "failed" and message == f"talus: error: {summary['message']}"
    result = talus.open("case.h5")
    np.testing.assert_allclose(result.h[0], 1.5 - result.x)
    assert result.time[-1] == summary["time"]
    assert talus.files() == ["case.h5", "case.yaml"]


def limit_files_to_6_mb():
    resource.setrlimit(resource.RLIMIT_FSIZE, (6_000_000, 6_000_000))


def test_a_run_out_of_space_keeps_its_frames(talus, case):
    settings = {"domain.cells": 10000, "time.end": 0.01}
    message = talus.error("run", case, *talus.sets(settings), ranks=2, status=1,
                          preexec_fn=limit_files_to_6_mb)
    assert "cannot write case.h5 beyond" in message and "output.every" in message
    result = talus.open("case.h5")
    assert result.attrs["status"] == "failed" and 5 < result.time.size < 20
    np.testing.assert_allclose(result.h.sum("x") * 1.2e-4, result.volume[0], rtol=1e-12)


def test_no_space_at_all_leaves_no_file(talus, case):
    message = talus.error("run", case, "--set", "domain.cells=100000", ranks=2, status=1,
                          preexec_fn=limit_files_to_6_mb)
    assert "cannot write case.h5" in message
    assert talus.files() == ["case.yaml"]
