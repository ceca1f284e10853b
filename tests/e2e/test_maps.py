"""A map through the real program: its ranks, its file, stopping and resuming it, and warnings."""

import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest
from conftest import assert_same_result
from test_kills import POINTS, Traced
from test_resume import check_full_disk, touch

# A heap that slides into new tiles, on a raster that is no multiple of them.
CASE = """\
domain: {x_min: 0, x_max: 1.4, y_min: 0, y_max: 0.84, dx: 0.02}
terrain: {slope: 24, bed: "0.3 * (y - 0.4)^2 + 0.01 * sin(9 * x)"}
initial: {h: "max(0.12 - 6 * ((x - 0.4)^2 + (y - 0.46)^2), 0)", u: 0.5}
time: {end: 0.5}
output: {every: 0.1, front_thickness: 0.001, gauges: [[0.65, 0.45], [0.64, 0.32], [1.39, 0.01]]}
"""
STOP = "--walltime=0.001s"
ENTRY = 100  # bytes, more than a stored tile takes in the index
both_models = pytest.mark.parametrize("pressure", ["hydrostatic", "nonhydrostatic"], scope="module")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """For either pressure, a folder whose out.h5 is the whole run and stopped.h5 a part of it."""
    runs = {}

    def make(pressure):
        if pressure not in runs:
            case = tmp_path_factory.mktemp(pressure) / "case.yaml"
            case.write_text(f"model: {{pressure: {pressure}}}\n{CASE}")

            class Map(Traced):
                pass

            Map.case = [case, "--checkpoint-steps=20"]
            whole = runs[pressure] = Map(tmp_path_factory.mktemp("whole")).run_whole()
            whole.stopped = Map(tmp_path_factory.mktemp("stopped"))
            assert whole.stopped.traced(signal="USR1", at=(whole.rename, 1)).returncode == 75
        return runs[pressure]

    return make


def start(whole, tmp_path, earlier=None):
    """A folder of one's own, with a copy of another's files."""
    if earlier:
        return type(whole)(shutil.copytree(earlier.folder, tmp_path / "start"))
    (tmp_path / "start").mkdir()
    return type(whole)(tmp_path / "start")


@both_models
def test_three_ranks_give_the_bits_of_one(made, pressure, tmp_path):
    whole = made(pressure)
    talus = start(whole, tmp_path)
    talus("run", whole.case[0], "-o", "out.h5", ranks=3)
    assert talus.open().attrs["ranks"] == 3 and ("q" in talus.open()) == (pressure[0] == "n")
    assert_same_result(talus.open(), whole.open())


@both_models
def test_an_interrupted_result_is_resumed_again_and_again_on_other_ranks(made, pressure, tmp_path):
    whole = made(pressure)
    talus = start(whole, tmp_path, whole.stopped)
    first = talus.open().attrs
    assert first["status"] == "interrupted" and first["steps"] > 20
    inode = (talus.folder / "out.h5").stat().st_ino
    assert talus.json(*talus.words("--resume", STOP), ranks=3, status=75)["steps"] > first["steps"]
    talus.check_resumes_to(whole.open())
    assert (talus.folder / "out.h5").stat().st_ino == inode
    assert "already finished" in talus(*talus.words("--resume")).stderr


@pytest.mark.parametrize("pressure, situation", [("hydrostatic", "starting"),
                                                 ("nonhydrostatic", "resuming")])
