"""What earlier releases stored, moved to another folder and used by today's program."""

import gzip
import shutil

import numpy as np
import pytest
import talus as package
from conftest import ROOT, Talus, needs_gdal

RELEASES = sorted(path.parent for path in ROOT.glob("tests/stored/*/talus.h"))
RESULTS = ["collapse.h5", "slope.h5", "interrupted.h5", "killed.h5.checkpoint"]
in_0_2 = pytest.mark.parametrize("talus", [ROOT / "tests/stored/0.2.0"], ids=["0.2.0"],
                                 indirect=True)


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def talus(request, tmp_path):
    folder = shutil.copytree(request.param, tmp_path / "moved")
    for packed in list(folder.rglob("*.gz")):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
        packed.unlink()
    return Talus(folder)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_what_it_stored(talus, name):
    stored = talus.open(name)
    summary = talus.json("info", name)
    for key in "status", "time", "steps", "front", "front_world", "runout", "max_speed", "volume":
        assert summary[key] == stored.attrs[key], key
    assert talus.json("export", name)["h"] == list(stored.h[-1].values)
    assert talus.json("export", name, "--series").get("volume", []) == list(stored.volume.values)
    assert talus.json("compare", name, name)["thickness_error"] == 0


@pytest.mark.parametrize("names", [["slope.h5"], ["slope.h5", "interrupted.h5"], ["finished"]])
@pytest.mark.long
def test_a_report_is_made(talus, names):
    talus("report", *names, "-o", "page.html", timeout=120)
    assert "Voellmy" in (talus.folder / "page.html").read_text().title()


