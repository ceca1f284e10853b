"""`talus profile` as a command. tests/gis has the geometry."""

import json
import shutil
import socket
import subprocess

import numpy
import pytest

from conftest import PROGRAM, needs_gdal

GRID = "ncols 3\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 10\n30 20 15\n"


@pytest.fixture
def inputs(talus):
    return talus.write("my dem ä.asc", GRID), talus.write("path.csv", "20,0\n0,0\n")


@needs_gdal
def test_profile_writes_a_table_and_keeps_an_earlier_one(talus, inputs):
    output = talus.folder / "profile.csv"
    done = talus("profile", *inputs)
    assert "3 points, 10 m apart" in done.stdout and "warning: the path runs uphill" in done.stderr
    assert "--force" in talus.error("profile", *inputs)
    assert "also an input" in talus.error("profile", *inputs, "-f", "-o", "path.csv")
    failed = talus.json("profile", *inputs, "--force", "--spacing", "0,5", status=2)
    assert "--spacing needs a length" in failed["error"]
    assert output.read_text().splitlines() == [
        "x,z,h,map_x,map_y", "0.000,15.000,0.000,20.000,0.000", "10.000,20.000,0.000,10.000,0.000",
        "20.000,30.000,0.000,0.000,0.000"]

    release = talus.write("release.csv", "x,y\n-1,-1\n6,-1\n6,1\n-1,1\n")
    reply = talus.json("profile", *inputs, "-f", "--reverse", "--spacing=5", "--release", release,
                       "--thickness", 1.5)
    steep, coarse = reply.pop("warnings")
    assert "ends on steep ground, at 27°" in steep and "covers only 2 of" in coarse
    assert reply == {"output": "profile.csv", "points": 5, "spacing": 5, "length": 20,
                     "z_start": 30, "z_end": 15, "release_start": 0, "release_end": 5,
                     "max_thickness": 1.5, "crs": "local"}
    lines = output.read_text().splitlines()
    assert lines[2] == "5.000,25.000,1.500,5.000,0.000" and lines[-1] == "# survey_spacing: 10"


@needs_gdal
def test_a_fill_of_zeros_is_doubted_until_declared(talus):
    inputs = (talus.write("dem.asc", GRID.replace("30 20 15", "900 898 0")),
              talus.write("path.csv", "0,0\n20,0\n"))
    assert "cells of 0 make a cliff of 898 m" in talus("profile", *inputs).stderr
    assert "meets no-data" in talus.error("profile", *inputs, "-f", "--no-data", 0)
    assert "cliff" in talus("profile", *inputs, "-f", "--no-data", -1).stderr
    assert "cliff" not in talus("profile", *inputs, "-f", "--no-data", "none").stderr


@needs_gdal
def test_map_coordinates_in_degrees_keep_their_millimetres(talus):
    dem = talus.write("dem.asc", "ncols 2\nnrows 1\nxllcenter 9\nyllcenter 0\ncellsize 1e-3\n9 7\n")
    talus("profile", dem, talus.write("path.csv", "9,0\n9.001,0\n"), "--dem-crs", "EPSG:4326",
          "--spacing", 10)
    table = numpy.genfromtxt(talus.folder / "profile.csv", delimiter=",", names=True)
    along_the_equator = numpy.radians(table["map_x"] - 9) * 6378137
    numpy.testing.assert_allclose(along_the_equator, numpy.arange(0, 111, 10), rtol=0, atol=1e-3)


@needs_gdal
def test_profile_under_mpirun_runs_once_and_leaves_no_lock(talus, inputs):
    assert talus.json("profile", *inputs, ranks=2)["points"] == 3
    assert talus.files() == sorted([*inputs, "profile.csv"])


@needs_gdal
def test_profile_follows_no_link(talus, inputs):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/crs"
        path = talus.write("path.json", json.dumps({
            "type": "LineString", "coordinates": [[0, 0], [20, 0]],
            "crs": {"type": "link", "properties": {"href": url, "type": "ogcwkt"}}}))
        talus("profile", inputs[0], path, env={"no_proxy": "*"})
        assert "local files only" in talus.error("profile", url, path, "-o", "other.csv")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_solver_needs_no_gdal_and_says_when_the_profile_does(talus, inputs):
    assert "gdal" not in subprocess.check_output(["ldd", PROGRAM], text=True)
    alone = shutil.copy(PROGRAM, talus.folder)
    done = subprocess.run([alone, "profile", *inputs], capture_output=True, text=True)
    assert done.returncode == 1 and "install the package libgdal-dev" in done.stderr


@needs_gdal
@pytest.mark.parametrize("folder, dem, release", [
    ("iseesnow/IdealizedTopo", "DEM_IdealizedTopo.asc", "release1HS.shp"),
    ("iseesnow/RealTopo", "DEM_RealTopo.asc", "relWog.shp"),
    ("avaframe/avaAlr", "avaAlr.tif", "relAlr.shp"),
])
def test_profiles_of_surveyed_paths(talus, data, folder, dem, release):
    site = data / folder
    for path in sorted(site.glob("path*.shp")):  # path_aimec comes last
        reply = talus.json("profile", site / dem, path, "--release", site / release, "--force")
        assert reply["warnings"] == []
    ours, theirs = (numpy.loadtxt(f"{place}/profile.csv", delimiter=",", skiprows=1)[:, :3]
                    for place in (talus.folder, site))
    numpy.testing.assert_allclose(ours, theirs, rtol=0, atol=0.05)
