"""The examples, and the code behind `make paper` and `make validate`."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, needs_gdal

sys.path.insert(0, str(ROOT / "run"))
from paper import column, deposits, wedge  # noqa: E402
from paper.program import Failure, Program  # noqa: E402
from validation import flows, maps, study  # noqa: E402

# Examples that the tests of the paper below run, or those of `converge`.
RUN_ELSEWHERE = {"collapse", "collapse-smooth", "three-deposits", "wedge", "wedge-cartesian"}
EXAMPLES = {path.stem for path in ROOT.glob("run/*.yaml")}


@pytest.fixture
def program(tmp_path):
    return Program(Path(PROGRAM), tmp_path)


@pytest.mark.parametrize("name", sorted(EXAMPLES - RUN_ELSEWHERE))
def test_an_example_runs(talus, name):
    summary = talus.run(talus.write("case.yaml", talus("example", name).stdout))
    assert summary["volume"] == pytest.approx(summary["volume_initial"], rel=1e-12)
    if name == "solitary-wave":
        half_width = np.arccosh(np.sqrt(2)) * np.sqrt(1.2 / 0.2)
        assert summary["front"] == pytest.approx(5 * np.sqrt(9.81 * 1.2) + half_width, abs=0.01)
    if name == "avalanche":  # it stops on the fan
        assert summary["status"] == "at_rest" and summary["warnings"] == []
        assert 1300 < summary["runout"] < 1700
    if name == "collapse-gate":
        assert summary["front"] == pytest.approx(0.400, rel=0.01)


# The figures in the next two tests are those of an independent serial implementation.
def test_the_wedge(program):
    runs = wedge.run(program)
    assert runs["NH local"].front == pytest.approx(0.960, rel=0.01)
    margins = [wedge.errors(program, runs, model)[0] for model in wedge.OTHERS]
    assert margins == pytest.approx([0.08, 0.12, 0.24], abs=0.01)


def test_the_three_deposits(program):
    runs = deposits.run(program)
    assert {result.summary["status"] for result in runs.values()} == {"at_rest"}
    areas = {model: deposits.areas(result) for model, result in runs.items()}
    assert areas["H Cartesian"] == pytest.approx([0.010, 0.017, 0.086], abs=0.001)
    assert areas["NH Cartesian"] == pytest.approx([0.010, 0.050, 0.053], abs=0.001)
    assert len(areas["H local"]) == 3
    assert sum(areas["H local"]) == pytest.approx(0.113, abs=0.001)


def test_only_the_nonhydrostatic_front_speeds_up_before_it_slows(program):
    assert column.run_one(program, "H", 16).start() > 0.95
    speed = column.run_one(program, "NH", 16).speed()[1]
    assert speed[0] < speed[1] < speed[2] < speed.max()
    assert speed[0] < 0.7 * speed.max() and speed[-1] < 0.1 * speed.max()


def test_validation_meets_a_measurement_and_notices_an_unsound_run(program, data):
    checked = study.Study(program, data)
    profile = data / "iseesnow/RealTopo/profile.csv"
    settings = {**study.terrain(profile), **flows.snow_friction(data / "iseesnow", "RealTopo")}
    result = program.run("validation/iseesnow", "snow", settings)
    assert 2051 < flows.runout(result) < 2124  # the range of the study's models
    checked.inspect([result])
    assert checked.faults == []
    result.summary["max_speed"] = 200
    checked.inspect([result])
    assert checked.faults == [f"{result.path} is faster than free fall"]


@needs_gdal
def test_a_map_meets_another_model_and_a_miss_fails_validation(program, data):
    checked = study.Study(program, data)
    maps.frank(checked)
    assert len(checked.expectations) == 4 and checked.faults == []
    checked.expect_between("Overlap", "map", 0.86, 0.87, 1)
    with pytest.raises(Failure, match="Overlap, map, is 0.86, and should be from 0.87 to 1"):
        checked.conclude()


def test_validation_without_data_says_what_it_needs(tmp_path):
    done = subprocess.run([sys.executable, "-B", "-m", "validation", PROGRAM, "out", "nowhere"],
                          env={**os.environ, "PYTHONPATH": f"{ROOT}/run:{ROOT}/python"},
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert "nowhere lacks poulain-2023" in done.stderr and "DATA=FOLDER" in done.stderr
    assert "docs/validation.md" in done.stderr and not list(tmp_path.iterdir())
