"""The result file, as its readers see it."""

import shutil
import subprocess

import h5py
import numpy as np
import pytest
import yaml

DIMENSIONS = {
    ("time",): "time", ("x_face",): "x_face", ("time", "x"): "h u w", ("time", "x_face"): "q",
    ("x",): "x bed bed_world_x bed_world_z peak_h peak_speed peak_pressure "
            "peak_impact_pressure arrival_time",
    ("series_time",): "series_time front front_speed volume kinetic_energy potential_energy max_w",
}
WOLFSGRUBE = """
model: {{coordinates: cartesian}}
domain: {{cells: 505}}
terrain: {{bed: {{file: {profile}}}}}
material: {{friction: voellmy, mu_s: 0.2, xi: 2000}}
initial: {{h: {{file: {profile}}}}}
time: {{end: 400}}
numerics: {{order: 1}}
output: {{front_thickness: 0.1}}
"""


def test_xarray_finds_every_variable_on_its_dimensions(collapse):
    result = collapse.open()
    expected = {name: dims for dims, names in DIMENSIONS.items() for name in names.split()}
    assert {name: variable.dims for name, variable in result.variables.items()} == expected
    for variable in result.variables.values():
        assert variable.dtype == np.float64
        assert variable.attrs["units"] and variable.attrs["long_name"]


def test_ncdump_reads_all_of_it(collapse):
    text = subprocess.check_output(["ncdump", collapse.folder / "out.h5"], text=True)
    assert "double h(time, x)" in text and "phony" not in text


def test_the_attributes_hold_the_case_and_the_summary(collapse):
    attributes = collapse.open().attrs
    assert attributes["format_version"] == 2
    assert attributes["talus_version"] == collapse.json("--version")["version"]
    assert yaml.safe_load(attributes["case"]) == collapse.json("check", collapse.collapse)
    for key, value in collapse.summary.items():
        if key in ("pressure_reach", "area"):
            value = np.array(value, float)  # null is NaN
        np.testing.assert_equal(attributes[key], "\n".join(value) if key == "warnings" else value)


def test_frames_fall_on_their_times_and_agree_with_the_series(collapse):
    result, summary = collapse.open(), collapse.summary
    assert np.array_equal(result.time[:-1], 0.03 * np.arange(result.time.size - 1))
    assert result.series_time[0] == 0
    assert result.time[-1] == result.series_time[-1] == summary["time"]
    assert (np.diff(result.series_time) > 0).all()
    assert np.diff(result.series_time).mean() == pytest.approx(0.003, rel=0.2)
    assert result.front[-1] == summary["front"]
    np.testing.assert_allclose(result.h[0], np.where(result.x < 0, 0.14, 0), atol=1e-14)
    np.testing.assert_allclose(result.h.sum("x") * 0.005, 0.028, rtol=1e-12)
    np.testing.assert_allclose(result.volume, 0.028, rtol=1e-12)
    assert (result.peak_h >= result.h.max("time")).all()
    assert result.peak_speed.max() == summary["max_speed"]
    assert np.array_equal(np.isnan(result.arrival_time), result.peak_h <= 0.001)


def test_gauges_read_the_fields(talus):
    talus.run(talus.collapse, {"output.gauges": "[0.1025, -0.0975]", "time.end": 0.3}, ranks=2)
    result = talus.open()
    assert list(result.gauge_x) == [0.1025, -0.0975]
    for name in "huwq":
        assert result[f"gauge_{name}"].dims == ("series_time", "gauge")
    for name in "huw":
        at_gauges = result[name][-1].sel(x=result.gauge_x, method="nearest")
        np.testing.assert_allclose(result[f"gauge_{name}"][-1], at_gauges, rtol=1e-9)


@pytest.mark.parametrize("cells, rank_counts", [(641, (None, 2, 3)), (2, (1, 3))])
def test_the_same_bits_on_any_number_of_ranks(talus, cells, rank_counts):
    settings = {"domain.cells": cells, "output.gauges": "[0, 0.4]", "domain.x_max": 0.6}
    outcomes = []
    for ranks in rank_counts:
        summary = talus.run(talus.collapse, settings, output=f"{ranks}.h5", ranks=ranks)
        assert summary.pop("ranks") == (ranks or 1) and summary["steps"] > 0
        del summary["loop_seconds"]
        variables = talus.open(f"{ranks}.h5").variables
        outcomes.append((summary, {name: v.values.tobytes() for name, v in variables.items()}))
    assert all(outcome == outcomes[0] for outcome in outcomes)


def test_the_wolfsgrube_avalanche(talus, data):
    case = WOLFSGRUBE.format(profile=data / "iseesnow/RealTopo/profile.csv")
    summary = talus.run(talus.write("wolfsgrube.yaml", case), ranks=2)
    assert summary["front"] == pytest.approx(2035, rel=0.01)
    result = talus.open()
    horizontal = result.peak_speed / np.hypot(1, result.bed.differentiate("x"))
    assert float(horizontal.max()) == pytest.approx(37, rel=0.1)
    assert summary["max_speed"] == pytest.approx(46, rel=0.1)
    assert result.bed_world_z[0] == pytest.approx(2275, abs=1)


def test_the_example_in_the_manual_runs(collapse, monkeypatch, capsys):
    page = (collapse.root / "docs/results.md").read_text()
    monkeypatch.chdir(collapse.folder)
    exec(page.split("```python")[1].split("```")[0], {})
    assert capsys.readouterr().out.startswith(f"at_rest {collapse.summary['front']}")


def set_version(file):
    file.attrs["format_version"] = 3


@pytest.mark.parametrize("spoil, message", [
    (set_version, "has format version 3, and Talus"),
    (lambda file: file.attrs.pop("format_version"), "is not a result"),
    (lambda file: file.attrs.pop("steps"), "cannot read its summary"),
    (lambda file: file.pop("u"), "cannot read its u"),
])
def test_a_file_that_cannot_be_understood_is_refused(talus, collapse, spoil, message):
    with h5py.File(shutil.copy(collapse.folder / "out.h5", talus.folder), "r+") as file:
        spoil(file)
    assert message in talus.error("export", "out.h5")


def test_what_is_not_a_result_is_refused(talus, collapse):
    (talus.folder / "cut.h5").write_bytes((collapse.folder / "out.h5").read_bytes()[:50000])
    assert "cut short" in talus.error("info", "cut.h5")
    assert "not an HDF5 file" in talus.error("info", talus.collapse)
    assert "No such file" in talus.error("info", "absent.h5")
