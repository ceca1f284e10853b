"""Sweeps of maps: their probabilities, however they are cut or interrupted, and their refusals."""

import csv
import json
import subprocess

import h5py
import numpy as np
import pytest
import xarray
from conftest import PROGRAM, Talus, needs_gdal

pytestmark = needs_gdal

CASE = """\
terrain: {bed: {file: dem.asc, crs: "EPSG:31287"}}
initial: {h: {file: areas.csv, value: 1.5, crs: "EPSG:31287"}}
material: {friction: voellmy, mu_s: 0.3, xi: 1000, density: 300}
time: {end: 60}
output: {every: 60, pressure_levels: [1000, 30000]}
"""
# The last member is no valid case.
TABLE = "material.mu_s,material.density\n0.25,300\n0.35,200\n0.3,400\n0.45,300\n-1,300\n"
# Their other keys of the domain, and a time.end that takes about half a second.
BASINS = {"map": ("y_min: 0, y_max: 1, dx: 0.005, south: wall, north: wall", 0.2),
          "profile": ("cells: 40000", 0.004)}
PEAKS = ["peak_h", "peak_speed", "peak_impact_pressure"]


def write_site(talus, dent=0.0):
    """A valley that falls to a plain, with a hole in its data and three release areas."""
    y, x = np.mgrid[39:-1:-1, 0:70] * 5.0 + 2.5
    z = 0.7 * np.maximum(150 - x, 0) + 0.002 * (y - 100) ** 2
    z[:3, -5:] = -9999
    z[20, 30] -= dent
    np.savetxt(talus.folder / "dem.asc", z, fmt="%.4f", comments="", header=(
        "ncols 70\nnrows 40\nxllcorner 1000\nyllcorner 2000\ncellsize 5\nNODATA_value -9999"))
    talus.write("areas.csv", "WKT,name\n" + "".join(
        f'"POLYGON((1020 {s},1050 {s},1050 {s + 25},1020 {s + 25},1020 {s}))",{s}\n'
        for s in (2050, 2090, 2130)))
    talus.write("case.yaml", CASE)
    talus.write("rows.csv", TABLE)
    talus.write("s.yaml", "case: case.yaml\nmethod: table\ntable: rows.csv\n")


def counting_gdal(talus):
    """An environment in which each start of GDAL adds a line to `starts`."""
    spy = talus.folder / "spy/libexec/talus/profile"
    spy.parent.mkdir(parents=True)
    real = PROGRAM.rsplit("/", 1)[0] + "/libexec/talus/profile"
    spy.write_text(f"#!/bin/sh\necho >>'{talus.folder}/starts'\nexec '{real}' \"$@\"\n")
    spy.chmod(0o755)
    return {"TALUS_PREFIX": str(talus.folder / "spy")}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    talus = Talus(tmp_path_factory.mktemp("map_sweep"))
    write_site(talus)
    talus.summary = talus.json("sweep", "s.yaml", "-o", "out", ranks=2, env=counting_gdal(talus))
    return talus


def assert_same(a, b):
    assert (a / "members.csv").read_bytes() == (b / "members.csv").read_bytes()
    sweeps = [xarray.load_dataset(folder / "sweep.h5") for folder in (a, b)]
    for sweep, folder in zip(sweeps, (a, b), strict=True):
        sweep.attrs["case"] = sweep.attrs["case"].replace(str(folder.parent), "")
    xarray.testing.assert_identical(*sweeps)


