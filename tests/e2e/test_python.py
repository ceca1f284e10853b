"""`import talus`: running, sweeping, calibrating and opening, against the program itself."""

import gzip
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import talus as package
import xarray
from conftest import ENDLESS, PROGRAM, ROOT, assert_same_result, needs_gdal
from talus import dataset

pytestmark = pytest.mark.filterwarnings("ignore::talus.TalusWarning")

COLLAPSE = ROOT / "run/collapse.yaml"
COARSE = {"domain.dx": 0.04}
FLOW = {"material": {"friction": "coulomb", "mu_s": 0.4}, "time": {"end": 3},
        "model": {"pressure": "hydrostatic"}, "output": {"every": 1}}
SYSTEM = "EPSG:31287"


@pytest.fixture(autouse=True)
def scratch(tmp_path, tmp_path_factory, monkeypatch):
    """The temporary folder, in which a test must leave nothing."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TALUS", PROGRAM)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert not list(folder.iterdir())


def assert_same_values(result, wanted):
    for name in wanted.variables:
        assert result[name].values.tobytes() == wanted[name].values.tobytes(), name


def test_a_run_has_the_programs_bits_and_leaves_nothing(talus, collapse):
    with pytest.warns(package.TalusWarning) as caught:
        result = package.run(COLLAPSE, ranks=3)
    assert [str(w.message) for w in caught] == collapse.summary["warnings"]
    assert caught[0].filename == __file__ and result.attrs["ranks"] == 3 and not talus.files()
    assert_same_result(result, package.open(collapse.folder / "out.h5"))
    assert package.open(collapse.folder / "out.h5").identical(collapse.open())
    assert result.talus_version == package.__version__


def test_a_large_result_is_read_as_it_is_used(talus, monkeypatch):
    monkeypatch.setattr(dataset, "EAGER_BYTES", 0)
    unnamed = package.run(COLLAPSE, {**COARSE, "time.end": 0.2})
    named = package.run(COLLAPSE, {**COARSE, "time.end": 0.2}, "out.h5")
    whole = talus.open()
    assert not unnamed.h.variable._in_memory
    for some in {"time": -1}, {"time": [3, 1, 1], "x": [5, 2]}, {"x": slice(None, None, -2)}:
        assert unnamed.h.isel(some).identical(whole.h.isel(some))
    assert_same_values(pickle.loads(pickle.dumps(unnamed.copy(deep=True))), whole)
    package.run(COLLAPSE, {**COARSE, "time.end": 0.3}, "out.h5", resume=True)
    with pytest.raises(package.Error, match="out.h5 has changed since it was opened"):
        named.h.values


def test_stored_files_open_as_xarray_reads_them_and_newer_ones_are_refused(talus):
    for packed in "slope.h5", "finished/sweep.h5":
        path = talus.folder / Path(packed).name
        path.write_bytes(gzip.decompress((ROOT / f"tests/stored/112cb9c/{packed}.gz").read_bytes()))
        with pytest.warns(package.TalusWarning, match="format version 1"):
            assert package.open(path).identical(talus.open(path.name))
    package.open(talus.folder).to_netcdf("copy.nc")
    with h5py.File("slope.h5", "r+") as file:
        file.attrs["format_version"] = 3
    for name, message in (("slope.h5", "format version 3.*newer Talus"), ("none.h5", "No such"),
                          (COLLAPSE, "not an HDF5 file"), (ROOT, "folder without sweep.h5")):
        with pytest.raises(package.InputError, match=message):
            package.open(name)


def test_arrays_on_a_profile_give_the_bits_of_a_table(talus):
    x = np.linspace(0, 100, 31)
    z, h = 40 * np.exp(-x / 27), np.where(x < 22, np.pi / 3, 0)
    np.savetxt("path.csv", np.c_[x, z, h], "%.17g", ",", header="x,z,h", comments="")
    case = {**FLOW, "domain.cells": np.int64(50), "terrain": {"bed": {"file": "path.csv"}},
            "initial": {"h": {"file": Path("path.csv")}}}
    bed = xarray.DataArray(np.r_[z, np.nan], {"x": np.r_[x, 120]})
    thickness = xarray.DataArray(np.where(h, h, np.nan), {"distance": x})
    result = package.run(case, {"terrain.bed": bed.roll(x=7, roll_coords=True),
                                "initial": {"h": thickness[::-1]}})
    assert_same_values(result, package.run(case))
    in_cm = package.run(case, {"initial.h": (100 * thickness).assign_attrs(units="cm")})
    assert in_cm.volume_initial == pytest.approx(result.volume_initial, rel=1e-14)


def test_a_hydrograph_may_be_an_array():
    rows = np.array([[0, 0.5], [1, 2], [2.5, 0]])
    case = {**FLOW, "domain": {"x_min": 0, "x_max": 20, "cells": 40}, "terrain.slope": 25}
    source = {"at": 3, "discharge": xarray.DataArray(rows[:, 1], {"time": rows[:, 0]})}
    result = package.run(case, {"inflow": source})
    assert_same_values(result, package.run({**case, "inflow": [{"at": 3, "discharge": rows}]}))
    assert result.volume_in == pytest.approx(2.75)


def hillside():
    """Its corner and its cell are not exact in binary."""
    x, y = 250000.3 + 4.9 * (np.arange(24) + 0.5), 380000 + 4.9 * (np.arange(18) + 0.5)
    east, north = np.meshgrid(x - x[0], y - y[0])
    bed = xarray.DataArray(50 * np.exp(-east / 60) + north / 7, {"y": y, "x": x})
    bed[-2:, -3:] = np.nan
    return bed, bed.copy(data=np.where((east < 30) & (abs(north - 55) < 15), np.e / 2, np.nan))


@needs_gdal
def test_arrays_on_a_map_give_the_bits_of_its_rasters(talus):
    bed, h = hillside()
    for name, array in ("bed.asc", bed), ("h.asc", h):
        np.savetxt(name, array[::-1], "%.17g", comments="",
                   header="ncols 24\nnrows 18\nxllcorner 250000.3\nyllcorner 380000\ncellsize 4.9")
    case = {**FLOW, "terrain.bed": {"file": "bed.asc", "crs": SYSTEM},
            "initial": {"h": {"file": "h.asc"}, "measured": "normal"}}
    wanted = package.run(case, output="files.h5")
    assert wanted.reset_coords("crs").identical(talus.open("files.h5"))
    np.testing.assert_array_equal(wanted.bed, bed)
    turned = bed.T[::-1].expand_dims(band=[1]).assign_attrs(crs=SYSTEM)
    coded = h.fillna(-1).assign_attrs(_FillValue=-1).roll(y=5, roll_coords=True)
    for ground in turned, wanted.bed:
        result = package.run({**case, "terrain.bed": ground}, {"initial.h": {"file": coded}})
        assert_same_values(result, wanted)
        assert "31287" in result.bed.crs.crs_wkt


@needs_gdal
def test_a_laboratory_array_is_in_metres():
    axis = np.arange(-10, 10) * 0.01 + 0.005
    h = xarray.DataArray(np.maximum(0.05 - 20 * (axis**2 + axis[:, None]**2), 0),
                         {"y": axis, "x": axis})
    result = package.run({"terrain.bed": 0 * h, "initial": {"h": h, "measured": "vertical"},
                          "time.end": 0.01, "output.front_thickness": 0.001})
    assert result.dx == 0.01
    np.testing.assert_array_equal(result.h[0], h)


@pytest.mark.parametrize("bed, message", [
    (np.zeros((3, 3)), "has no coordinates; give an xarray.DataArray"),
    (xarray.DataArray([3, 2, 1], dims="x"), "has no coordinates for x"),
    (xarray.DataArray([3, np.nan, 1], {"x": [0, 5, 9]}), "has no data at x = 5"),
    (xarray.DataArray(np.zeros((2, 3)), {"y": [0, 1], "x": [0, 1, 3]}), "x is not evenly spaced"),
    (xarray.DataArray(np.zeros((2, 2)), {"y": [0, 1], "x": [1, 1]}), "x is not evenly spaced"),
    (xarray.DataArray(np.zeros((2, 2))), "has the dimensions"),
    (object(), "cannot be a object")])
def test_a_bad_array_is_refused(bed, message):
    with pytest.raises(package.InputError, match=f"^terrain.bed: .*{message}"):
        package.run(COLLAPSE, {"terrain.bed": bed})


def line(*values, **attrs):
    return xarray.DataArray(list(values), {"x": np.linspace(0, 100, len(values))}, attrs=attrs)


RAMP = {**FLOW, "time": {"end": 0.1}, "domain.cells": 20, "terrain.bed": line(75, 0),
        "initial.h": line(1, 1)}


def test_a_profiles_thickness_is_vertical_unless_it_is_said_to_be_normal():
    volumes = [package.run(RAMP, keys).volume_initial
               for keys in ({}, {"initial.measured": "normal"})]
    assert volumes == pytest.approx([100, 125])


@pytest.mark.parametrize("keys, message", [
    ({"initial.h": line(1, 1, -1)}, "initial.h: the array at x = 100: h: the thickness -1 is"),
    ({"initial.h": line(1, 1, units="kg")}, "initial.h: the array: .*unknown unit kg"),
    ({"domain.x_max": 300}, "terrain.bed: the array covers x from 0 to 100"),
    ({"initial.h": line(1, 1).expand_dims(y=[0, 100])}, "initial.h: the array has two dimensions"),
    ({"inflow": [{"at": 3, "discharge": line(1, q)} for q in (1, -2)]},
     "inflow 2: the array at t = 100: the discharge -2")])
def test_an_error_names_an_array_by_its_key(keys, message):
    for arguments in (RAMP, keys), ({**RAMP, **keys},):
        with pytest.raises(package.InputError, match=f"^{message}"):
            package.run(*arguments)


def test_a_study_names_its_arrays_and_a_file_keeps_its_name(talus):
    with pytest.raises(package.InputError, match="^the array given as deposit: h: is nowhere"):
        package.calibrate(RAMP, {"material.mu_s": (0.1, 0.5)}, deposit=line(0, 0))
    talus.write("deposit.csv", "x,h\n0,0\n100,0\n")
    with pytest.raises(package.InputError, match="^deposit.csv:2: h: is nowhere"):
        package.calibrate(RAMP, {"material.mu_s": (0.1, 0.5)}, deposit="deposit.csv")
    with pytest.warns(package.TalusWarning, match="member 1: initial.h: the array at x = 100: h:"):
        package.sweep({"case": RAMP, "method": "grid",
                       "vary": {"initial.h": [line(1, 0), line(1, -1)]}})


@needs_gdal
def test_a_maps_messages_name_its_arrays():
    bed, h = hillside()
    case = {**FLOW, "time": {"end": 0.1}, "terrain.bed": bed, "initial.measured": "normal"}
    for work in (lambda: package.run(case, {"initial.h": h.assign_coords(x=h.x - 9.8)}, "out.h5"),
                 lambda: package.open("out.h5")):
        with pytest.warns(package.TalusWarning, match="^initial.h: the array: .* lies off the map"):
            assert ".tif" not in work().warnings
    for keys, message in (({"initial.h": line(1, 1)}, "^initial.h: the array has one dimension"),
                          ({"initial.h": h.assign_attrs(crs="A[b]")}, ": the array's system is n")):
        with pytest.raises(package.InputError, match=message):
            package.run(case, keys)


def test_a_mask_is_not_taken_for_a_metre_of_snow():
    with pytest.raises(package.InputError, match="^initial.h: is a mask"):
        package.run(COLLAPSE, {"initial.h": xarray.DataArray([True, False], {"x": [0, 1]})})


def test_errors_have_the_programs_message(talus, monkeypatch):
    said = talus.error("run", COLLAPSE, "--set", "terrain.slop=3").removeprefix("talus: error: ")
    with pytest.raises(package.InputError, match=f"^{re.escape(said)}$"):
        package.run(COLLAPSE, {"terrain.slop": 3}, ranks=2)
    with pytest.raises(package.InputError, match="^terrain.slop: .*slope"):
        package.run({"terrain": {"slop": 3}})
    with pytest.raises(package.Interrupted, match="stopped by --walltime.*resume=True"):
        package.run(COLLAPSE, ENDLESS, "out.h5", walltime="0.001s")
    with pytest.warns(package.TalusWarning, match="interrupted, so its runout"):
        package.open("out.h5")
    for options, message in ({"ranks": 0}, "ranks must be"), ({"resume": True}, "give output="):
        with pytest.raises(package.InputError, match=message):
            package.run(COLLAPSE, **options)
    monkeypatch.setenv("TALUS", "nowhere")
    with pytest.raises(package.Error, match="TALUS=nowhere is not a program"):
        package.run(COLLAPSE)


def test_a_sweep_has_the_programs_bits(talus):
    talus.write("sweep.yaml", f"case: {COLLAPSE}\nset: {{domain.dx: 0.04}}\nmethod: grid\nvary:\n"
                "  terrain.slope: [0, 5, 10]\n  model.damping: [true, false]\n")
    talus("sweep", "sweep.yaml", "-o", "out")
    result = package.sweep({"case": COLLAPSE, "set": COARSE, "method": "grid", "vary": {
        "terrain.slope": np.arange(3) * 5, "model.damping": (True, False)}}, ranks=2)
    assert result.equals(talus.open("out/sweep.h5")) and talus.files() == ["out", "sweep.yaml"]


def test_a_sweep_of_arrays_is_resumed(talus):
    h = xarray.DataArray([0.1, 0.1, 0], {"x": [0, 0.2, 0.3]})
    sweep = {"case": {**FLOW, "domain": {"x_min": 0, "x_max": 2, "cells": 40}, "initial.h": h},
             "method": "grid", "vary": {"initial.h": [h, 2 * h]}}
    assert package.sweep(sweep, "out", shard="0/2") is None
    package.sweep(sweep, "out", shard="1/2")
    package.command("collect", "out")
    assert package.open("out").runout.diff("member") > 0
    with pytest.raises(package.InputError, match="of another sweep: initial.h"):
        package.sweep({**sweep, "vary": {"initial.h": [h, 3 * h]}}, "out", shard="0/2", resume=True)


def test_calibration_finds_the_angle_of_a_deposit():
    deposit = package.run(COLLAPSE, {**COARSE, "parameters.delta": 28}).h[-1]
    fit = package.calibrate(COLLAPSE, {"parameters.delta": (24, 33)}, COARSE, deposit=deposit,
                            ranks=2)
    assert fit["best"] == {"parameters.delta": pytest.approx(28, abs=0.3)}


@needs_gdal
def test_the_manual_leads_to_a_probability_map(talus):
    page, names = (ROOT / "docs/python.md").read_text(), {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    chance = names["ensemble"].reach_probability
    assert chance.sel(x=85, y=5) == 1 and 0 < chance.sel(x=555, y=5) < 1 and not chance[:, -1].any()
    assert names["result"].status == "at_rest" and not names["result"].warnings
    assert talus.files() == ["ensemble", "maps", "probability.png"]
    assert (talus.folder / "maps/reach_probability.tif").exists()


def test_a_task_of_mpirun_starts_ranks_of_its_own():
    script = (f"import talus\nfor n in 1, 2: print(talus.command('run', '{COLLAPSE}', force=True, "
              "set='domain.dx=0.1', ranks=n)['ranks'])")
    done = subprocess.run(["mpirun", "-n", "1", sys.executable, "-B", "-c", script],
                          capture_output=True, text=True, timeout=60)
    assert done.stdout.split() == ["1", "2"], done.stderr


def start_endless(scratch, arguments):
    """In a terminal of its own, until it shows a bar. Returns the processes that it started too."""
    script = f"import talus; talus.run('{COLLAPSE}', {ENDLESS}, {arguments})"
    screen, terminal = os.openpty()
    python = subprocess.Popen([sys.executable, "-B", "-c", script], stderr=terminal,
                              env={**os.environ, "TMPDIR": str(scratch), "TERM": "xterm"},
                              start_new_session=True)
    os.close(terminal)
    shown = b""
    while not re.search(rb"\r\[ {20}\] +0% +t = [1-9]\S* of 1e\+07 s", shown):
        shown += os.read(screen, 1000)
    parents = dict(map(int, line.split()) for line in subprocess.check_output(
        ["ps", "-eo", "pid=,ppid="], text=True).splitlines())
    return python, screen, [pid for pid, parent in parents.items()
                            if python.pid in (parent, parents.get(parent))]


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def test_ctrl_c_leaves_a_run_to_resume_and_no_rank(talus, scratch):
    python, screen, started = start_endless(scratch, "'out.h5', ranks=2")
    os.killpg(python.pid, signal.SIGINT)
    assert python.wait(30) == -signal.SIGINT
    shown = b""
    while b"KeyboardInterrupt" not in shown:  # a terminal gives it in pieces, and fails at its end
        shown += os.read(screen, 1000)
    assert len(started) >= 3 and not any(map(is_running, started))
    assert talus.files() == ["out.h5"] and talus.open().status == "interrupted"
    steps = talus.open().steps
    with pytest.raises(package.Interrupted):
        package.run(COLLAPSE, ENDLESS, "out.h5", resume=True, walltime="0.001s")
    assert talus.open().steps >= steps > 0


def test_the_run_of_a_killed_python_stops_and_clears_up(scratch):
    python, _, started = start_endless(scratch, "")
    python.kill()
    python.wait()
    deadline = time.monotonic() + 30
    while any(map(is_running, started)):  # orphans cannot be waited for
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert started and not list(scratch.iterdir())


def test_the_package_and_the_report_start_without_xarray():
    script = ("import sys, talus; assert 'numpy' not in sys.modules\n"
              "import talus.report.__main__; assert 'xarray' not in sys.modules")
    subprocess.run([sys.executable, "-B", "-c", script], check=True)


def test_open_repeats_the_warnings_that_a_result_keeps(tmp_path):
    package.run(ROOT / "run/collapse.yaml", {"time.end": 0.1}, tmp_path / "out.h5")
    with pytest.warns(package.TalusWarning, match="still moving"):
        package.open(tmp_path / "out.h5")
