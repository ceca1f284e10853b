"""What a map case says of inputs whose figures would mislead."""

import json
import re

import pytest

from conftest import needs_gdal

CASE = """\
domain: {x_min: 0, x_max: 400, y_min: 0, y_max: 400, dx: 10}
terrain: {bed: 200 - x/2}
initial: {h: "abs(x - 60) < 30 && abs(y - 60) < 30"}
material: {friction: coulomb, mu_s: 0.3}
time: {end: 0.1}
"""
TWO = "abs(x - 60) < 30 && (abs(y - 60) < 30 || abs(y - {}) < 30)"
SEPARATE, MISSED = "the release has separate parts", "passes nowhere near the release"


def grid(talus, name="dem.xyz", separator=" ", form="{}", fall=5):
    rows = [(600000 + 10 * i, 5200000 + 10 * j, 1500 - fall * i)
            for j in range(4) for i in range(6)]
    talus.write(name, "".join(separator.join(map(form.format, row)) + "\n" for row in rows))
    return talus.write("case.yaml", f"terrain: {{bed: {{file: {name}}}}}\n"
                                    "initial: {h: 1}\ntime: {end: 1}\n")


def doubts(talus, case, settings=None, **options):
    return talus("check", case, *talus.sets(settings or {}), **options).stderr


@pytest.mark.parametrize("settings, expected", [
    ({}, []),
    ({"initial.h": TWO.format(140)}, []),
    ({"initial.h": TWO.format(340)}, [SEPARATE]),
    ({"initial.h": TWO.format(340), "output.path": "[[30, 200], [400, 200]]"}, []),
    ({"output.path": "[[100, 60], [400, 60]]"}, []),
    ({"output.path": "[[200, 60], [400, 60]]"}, [MISSED]),
    ({"output.path": "[[0, 300], [400, 300]]"}, [MISSED]),
])
def test_a_runout_that_is_not_measured_from_its_release_is_warned_of(talus, settings, expected):
    text = doubts(talus, talus.write("case.yaml", CASE), settings)
    assert [doubt for doubt in (SEPARATE, MISSED) if doubt in text] == expected


def test_separate_releases_are_seen_across_ranks(talus):
    case = talus.write("case.yaml", CASE)
    assert SEPARATE in doubts(talus, case, {"initial.h": TWO.format(340)}, ranks=2)


def test_a_release_at_an_edge_is_told_to_extend_the_terrain(talus):
    summary = talus.run(talus.write("case.yaml", CASE), {"initial.h": "x < 50"})
    assert any("the release reaches an open edge" in line for line in summary["warnings"])


@needs_gdal
def test_heights_in_centimetres_are_warned_of(talus):
    case = grid(talus, fall=200)
    assert "steeper than 65°" in doubts(talus, case)
    assert "steeper" not in doubts(talus, case, {"terrain.bed": "{file: dem.xyz, unit: cm}"})


@needs_gdal
@pytest.mark.parametrize("name, separator", [("dem.txt", "\t"), ("dem.xyz", ",")])
def test_a_grid_with_marks_for_thousands_is_refused_for_them(talus, name, separator):
    message = talus.error("check", grid(talus, name, separator, "{:,}"))
    assert name in message and "for thousands" in message


@needs_gdal
def test_a_value_with_a_unit_is_asked_for_in_metres(talus):
    talus.write("release.csv", "x,y\n600010,5200010\n600020,5200010\n600020,5200020\n")
    assert "give the value in metres" in talus.error(
        "check", grid(talus), "--set", "initial.h={file: release.csv, value: 150, unit: cm}")


SLOPE = """\
domain: {x_min: 0, x_max: 1000, y_min: -300, y_max: 300, dx: 10}
terrain: {bed: "250*max(1 - x/700, 0)^2"}
initial: {h: "abs(x - 80) < 40 && abs(y) < 40 ? 2 : 0"}
material: {friction: voellmy, mu_s: 0.25, xi: 2000, density: 300}
time: {end: 200}
output: {front_thickness: 0.1}
"""


def test_a_path_that_leaves_the_flow_is_warned_of_and_changes_no_step(talus):
    case = talus.write("case.yaml", SLOPE)
    along = talus.run(case, {"output.path": "[[0, 0], [1000, 0]]"}, "along.h5")
    away = talus.run(case, {"output.path": "[[0, 0], [300, 0], [300, 290]]"}, "away.h5")
    assert along["warnings"] == [] and away["runout"] < along["runout"] - 100
    assert ["further from its release" in line for line in away["warnings"]] == [True]
    assert (away["status"], away["steps"]) == ("at_rest", along["steps"])
    assert "along the same line" in talus("compare", "along.h5", "away.h5").stderr
    assert "along the same line" not in talus("compare", "along.h5", "along.h5").stderr


@needs_gdal
def test_a_cliff_is_warned_of_and_exports_repeat_it(talus):
    cliff = {"terrain.bed": "250*max(1 - x/700, 0)^2 + (x < 200 ? 100 : 0)", "time.end": 20}
    talus.run(talus.write("case.yaml", SLOPE), cliff)
    assert "crosses a cliff of 80°" in talus("export", "out.h5", "--rasters", "maps").stderr
    profile = {**cliff, "domain.y_min": "null", "domain.y_max": "null",
               "model.coordinates": "terrain", "initial.h": "abs(x - 80) < 40 ? 2 : 0"}
    talus.run("case.yaml", profile, "profile.h5")
    assert "crosses a cliff of 80°" in talus("export", "profile.h5", "--peaks").stderr