def test_the_maps_are_those_of_the_members_run_alone(whole):
    sweep, runs = whole.open("out/sweep.h5"), []
    for member in range(4):
        summary = whole.json("run", "s.yaml", "--member", member, "-o", f"{member}.h5")
        assert all(summary[key] == sweep[key][member] for key in ("runout", "area", "steps"))
        runs.append(whole.open(f"{member}.h5"))
    for name in "x", "y", "bed":
        assert np.array_equal(sweep[name], runs[0][name], equal_nan=True)
    assert sweep.crs.attrs == runs[0].crs.attrs and sweep.attrs["dx"] == 5
    assert np.array_equal(sweep.release, runs[0].h[0] > 0.1)
    reached = np.mean([run.peak_h > 0.1 for run in runs], axis=0)
    assert np.array_equal(sweep.reach_probability, reached) and len(np.unique(reached)) == 5
    for level in 1000, 30000:
        hit = np.mean([run.peak_impact_pressure > level for run in runs], axis=0)
        assert np.array_equal(sweep.pressure_probability.sel(pressure_level=level), hit)
        assert hit.any()
    for name in PEAKS:
        peaks = [run[name] for run in runs]
        assert np.array_equal(sweep[f"{name}_max"], np.max(peaks, axis=0))
        exact = np.percentile(peaks, sweep.percentile, axis=0, method="inverted_cdf")
        assert np.allclose(sweep[f"{name}_percentile"], exact, rtol=0.01, atol=1e-9)
    assert whole.summary["area"]["50"] == np.median(sweep.area[:4]) == sweep.area_percentile[4]
    assert sweep.rank_correlation.sel(output="runout", input="material.mu_s") == pytest.approx(-1)
    assert "probability may be wrong by up to 0.2 " in sweep.attrs["warnings"]
    with open(whole.folder / "out/members.csv", newline="") as file:
        assert [float(row["area"] or 0) for row in csv.DictReader(file)] == [*sweep.area[:4], 0]
    subprocess.run(["ncdump", "-h", whole.folder / "out/sweep.h5"], check=True, capture_output=True)


def test_gdal_starts_once(whole):
    assert (whole.folder / "starts").read_text() == "\n"


def test_shards_and_teams_give_the_same_bits_and_a_changed_raster_is_noticed(talus, whole):
    write_site(talus)
    talus("sweep", "s.yaml", "-o", "out", "--shard=1/2", "--ranks-per-member=3", ranks=3)
    write_site(talus, dent=0.01)
    assert "the digest of the file of terrain.bed was" in talus.error(
        "sweep", "s.yaml", "-o", "out", "--shard=1/2", "--resume")
    write_site(talus)
    talus("sweep", "s.yaml", "-o", "out", "--shard=0/2", "--checkpoint=0.01s")
    talus("collect", "out")
    assert_same(talus.folder / "out", whole.folder / "out")
    assert not list(talus.folder.glob("out/*.checkpoints"))


def test_members_that_run_off_or_still_move_are_named_beside_the_results(talus):
    write_site(talus)
    talus.write("rows.csv",
                "material.mu_s,material.xi,time.end\n0.02,1e4,40\n0.3,1e3,3\n0.4,1e3,60\n")
    done = talus("sweep", "s.yaml", "-o", "out")
    sweep = talus.open("out/sweep.h5")
    assert (sweep.attrs["ran_off"], sweep.attrs["still_moving"]) == (1, 1)
    assert list(sweep.runout_is_bound) == [1, 0, 0] and sweep.area_percentile_is_bound[-1] == 1
    for text in "1 of 3 members lost mass at an open edge", "1 of 3 members ended at time.end":
        assert text in done.stderr and text in sweep.attrs["warnings"]
    assert sweep.attrs["probability_meaning"] in done.stdout


def test_each_feature_gets_every_member_and_a_cell_takes_the_worst(talus):
    write_site(talus)
    design = ("case: case.yaml\nmethod: lhs\nmembers: 3\n%s\n"
              "  material.mu_s: {uniform: [0.25, 0.4]}\n  initial.h.value: {uniform: [1, 2]}\n")
    talus.write("s.yaml", design % "vary:\n  initial.h.feature: each")
    said = talus.json("sweep", "s.yaml", "-o", "out", ranks=2, env=counting_gdal(talus))
    assert said["members"] == 9 and "Each percentile" in said["probability_meaning"]
    assert (talus.folder / "starts").read_text() == "\n"
    sweep, alone = talus.open("out/sweep.h5"), []
    for feature in 1, 2, 3:
        talus.write("one.yaml", design % f"set: {{initial.h.feature: {feature}}}\nvary:")
        talus("sweep", "one.yaml", "-o", feature)
        alone.append(talus.open(f"{feature}/sweep.h5"))
    assert list(sweep.feature_name) == ["2050", "2090", "2130"]
    own = np.array([one.reach_probability for one in alone])
    assert np.array_equal(sweep.feature_reach_probability.sel(feature=[1, 2, 3]), own)
    assert ((own > 0).sum(axis=0) > 1).any()
    assert np.array_equal(sweep.likeliest_feature.fillna(0), own.any(0) * (own.argmax(0) + 1))
    assert np.array_equal(sweep.feature_runout_percentile, [one.runout_percentile for one in alone])
    for name in "runout", "area":
        assert [*said[name].values()] == [*sweep[f"{name}_percentile"]]
    for name in ("reach_probability", "pressure_probability", "peak_h_max", "release",
                 "runout_percentile", "area_percentile", "max_speed_percentile"):
        assert np.array_equal(sweep[name], np.max([one[name] for one in alone], axis=0))
    assert np.allclose(sweep.peak_h_percentile,
                       np.max([one.peak_h_percentile for one in alone], axis=0), rtol=0.01)
    talus.write("areas.csv", (talus.folder / "areas.csv").read_text().replace("2155", "2160"))
    assert "of the features was" in talus.error("sweep", "s.yaml", "-o", "out", "--resume")


