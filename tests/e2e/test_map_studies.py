"""`talus compare` and `talus converge` on maps, against the same sums in numpy."""

import json

import numpy as np
import pytest
from conftest import Talus, needs_gdal

CASE = """\
model: {pressure: hydrostatic}
domain: {x_min: 0, x_max: 1.44, y_min: 0, y_max: 0.84, dx: 0.04}
terrain: {slope: 24, bed: "0.3 * (y - 0.4)^2"}
initial: {h: "max(0.12 - 6 * ((x - 0.4)^2 + (y - 0.46)^2), 0)"}
time: {end: 0.3}
output: {front_thickness: 0.002}
"""
# A slope in UTM zone 32, whose central meridian of 9° runs through the release.
SITE = """\
terrain: {bed: {file: dem.asc, crs: "EPSG:32632"}}
initial: {h: "abs(x - 500000) < 20 && abs(y - 5000150) < 20 ? 2 : 0"}
time: {end: 4}
"""


def grid(values, x0, y0, dx):
    rows = "\n".join(" ".join(map(repr, row)) for row in values[::-1].tolist())
    return (f"ncols {values.shape[1]}\nnrows {len(values)}\nxllcorner {x0}\nyllcorner {y0}\n"
            f"cellsize {dx}\n{rows}\n")