@pytest.mark.parametrize("name", ["collapse", "slope"])
def test_a_case_keeps_its_model(talus, name):
    talus.run(f"{name}.yaml", output="today.h5")
    stored, today = talus.open(f"{name}.h5"), talus.open("today.h5")
    for variable in "time", "h", "u", "w", "q", "peak_h", "peak_pressure", "arrival_time":
        # Not to the bit, since the slope goes through the C library's tangent.
        np.testing.assert_allclose(today[variable], stored[variable], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("name", ["interrupted.h5", "killed.h5"])
def test_a_stopped_run_is_resumed(talus, name):
    assert "resuming at" in talus("run", "slope.yaml", "-o", name, "--resume", ranks=2).stderr
    resumed, stored = talus.open(name), talus.open("slope.h5")
    for variable in "time", "h", "u", "w", "q", "front", "gauge_u", "peak_h", "peak_pressure":
        assert resumed[variable].values.tobytes() == stored[variable].values.tobytes(), variable
    assert [file for file in talus.files() if file.startswith(name)] == [name]
    today = talus.run("slope.yaml", output="today.h5")
    for key in "runout", "max_speed", "max_impact_pressure":
        assert resumed.attrs[key] == pytest.approx(today[key], rel=1e-9), key


def test_a_finished_run_is_extended(talus):
    stored = talus.open("slope.h5")
    assert "already finished" in talus("run", "slope.yaml", "--resume").stderr
    assert talus.json("run", "slope.yaml", "--resume")["runout"] == pytest.approx(
        talus.run("slope.yaml", output="today.h5")["runout"], rel=1e-9)
    talus("run", "slope.yaml", "--resume", "--set", "time.end=72")
    longer = talus.open("slope.h5")
    assert longer.time[-1] == 72 and np.array_equal(longer.h[:-2], stored.h)


def assert_like_todays_sweep(talus, folder):
    talus("sweep", "sweep.yaml", "-o", "today")
    collected, today = talus.open(f"{folder}/sweep.h5"), talus.open("today/sweep.h5")
    cell = np.diff(today.x).max()
    np.testing.assert_allclose(collected.runout, today.runout, atol=0.1 * cell)
    np.testing.assert_allclose(collected.max_speed, today.max_speed, rtol=0.02)
    # Not in the first cell, whose slope the solver halves by mirroring the bed in the wall.
    np.testing.assert_allclose(collected.peak_speed_percentile[:, 1:],
                               today.peak_speed_percentile[:, 1:], rtol=0.03)
    np.testing.assert_array_equal(collected.reach_probability, today.reach_probability)


def test_a_finished_sweep_is_collected(talus):
    stored = (talus.folder / "finished/sweep.h5").read_bytes()
    assert "6 of 6 members were run by an older" in talus("collect", "finished").stderr
    assert_like_todays_sweep(talus, "finished")
    assert (talus.folder / "finished/sweep.v1.h5").read_bytes() == stored
    talus("sweep", "sweep.yaml", "-o", "finished", "--resume")
    assert talus.open("finished/sweep.h5").identical(talus.open("today/sweep.h5"))


def test_old_and_new_shards_are_collected_together(talus):
    talus("sweep", "sweep.yaml", "-o", "half", "--shard", "1/2")
    assert "3 of 6 members were run by an older" in talus("collect", "half").stderr
    assert_like_todays_sweep(talus, "half")


def test_half_a_sweep_is_finished(talus):
    talus("sweep", "sweep.yaml", "-o", "whole")
    for shard in "1/2", "0/2":
        talus("sweep", "sweep.yaml", "-o", "half", "--shard", shard, "--resume")
    talus("collect", "half")
    whole, half = ((talus.folder / name / "members.csv").read_text() for name in ("whole", "half"))
    assert half == whole


@in_0_2
@pytest.mark.filterwarnings("ignore:.* has the status interrupted")
@pytest.mark.parametrize("name", ["slope.h5", "killed.h5.checkpoint", "map.h5",
                                  "map-interrupted.h5", "map-killed.h5.checkpoint"])
def test_a_result_of_either_kind_shows_what_it_stored(talus, name):
    stored, summary = package.open(talus.folder / name), talus.json("info", name)
    for key in "status", "time", "steps", "runout", "max_speed", "max_impact_pressure", "volume":
        assert summary[key] == stored.attrs[key] == talus.open(name).attrs[key], key
    assert talus.json("export", name, "--series").get("volume", []) == list(stored.volume.values)
    assert talus.json("compare", name, name)["thickness_error"] == 0


def assert_same_flow(found, stored):
    """Not to the bit, since the C library's functions may round otherwise."""
    for name, variable in stored.variables.items():
        if variable.dtype.kind == "f":
            np.testing.assert_allclose(found[name], variable, rtol=1e-9, atol=1e-12, err_msg=name)


@in_0_2
@pytest.mark.parametrize("case, name", [
    ("slope", "interrupted.h5"), ("slope", "killed.h5"),
    *(pytest.param("map", f"map-{how}.h5", marks=needs_gdal) for how in ("interrupted", "killed"))])
def test_a_stopped_run_of_either_kind_is_resumed(talus, case, name):
    assert "resuming at" in talus("run", f"{case}.yaml", "-o", name, "--resume", ranks=2).stderr
    resumed, stored = talus.open(name), talus.open(f"{case}.h5")
    assert_same_flow(resumed, stored)
    for key in "steps", "runout", "volume", *["volume_in", "volume_entrained"] * (case == "map"):
        assert resumed.attrs[key] == pytest.approx(stored.attrs[key], rel=1e-9), key
    assert [file for file in talus.files() if file.startswith(name)] == [name]


@in_0_2
@needs_gdal
@pytest.mark.parametrize("folder", ["finished", "half"])
def test_a_sweep_of_a_map_is_finished_and_collected(talus, folder):
    stored = talus.open("finished/sweep.h5")
    if folder == "half":
        journal = talus.folder / "half/shard-0-of-2.journal"
        before = journal.read_bytes()
        for shard in "1/2", "0/2":
            talus("sweep", "sweep.yaml", "-o", "half", "--shard", shard, "--resume")
        assert journal.read_bytes() == before
    else:
        for name in "sweep.h5", "members.csv":
            (talus.folder / folder / name).unlink()
    talus("collect", folder)
    assert_same_flow(talus.open(f"{folder}/sweep.h5"), stored)


@in_0_2
@needs_gdal
@pytest.mark.parametrize("name, raster", [("map.h5", "deposit.tif"),
                                          ("finished", "reach_probability.tif")])
@pytest.mark.long
def test_a_map_is_exported_and_reported(talus, name, raster):
    talus("export", name, "--rasters", "rasters")
    assert (talus.folder / "rasters" / raster).is_file()
    talus("report", name, "-o", "page.html", timeout=120)
    assert "Voellmy" in (talus.folder / "page.html").read_text().title()
