"""Map cases that name GIS files, and `talus prepare`. tests/case/test_map.c has the rest."""

import json
import shlex
import shutil

import pytest

from conftest import ROOT, needs_gdal

STORED = ROOT / "tests/stored/map-1"
INPUTS = ["dem.asc", "release.csv", "path.csv", "gauges.csv", "case.yaml"]


@pytest.fixture
def site(talus):
    for name in INPUTS:
        shutil.copy(STORED / name, talus.folder)
    return "case.yaml"


def without_paths(case):
    if not isinstance(case, dict):
        return case
    if "file" in case:
        return case["digest"]
    return {key: without_paths(value) for key, value in case.items()}


def without_gdal(talus):
    return {"TALUS_PREFIX": str(talus.folder)}


def test_a_prepared_map_of_version_1_needs_no_gdal(talus, site):
    case = talus.json("check", STORED / "site.yaml", env=without_gdal(talus))
    assert [case["domain"][key] for key in ("x_min", "x_max", "y_min", "y_max", "dx")] == [
        1000, 1060, 2000, 2040, 10]
    assert case["initial"]["measured"] == "normal"
    assert "`talus prepare CASE -o NAME`" in talus.error("check", site, env=without_gdal(talus))


@needs_gdal
def test_an_empty_terrain_model_is_named(talus, site):
    talus.write("dem.asc", "")
    assert "dem.asc: has no rows of data" in talus.error("check", site)


def test_converge_refuses_a_prepared_map_before_it_runs(talus):
    done = talus("converge", STORED / "site.yaml", status=2)
    assert "on the case with the GIS files" in done.stderr and done.stdout == ""


@needs_gdal
def test_the_stored_and_the_prepared_case_are_the_case(talus, site):
    crop = ["--set", "domain.x_max=1043"]
    case = talus.json("check", site, *crop, ranks=2)
    assert case["domain"]["x_max"] == 1050
    assert case["initial"]["h"]["file"] == str((talus.folder / "release.csv").resolve())
    assert talus.json("check", talus.write("stored.yaml", json.dumps(case))) == case

    (talus.folder / "here").mkdir()
    reply = talus.json("prepare", site, *crop, "-o", "here/site")
    assert not any("fixed" in line for line in reply.pop("warnings"))
    assert reply == {"case": "here/site.yaml", "map": "here/site.map", "columns": 5, "rows": 4,
                     "dx": 10}
    (talus.folder / "here").rename(talus.folder / "there")
    prepared = talus.json("check", "there/site.yaml", "--set", "parameters.delta=45",
                          env=without_gdal(talus))
    assert prepared["material"]["mu_s"] == pytest.approx(1)
    prepared.update(material=case["material"], parameters=case["parameters"])
    assert without_paths(prepared) == without_paths(case)

    talus.write("dem.asc", (STORED / "dem.asc").read_text().replace("54", "55"))
    assert "dem.asc gives other values" in talus.error("check", "stored.yaml")


@needs_gdal
def test_a_prepared_map_resumes_a_run_of_its_files(talus, site):
    talus("prepare", site, "-o", "site")
    talus.run(site, {"time.end": 0.5})
    resume = ["run", "site.yaml", "-o", "out.h5", "--resume"]
    summary = talus.json(*resume, ranks=2, env=without_gdal(talus))
    assert summary["time"] == 2
    thicker = "initial.h={file: release.csv, value: 2}"
    message = talus.error("run", site, *resume[2:], "--set", thicker)
    assert "initial.h.value was 1.5 and is now 2" in message


@needs_gdal
def test_a_prepared_map_keeps_the_path_and_leaves_its_values_open(talus, site):
    talus.write("q.csv", "t (min),Q (l/s)\n0,0\n0.01,500\n0.02,0\n")
    path = talus.sets({
        "material.mu_s": "{file: release.csv, value: tan(delta*deg), elsewhere: 0.3}",
        "terrain.erodible": "{file: dem.asc, unit: mm}", "initial.h.feature": 1,
        "inflow": "[{at: {file: release.csv}, discharge: {file: q.csv}},"
                  " {at: {file: gauges.csv}, discharge: [[0, depth], [1, 0]], v: 1}]"})
    talus("prepare", site, *path, "-o", "site")
    talus("run", site, *path, "--set", "time.end=0.5", "-o", "out.h5")
    (talus.folder / "q.csv").unlink()
    resume = ["run", "site.yaml", "-o", "out.h5", "--resume"]
    assert "material.mu_s.elsewhere was 0.3 and is now 0.4" in talus.error(
        *resume, "--set", "material.mu_s.elsewhere=0.4", env=without_gdal(talus))
    assert talus.json(*resume, ranks=2, env=without_gdal(talus))["time"] == 2


@needs_gdal
@pytest.mark.parametrize("words, message", [
    ("prepare case.yaml -o case --force", "case.yaml is the case itself"),
    ("prepare case.yaml -o s --set domain.y_min=2031", "case.yaml:8: output.path: "),
    ("check case.yaml --set domain.dx=0.001", "60000 by 40000 cells"),
    ("check case.yaml --set initial.h={file:\\ dem.asc}", "initial.measured: missing"),
])
def test_bad_files_leave_nothing(talus, site, words, message):
    assert message in talus.error(*shlex.split(words))


def test_a_companion_that_dies_is_reported(talus, site):
    program = talus.folder / "libexec/talus/profile"
    program.parent.mkdir(parents=True)
    program.write_text("#!/bin/sh\nkill -TERM $$\n")
    program.chmod(0o755)
    assert "ended by signal 15" in talus.error("check", site, status=1, env=without_gdal(talus))
