"""sweep, collect and calibrate, as a user meets them."""

import csv
import json
import re
import resource
import signal
import subprocess

import numpy
import pytest
import xarray

SWEEP = """\
case: {root}/run/collapse.yaml
set: {{domain.dx: 0.02}}
method: saltelli
members: 600
vary:
  terrain.slope: {{uniform: [0, 22]}}
  parameters.delta: {{normal: [27, 5]}}
  model.pressure: [hydrostatic, nonhydrostatic]
"""


@pytest.fixture(scope="module")
def whole(collapse, tmp_path_factory):
    """An unbroken sweep on three ranks that talk over TCP."""
    talus = type(collapse)(tmp_path_factory.mktemp("sweep"))
    talus.sweep = talus.folder / talus.write("sweep.yaml", SWEEP.format(root=talus.root))
    talus.summary = talus.json("sweep", talus.sweep, "-o", "out", ranks=3, env={
        "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"})
    with open(talus.folder / "out/members.csv", newline="") as file:
        talus.rows = list(csv.DictReader(file))
    return talus


def assert_same_results(talus, whole):
    assert (talus.folder / "out/members.csv").read_bytes() == (
        whole.folder / "out/members.csv").read_bytes()
    xarray.testing.assert_identical(talus.open("out/sweep.h5"), whole.open("out/sweep.h5"))


def start_until_journal_has(talus, call, size):
    journal = talus.folder / "out/shard-0-of-1.journal"
    process = subprocess.Popen(talus.command(*call), cwd=talus.folder, stdout=subprocess.PIPE,
                               stderr=subprocess.PIPE, text=True)
    while True:
        ended = process.poll() is not None
        if journal.exists() and journal.stat().st_size >= size:
            return process
        assert not ended, process.communicate()


def ranks_of(values):
    return numpy.array([(values < v).sum() + ((values == v).sum() + 1) / 2 for v in values])


def test_the_statistics_are_those_of_the_members(whole):
    assert list(whole.rows[0]) == [
        "member", "terrain.slope", "parameters.delta", "model.pressure", "status", "front",
        "front_world", "max_speed", "time", "steps", "message", "runout"]
    assert [int(row["member"]) for row in whole.rows] == list(range(600))
    good = [row for row in whole.rows if row["status"] != "failed"]
    failed = 600 - len(good)
    assert failed > 0 and all(("mu_2" in row["message"]) == (row["status"] == "failed")
                              for row in whole.rows)
    sweep = whole.open("out/sweep.h5")
    assert sweep.attrs["failed"] == whole.summary["failed"] == failed
    assert f"{failed} of 600 members failed and are left out" in sweep.attrs["warnings"]
    assert all("long_name" in v.attrs for v in sweep.variables.values())

    front = numpy.array([float(row["front"]) for row in good])
    assert numpy.array_equal(sweep.front.dropna("member"), front)
    runout = numpy.array([float(row["runout"]) for row in good])
    assert numpy.array_equal(sweep.runout.dropna("member"), runout)
    assert numpy.allclose(sweep.runout_percentile, numpy.percentile(runout, sweep.percentile),
                          rtol=1e-14)
    assert whole.summary["runout"]["95"] == sweep.runout_percentile.sel(percentile=95)
    for key in "terrain.slope", "parameters.delta":
        values = numpy.array([float(row[key]) for row in good])
        assert float(sweep.rank_correlation.sel(output="front", input=key)) == pytest.approx(
            numpy.corrcoef(ranks_of(values), ranks_of(front))[0, 1], abs=1e-12)
    labels = sweep.input_labels.sel(input="model.pressure").item().split("\n")
    assert [labels[int(k)] for k in sweep.inputs.sel(input="model.pressure")] == [
        row["model.pressure"] for row in whole.rows]
    total = sweep.sobol_total.sel(output="runout")
    assert total.sel(input="model.pressure") < 0.1 < total.sel(input="terrain.slope")
    assert (sweep.sobol_total_low <= sweep.sobol_total_high).all()
    assert "is a sweep, not a run" in whole.error("info", "out/sweep.h5")
    subprocess.run(["ncdump", "-h", whole.folder / "out/sweep.h5"], check=True, capture_output=True)


