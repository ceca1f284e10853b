"""`talus calibrate` on a map, against a run whose friction is known."""

import json

import numpy as np
import pytest
from conftest import Talus, needs_gdal
from test_map_studies import grid, rectangle

CASE = """\
parameters: {p: 0}
domain: {x_min: 0, x_max: 900, y_min: 0, y_max: 300, dx: 15}
model: {coordinates: terrain, pressure: hydrostatic}
terrain: {bed: "250 * exp(-x / 250) + 0.002 * (y - 180)^2"}
material: {friction: voellmy, mu_s: 0.27, xi: 1500, density: 300}
initial: {h: "abs(x - 90) < 30 && abs(y - 180) < 45 ? 2.5 : 0"}
time: {end: 200}
output: {front_thickness: 0.1}
"""
MU, XI = "material.mu_s", "material.xi"
ONE = ["calibrate", "case.yaml", "--fit", f"{MU}=0.15:0.5"]
BOTH = [*ONE, "--fit", f"{XI}=300:4000"]


@pytest.fixture(scope="module")
def event(tmp_path_factory):
    talus = Talus(tmp_path_factory.mktemp("event"))
    talus.summary = talus.run(talus.write("case.yaml", CASE))
    return talus


def vertical_deposit(result):
    north, east = np.gradient(result.bed.values, 15)
    return result.h.values[-1] * np.sqrt(1 + east**2 + north**2)


def holds_the_truth(fit):
    return all(fit["ranges"][key][0] <= value <= fit["ranges"][key][1]
               for key, value in {MU: 0.27, XI: 1500}.items())


@needs_gdal
def test_an_outline_gives_both_frictions(event):
    event.write("seen.asc", grid(event.open().peak_h.values, 0, 0, 15))
    fit = event.json(*BOTH, "--outline", "seen.asc")
    assert fit["overlap"] > 0.99 and fit["runs"] < 100 and holds_the_truth(fit)
    assert fit["best"] == pytest.approx({MU: 0.27, XI: 1500}, rel=0.15)
    assert fit["best"][MU] == pytest.approx(0.27, abs=0.015)
    for key, ends in fit["ranges"].items():
        values = [good["values"][key] for good in fit["good_fits"]]
        assert [min(values), max(values)] == ends
    # What it says of its last good fit is what `compare` says.
    last = fit["good_fits"][-1]
    event.run("case.yaml", last["values"], "last.h5")
    assert event.json("compare", "last.h5", "seen.asc")["overlap"] == 1 - last["misfit"]
    assert fit["misfit"] < last["misfit"] <= fit["misfit"] + fit["within"]


def test_a_fit_is_the_same_on_any_ranks(event):
    call = [*ONE, "--outline", "out.h5", "--set", "time.end=6"]
    assert event.json(*call, ranks=2) == event.json(*call)


@needs_gdal
def test_a_deposit_gives_both_despite_erosion_in_the_survey(event):
    change = vertical_deposit(event.open())
    change[10:14, 4:8] = -2.5
    fit = event.json(*BOTH, "--deposit", event.write("change.asc", grid(change, 0, 0, 15)))
    assert fit["best"] == pytest.approx({MU: 0.27, XI: 1500}, rel=0.03)
    assert fit["overlap"] is None and all("cells wide" in line for line in fit["warnings"])


@needs_gdal
def test_a_surveyed_deposit_is_vertical(event):
    event.run("case.yaml", {"time.end": 1}, "steep.h5")
    event.write("survey.asc", grid(vertical_deposit(event.open("steep.h5")), 0, 0, 15))
    fit = event.json("calibrate", "case.yaml", "--set", "time.end=1", "--deposit", "survey.asc",
                     "--fit", "initial.scale=0.5:2", ranks=2)
    assert fit["best"]["initial.scale"] == pytest.approx(1, abs=0.01)


def test_a_result_is_checked_as_compare_checks_it(event):
    event.run("case.yaml", {"time.end": 3, "domain.x_max": 135}, "short.h5")
    call = [*ONE, "--set", "time.end=1", "--deposit", "short.h5"]
    said = json.dumps(event.json(*call)["warnings"])
    assert "short.h5: its flow reached an open edge" in said and "short.h5: ends at t = 3 s" in said
    assert "short.h5: has x horizontal, unlike the case" in event.error(
        *call, "--set", "model.coordinates=local", "--set", "terrain.slope=10", ranks=2)


def test_a_runout_leaves_a_ridge(event):
    done = event(*BOTH, "--runout", event.summary["runout"], "-o", "fits.csv")
    assert f"cannot tell {MU} and {XI} apart: they trade off" in done.stderr
    table = np.genfromtxt(event.folder / "fits.csv", delimiter=",", skip_header=1)
    assert (event.folder / "fits.csv").read_text().startswith(f"{MU},{XI}\n")
    assert f" {len(table)} within 15 of that misfit" in done.stdout and len(table) > 12
    assert table[:, 1].min() < 600 and table[:, 1].max() > 3500
    assert "fits.csv exists" in event.error(*BOTH, "--runout", 400, "-o", "fits.csv")


def test_the_search_finds_both_of_two_optima(event):
    fit = event.json("calibrate", "case.yaml", "--set", f"{MU}=0.2 + 0.28 * p^2",
                     "--fit", "parameters.p=-1:1", "--outline", "out.h5")
    found = np.array([good["values"]["parameters.p"] for good in fit["good_fits"]])
    assert abs(found) == pytest.approx(0.5, abs=0.05) and found.min() < 0 < found.max()


@needs_gdal
def test_a_fit_that_cannot_be_trusted_says_so(event):
    event.write("all.geojson", rectangle(30, 890, 10, 290))
    said = json.dumps(event.json(*ONE, "--outline", "all.geojson", "--set", "time.end=25",
                                 "--set", "domain.x_max=450", "--within", 0.002)["warnings"])
    for words in ("fit is poor", "still moving", "reached an open edge", "off the map"):
        assert words in said
    bound = event.json("calibrate", "case.yaml", "--fit", f"{MU}=0.35:0.6", "--outline", "out.h5")
    assert "lies on its lower bound" in bound["warnings"][0]


@needs_gdal
def test_each_kind_of_case_has_its_own_observations(event):
    event.write("thin.asc", grid(np.full((20, 60), 0.05), 0, 0, 15))
    event.write("area.geojson", rectangle(30, 90, 10, 90))
    assert "nowhere exceeds" in event.error(*ONE, "--outline", "thin.asc", ranks=2)
    assert "give polygons as --outline" in event.error(*ONE, "--deposit", "area.geojson")
    assert "no one front" in event.error(*ONE, "--front", "front.csv")
    assert "belongs on a map" in event.error("calibrate", event.collapse, "--fit", "time.end=1:2",
                                             "--outline", "out.h5")
