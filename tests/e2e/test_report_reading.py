"""What the report works out from results before it draws them."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT
from talus.report import inputs, redact
from talus.report.differences import Differences
from talus.report.run import Run
from talus.report.space_time import carried

HILL = """
model: {coordinates: cartesian, pressure: hydrostatic}
domain: {x_min: 0, x_max: 1500, cells: 300}
terrain: {frame: world, bed: 600*exp(-x/400)}
material: {friction: coulomb, mu_s: 0.5}
initial: {h: "x > 50 && x < 150 ? 2 : 0"}
time: {end: 20}
output: {every: 2}
"""


def read(path):
    with h5py.File(path) as file:
        return Run(Path(path), file, [])


def test_runs_are_told_apart_by_the_keys_that_were_chosen(collapse):
    runs = [read(collapse.folder / "out.h5") for _ in range(6)]
    for k, run in enumerate(runs):
        run.case.update({"parameters.delta": 20 + k % 3, "material.mu_s": 0.3 + k % 3 / 10,
                         "model.pressure": "hydrostatic" if k < 3 else "nonhydrostatic"})
    differences = Differences(runs, [])
    assert differences.abscissa == "parameters.delta"
    assert differences.groups == ["hydrostatic"] * 3 + ["non-hydrostatic"] * 3
    assert differences.labels[4] == "delta = 21, non-hydrostatic"
    assert Differences(runs, list("HHHNNN")).labels[4] == "N, delta = 21"


def test_thinning_a_large_result_keeps_its_volume_and_its_peaks(talus):
    talus.run(talus.collapse, {"domain.cells": 20000, "time.end": 0.002, "output.every": 1e-5})
    run, result = read(talus.folder / "out.h5"), talus.open()
    assert len(run.times) == 150 and len(run.x) <= 1300 and run.times[-1] == result.time[-1]
    np.testing.assert_allclose(run.h @ np.diff(run.faces), result.volume[0], rtol=1e-10)
    assert run.peak_speed.max() == result.attrs["max_speed"]


def test_a_speed_that_was_never_taken_is_not_zero(talus):
    talus.run(talus.write("hill.yaml", HILL), {"output.speed_thickness": 50})
    run = read(talus.folder / "out.h5")
    assert run.runout > 150 and np.isnan([run.peak_speed, run.peak_impact]).all()


def test_only_the_far_end_makes_the_runout_a_bound(talus):
    for side, bound in ("left", False), ("right", True):
        summary = talus.run(talus.collapse, {"domain.dx": 0.02, "domain.x_max": 0.5 if bound else 3,
                                             f"domain.{side}": "open"}, f"{side}.h5")
        assert summary["ran_off"] and read(talus.folder / f"{side}.h5").is_bound == bound


def test_a_runout_that_may_not_be_final_is_a_bound(talus):
    """The flow is slow beside its peak, but has not yet been so for long enough to count."""
    rested = talus.run(talus.collapse, {"domain.dx": 0.04, "time.rest_fraction": 0.1}, "rest.h5")
    summary = talus.run(talus.collapse, {"domain.dx": 0.04, "time.rest_fraction": 0.1,
                                         "time.end": 0.97 * rested["time"]})
    run = read(talus.folder / "out.h5")
    assert run.kinetic[-1] < 0.1 * run.kinetic.max() and "still moving" in str(summary["warnings"])
    assert run.is_bound and not read(talus.folder / "rest.h5").is_bound


def test_every_key_of_a_case_has_words():
    reference = (ROOT / "docs/case.md").read_text().splitlines()
    keys = {line.split("`")[1] for line in reference if line.startswith("| `")}
    assert {key for key in keys if "." in key} - inputs.WORDS.keys() == set()
    assert "material.xi" in keys


def test_between_frames_the_flow_is_carried_along(talus):
    """The frame at 10 s, from those at 8 and 12 s, in which it moves by most of its length."""
    talus.run(talus.write("hill.yaml", HILL))
    talus.run("hill.yaml", {"output.every": 4}, "sparse.h5")
    true, sparse = read(talus.folder / "out.h5").h[5], read(talus.folder / "sparse.h5")
    between = carried(sparse, 2, np.array([0.5]), sparse.x)[0, 0]
    faded = sparse.h[2:4].mean(axis=0)
    assert np.abs(between - true).sum() < 0.1 * true.sum() < np.abs(faded - true).sum() / 5


@pytest.mark.parametrize("text, wanted", [
    ('bed: {file: "/srv/Client A/dem, new.csv", column: "z"}',
     'bed: {file: "dem, new.csv", column: "z"}'),
    ("{file: /srv/Client A/low.csv}\n/srv/b/high.csv", "{file: low.csv}\nhigh.csv"),
    ('h: "x / 2 + 1/3"', 'h: "x / 2 + 1/3"'),
])
def test_a_case_loses_its_folders_and_keeps_its_formulas(text, wanted):
    assert redact.from_yaml(text) == wanted


@pytest.mark.parametrize("text, wanted", [
    ("cannot write /srv/Client A/out.h5: disk full", "cannot write out.h5: disk full"),
    ("/srv/a/p.csv:3: unlike '/srv/b/q.csv'", "p.csv:3: unlike 'q.csv'"),
    ("over 9 m/s at time.end / 2; see docs/model.md",) * 2,
])
def test_a_message_loses_its_folders_and_keeps_its_units(text, wanted):
    assert redact.from_message(text, []) == wanted
