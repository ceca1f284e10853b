"""Doubts about input reach the user of each command."""

import pytest

CASE = """\
domain: {dx: 10}
terrain: {bed: {file: path.csv}}
initial: {h: {file: path.csv}}
material: {friction: voellmy, mu_s: 0.25, xi: 2000, density: 300}
time: {end: 200, rest_fraction: 1e-3}
"""
ROWS = [(0, 400, 0), (50, 365, 2), (150, 295, 2), (160, 288, 0), (600, 0, 0), (1500, 0, 0)]


def write_path(talus, head="x,z,h", unit=1.0):
    lines = [",".join(repr(value / unit) for value in row) for row in ROWS]
    talus.write("path.csv", "\n".join([head, *lines]))
    return talus.write("case.yaml", CASE)


def test_feet_in_a_comment_give_the_run_in_metres(talus):
    metres = talus.run(write_path(talus))
    feet = talus.run(write_path(talus, "# units: ft\nx,z,h", 0.3048), output="feet.h5", ranks=2)
    assert feet["runout"] == pytest.approx(metres["runout"], rel=1e-9)
    assert feet["warnings"] == metres["warnings"]


def test_a_doubt_about_a_table_is_a_warning_of_the_run(talus):
    summary = talus.run(write_path(talus, "# from the survey in feet\nx,z,h"), ranks=2)
    assert sum("path.csv:1: names the unit ft" in line for line in summary["warnings"]) == 1


def test_an_observation_without_a_header_is_doubted(talus):
    talus.run(write_path(talus))
    talus.write("front.csv", "10,300\n20,550\n40,800\n")
    assert "looks like a front history" in talus.error("compare", "out.h5", "front.csv")
    talus.write("named.csv", "t,front\n10,300\n20,550\n40,800\n")
    named = talus.json("compare", "out.h5", "named.csv")
    assert named["front_reference"] == 800 and named["warnings"] == []
    talus.write("either.csv", "600,0.1\n700,1\n800,2\n")
    either = talus.json("compare", "out.h5", "either.csv")
    assert "could be a front history" in either["warnings"][0]
    talus.write("deposit.csv", "600,0\n700,1\n800,0\n")
    assert talus.json("compare", "out.h5", "deposit.csv")["warnings"] == []


def test_calibrate_doubts_its_bounds_and_its_observation(talus):
    message = talus.error("calibrate", talus.collapse, "--fit", "terrain.slope=10*deg:22*deg",
                          "--runout", 1)
    assert "--fit: terrain.slope: 10*deg is in radians" in message
    talus.write("front.csv", "2,170,1\n4,200,1\n")
    fit = talus.json("calibrate", write_path(talus), "--fit", "material.mu_s=0.2:0.4",
                     "--front", "front.csv")
    assert "are read as t and front" in fit["warnings"][0]


def test_a_lognormal_given_its_own_mean_is_doubted(talus):
    talus.write("sweep.yaml", f"case: {write_path(talus)}\nmethod: lhs\nmembers: 2\n"
                              "vary: {material.mu_s: {lognormal: [0.25, 0.05]}}\n")
    cause = "the median is exp(0.25) = 1.28"
    assert cause in talus("sweep", "sweep.yaml", "-o", "out").stderr
    assert cause in talus("collect", "out").stderr
    assert cause in talus("run", "sweep.yaml", "--member", 1, "-o", "one.h5").stderr
