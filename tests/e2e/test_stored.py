"""What earlier releases stored, moved to another folder and used by today's program."""

import gzip
import shutil

import numpy as np
import pytest
from conftest import ROOT, Talus

RELEASES = sorted(path.parent for path in ROOT.glob("tests/stored/*/talus.h"))
RESULTS = ["collapse.h5", "slope.h5", "interrupted.h5", "killed.h5.checkpoint"]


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


def test_a_finished_run_is_extended(talus):
    stored = talus.open("slope.h5")
    assert "already finished" in talus("run", "slope.yaml", "--resume").stderr
    talus("run", "slope.yaml", "--resume", "--set", "time.end=72")
    longer = talus.open("slope.h5")
    assert longer.time[-1] == 72 and np.array_equal(longer.h[:-2], stored.h)


def test_a_finished_sweep_is_collected(talus):
    assert talus.json("collect", "finished")["members"] == 6


def test_half_a_sweep_is_finished(talus):
    talus("sweep", "sweep.yaml", "-o", "whole")
    for shard in "1/2", "0/2":
        talus("sweep", "sweep.yaml", "-o", "half", "--shard", shard, "--resume")
    talus("collect", "half")
    whole, half = ((talus.folder / name / "members.csv").read_text() for name in ("whole", "half"))
    assert half == whole
