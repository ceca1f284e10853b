"""`talus compare` and `talus converge`, as a user types them."""

import re

import pytest

# Friction holds this heap still, so its outline is known exactly.
HEAP = """
parameters: {height: 0.5}
domain: {x_min: 100, x_max: 120, cells: 400}
terrain: {frame: world, bed: -0.2*x}
initial: {h: "height*max(0, 1 - abs(x - 110)/5)"}
time: {end: 5}
output: {front_thickness: 0.01}
"""


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))])


def test_results_meet_across_meshes_and_coordinates(talus):
    talus.run(talus.write("heap.yaml", HEAP), output="local.h5")
    talus.run("heap.yaml", {"model.coordinates": "cartesian", "domain.cells": 333,
                            "parameters.height": 0.625}, output="taller.h5")
    errors = talus.json("compare", "local.h5", "taller.h5")
    assert (errors["against"], errors["frame"]) == ("result", "world")
    assert errors["thickness_error"] == pytest.approx(0.2, abs=1e-4)
    assert errors["front_error"] == pytest.approx(114.9 - 114.92, abs=5e-3)
    assert "thickness_error  25.00%" in talus("compare", "taller.h5", "local.h5").stdout

    talus.write("deposit.csv", "x (m);thickness (cm)\n104,9;-1\n105;0\n110;100\n115;0\n")
    errors = talus.json("compare", "local.h5", "deposit.csv")
    assert errors["thickness_error"] == pytest.approx(0.5, abs=1e-3)
    assert errors["front_reference"] == pytest.approx(114.95)
    talus.write("front.csv", "t,front\n1,113.9\n9,121.9")
    errors = talus.json("compare", "local.h5", "front.csv")
    assert errors["front_rms"] == pytest.approx(5, abs=5e-3)


def test_time_picks_a_frame_or_cuts_a_history(talus, collapse):
    result, path = collapse.open(), collapse.folder / "out.h5"
    early = result.h.sel(time=0.3, method="nearest")
    talus.write("early.csv", table("x,h", early.x.values, early.values))
    assert talus.json("compare", path, "early.csv", "--time", 0.3)["thickness_error"] < 0.01
    assert talus.json("compare", path, "early.csv")["thickness_error"] > 0.3
    same = talus.json("compare", path, path, "--time", 0.31)
    assert (same["time"], same["time_reference"]) == pytest.approx((0.3, 0.3))
    assert (same["frame"], same["front_error"], same["thickness_error"]) == ("model", 0, 0)

    time = result.series_time.values
    talus.write("front.csv", table("time,x", time, result.front.values + 0.02 + (time > 0.5)))
    errors = talus.json("compare", path, "front.csv", "--time", 0.5)
    assert (errors["front_rms"], errors["front_error"]) == pytest.approx((0.02, -0.02))
    assert errors["thickness_error"] is None


@pytest.mark.parametrize("text, options, message", [
    ("x,h\n0,0\n1,0", [], "b.csv:2: h: is nowhere above zero"),
    ("x,h\n100,1\n400,2", [], "from x = 100 to 400 m, outside the domain"),
    ("x,h\n0,1\n1,\n2,1", [], "b.csv:3: "),
    ("x,h\n0,1\n1,1", ["--time", -1], "has no frame at -1 s"),
    ("x,z,u\n0,1,1\n1,1,1", [], "no column is named h"),
    ("t,front\n1,1\n0.5,1", [], "b.csv:3: t: goes back from 1 to 0.5 s"),
    ("t,front\n-1,1", [], "before the release"),
    ("t,front\n1,1", ["--time", 0.5], "starts at 1 s, after 0.5 s"),
])
def test_compare_refuses(talus, collapse, text, options, message):
    measured = talus.write("b.csv", text)
    assert message in talus.error("compare", collapse.folder / "out.h5", measured, *options)


def test_a_history_must_not_outlast_a_moving_flow(talus):
    talus.run(talus.collapse, {"time.end": 0.1})
    message = talus.error("compare", "out.h5", talus.write("b.csv", "t,front\n0.2,0.1"))
    assert "goes on to 0.2 s, but the run ends at 0.1 s" in message


def test_a_vertical_face_does_not_converge(talus):
    done = talus("converge", talus.collapse, *talus.sets({"terrain.slope": 0, "numerics.order": 2,
                                                          "domain.x_max": 1}))
    verdicts = dict(re.findall(r"^(\w+) .*\n {21}(.*)$", done.stdout, re.MULTILINE))
    assert list(verdicts) == ["front", "runout", "max_speed", "max_thickness",
                              "max_impact_pressure"]
    for place in "front", "runout":
        assert verdicts[place].startswith("not converged: one of the last two halvings moved")
    assert done.stderr.count("Choosing a mesh") == 1


def test_a_smoothed_face_converges(talus):
    study = talus.json("converge", talus.root / "run/collapse-smooth.yaml", ranks=2)
    assert [level["cells"] for level in study["levels"]] == [640, 1280, 2560, 5120]
    assert study["converged"] and study["levels"][-1]["warnings"] == []
    assert abs(study["front"] - 0.333) < study["front_error"] < 0.01
    assert 0 < study["thickness_change"] < 0.01
    assert talus.files() == []


@pytest.mark.parametrize("options, message", [
    ("--levels 2", "--levels needs a whole number from 3 to 16, not 2"),
    ("--levels 16 --set domain.cells=40000", "16 levels would end on 1.31e+09 cells"),
])
def test_converge_refuses(talus, options, message):
    assert message in talus.error("converge", talus.collapse, *options.split())
