"""The figures that people act on, as every command gives them, and the warnings that guard them."""

import csv

import numpy as np
import pytest
from conftest import Talus

# A slope, a floor and a far side, up which the flow runs before it slides back.
VALLEY = """\
model: {pressure: hydrostatic, coordinates: local}
domain: {x_min: 0, x_max: 900, dx: 3}
terrain: {frame: world, slope: 15, bed: "x < 400 ? 0.6*(400 - x) : max(0.5*(x - 480), 0)"}
initial: {h: "x > 20 && x < 80 ? 3 : 0"}
material: {friction: voellmy, mu_s: 0.15, xi: 4000, density: 300}
time: {end: 200}
output: {front_thickness: 0.2}
"""
PLANE = """\
model: {pressure: hydrostatic, coordinates: cartesian}
domain: {x_min: 0, x_max: 600, dx: 2}
terrain: {frame: world, bed: "-0.75*x"}
initial: {h: "x > 20 && x < 80 ? 3 : 0"}
material: {friction: coulomb, mu_s: 0.3, density: 300}
time: {end: 5}
"""


@pytest.fixture(scope="module")
def valley(tmp_path_factory):
    talus = Talus(tmp_path_factory.mktemp("valley"))
    talus.summary = talus.run(talus.write("valley.yaml", VALLEY), ranks=2)
    return talus


def last_crossing(x, values, level):
    last = np.flatnonzero(values > level)[-1]
    return np.interp(level, values[[last + 1, last]], x[[last + 1, last]])


def test_the_runout_is_the_furthest_reach(valley):
    result, summary = valley.open(), valley.summary
    x = result.bed_world_x.values
    assert summary["runout"] == pytest.approx(last_crossing(x, result.peak_h.values, 0.2), abs=0.05)
    assert summary["runout"] > summary["front_world"] + 30 and not summary["ran_off"]
    assert summary["max_thickness"] == result.peak_h.max()


def test_impact_pressure_and_its_reach(valley):
    result, summary = valley.open(), valley.summary
    pressure = result.peak_impact_pressure.values
    np.testing.assert_allclose(pressure, 300 * result.peak_speed ** 2, rtol=1e-15)
    assert summary["max_impact_pressure"] == pressure.max()
    assert summary["pressure_levels"] == [1000, 3000, 30000]
    wanted = [min(last_crossing(result.bed_world_x.values, pressure, level), summary["runout"])
              for level in summary["pressure_levels"]]
    assert summary["pressure_reach"] == pytest.approx(wanted, abs=0.05)
    other = valley.run("valley.yaml", {"output.pressure_levels": "[3000, 1e9]"}, "levels.h5")
    assert other["pressure_reach"] == [summary["pressure_reach"][1], None]


@pytest.mark.parametrize("thickness", [0.05, 1])
def test_no_pressure_reaches_past_the_ground_where_speeds_count(talus, thickness):
    settings = {"output.speed_thickness": thickness, "output.pressure_levels": "[1]"}
    summary = talus.run(talus.write("valley.yaml", VALLEY), settings, ranks=2)
    result = talus.open()
    x = result.bed_world_x.values
    edge = last_crossing(x, result.peak_h.values, thickness)
    assert last_crossing(x, result.peak_impact_pressure.values, 1) > edge + 0.1
    assert summary["pressure_reach"] == pytest.approx([edge], abs=0.05)
    assert (edge > summary["runout"]) == (thickness < 0.2)


