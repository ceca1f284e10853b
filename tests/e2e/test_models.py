"""Damping, terrain-following coordinates and the one-stage scheme, through the real program."""

import math

import h5py
import numpy as np
import pytest
from conftest import Talus, assert_same_result
from talus.report.differences import thickness_error
from talus.report.run import Run

pytest_plugins = ["report_pages"]

DAMPED = {"model.damping": "true"}
TERRAIN = {"model.coordinates": "terrain"}
MODELS = {"damped": DAMPED, "one stage": {"numerics.stages": 1},
          "terrain": {**TERRAIN, "model.pressure": "hydrostatic"},
          "damped terrain": {**TERRAIN, **DAMPED}}
BUMPY = """
domain: {x_min: -0.2, x_max: 1, cells: 200}
terrain: {slope: 16, bed: 0.01*sin(20*x)}
initial: {h: "x <= 0 ? 0.14 : 0"}
time: {end: 0.6}
output: {every: 0.05, gauges: [0.1]}
"""
# A slab 2 m thick, normal to a plane of 45°, slides through a bend onto a floor.
CHUTE = """
model: {coordinates: terrain, pressure: hydrostatic}
domain: {x_min: 0, x_max: 1000, cells: 200}
terrain: {frame: world, bed: "x < 300 ? 350 - x : max(400 - x, 0)^2/200"}
material: {friction: voellmy, mu_s: 0.3, xi: 1000, density: 300}
initial: {h: "x > 50 && x < 150 ? 2 : 0", measured: normal}
time: {end: 200, rest_fraction: 1e-3}
output: {every: 4, front_thickness: 0.1}
"""
VOLUME = 2 * 100 * math.sqrt(2)
SWEEP = "{case: chute.yaml, method: grid, vary: {material.mu_s: [0.25, 0.3, 0.35]}}"
REPORTS = {"terrain": "chute.h5", "both": "chute.h5 cartesian.h5 -o both.html",
           "sweep": "ensemble", "damped": "damped.h5", "pair": "plain.h5 damped.h5 -o pair.html"}


@pytest.fixture(scope="module")
def site(tmp_path_factory, make_reports):
    talus = Talus(tmp_path_factory.mktemp("models"))
    talus.summary = talus.run(talus.write("chute.yaml", CHUTE), output="chute.h5")
    talus.run("chute.yaml", {"model.coordinates": "cartesian"}, "cartesian.h5")
    talus("sweep", talus.write("sweep.yaml", SWEEP), "-o", "ensemble", ranks=2)
    talus.plain = talus.run(talus.collapse, output="plain.h5")
    talus.damped = talus.run(talus.collapse, DAMPED, "damped.h5")
    make_reports(talus, REPORTS)
    return talus


@pytest.mark.parametrize("model", MODELS)
def test_the_same_bits_on_three_ranks_across_a_resume_and_from_the_checked_case(talus, model):
    case = [talus.write("case.yaml", BUMPY), *talus.sets(MODELS[model])]
    talus("run", *case, "-o", "whole.h5")
    whole = talus.open("whole.h5")
    assert whole.attrs["front"] > 0.2

    talus("run", *case, "-o", "out.h5", "--walltime", "0.001s", ranks=2, status=75)
    assert 0 < talus.open().attrs["steps"] < whole.attrs["steps"]
    talus("run", *case, "-o", "out.h5", "--resume", ranks=3)
    assert_same_result(talus.open(), whole)

    checked = talus("check", *case).stdout
    assert talus("check", talus.write("checked.yaml", checked)).stdout == checked
    talus("run", "checked.yaml", "-o", "three.h5", ranks=3)
    assert_same_result(talus.open("three.h5"), whole)


def test_the_warning_of_a_vertical_face_names_its_cure(site):
    (warning,) = site.plain["warnings"]
    assert "depends on the mesh" in warning and "model.damping" in warning
    assert site.damped["warnings"] == [] and site.damped["runout"] < 0.9 * site.plain["runout"]


@pytest.mark.parametrize("settings, reason", [
    ({"numerics.stages": 0}, "at least 1"),
    ({"numerics.stages": 1.5}, "whole number"),
    ({"numerics.stages": 3}, "order 2 takes 1 or 2, not 3"),
    ({"numerics.stages": 2, "numerics.order": 1}, "order 1 takes 1, not 2"),
    ({"numerics.stages": 1, "numerics.reconstruction": "quartic"}, "takes 3, not 1"),
])
def test_stages_that_no_scheme_has_are_refused(talus, settings, reason):
    message = talus.error("run", talus.write("case.yaml", BUMPY), *talus.sets(settings))
    assert "numerics.stages" in message and reason in message