def test_members_run_alone_give_the_same_bits_and_the_path(talus):
    talus.write("hill.csv", "x,z,h\n0,10,0\n1,9,1\n3,7,0\n10,2,0\n30,0,0\n")
    talus.write("hill.yaml", "domain: {cells: 100}\nterrain: {bed: {file: hill.csv}}\n"
                             "initial: {h: {file: hill.csv}}\ntime: {end: 20}\n")
    talus.write("s.yaml", "case: hill.yaml\nmethod: grid\nvary: {material.mu_s: [0.3, 0.6]}\n")
    talus("sweep", "s.yaml", "-o", "out")
    sweep, runs = talus.open("out/sweep.h5"), []
    for member in range(2):
        summary = talus.json("run", "s.yaml", "--member", member, "-o", f"{member}.h5")
        for key in "front", "front_world", "max_speed", "time", "steps":
            assert summary[key] == sweep[key][member]
        runs.append(talus.open(f"{member}.h5"))
    assert numpy.array_equal(sweep.bed_world_z, runs[0].bed_world_z)
    assert numpy.allclose(sweep.x, runs[0].bed_world_x, atol=0.02)
    assert numpy.allclose(sweep.runout, sweep.front_world, atol=0.02)
    reached = numpy.mean([run.arrival_time.notnull() for run in runs], axis=0)
    assert numpy.array_equal(sweep.reach_probability, reached) and 0.5 in reached
    for peak in "peak_h", "peak_speed":
        exact = numpy.percentile([run[peak] for run in runs], sweep.percentile, axis=0,
                                 method="inverted_cdf")
        assert numpy.allclose(sweep[f"{peak}_percentile"], exact, rtol=0.01, atol=1e-9)


def test_members_that_run_off_count_as_reaching_the_end(talus):
    talus.write("s.yaml", f"case: {talus.collapse}\nset: {{time.end: 20, domain.dx: 0.02}}\n"
                          "method: grid\nvary: {terrain.slope: [10, 16, 20, 38, 40, 45]}\n")
    summary = talus.json("sweep", "s.yaml", "-o", "out", "--ranks-per-member", 2, ranks=2)
    sweep = talus.open("out/sweep.h5")
    assert summary["ran_off"] == sweep.attrs["ran_off"] == 3 and summary["without_front"] == 0
    assert list(sweep.runout_is_bound) == [0, 0, 0, 1, 1, 1]
    assert numpy.allclose(sweep.runout[3:], 3, rtol=1e-14)
    assert (sweep.runout[:3] >= sweep.front[:3]).all()
    for name in "runout", "front":
        places = [*sweep[name].values[:3], 3, 3, 3]
        assert numpy.allclose(sweep[f"{name}_percentile"],
                              numpy.percentile(places, sweep.percentile), rtol=1e-14)
        assert (sweep[f"{name}_percentile_is_bound"] == (sweep.percentile >= 50)).all()
    assert sweep.rank_correlation.sel(output="runout").item() == pytest.approx((31 / 35) ** 0.5)
    assert re.search("3 of 6 members ran off .* from 50% up are only lower bounds",
                     sweep.attrs["warnings"])
    with open(talus.folder / "out/members.csv", newline="") as file:
        assert [row["front"] for row in csv.DictReader(file)][3:] == [""] * 3
    assert sweep.front[3:].isnull().all()
    assert "runout at 99%   at least 3 m" in talus("collect", "out").stdout

    talus("report", "out", "--runout", 2, "-o", "page.html", timeout=120)
    page = re.sub("<[^>]*>", "", (talus.folder / "page.html").read_text())
    assert re.search(r"Long runout\s*≥ 3.00", page) and re.search(r"Short runout\s*0", page)
    assert "50% go as far" in page and "≥ 50%" not in page


def test_a_runout_is_a_bound_only_if_the_flow_ran_off_on_the_right(talus):
    talus.write("t.csv", "terrain.slope,terrain.bed,domain.left,domain.right,"
                         "output.front_thickness\n"
                         "40,x > 0 && x < 0.1 ? 0.08 : 0,wall,open,0.001\n"  # a sill
                         "45,0,wall,open,0.1\n"  # leaves as a sheet under the threshold
                         "45,0,wall,wall,0.001\n"
                         "0,0,open,open,0.001\n")
    talus.write("s.yaml", f"case: {talus.collapse}\nset: {{time.end: 20, domain.dx: 0.02}}\n"
                          "method: table\ntable: t.csv\n")
    errors = talus("sweep", "s.yaml", "-o", "out").stderr
    sweep = talus.open("out/sweep.h5")
    assert list(sweep.runout_is_bound.values) == [1, 0, 0, 0]
    assert sweep.attrs["ran_off"] == 2  # the last leaves on the left
    assert re.search("member 1: .* left by an open end in a layer thinner than 0.1 m", errors)
    assert numpy.allclose(sweep.runout[[0, 2]], 3) and sweep.runout[1] < 1
    assert sweep.front[3] <= sweep.runout[3] < 1
    assert sweep.front[0] < 0.1 and sweep.volume_lost[3] > 0


