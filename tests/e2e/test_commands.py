"""The commands as a user types them."""

import io
import json
import re

import numpy as np
import pytest
import yaml

SUMMARY = ("status time steps cells ranks solver simd front rear front_world max_speed "
           "volume_initial volume volume_out loop_seconds runout ran_off max_thickness "
           "max_impact_pressure pressure_levels pressure_reach").split()
SHORT = {"time.end": 0.05}


def read_csv(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


def test_version(talus):
    version = re.fullmatch(r"talus (\d+\.\d+\.\d+)\n", talus("--version").stdout)[1]
    assert talus.json("--version") == {"version": version}


def test_every_command_has_help_and_every_option_is_in_the_manual(talus):
    manual = (talus.root / "docs/commands.md").read_text()
    names = re.findall(r"^  (\w+)  ", talus("--help").stdout, re.MULTILINE)
    assert {"run", "check", "example", "info", "export"} <= set(names)
    for name in names:
        text = talus(name, "--help").stdout
        assert f"talus {name} " in text.split("Example:")[1]
        assert f"`talus {name}" in manual
        for option in re.findall(r"^  .{4}(--[\w-]+)", text, re.MULTILINE):
            assert option in manual
    assert "75 " in talus("--help").stdout
    assert talus("help", "run").stdout == talus("run", "a", "b", "-h").stdout


@pytest.mark.parametrize("line, message", [
    ("", "no command given"),
    ("rnu a.yaml", "unknown command 'rnu'; did you mean run?"),
    ("a.yaml", "did you mean `talus run a.yaml`?"),
    ("--verison", "did you mean --version?"),
    ("run", "`talus run` needs CASE"),
    ("run a.yaml b.yaml", "unexpected 'b.yaml'"),
    ("run a.yaml --froce", "no option '--froce'; did you mean --force?"),
    ("run a.yaml -o", "-o needs a value"),
    ("run a.yaml -o --force", "-o needs a value"),
    ("run a.yaml -o a.h5 --output=b.h5", "--output is given twice"),
    ("run a.yaml --force=no", "--force takes no value"),
    ("run a.yaml -ksp_type cg", "PETSc's options go after --"),
    ("info a.h5 -- -log_view", "does not use PETSc"),
    ("export a.h5 --time 1 --series", "give one of them"),
    ("example colapse", "did you mean collapse?"),
])
def test_bad_usage(talus, line, message):
    assert message in talus.error(*line.split())


def test_bad_usage_is_reported_by_one_rank(talus):
    assert "did you mean --force?" in talus.error("run", "a.yaml", "--froce", ranks=3)


def test_an_error_is_json_too(talus):
    assert "absent.h5" in talus.json("info", "absent.h5", status=2)["error"]


def test_the_examples_are_the_files_of_run(talus):
    files = {path.stem: path.read_text() for path in (talus.root / "run").glob("*.yaml")}
    listed = talus.json("example")["examples"]
    assert {example["name"]: example["text"] for example in listed} == files
    for example, line in zip(listed, talus("example").stdout.splitlines(), strict=True):
        assert example["text"].startswith(f"# {example['description']}\n")
        assert line.split(None, 1) == [example["name"], example["description"]]
    assert talus("example", "collapse").stdout == files["collapse"]


def test_check_prints_a_case_that_checks_to_itself(talus):
    text = talus("check", talus.collapse, "--set=terrain.slope=22", ranks=2).stdout
    case = yaml.safe_load(text)
    assert (case["terrain"]["slope"], case["time"]["cfl"]) == (22, 0.5)
    assert talus.files() == []
    assert talus.json("check", talus.write("again.yaml", text)) == case


def test_the_collapse_comes_to_rest(collapse):
    summary = collapse.summary
    assert list(summary)[:len(SUMMARY)] == SUMMARY
    assert (summary["status"], summary["cells"], summary["ranks"]) == ("at_rest", 640, 2)
    assert summary["solver"] == "cyclic"
    assert ["a face 28 times taller" in line for line in summary["warnings"]] == [True]
    assert summary["front"] == pytest.approx(0.717, rel=0.03)
    assert summary["volume"] == pytest.approx(0.14 * 0.2, rel=1e-12)
    assert summary["loop_seconds"] > 0


def test_a_results_name_may_have_200_bytes(talus):
    name = "n" * 197 + ".h5"
    assert talus.run(talus.collapse, output=name)["status"] == "at_rest"
    assert "name is too long" in talus.error("run", talus.collapse, "-o", "n" + name)


def test_run_names_its_result_after_the_case_and_info_repeats_it(talus):
    done = talus("run", talus.collapse, *talus.sets(SHORT))
    assert talus.files() == ["collapse.h5"]
    assert [line.split()[0] for line in done.stdout.splitlines()] == SUMMARY
    assert "runout" in done.stdout
    assert "warning: the flow was still moving" in done.stderr
    info = talus("info", "collapse.h5")
    assert info.stdout == done.stdout and info.stderr in done.stderr


def test_info_gives_the_summary_of_the_run(collapse):
    assert collapse.json("info", "out.h5") == collapse.summary


def test_a_missing_front_is_null(talus):
    summary = talus.run(talus.collapse, {**SHORT, "output.front_thickness": 0.139,
                                         "time.end": 0.5})
    assert [summary[key] for key in ("front", "rear", "front_world")] == [None] * 3
    assert np.isnan(talus.open().front[-1])
    assert re.search(r"^front +none$", talus("info", "out.h5").stdout, re.MULTILINE)
    assert talus("export", "out.h5", "--series").stdout.splitlines()[-1].split(",")[1] == "nan"


def test_the_runout_is_in_the_frame_of_the_terrain(talus):
    def summary(*settings):
        options = [word for setting in settings for word in ("--set", setting)]
        return json.loads(talus("run", talus.collapse, "--json", "-f", *options).stdout)

    model = summary()
    # These fronts do not draw back, so each ends within a tenth of a cell of its furthest reach.
    assert model["front"] == pytest.approx(model["runout"], abs=5e-4) != model["front_world"]
    world = summary("terrain.frame=world", "terrain.bed=-0.3*x")
    assert world["front_world"] == pytest.approx(world["runout"], abs=5e-4) != world["front"]
    assert not any("towards -x" in line for line in model["warnings"] + world["warnings"])
    back = summary("terrain.slope=-16", "domain.x_min=-3", "domain.x_max=0.2", "domain.right=wall",
                   "initial.h=x >= 0 ? height : 0")
    assert back["rear"] == pytest.approx(-model["front"], abs=1e-6)
    assert sum("ran towards -x" in line for line in back["warnings"]) == 1


def test_kernels_are_forced_by_name(talus, monkeypatch):
    monkeypatch.setenv("TALUS_SIMD", "Baseline")
    assert json.loads(talus("run", talus.collapse, "--json").stdout)["simd"] == "baseline"
    monkeypatch.setenv("TALUS_SIMD", "sse9")
    assert "'sse9' names no kernels" in talus("run", talus.collapse, "-f", status=2).stderr


def test_mass_that_leaves_is_warned_of(talus):
    done = talus("run", talus.collapse, "--json", "-q", "--set", "domain.x_max=0.3", ranks=2)
    summary = json.loads(done.stdout)
    assert summary["volume_out"] > 0
    assert done.stderr == "".join(f"talus: warning: {line}\n" for line in summary["warnings"])
    assert done.stderr.count("only a lower bound") == 1


@pytest.mark.parametrize("options, frame", [((), -1), (("--time", 0.3), 10), (("-t", 0.32), 11),
                                            (("--time", 0), 0), (("--time", 99), -1)])
def test_export_prints_a_frame_exactly(collapse, options, frame):
    done = collapse("export", "out.h5", *options)
    table, state = read_csv(done.stdout), collapse.open().isel(time=frame)
    assert table.dtype.names == ("x", "bed", "h", "u", "w", "q")
    for name in table.dtype.names[:-1]:
        assert np.array_equal(table[name], state[name])
    assert np.array_equal(table["q"], (state.q.values[1:] + state.q.values[:-1]) / 2)
    assert ("nearest" in done.stderr) == (options[1:] in [(0.32,), (99,)])


def test_export_prints_series_and_gauges_longer_than_its_buffer(talus):
    talus.run(talus.collapse, {"output.gauges": "[-0.1, 0.01]", "domain.cells": 9001,
                               "time.end": 0.01, "output.every": 0.005})
    result = talus.open()
    series = read_csv(talus("export", "out.h5", "--series").stdout)
    for name in ("series_time", "front", "volume", "kinetic_energy", "max_w"):
        assert np.array_equal(series[name], result[name])
    assert np.array_equal(series["gauge_u_1"], result.gauge_u[:, 1])
    assert talus.json("export", "out.h5")["h"] == list(result.h[-1].values)
    assert "give a time from 0 to 0.01" in talus.error("export", "out.h5", "--time", 5)
    assert "needs a number" in talus.error("export", "out.h5", "--time", "0,005")


def test_export_in_the_world_frame_compares_equal_to_its_run(talus):
    talus.run(talus.collapse, {"terrain.frame": "world", "terrain.bed": "5 - x*tan(25*deg)",
                               "terrain.slope": 25, "initial.h": "max(0, 0.1 - (x - 0.5)^2)",
                               "time.end": 0.3})
    assert "x is along the plane of 25 degrees; --world" in talus("export", "out.h5").stderr
    done = talus("export", "out.h5", "--world")
    table = read_csv(done.stdout)
    assert table.dtype.names == ("x", "bed", "h") and not done.stderr
    assert np.allclose(table["bed"], 5 - table["x"] * np.tan(np.radians(25)), rtol=0, atol=1e-9)
    reply = talus.json("compare", "out.h5", talus.write("deposit.csv", done.stdout))
    assert reply["thickness_error"] < 1e-3

    first = talus.json("export", "out.h5", "--world", "--time", 0)
    released = np.maximum(0, 0.1 - (np.array(first["x"]) - 0.5) ** 2)
    assert np.abs(first["h"] - released).sum() < 1e-3 * released.sum()

    series = talus("export", "out.h5", "--world", "--series").stdout
    assert read_csv(series)["front"][-1] == pytest.approx(talus.open().front_world, abs=1e-9)
    assert talus.json("compare", "out.h5", talus.write("front.csv", series))["front_rms"] < 1e-12


def test_export_to_a_full_disk_fails(collapse):
    with open("/dev/full", "w") as full:
        assert "standard output" in collapse.error("export", "out.h5", stdout=full, status=1)


def test_petsc_takes_its_options_and_keeps_off_the_json(talus):
    settings = talus.sets({**SHORT, "numerics.solver": "petsc"})
    done = talus("run", talus.collapse, "--json", *settings,
                 "--", "-ksp_type", "cg", "-pc_type", "jacobi", "-ksp_converged_reason",
                 "-ksp_rtoll", "1", "-log_view", ranks=2)
    assert json.loads(done.stdout)["solver"] == "petsc"
    assert "CONVERGED_RTOL" in done.stderr and "KSPSolve" in done.stderr
    assert re.findall(r"PETSc did not use (\S+);", done.stderr) == ["-ksp_rtoll"]
