"""Stopping, resuming and extending a run, and what is refused."""

import shutil
import subprocess

import h5py
import numpy as np
import pytest
from conftest import ENDLESS, Talus, assert_same_result

CASE = """\
domain: {x_min: -0.2, x_max: 1, cells: 100}
terrain: {slope: 16, frame: model, bed: {file: bed.csv}}
initial: {h: "x <= 0 ? 0.14 : 0"}
time: {end: 0.45}
output: {gauges: [0.1]}
"""
BED = "x,z\n-1,0\n0.2,0.01\n2,0\n"
RUN = ["run", "case.yaml", "-o", "out.h5"]
RESUME = [*RUN, "--resume"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The case, with whole.h5 run to its end and out.h5 stopped by its walltime."""
    talus = Talus(tmp_path_factory.mktemp("made"))
    talus.write("case.yaml", CASE)
    talus.write("bed.csv", BED)
    talus("run", "case.yaml", "-o", "whole.h5", "--resume")
    talus.stopped = talus(*RUN, "--walltime", "0.001s", "--json", ranks=2, status=75)
    return talus


@pytest.fixture
def talus(made, tmp_path):
    return Talus(shutil.copytree(made.folder, tmp_path / "moved"))


def test_a_run_stopped_by_its_walltime_is_resumed_from_its_result_alone(made, talus):
    assert '"status": "interrupted"' in made.stopped.stdout and "error" not in made.stopped.stdout
    assert "talus: stopped by --walltime at t = " in made.stopped.stderr
    assert talus.files() == ["bed.csv", "case.yaml", "out.h5", "whole.h5"]
    assert "--resume" in talus.error(*RUN)
    assert "resuming at t = " in talus(*RESUME, "--checkpoint", "0.001s", "--checkpoint-steps=9",
                                       "--walltime=1-0").stderr
    whole = talus.open("whole.h5")
    whole.attrs["case"] = whole.attrs["case"].replace(str(made.folder), str(talus.folder))
    assert_same_result(talus.open(), whole)

    finished = (talus.folder / "out.h5").read_bytes()
    done = talus(*RESUME)
    assert "already finished" in done.stderr and "end_time" in done.stdout
    assert (talus.folder / "out.h5").read_bytes() == finished
    assert talus.files() == made.files()


def test_a_later_end_extends_a_run_with_its_frame_spacing(talus):
    short = talus.open("whole.h5")
    assert 100 * (0.45 / 100) > 0.45, "the next frame should be due a rounding error after the end"
    talus.write("longer.yaml", CASE.replace("0.45", "9"))
    extend = ["run", "longer.yaml", "-o", "whole.h5", "--resume"]
    talus(*extend, "--walltime=0.001s", status=75)
    assert talus.json(*extend)["status"] == "at_rest"
    long = talus.open("whole.h5")
    np.testing.assert_allclose(np.diff(long.time)[:-1], 0.0045, rtol=1e-9)
    assert np.diff(long.series_time).min() > 1e-6
    assert np.array_equal(long.h[:101], short.h)
    direct = talus.run("longer.yaml", {"output.every": 0.0045}, "direct.h5")
    assert long.attrs["front"] == pytest.approx(direct["front"], rel=1e-6)
    assert "already finished" in talus(*extend, "--set", "time.end=10").stderr


@pytest.mark.parametrize("words, message", [
    ("--set time.cfl=0.4", "time.cfl was 0.5 and is now 0.4"),
    ("--set time.end=0.3", "time.end was 0.45 and is now 0.3"),
    ("--set time.end=1 --set output.every=0.01", "output.every was 0.0045"),
    ("--set time.end=1e9", "cannot extend out.h5"),
    ("--force", "give one"),
    ("--walltime 5min", "--walltime needs a time"),
    ("--checkpoint 0s", "--checkpoint needs a time above zero"),
])
def test_a_refusal_changes_nothing(made, talus, words, message):
    assert message in talus.error(*RESUME, *words.split())
    assert (talus.folder / "out.h5").read_bytes() == (made.folder / "out.h5").read_bytes()


def test_a_changed_file_of_the_case_is_refused(talus):
    talus.write("bed.csv", BED.replace("0.01", "0.02"))
    assert "terrain.bed has changed" in talus.error(*RESUME, ranks=2)


def test_a_newer_or_damaged_state_is_refused(talus):
    with h5py.File(talus.folder / "out.h5", "r+") as result:
        result["resume/u"][90] = 1e-300
    assert "fails its checksum" in talus.error(*RESUME, ranks=2)
    with h5py.File(talus.folder / "out.h5", "r+") as result:
        result.attrs["resume_version"] = 3
    assert "checkpoint version 3" in talus.error(*RESUME)


def touch(talus, change):
    out, other = talus.folder / "out.h5", talus.folder / "other.h5"
    if change == "link":
        other.hardlink_to(out)
    elif change == "repack":
        with h5py.File(out.rename(other)) as old, h5py.File(out, "w") as new:
            new["padding"] = np.ones(999)
            new.attrs.update(old.attrs)
            for name in old:
                old.copy(name, new)
    else:
        with h5py.File(out, "r+") as result:
            result.attrs["note"] = "checked"


@pytest.mark.parametrize("change", ["link", "repack", "annotate"])
def test_a_result_that_others_have_touched_is_resumed_unharmed(made, talus, change):
    other = talus.folder / "other.h5"
    touch(talus, change)
    talus(*RESUME, "--checkpoint-steps=9")
    assert np.array_equal(talus.open().h, talus.open("whole.h5").h)
    assert change != "link" or other.read_bytes() == (made.folder / "out.h5").read_bytes()


def test_a_rival_leaves_the_checkpoints_alone(talus):
    endless = ["run", "case.yaml", *talus.sets(ENDLESS), "--resume"]
    command = talus.command(*endless, "--checkpoint=0.01s")
    with subprocess.Popen(command, cwd=talus.folder, stderr=subprocess.PIPE, text=True) as running:
        try:
            while not (talus.folder / "case.h5.checkpoint").exists():
                assert running.poll() is None
            for rival in endless, [*endless[:-1], "--force"]:
                assert "another run is writing case.h5" in talus(*rival, status=2).stderr
        finally:
            running.kill()
    saved = talus.json("info", "case.h5.checkpoint")
    assert talus.json(*endless, "--walltime=0.001s", status=75)["steps"] == saved["steps"] + 2


def check_full_disk(talus, run, sizes):
    """The disk fills before a checkpoint, then after one, then in a resumed run, and then not."""
    if subprocess.run(["unshare", "--mount", "--map-root-user", "true"]).returncode != 0:
        pytest.skip("no file system can be mounted here")
    talus(*run, "-o", "direct.h5")
    script = f"""mkdir disk && mount -t tmpfs none disk &&
        for size in {sizes}; do
            mount -o remount,size=$size disk && "$@"; echo "status $?" >&2
        done; cp disk/* ."""
    command = talus.command(*run, "-o", "disk/out.h5", "--resume", "--checkpoint-steps=20", ranks=2)
    log = subprocess.run(["unshare", "--mount", "--map-root-user", "sh", "-c", script, "sh",
                          *command], cwd=talus.folder, capture_output=True, text=True, timeout=240,
                         stdin=subprocess.DEVNULL).stderr
    before, after, resumed, last, _ = log.split("\nstatus ")
    assert all("No space left on device" in part for part in (before, after, resumed)), log
    assert "checkpoint is whole" in after and "checkpoint is whole" not in before
    assert "resuming at" in last and log.count("\nstatus 1") == 3 and "HDF5" not in log
    assert_same_result(talus.open(), talus.open("direct.h5"))


def test_a_full_disk_leaves_the_last_checkpoint_whole(talus):
    check_full_disk(talus, ["run", "case.yaml", "--set", "domain.cells=4000", "--set",
                            "time.end=0.01"], "3m 9m 9m 40m")