def test_a_result_is_normal_to_the_bed_and_its_export_is_vertical(site, talus):
    path, result = site.folder / "chute.h5", site.open("chute.h5")
    assert result.h[0].max() == pytest.approx(2, rel=1e-12)
    assert site.summary["volume"] == pytest.approx(VOLUME, rel=1e-12)
    assert abs(result.u).max() <= site.summary["max_speed"] < 1.05 * abs(result.u).max()
    for time in 0, 12, 200:
        world = talus.json("export", path, "--world", "--time", time)
        assert 5 * sum(world["h"]) == pytest.approx(VOLUME, rel=1e-12)

    talus.write("early.csv", talus("export", path, "--world", "--time", 4).stdout)
    assert talus.json("compare", path, "early.csv", "--time", 4)["thickness_error"] < 0.03
    released = talus.json("compare", path, site.folder / "cartesian.h5", "--time", 0)
    assert released["thickness_error"] < 1e-9


def test_compare_says_that_it_makes_a_normal_thickness_vertical(talus):
    talus.run(talus.write("chute.yaml", CHUTE), {"terrain.frame": "model"})
    talus.write("release.csv", talus("export", "out.h5", "--world", "--time", 0).stdout)
    for reference in "out.h5", "release.csv":
        said = talus("compare", "out.h5", reference, "--time", 0).stdout
        assert "world: x is horizontal and h vertical" in said
        assert talus.json("compare", "out.h5", reference, "--time", 0)["thickness_error"] < 0.03


def test_a_vertical_release_keeps_its_volume(talus):
    summary = talus.run(talus.write("chute.yaml", CHUTE), {"initial.measured": "vertical"})
    assert summary["volume_initial"] == pytest.approx(2 * 100, rel=1e-12)
    assert talus.open().h[0].max() == pytest.approx(math.sqrt(2), rel=1e-12)


def test_the_runout_does_not_depend_on_where_the_domain_ends(site, talus):
    shorter = talus.run(site.folder / "chute.yaml", {"domain.x_max": 750, "domain.cells": 150})
    assert shorter["runout"] == pytest.approx(site.summary["runout"], rel=1e-9)


def test_a_sweep_and_converge_follow_the_terrain(site):
    sweep = site.open("ensemble/sweep.h5")
    assert sweep.runout[0] > sweep.runout[1] == site.summary["runout"] > sweep.runout[2]
    study = site.json("converge", "chute.yaml")
    assert study["levels"][0]["runout"] == site.summary["runout"]
    assert study["runout_converged"] and study["max_speed_converged"]


def test_the_report_of_a_run_that_follows_the_terrain(site, page):
    page.open("terrain")
    shown, text = page.headlines(), page("body").text
    assert shown["Runout"] == f"{site.summary['runout']:.0f} m"
    assert shown["Peak speed"] == f"{site.summary['max_speed']:.1f} m/s"
    assert shown["Peak thickness"] == f"{site.summary['max_thickness']:.2f} m"
    assert "terrain-following coordinates" in text
    assert "Thickness is measured normal to the ground" in text
    assert "at a sharp bend does not converge" in text


@pytest.mark.parametrize("name", ["terrain", "both", "sweep"])
def test_a_report_gives_the_release_as_it_was_meant(page, name):
    page.open(name)
    text = page("body").text
    assert "2.00 m, normal to the ground" in text and f"{VOLUME:.0f} m³ per metre" in text
    assert "Slope of the reference plane" not in text


def test_the_report_draws_the_same_release_in_either_coordinates(site):
    def read(name):
        with h5py.File(site.folder / name) as file:
            return Run(site.folder / name, file, [])

    plain, following = read("cartesian.h5"), read("chute.h5")
    np.testing.assert_allclose(following.surface(following.h[0]), plain.surface(plain.h[0]))
    assert thickness_error(plain, following, 0) < 1e-9
    np.testing.assert_allclose(following.h @ following.lengths, VOLUME)
    np.testing.assert_allclose(following.speed[2], abs(site.open("chute.h5").u[2]))


def test_reports_tell_a_damped_run_from_the_papers(site, page):
    page.open("damped")
    assert "Damped non-hydrostatic" in page("body").text
    assert page.headlines()["Runout"] == f"{site.damped['runout']:.3f} m"
    page.open("pair")
    text = page("body").text
    assert "2 runs that differ in damping" in text and 'a mesh" (undamped)' in text