def rectangle(west, east, south, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return json.dumps({"type": "Polygon", "coordinates": [ring]})


def on_centimetres(field):
    """On cells of 1 cm, from -1 to 2 m both ways."""
    side = round(100 * float(field.x[1] - field.x[0]))
    i, j = (round(100 * float(field[axis][0]) - side / 2) + 100 for axis in "xy")
    fine, plane = np.kron(field.values, np.ones((side, side))), np.zeros((300, 300))
    plane[j:j + fine.shape[0], i:i + fine.shape[1]] = fine
    return plane


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    talus = Talus(tmp_path_factory.mktemp("maps"))
    talus.summary = talus.run(talus.write("case.yaml", CASE))
    return talus


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    talus = Talus(tmp_path_factory.mktemp("site"))
    talus.write("dem.asc", grid(np.outer(np.arange(40) * 3.5, np.ones(30)), 499925, 5000000, 5))
    talus.summary = talus.run(talus.write("case.yaml", SITE))
    return talus


def test_a_map_matches_itself(made):
    same = made.json("compare", "out.h5", "out.h5", "--time", 0.1)
    assert (same["overlap"], same["thickness_error"], same["runout_error"]) == (1, 0, 0)
    assert same["area"] == pytest.approx(made.summary["area"]) and same["front"] is None
    assert same["time"] == pytest.approx(0.1, abs=0.004) and same["warnings"] == []
    assert "overlap          1.0000" in made("compare", "out.h5", "out.h5").stdout


def test_results_on_other_grids_are_compared_by_area(made):
    # Its cells straddle those of the first, and its flow goes on past that map's north edge.
    made.run("case.yaml", {"domain.dx": 0.03, "domain.x_min": -0.01, "domain.x_max": 1.31,
                           "domain.y_min": 0.2, "domain.y_max": 1.4, "output.front_thickness": 0.01,
                           "initial.h": "max(0.12 - 6 * ((x - 0.4)^2 + (y - 0.73)^2), 0)"}, "b.h5")
    a, b = made.open(), made.open("b.h5")
    inside, other = (on_centimetres(r.peak_h) > 0.002 for r in (a, b))
    assert other[184:].any()
    c = made.json("compare", "out.h5", "b.h5")
    for key, cells in {"area_hit": inside & other, "area_miss": other & ~inside,
                       "area_false_alarm": inside & ~other, "area_reference": other}.items():
        assert c[key] > 0 and c[key] == pytest.approx(cells.sum() * 1e-4, rel=1e-9), key
    assert c["overlap"] == pytest.approx((inside & other).sum() / (inside | other).sum(), rel=1e-9)
    h, reference = (on_centimetres(r.h[-1]).reshape(75, 4, 75, 4).mean((1, 3)) for r in (a, b))
    apart = abs(h - reference).sum()
    assert c["thickness_error"] == pytest.approx(apart / reference.sum(), rel=1e-9)
    assert c["runout_reference"] == b.attrs["runout"] and "thickness of 0.01 m" in c["warnings"][0]
    back = made.json("compare", "b.h5", "out.h5")
    assert back["thickness_error"] == pytest.approx(apart / h.sum(), rel=1e-9)


def test_a_normal_thickness_is_made_vertical_against_a_cartesian_run(made):
    made.run("case.yaml", {"model.coordinates": "cartesian"}, "cartesian.h5")
    assert made.json("compare", "out.h5", "cartesian.h5", "-t", 0)["thickness_error"] < 1e-12


def test_what_cannot_be_compared_is_refused(made, collapse):
    profile = collapse.folder / "out.h5"
    for pair in ("out.h5", profile), (profile, "out.h5"):
        assert "error: out.h5 is a map and" in made.error("compare", *pair)
    assert "belongs on a map" in made.error("compare", profile, "outline.shp")
    assert "leave out --time" in made.error("compare", "out.h5", "outline.shp", "-t", 1)
    assert "where Talus has GDAL" in made.error("compare", "out.h5", "outline.shp",
                                                env={"TALUS_PREFIX": str(made.folder)})
    made.run("case.yaml", {"model.coordinates": "local"}, "local.h5")
    assert "along a tilted plane" in made.error("compare", "out.h5", "local.h5")


@needs_gdal
def test_a_raster_is_a_peak_thickness(made):
    peak = made.open().peak_h.values
    made.write("half.asc", grid(np.kron(peak / 2, np.ones((2, 2))), 0, 0, 0.02))
    c = made.json("compare", "out.h5", "half.asc")
    assert c["against"] == "raster" and c["area_miss"] == 0 and c["thickness_error"] is None
    assert 1 > c["overlap"] == pytest.approx((peak > 0.004).sum() / (peak > 0.002).sum())


@needs_gdal
def test_polygons_count_by_area_and_come_from_any_system(site):
    site("export", "out.h5", "--rasters", "maps")
    for name in "outline.gpkg", "peak_h.tif":
        c = site.json("compare", "out.h5", f"maps/{name}")
        assert c["overlap"] == pytest.approx(1, abs=1e-9) and c["warnings"] == []

    # From the meridian to beyond the east edge, so it holds half of a symmetric footprint.
    site.write("east.geojson", rectangle(9, 9.01, 45.1, 45.2))
    c = site.json("compare", "out.h5", "east.geojson")
    assert c["against"] == "polygons" and c["area_reference"] == pytest.approx(75 * 200, rel=1e-6)
    assert c["area_hit"] == pytest.approx(site.summary["area"] / 2, rel=1e-6)
    assert "lies off the map" in c["warnings"][0]

    site.write("far.geojson", rectangle(10, 10.01, 45.1, 45.2))
    assert "far.geojson: lies off the map" in site.error("compare", "out.h5", "far.geojson")


def test_converge_halves_the_cells_of_a_map(made):
    v = made.json("converge", "case.yaml", "--levels", 3, "--set", "domain.x_max=1.45", ranks=2)
    assert [(level["dx"], level["cells"]) for level in v["levels"]] == [
        (0.04, 756), (0.02, 4 * 756), (0.01, 16 * 756)]
    finer = made.run("case.yaml", {"domain.dx": 0.02}, "finer.h5")
    assert all(v["levels"][1][key] == finer[key] for key in ("runout", "area", "max_speed"))
    coarse, fine = made.open().h[-1].values, made.open("finer.h5").h[-1].coarsen(x=2, y=2).mean()
    assert v["levels"][1]["thickness_change"] == pytest.approx(
        float(abs(fine - coarse).sum() / fine.sum()), rel=1e-9)
    assert v["front"] is None and v["verdict"] == v["runout_verdict"] and v["runout_error"] >= 0.01
    assert v["area"] > 0 and v["max_thickness_converged"] and not v["converged"]


@needs_gdal
def test_converge_resamples_a_terrain_and_minds_the_end_of_the_path(site):
    text = site("converge", "case.yaml", "--levels", 3, "--set", "time.end=1", "--set",
                "output.path=[[500000, 5000190], [500000, 5000150]]").stdout
    assert " 19200      1.25 " in text and "\narea " in text and "front" not in text
    assert "not converged: the flow passes the end of output.path" in text
