"""What the studies and the tutorial's case say of a bench and a wall."""

import re

import numpy as np
import pytest
from conftest import ROOT

X = np.arange(0, 2001, 5.0)
BENCH = np.interp(X, [0, 500, 680, 1100, 1300], [700, 350, 350, 50, 0])
PLAIN = np.where(X < 800, 700 - 0.7 * X, 0.7 * np.maximum(1200 - X, 0) ** 2 / 800)
WALL = PLAIN + 20 * ((X >= 1200) & (X <= 1210))


def tutorial_on(talus, bed):
    np.savetxt(talus.folder / "profile.csv", np.c_[X, bed, 1.5 * ((X > 50) & (X < 350))],
               delimiter=",", header="x,z,h", comments="")
    page = (ROOT / "docs/tutorial.md").read_text()
    return talus.write("case.yaml", re.findall("<<'EOF'\n(.*?)EOF", page, re.DOTALL)[-1])


def test_the_tutorial_waits_for_what_spills_over_a_bench(talus):
    case, friction = tutorial_on(talus, BENCH), {"material.mu_s": 0.222}
    patient = talus.run(case, {**friction, "time.rest_fraction": 0}, "patient.h5")
    assert patient["runout"] > 1100
    assert talus.run(case, friction)["runout"] == pytest.approx(patient["runout"], rel=0.005)


@pytest.mark.parametrize("bed, runout, warning", [
    (PLAIN, 1250, None),
    (BENCH, 900, "no fit to 900 m was found"),
    (WALL, 1202, "hardly depends on material.mu_s"),
], ids=["plain", "bench", "wall"])
def test_calibrate_says_when_a_runout_gives_no_friction(talus, bed, runout, warning):
    fit = talus.json("calibrate", tutorial_on(talus, bed), "--fit", "material.mu_s=0.18:0.4",
                     "--runout", runout, "--set", "output.front_thickness=0.3")
    assert [warning in line for line in fit["warnings"]] == [True] * bool(warning), fit


def test_converge_says_whether_the_cases_own_mesh_is_fine_enough(talus):
    case = [tutorial_on(talus, PLAIN), "--set", "domain.dx=40", "--levels", 6]
    study = talus.json("converge", *case)
    off = {level["dx"]: abs(level["runout"] - study["runout"]) for level in study["levels"]}
    enough, allowed = study["runout_enough_dx"], 0.01 * (study["runout"] - 50)
    assert study["runout_converged"] and off[enough] < allowed < off[2 * enough]
    assert not study["max_thickness_converged"] and study["max_thickness_enough_dx"] is None
    assert re.search(rf"\nrunout .*\n.*\n.* too coarse: .*; set domain.dx to {enough:g}\n",
                     talus("converge", *case).stdout)
    again = talus("converge", "case.yaml", "--set", f"domain.dx={enough}").stdout
    assert re.search(r"\nrunout .*\n.*\n.* is fine enough", again)


def test_info_says_that_an_interrupted_runout_is_not_final(talus):
    run = ["run", tutorial_on(talus, PLAIN), "-o", "out.h5"]
    talus(*run, "--walltime", "0.001s", status=75)
    assert "only those so far" in talus("info", "out.h5").stderr
    assert "only those so far" in talus("export", "out.h5", "--peaks").stderr
    talus(*run, "--resume")
    assert talus("info", "out.h5").stderr == ""