def test_every_command_has_the_same_runout(valley, tmp_path):
    talus, case, runout = Talus(tmp_path), valley.folder / "valley.yaml", valley.summary["runout"]
    talus.write("sweep.yaml", f"case: {case}\nmethod: grid\nvary: {{material.mu_s: [0.15, 0.3]}}\n")
    talus("sweep", "sweep.yaml", "-o", "out")
    with open(tmp_path / "out/members.csv") as table:
        header, first, _ = csv.reader(table)
    assert header[-1] == "runout" and float(first[-1]) == runout
    sweep = talus.open("out/sweep.h5")
    assert sweep.runout[0] == runout
    np.testing.assert_array_equal(sweep.reach_probability.sel(x=[runout - 6, runout + 6],
                                                              method="nearest"), [0.5, 0])
    for level, reach in zip(valley.summary["pressure_levels"], valley.summary["pressure_reach"]):
        reached = sweep.x[sweep.pressure_probability.sel(pressure_level=level) > 0]
        assert reached.max() == pytest.approx(reach, abs=4)
    assert sweep.peak_impact_pressure_percentile.max() == pytest.approx(
        valley.summary["max_impact_pressure"], rel=0.01)
    study = talus.json("converge", case, "--levels", 3)
    assert study["levels"][0]["runout"] == runout
    assert abs(study["runout"] - study["levels"][-1]["runout"]) <= study["runout_error"] < 10
    fit = talus.json("calibrate", case, "--fit", "material.mu_s=0.1:0.3", "--runout", runout)
    assert fit["best"]["material.mu_s"] == pytest.approx(0.15, abs=0.002)


def test_peaks_are_exported(valley):
    result, table = valley.open(), valley.json("export", "out.h5", "--peaks")
    np.testing.assert_allclose(table["x"], result.bed_world_x, atol=0.01)
    for name in "peak_h", "peak_speed", "peak_pressure", "peak_impact_pressure", "arrival_time":
        np.testing.assert_array_equal(np.array(table[name], float), result[name])


def test_speeds_are_along_the_ground(talus):
    summary = talus.run(talus.write("plane.yaml", PLANE), {"output.speed_thickness": 1})
    result = talus.open()
    along_x = abs(result.u.where(result.h > 1)).max()
    assert summary["max_speed"] == result.peak_speed.max()
    assert summary["max_speed"] == pytest.approx(1.25 * along_x, rel=0.01)


def test_a_release_is_scaled(talus):
    talus.write("release.csv", "x,h\n0,0\n20,0\n21,2\n80,2\n81,0\n600,0\n")
    settings = {"initial.h": "{file: release.csv}", "initial.scale": 1.5}
    summary = talus.run(talus.write("plane.yaml", PLANE), settings)
    assert summary["volume_initial"] == pytest.approx(1.5 * 120, rel=1e-12)


def test_a_sweep_scales_its_release_and_says_who_never_moved(talus):
    talus.write("valley.yaml", VALLEY.replace("x > 20 && x < 80 ? 3 : 0",
                                              "max(3 - abs(x - 50)/10, 0)"))
    talus.write("t.csv", "initial.scale,material.mu_s\n1,0.15\n2,0.15\n1,1.28\n")
    talus.write("sweep.yaml", "case: valley.yaml\nmethod: table\ntable: t.csv\n")
    errors = talus("sweep", "sweep.yaml", "-o", "out").stderr
    assert "1 of 3 members gave a warning, such as member 2: the mass never moved" in errors
    thin, thick, held = talus.open("out/sweep.h5").runout.values
    assert held < 85 and 480 < thin < thick - 10


CLIFF = {"model.pressure": "nonhydrostatic", "domain.dx": 0.5, "time.end": 12,
         "terrain.bed": "x < 100 ? -0.6*x : max(-60 - 8*(x - 100), -160)"}


@pytest.mark.parametrize("settings, warning", [
    (CLIFF, "m/s of free fall"),
    ({"material.mu_s": 1.28, "initial.h": "max(1 - abs(x - 50)/30, 0)"}, "the mass never moved"),
    ({"output.front_thickness": 4}, "never reaches the threshold of 4 m, so there is no runout"),
    ({"output.speed_thickness": 4}, "speeds and impact pressures count as 0"),
    ({"initial.h": 1}, "the release reaches an open end"),
    ({"time.end": 30}, "the runout is only a lower bound"),
    ({"material.friction": "voellmy", "material.xi": 2000, "material.density": "null"},
     "material.density"),
])
def test_a_misleading_figure_is_warned_of(talus, valley, settings, warning):
    summary = talus.run(talus.write("plane.yaml", PLANE), settings)
    assert any(warning in line for line in summary["warnings"]), summary["warnings"]
    assert summary["ran_off"] or "open end" not in warning and "bound" not in warning
    assert not any(warning in line for line in valley.summary["warnings"])