@needs_gdal
def test_slips_of_units_are_warned_of(talus):
    case = grid(talus)
    jump = {"terrain.erodible": 0.4, "material.entrainment": "tangential_jump"}
    assert "as if" not in doubts(talus, case, {**jump, "material.bed_strength": 500})
    text = doubts(talus, case, {**jump, "material.bed_strength": 0.5, "terrain.erodible": 40,
                                "output.pressure_levels": "[3, 30]", "initial.h": 150})
    for slip in ("bed_strength is only 0.5 Pa", "pressure_levels is only 30 Pa",
                 "erodible reaches 40 m", "the release is 150 m thick"):
        assert slip in text


@pytest.mark.parametrize("scale, warned", [(0.12, True), (3, False)])
def test_a_track_that_is_too_thin_for_the_footprint_is_warned_of(talus, scale, warned):
    summary = talus.run(talus.write("case.yaml", CASE), {
        "initial.scale": scale, "time.end": 14, "output.front_thickness": 0.1,
        "material.density": 300})
    assert any("leave out much of its track" in line for line in summary["warnings"]) == warned


NARROW = "cells wide"
GULLY = {"terrain.bed": "250*max(1 - x/700, 0)^2 - 12*exp(-((y - 12)/20)^2)", "time.end": 20,
         "initial.h": "abs(x - 80) < 30 && abs(y - 12) < 20 ? 1.5 : 0", "domain.x_max": 600,
         "domain.y_min": -160, "domain.y_max": 160}


def test_a_narrow_flow_is_warned_of_until_the_cells_resolve_it(talus):
    case = talus.write("case.yaml", SLOPE)
    coarse, fine = (talus.run(case, {**GULLY, "domain.dx": dx}, f"{dx}.h5") for dx in (20, 2.5))
    assert coarse["max_speed"] < 0.9 * fine["max_speed"]
    assert NARROW in str(coarse["warnings"]) and NARROW not in str(fine["warnings"])


def test_a_gully_is_named_beside_a_wide_flow(talus):
    case = talus.write("case.yaml", SLOPE)
    wide = {**GULLY, "domain.dx": 10, "domain.y_max": 480, "initial.h": "1.5*(abs(x - 80) < 30)"}
    gully = "250*max(1 - x/700, 0)^2 - 14*exp(-((y - 15)/12)^2)"
    [line] = [line for line in talus.run(case, {**wide, "terrain.bed": gully}, ranks=2)["warnings"]
              if NARROW in line]
    assert re.search(r"under 2 cells wide at x = \d+, y = 15,", line)
    plain = talus.run(case, {**wide, "terrain.bed": "250*max(1 - x/700, 0)^2"}, "plain.h5")
    assert NARROW not in str(plain["warnings"])


def test_cells_finer_than_the_survey_do_not_silence_a_narrow_flow(talus):
    summary = talus.run(talus.write("case.yaml", SLOPE),
                        {**GULLY, "domain.dx": 5, "terrain.survey_spacing": 20})
    assert re.search("cells wide on the terrain model.*a finer terrain", str(summary["warnings"]))


@pytest.mark.parametrize("settings", [
    {}, {"terrain.bed": "-0.6*y - 12*exp(-((x - 152)/20)^2)", "time.end": 8,
         "initial.h": "abs(x - 152) < 20 && abs(y + 100) < 30 ? 1.5 : 0"}])
def test_the_width_is_that_of_the_peaks_across_tiles_and_ranks(talus, settings):
    summary = talus.run(talus.write("case.yaml", SLOPE), {
        **GULLY, "model.coordinates": "cartesian", **settings}, ranks=2)
    result = talus.open()
    thrust = result.peak_h * result.peak_speed**2
    width = 2 * thrust.sum() / sum(abs(thrust.diff(axis)).sum() for axis in "xy")
    assert f"about {int(10 * width) / 10} {NARROW}" in str(summary["warnings"])


@pytest.mark.parametrize("settings", [
    {"domain.y_min": 0, "domain.y_max": 20, "domain.south": "wall", "domain.north": "wall"},
    {"material.mu_s": 1.2, "initial.h": "abs(x - 80) < 10 && abs(y) < 10 ? 2 : 0"}])
def test_neither_a_flume_nor_a_mass_that_stays_is_narrow(talus, settings):
    assert NARROW not in str(talus.run(talus.write("case.yaml", SLOPE), settings)["warnings"])


def test_a_sweep_counts_narrow_flows_as_one_kind(talus):
    talus.write("case.yaml", SLOPE)
    talus.write("sweep.yaml", json.dumps({
        "case": "case.yaml", "set": GULLY, "method": "grid",
        "vary": {"initial.scale": [0.5, 1, 2]}}))
    lines = talus("sweep", "sweep.yaml", "-o", "out").stderr.splitlines()
    [line] = [line for line in lines if NARROW in line]
    assert "3 of 3" in line
