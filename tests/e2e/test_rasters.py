"""A map from GIS files to GIS files, as GDAL's own programs read them."""

import json
import resource
import sqlite3
import subprocess

import numpy
import pytest

from conftest import Talus, needs_gdal

pytestmark = needs_gdal

CASE = """\
terrain: {bed: {file: dem.asc, crs: "EPSG:31287"}}
initial: {h: {file: release.csv, value: 2}}
material: {mu_s: 0.4, density: 300}
time: {end: 60}
output: {gauges: [[250062, 380082]]}
"""
RASTERS = ["peak_h", "peak_speed", "peak_impact_pressure", "arrival_time", "deposit"]
NORTH_UP = [250000, 5, 0, 380100, 0, -5]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A slide towards the east, in the north of 36 by 20 cells, with no data in the south-west."""
    talus = Talus(tmp_path_factory.mktemp("site"))
    bed = numpy.tile(1000 + numpy.maximum(0, 40 - 3.5 * numpy.arange(36)), (20, 1))
    bed[-2:, :3] = -9999
    numpy.savetxt(talus.folder / "dem.asc", bed, comments="",
                  header="ncols 36\nnrows 20\nxllcorner 250000\nyllcorner 380000\ncellsize 5")
    talus.write("release.csv", "x,y\n250011,380066\n250031,380066\n250031,380083\n250011,380083\n")
    talus.summary = talus.run(talus.write("case.yaml", CASE))
    talus.reply = talus.json("export", "out.h5", "--rasters", "maps")
    return talus


def read_with_gdal(source, folder):
    """Its values from south to north, with NaN for no-data, and what gdalinfo says of it."""
    about = json.loads(subprocess.check_output(["gdalinfo", "-json", source]))
    subprocess.run(["gdal_translate", "-q", "-of", "ENVI", source, folder / "raw"], check=True)
    values = numpy.fromfile(folder / "raw").reshape(about["size"][::-1])[::-1]
    assert about["geoTransform"] == NORTH_UP and "31287" in about["coordinateSystem"]["wkt"]
    return numpy.where(values == about["bands"][0].get("noDataValue"), numpy.nan, values), about


def test_rasters_hold_the_result_in_its_place(site, tmp_path):
    files = [f"maps/{name}.tif" for name in RASTERS] + ["maps/outline.gpkg"]
    assert site.reply == {"files": files, "columns": 36, "rows": 20, "dx": 5,
                          "crs": "MGI / Austria Lambert"}
    assert len(list((site.folder / "maps").iterdir())) == len(files)
    result = site.open()
    assert result.peak_h.sel(x=250022.5, y=380072.5) >= 2 and result.bed.isnull().sum() == 6
    for name in RASTERS:
        wanted = result.h[-1] if name == "deposit" else result[name]
        values, about = read_with_gdal(site.folder / f"maps/{name}.tif", tmp_path)
        numpy.testing.assert_array_equal(values, wanted.where(result.bed.notnull()))
        assert about["bands"][0]["unit"] == wanted.units
        assert about["metadata"][""]["TALUS_CASE"] == result.case
        assert about["metadata"][""]["TALUS_VERSION"] == result.talus_version
    assert about["bands"][0]["description"].endswith("normal to the bed")
    assert result.arrival_time.isnull().sum() > 6


def test_gdal_opens_the_result_itself(site, tmp_path):
    if b"netCDF" not in subprocess.check_output(["gdalinfo", "--formats"]):
        pytest.skip("this GDAL has no driver for netCDF")
    values, _ = read_with_gdal(f'NETCDF:"{site.folder}/out.h5":peak_h', tmp_path)
    numpy.testing.assert_array_equal(numpy.nan_to_num(values), site.open().peak_h.fillna(0))


def test_the_outline_is_the_footprint(site):
    result = site.open()
    rows, columns = numpy.nonzero(result.peak_h.values > 0.1)
    package = sqlite3.connect(site.folder / "maps/outline.gpkg")
    area, *box = package.execute(
        "select (select sum(area) from outline), min_x, max_x, min_y, max_y, srs_id "
        "from gpkg_contents").fetchone()
    package.close()
    assert area == 25 * len(rows) == site.summary["area"]
    assert box == [250000 + 5 * columns.min(), 250005 + 5 * columns.max(),
                   380000 + 5 * rows.min(), 380005 + 5 * rows.max(), 31287]


def test_earlier_rasters_give_way_only_to_a_whole_set(site, talus):
    export = ("export", site.folder / "out.h5", "--rasters", ".")
    for name in ("deposit.tif", "deposit.tif.ovr"):
        talus.write(name, "earlier")
    assert "deposit.tif exists" in talus.error(*export)

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60000, 60000))

    assert "cannot write ./outline.gpkg" in talus.error(
        *export, "-f", status=1, preexec_fn=small_files, restore_signals=False)
    assert talus.files() == ["deposit.tif", "deposit.tif.ovr"]
    assert (talus.folder / "deposit.tif").read_text() == "earlier"
    talus(*export, "-f")
    assert talus.files() == sorted([f"{name}.tif" for name in RASTERS] + ["outline.gpkg"])


def test_each_kind_of_result_has_its_own_exports(site, talus):
    series = site.json("export", "out.h5", "--series")
    assert series["volume"] == site.open().volume.values.tolist()
    assert series["gauge_h_0"] == site.open().gauge_h.values[:, 0].tolist()
    for options in ([], ["--peaks"], ["--series", "--world"]):
        assert "is a map" in site.error("export", "out.h5", *options)
    assert "leave out --time" in site.error("export", "out.h5", "--rasters", "new", "-t", 1)
    talus.run(talus.collapse, {"time.end": 0.001})
    assert "is a profile" in talus.error("export", "out.h5", "--rasters", "maps")


def areas(path, layer, column):
    package = sqlite3.connect(path)
    found = dict(package.execute(f'select {column}, sum(area) from "{layer}" group by 1'))
    package.close()
    return found


def test_hit_miss_and_false_alarm_are_those_of_compare(site, tmp_path):
    site.write("seen.csv", "x,y\n250020,380040\n250070,380040\n250070,380080\n250020,380080\n")
    site.run("case.yaml", {"material.mu_s": 0.6, "domain.dx": 2.5, "domain.x_max": 250150},
             "fine.h5")
    seen = numpy.zeros((20, 36), bool)
    seen[8:16, 4:14] = True
    fine = (site.open("fine.h5").peak_h.values > 0.1).reshape(20, 2, 30, 2).mean(axis=(1, 3))
    result = site.open()
    ours = result.peak_h.values > 0.1
    observations = {"fine.h5": numpy.pad(fine > 0.5, [(0, 0), (0, 6)]), "seen.csv": seen}
    for file, theirs in observations.items():
        site("export", "out.h5", "--rasters", tmp_path, "--outline", file, "-f")
        values, _ = read_with_gdal(tmp_path / "agreement.tif", tmp_path)
        wanted = numpy.select([ours & theirs, theirs, ours, result.bed.isnull()],
                              [1, 2, 3, numpy.nan])
        numpy.testing.assert_array_equal(values, wanted)
    figures = site.json("compare", "out.h5", "seen.csv")
    for k, name in enumerate(("hit", "miss", "false_alarm"), 1):
        assert areas(tmp_path / "agreement.gpkg", name, "class") == {
            k: pytest.approx(figures[f"area_{name}"])}


def test_what_the_flow_took_up_is_exported(site, tmp_path):
    site.run("case.yaml", {"terrain.erodible": 0.2, "time.end": 3}, "eroded.h5")
    site("export", "eroded.h5", "--rasters", tmp_path)
    result = site.open("eroded.h5")
    values, _ = read_with_gdal(tmp_path / "entrained.tif", tmp_path)
    numpy.testing.assert_array_equal(values, result.entrained.where(result.bed.notnull()))
    assert numpy.nanmax(values) > 0