def test_a_kill_at_any_call_is_survived(made, pressure, situation, tmp_path):
    whole = made(pressure)
    talus = start(whole, tmp_path, whole.stopped if situation == "resuming" else None)
    talus.check_kills(whole, seed=situation, draws=POINTS // 3)


def test_a_run_that_is_killed_twice_goes_on_on_other_ranks(made, tmp_path):
    whole = made("nonhydrostatic")
    talus = start(whole, tmp_path)
    talus.kill((whole.rename, 2), ranks=2)
    first = talus.json("info", "out.h5.checkpoint")["steps"]
    talus.kill((whole.rename, 2))
    assert talus.json("info", "out.h5.checkpoint")["steps"] == first + 20
    talus(*talus.words("--resume"), ranks=3)
    assert_same_result(talus.open(), whole.open())


@both_models
def test_a_run_that_ended_on_a_frame_extends_to_the_bits_of_a_long_one(made, pressure, tmp_path):
    whole = made(pressure)
    talus = start(whole, tmp_path)
    assert talus.json(*talus.words("--set", "time.end=0.2"))["status"] == "end_time"
    talus.check_resumes_to(whole.open())


@pytest.mark.parametrize("change", ["link", "repack", "annotate"])
def test_a_result_that_others_have_touched_is_resumed_unharmed(made, change, tmp_path):
    whole = made("nonhydrostatic")
    talus = start(whole, tmp_path, whole.stopped)
    touch(talus, change)
    before = (talus.folder / "out.h5").read_bytes()
    talus(*talus.words("--resume"), ranks=2 if change == "link" else None)
    assert_same_result(talus.open(), whole.open())
    assert change != "link" or (talus.folder / "other.h5").read_bytes() == before


@pytest.mark.parametrize("damage", ["value", "tile", "bytes"])
def test_a_damaged_state_is_refused(made, damage, tmp_path):
    whole = made("hydrostatic")
    talus = start(whole, tmp_path, whole.stopped)
    with h5py.File(talus.folder / "out.h5", "r+") as result:
        if damage == "value":
            result["resume/h"][23, 25] *= 1 + 1e-15
        elif damage == "tile":
            result["resume/peak_h"][16:32, 16:32] = 0
        else:
            result["resume/h"].id.write_direct_chunk((16, 16), b"torn")
    before = (talus.folder / "out.h5").read_bytes()
    message = talus.error(*talus.words("--resume"), ranks=2 if damage == "bytes" else None)
    assert "out.h5 is damaged" in message and (talus.folder / "out.h5").read_bytes() == before


def test_a_full_disk_leaves_the_last_checkpoint_whole(talus):
    check_full_disk(talus, ["run", talus.write("case.yaml", CASE), "--set", "output.every=0.01"],
                    "1000k 2900k 2900k 40m")


def test_untouched_ground_costs_only_its_bed(made, talus):
    def bytes_but_for_the_bed(path):
        with h5py.File(path) as result:
            fixed = sum(result[name].id.get_storage_size() for name in ("bed", "x", "y"))
            return path.stat().st_size - fixed - ENTRY * result["bed"].id.get_num_chunks()

    whole = made("hydrostatic")
    talus.run(whole.case[0], {"domain.x_max": 14, "domain.y_max": 8.4})
    assert talus.open().h.size == 100 * whole.open().h.size
    assert (bytes_but_for_the_bed(talus.folder / "out.h5")
            < 1.05 * bytes_but_for_the_bed(whole.folder / "out.h5"))


def test_a_resume_moves_the_index_of_the_frames_and_not_their_values(made, tmp_path):
    whole = made("hydrostatic")
    tiles, moved = [], []
    for every in 0.1, 0.004:
        talus = type(whole)(tmp_path / f"every-{1 / every:.0f}")
        talus.folder.mkdir()
        talus.case = [whole.case[0], "--set", f"output.every={every}"]
        talus.watched = "read,pread64,write,pwrite64"
        talus(*talus.words())
        with h5py.File(talus.folder / "out.h5") as result:
            tiles.append(sum(result[name].id.get_num_chunks() for name in "huv"))
        assert talus.traced("--set", "time.end=1", STOP).returncode == 75
        moved.append(sum(map(int, re.findall(r"= (\d+)$", talus.trace.read_text(), re.MULTILINE))))
    # A tile's values take about 800 bytes, and its entry is read once and written once.
    assert tiles[1] > 10 * tiles[0] and moved[1] - moved[0] < 2 * ENTRY * (tiles[1] - tiles[0])


@both_models
def test_the_result_is_netcdf_and_agrees_with_itself(made, pressure):
    whole = made(pressure)
    result = whole.open()
    assert set(result.dims) == {"time", "series_time", "y", "x", "gauge"}
    assert result.h.dims == ("time", "y", "x") and result.peak_h.shape == (42, 70)
    footprint = result.peak_h > 0.001
    assert result.attrs["area"] == pytest.approx(float(footprint.sum()) * 0.02**2)
    assert (footprint == result.arrival_time.notnull()).all() and not result.bed.isnull().any()

    frames = result.interp(x=result.gauge_x, y=result.gauge_y)
    readings = result.sel(series_time=result.time)
    assert (readings.gauge_h.max("time") > 0.001).values.tolist() == [True, True, False]
    for name in {"h", "u", "v", "w", "q"} & result.keys():
        np.testing.assert_allclose(readings[f"gauge_{name}"], frames[name], rtol=1e-9, atol=1e-15)

    text = whole("info", "out.h5").stdout
    assert re.search(r"^area .* m2$", text, re.M) and re.search(r"^volume .* m3$", text, re.M)
    assert "front" not in text and whole.json("info", "out.h5")["front"] is None
    if shutil.which("ncdump"):
        for run in whole, whole.stopped:
            header = subprocess.check_output(["ncdump", "-h", run.folder / "out.h5"], text=True)
            assert "double h(time, y, x)" in header and "phony" not in header


def test_leaving_by_an_edge_and_passing_the_path_are_warned_of(made, talus):
    whole = made("hydrostatic")
    assert not re.search("open edge|output.path", whole.open().attrs["warnings"])
    summary = talus.run(whole.case[0], {"domain.x_max": 0.8, "output.gauges": "[]",
                                        "output.path": "[[0.3, 0.45], [0.6, 0.45]]"})
    edge, path = (line for line in summary["warnings"] if "lower bound" in line)
    assert summary["ran_off"] and summary["runout"] == pytest.approx(0.3)
    share = summary["volume_out"] / summary["volume_initial"]
    assert share > 0.01 and "open edge" in edge and f" {100 * share:.3g}% of the volume" in edge
    assert summary["volume"] + summary["volume_out"] == pytest.approx(summary["volume_initial"])
    assert "past the end of output.path" in path


@pytest.mark.parametrize("precision", ["double", "mixed"])
def test_the_path_survives_a_resume_on_other_ranks(talus, precision):
    """It stops with one release gone, one waiting in tiles of its own, and an inflow under way."""
    case = talus.write("case.yaml", CASE)
    path = {"model.pressure": "hydrostatic", "material.mu_s": "0.35 + 0.1*y",
            "terrain.erodible": 0.005, "material.erosion_energy": 1,
            "terrain.forest": "2*(x > 0.7)", "numerics.precision": precision,
            "initial.h": "0.05*(abs(x - 0.2) < 0.1)*(abs(abs(y - 0.42) - 0.3) < 0.06)",
            "initial.delay": "y > 0.42 ? 0.33 : 0.05",
            "inflow": "[{at: [1.1, 0.4], discharge: [[0.1, 0], [0.2, 0.002], [0.4, 0]]}]"}
    whole = talus.run(case, path, "whole.h5")
    talus.run(case, {**path, "time.end": 0.2})
    talus("run", case, "-o", "out.h5", "--resume", *talus.sets(path), ranks=3)
    result = talus.open()
    for name in ("h", "u", "v", "peak_h", "entrained", "arrival_time", "volume"):
        np.testing.assert_array_equal(result[name], talus.open("whole.h5")[name])
    assert whole["volume_in"] == pytest.approx(3e-4, rel=1e-14)
    assert 0 < result.entrained.max() <= 0.005 * (1 + 1e-15)
    gained = whole["volume_initial"] + whole["volume_entrained"] + whole["volume_in"]
    assert whole["volume"] + whole["volume_out"] == pytest.approx(gained, rel=1e-12)