def test_a_full_disk_and_a_kill_lose_nothing(talus, whole):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30000, 30000))

    message = talus.error("sweep", whole.sweep, "-o", "out", status=1, preexec_fn=limit)
    assert "cannot write out/shard-0-of-1.journal" in message and "--resume" in message
    call = ["sweep", whole.sweep, "-o", "out", "--resume", "--shard", "0/1"]
    process = start_until_journal_has(talus, call, 100000)
    process.kill()
    process.communicate()
    summary = talus.json(*call)
    assert summary["finished"] == 600 and summary["ran"] < 500
    assert "cannot write out/sweep.h5" in talus.error("collect", "out", status=1, preexec_fn=limit)
    assert [path.name for path in (talus.folder / "out").iterdir()] == ["shard-0-of-1.journal"]
    talus("collect", "out")
    assert_same_results(talus, whole)


def test_a_signal_or_the_walltime_stops_a_sweep_in_a_member(talus):
    talus.write("s.yaml", f"case: {talus.collapse}\nmethod: grid\nvary: {{time.end: [1e9]}}\n"
                          "set: {output.every: 1e9, time.stop_at_rest: false}\n")
    call = ["sweep", "s.yaml", "-o", "out", "--resume", "--json"]
    process = start_until_journal_has(talus, call, 1)
    process.send_signal(signal.SIGUSR1)
    output, errors = process.communicate(timeout=40)
    assert process.returncode == 75 and json.loads(output)["status"] == "interrupted"
    assert "stopped by SIGUSR1 with 0 of 1 members finished" in errors
    errors = talus(*call, "--walltime", "0.01s", ranks=2, status=75).stderr
    assert re.search("stopped by --walltime .* no member finished or .* longer time limit", errors)
    assert "to continue" not in errors


@pytest.mark.parametrize("options, expected", [
    (["--shard", "2/2"], "K counts from 0 to N - 1"),
    (["--ranks-per-member", "2"], "--ranks-per-member 2 does not divide the 1 rank"),
])
def test_bad_options_are_refused(talus, whole, options, expected):
    assert expected in talus.error("sweep", whole.sweep, "-o", "out", *options)


def test_a_calibration_is_the_same_on_any_ranks(talus):
    call = ["calibrate", talus.collapse, "--set", "domain.dx=0.04", "--fit",
            "parameters.delta=15:35", "--runout", "0.8"]
    alone = talus.json(*call)
    assert talus.json(*call, ranks=2) == alone
    assert 15 < alone["best"]["parameters.delta"] < 35 and alone["misfit"] < 1e-4


def test_a_calibration_passes_over_runs_that_run_off(talus):
    case = [talus.collapse, *talus.sets({"domain.dx": 0.02, "time.end": 20})]
    fit = talus.json("calibrate", *case, "--fit", "terrain.slope=10:45", "--runout", "2.7")
    assert 24 < fit["best"]["terrain.slope"] < 25 and fit["misfit"] < 0.02  # a cell
    assert "ran off the end" in fit["warnings"][0]


RODS = """\
model: {damping: true}
domain: {x_min: 0, x_max: 0.8, dx: 0.005}
initial: {h: "x <= 0.2 ? 0.1 : 0"}
time: {end: 2}
"""
FRANK = """\
model: {coordinates: terrain, pressure: hydrostatic}
domain: {dx: 10, left: open}
terrain: {bed: {file: profile.csv}}
initial: {h: {file: profile.csv}}
time: {end: 100}
output: {front_thickness: 0.1}
"""


@pytest.mark.parametrize("folder, case, options, angle", [
    ("bui-2008", RODS, "--fit parameters.delta=10:40 --deposit deposit.csv", 19.7),
    ("frank-slide", FRANK, "--fit parameters.delta=8:30 --front shaltop_front_15deg.csv", 16.5),
], ids=["rods", "frank"])
def test_a_friction_angle_is_fitted_to_published_data(talus, data, folder, case, options, angle):
    for path in (data / folder).glob("*.csv"):
        (talus.folder / path.name).symlink_to(path)
    talus.write("case.yaml", case + "parameters: {delta: 20}\n"
                "material: {friction: coulomb, mu_s: tan(delta*deg)}\n")
    best = talus.json("calibrate", "case.yaml", *options.split())["best"]["parameters.delta"]
    assert best == pytest.approx(angle, abs=0.2)