def test_a_feature_whose_members_all_fail_is_named_and_one_that_is_absent_is_refused(talus):
    write_site(talus)
    talus.write("rows.csv", "initial.h.feature,material.mu_s\n3,0.4\n2,-1\n")
    assert "all those of feature 2, and failed" in talus("sweep", "s.yaml", "-o", "out").stderr
    assert list(talus.open("out/sweep.h5").feature_members) == [0, 1]
    talus.write("rows.csv", "initial.h.feature\n3\n4\n")
    assert "count from 1 to 3" in talus.error("sweep", "s.yaml", "-o", "other")


@pytest.mark.parametrize("kind", ["map", "profile"])
def test_a_long_member_goes_on_from_its_checkpoint_with_the_same_bits(talus, traced, kind):
    talus.write("case.yaml", "initial: {h: 'x < 0.5 ? 0.2 : 0.1'}\nmaterial: {friction: none}\n"
                "model: {pressure: hydrostatic}\ntime: {stop_at_rest: false}\n"
                f"domain: {{x_min: 0, x_max: 1, left: wall, right: wall, {BASINS[kind][0]}}}\n")
    talus.write("s.yaml",
                f"case: case.yaml\nmethod: grid\nvary: {{time.end: [{BASINS[kind][1]}]}}\n")
    talus("sweep", "s.yaml", "-o", "whole")
    checkpoint = talus.folder / "out/shard-0-of-1.checkpoints/member-0.h5"
    call = ["sweep", "s.yaml", "-o", "out", "--resume", "--json"]

    def stop_at_checkpoint(count, signal, status):
        """A signal from here might come only after the member's end."""
        return traced(["--trace=/^rename", f"--inject=/^rename:signal={signal}:when={count}"],
                      *call, "--checkpoint=0.001s", status=status).stdout

    stop_at_checkpoint(2, "KILL", -9)
    # Only a member that takes up the checkpoint can report this time.
    with h5py.File(checkpoint, "r+") as file:
        file.attrs.modify("loop_seconds", 1000.0)
        steps = file.attrs["steps"]
    stopped = json.loads(stop_at_checkpoint(1, "TERM", 75))
    assert stopped["saved"] == 1 and talus.open(checkpoint).attrs["steps"] > steps
    assert talus.json(*call, "--ranks-per-member=2", ranks=2)["loop_seconds"] > 990
    assert_same(talus.folder / "out", talus.folder / "whole")
    assert not checkpoint.parent.exists()


@pytest.mark.parametrize("vary", ["domain.dx: [0.1, 0.05]", "parameters.end: {uniform: [1, 2]}"])
def test_members_on_other_cells_are_refused_at_the_start(talus, vary):
    talus.write("case.yaml", "parameters: {end: 1}\ninitial: {h: 1}\ntime: {end: 1}\n"
                             "domain: {x_min: 0, x_max: end, y_min: 0, y_max: 1, dx: 0.1}\n")
    talus.write("s.yaml", f"case: case.yaml\nmethod: lhs\nmembers: 4\nvary:\n  {vary}\n")
    message = talus.error("sweep", "s.yaml", "-o", "out")
    assert "s.yaml:5" in message and "must share its cells" in message
