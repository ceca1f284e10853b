"""The commands of docs/hazard.md and the README, on an event whose friction is known."""

import subprocess

import numpy as np
import pytest
from conftest import PROGRAM, needs_gdal
from test_map_studies import grid
from test_rasters import areas
from test_tutorial import blocks, follow

pytestmark = needs_gdal

EVENT = """\
terrain: {bed: {file: dem.tif}}
initial: {h: {file: release.shp, value: 1.5}}
material: {friction: voellmy, mu_s: 0.3, xi: 1500, density: 300}
time: {end: 600}
"""


def gdal(talus, *command):
    return subprocess.run(command, cwd=talus.folder, check=True, capture_output=True,
                          text=True).stdout


def raster(talus, name):
    gdal(talus, "gdal_translate", "-q", "-of", "ENVI", name, "raw")
    return np.fromfile(talus.folder / "raw").reshape(16, 50)[::-1]


def lay_out_site(talus, *releases):
    x, y = np.meshgrid(np.arange(50) * 20.0, np.arange(16) * 20.0)
    talus.write("dem.asc", grid(900 + 280 * np.exp(-x / 250) + 0.002 * (y - 170)**2, 4e5, 52e5, 20))
    gdal(talus, "gdal_translate", "-q", "-a_srs", "EPSG:32632", "dem.asc", "dem.tif")
    rings = (",".join(f"{4e5 + x} {52e5 + y}" for x, y in
                      [(60, south), (140, south), (140, north), (60, north), (60, south)])
             for south, north in releases)
    talus.write("release.csv", "id,WKT\n" + "".join(f'1,"POLYGON(({r}))"\n' for r in rings))
    gdal(talus, "ogr2ogr", "-a_srs", "EPSG:32632", "release.shp", "release.csv")
    return talus.write("truth.yaml", EVENT)


@pytest.mark.long
def test_the_page_leads_to_a_probability_map(talus):
    event = talus.run(lay_out_site(talus, (120, 240)), output="truth.h5")
    talus("export", "truth.h5", "--rasters", "truth")
    gdal(talus, "ogr2ogr", "-t_srs", "EPSG:4326", "observed.shp", "truth/outline.gpkg")
    follow(talus, "hazard.md")

    assert areas(talus.folder / "best/agreement.gpkg", "hit", "class")[1] > 0.98 * event["area"]
    sweep = talus.open("hazard/sweep.h5")
    assert sweep.members > 5 and sweep.runout.min() >= event["runout"]
    assert {"best.html", "hazard.html"} <= set(talus.files())
    wanted = {"reach_probability": sweep.reach_probability, "peak_speed_max": sweep.peak_speed_max,
              "pressure_probability_30000Pa": sweep.pressure_probability.sel(pressure_level=30000),
              "peak_h_p95": sweep.peak_h_percentile.sel(percentile=95)}
    for name, values in wanted.items():
        np.testing.assert_array_equal(raster(talus, f"maps/{name}.tif"), values)
    about = gdal(talus, "gdalinfo", "maps/reach_probability.tif")
    for words in ("UTM zone 32N", "Origin = (400000.0", ",5200320.0", sweep.probability_meaning):
        assert words in about
    zones = areas(talus.folder / "maps/zones.gpkg", "reach", "probability")
    assert zones == {p: 400 * int((sweep.reach_probability > p).sum())
                     for p in (0, 0.05, 0.5, 0.95)}
    assert zones[0] > zones[0.95]


@pytest.mark.long
def test_the_readme_leads_to_one_map_from_the_shell_and_from_python(talus, monkeypatch):
    lay_out_site(talus, (120, 240))
    page, _ = follow(talus, "../README.md", after="## Your own terrain")
    monkeypatch.chdir(talus.folder)
    monkeypatch.setenv("TALUS", str(PROGRAM))
    exec("".join(blocks(page, "python")), names := {})
    chance = raster(talus, "maps/reach_probability.tif")
    np.testing.assert_array_equal(names["ensemble"].reach_probability, chance)
    assert {0, 1} < set(chance.flat)
    assert {"hazard.html", "probability.png"} <= set(talus.files())


def test_each_release_area_gets_its_own_reach(talus):
    case = lay_out_site(talus, (60, 120), (220, 260))
    talus.write("each.yaml", f"case: {case}\nmethod: grid\nvary: {{initial.h.feature: each}}\n")
    talus("sweep", "each.yaml", "-o", "each")
    assert "leave it out" in talus.error("export", "each", "--rasters", "maps",
                                         "--outline", "a.shp")
    assert "has no sweep.h5" in talus.error("export", ".", "--rasters", "maps")
    talus("export", "each/sweep.h5", "--rasters", "maps")
    sweep = talus.open("each/sweep.h5")
    np.testing.assert_array_equal(raster(talus, "maps/likeliest_feature.tif"),
                                  sweep.likeliest_feature.fillna(-9999))
    assert areas(talus.folder / "maps/zones.gpkg", "reach_by_feature", "feature") == pytest.approx(
        dict(zip(sweep.feature.values, sweep.area.values)))
