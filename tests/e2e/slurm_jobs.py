"""The job scripts under sbatch, on the cluster that `make test-slurm` starts."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import ENDLESS, PROGRAM, ROOT, assert_same_result
from test_maps import CASE as MAP

SUBMIT = ROOT / "jobscripts/submit.sh"
SITE = f"ACCOUNT=geo\nPARTITION=grains\nTALUS='{PROGRAM}'\n"
BASIN = """\
domain: {x_min: 0, x_max: 1, y_min: 0, y_max: 1, dx: 0.05,
         left: wall, right: wall, south: wall, north: wall}
initial: {h: "x < 0.5 ? 0.2 : 0.1"}
"""
SWEEP = f"""\
case: {ROOT}/run/collapse.yaml
method: lhs
members: 48
vary:
  terrain.slope: {{uniform: [0, 22]}}
"""
# Cuts short the first start of the last shard, whose job has the number of the whole array.
HURRY = f"""\
#!/bin/bash
[ "$SLURM_ARRAY_TASK_ID:$SLURM_RESTART_COUNT" != 2: ] || set -- "$@" --walltime=0.001s
exec '{PROGRAM}' "$@"
"""
# Gives the first start of a run one more option.
FIRST_START = """\
#!/bin/bash
[ "$1:$SLURM_RESTART_COUNT" != run: ] || set -- "$@" {option}
exec '{program}' "$@"
"""
# Each of these alone would spoil a job that heeded it.
HABITS = {"SQUEUE_PARTITION": "other", "SQUEUE_STATES": "PENDING", "SLURM_TIME_FORMAT": "relative",
          "SBATCH_NO_REQUEUE": "1", "SBATCH_ARRAY_INX": "0-1", "SBATCH_OPEN_MODE": "truncate",
          "SBATCH_OUTPUT": "/dev/null", "SBATCH_JOB_NAME": "mine", "SLURM_STDERRMODE": "/dev/null",
          "SRUN_EXPORT_ENV": "NONE", "SLURM_ARRAY_JOB_ID": "999", "SLURM_ARRAY_TASK_ID": "9"}
# Answers each question with nothing, then fails, and is right the third time.
FICKLE = """\
#!/bin/bash
count=asked$(cksum <<<"$*" | cut -d' ' -f1)
echo >>"$count"
case $(wc -l <"$count") in
1) ;;
2) exit 1 ;;
*) PATH=${PATH#*:} exec squeue "$@" ;;
esac
"""
# Withholds the time left, and so the job's stop, for as long as the file `held` stays.
HOLDING = f"""\
#!/bin/bash
answer=$('{shutil.which("squeue")}' "$@") || exit
[[ $* != *%L* ]] || touch held
while [[ $* == *%L* && -e held ]]; do sleep 0.05; done
echo "$answer"
"""


def slurm(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def describe(job):
    return dict(re.findall(r"(\S+?)=(\S*)", slurm("scontrol", "show", "job", job)))


def wait_until(condition):
    """SLURM tells nobody of a change, so this asks."""
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, slurm("squeue", "--states=all", "--long")
        time.sleep(0.05)


class Jobs:
    def __init__(self, talus):
        self.talus = talus
        self.site = SITE
        self.env = {}

    def call(self, *args):
        env = {**os.environ, **self.env, "TALUS_SITE": self.talus.write("my site.sh", self.site)}
        return subprocess.run([SUBMIT, *map(str, args)], cwd=self.talus.folder, env=env,
                              capture_output=True, text=True)

    def submit(self, *args):
        done = self.call(*args)
        assert done.returncode == 0, done.stderr
        return [line.split()[1] for line in done.stdout.splitlines()]

    def script(self, name, text):
        path = self.talus.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
        return path

    def use_as_talus(self, text):
        self.site += f"TALUS='{self.script('stand-in', text)}'\n"

    def put_before_squeue(self, name, text):
        self.site += f"PATH='{self.script(f'{name}/squeue', text).parent}':$PATH\n"

    def stop_after(self, seconds, minutes=1):
        """Or at `release_clock`, if that is later: no number of seconds is sure to be enough for
        Talus to get going. Returns the option for sbatch."""
        self.site += f"MARGIN={60 * minutes - seconds}\nexport TALUS_PROGRESS=1\n"
        self.put_before_squeue("holding", HOLDING)
        return f"--time={minutes}"

    def wait_for_steps(self, job, progress=" of 1e+07 s, "):
        """Until this start has shown its progress thrice, and has asked for the time left."""
        wait_until(lambda: (self.talus.folder / "held").exists()
                   and self.log(job).rpartition(", start ")[2].count(progress) >= 3)

    def release_clock(self):
        (self.talus.folder / "held").unlink()

    def wait_for_restarts(self, job, count):
        """A job must get this far before it is cancelled, or its requeue would bring it back."""
        wait_until(lambda: describe(job)["Restarts"] == str(count))

    def log(self, job):
        return "".join(path.read_text() for path in self.talus.folder.glob(f"talus-*-{job}.log"))

    def wait_for_log(self, job, text):
        wait_until(lambda: describe(job)["JobState"] in ("FAILED", "COMPLETED")
                   or text in self.log(job))
        assert text in self.log(job)

    def wait_for_end(self, job, state="COMPLETED"):
        wait_until(lambda: job not in slurm("squeue", "-h", "--array", "--format=%i").split())
        assert describe(job)["JobState"] == state, self.log(job)

    def restart_when_requeued(self, job):
        """SLURM would hold it back for two minutes, to be sure that its old step is gone."""
        self.wait_for_log(job, "requeueing")
        spool = Path(os.environ["SLURM_CONF"]).with_name("spool")
        wait_until(lambda: describe(job)["JobState"] == "PENDING"
                   and not any(spool.glob(f"*[._]{describe(job)['JobId']}.0")))
        slurm("scontrol", "update", f"JobId={job}", "StartTime=now+1")


@pytest.fixture
def jobs(talus):
    assert "ClusterName             = talus" in slurm("scontrol", "show", "config")
    wait_until(lambda: not slurm("squeue", "--noheader"))
    yield Jobs(talus)
    slurm("scancel", "--partition=grains")


@pytest.fixture(autouse=True, scope="module")
def private_cluster():
    if "SLURM_CONF" not in os.environ:
        pytest.skip("run these with `make test-slurm`")


def test_a_signalled_run_requeues_itself_and_ends_as_a_direct_one(talus, jobs):
    case = [talus.collapse, *talus.sets({"domain.cells": 6000, "numerics.order": 2})]
    # At its own pace, the run might be over before the signal came.
    jobs.use_as_talus(FIRST_START.format(program=PROGRAM, option="--checkpoint-steps=1"))
    job, = jobs.submit("run", "--ntasks=2", "--", *case, "-o", "the result.h5")
    jobs.wait_for_log(job, "talus: running")
    slurm("scancel", "--batch", "--signal=USR1", job)
    jobs.restart_when_requeued(job)
    talus("run", *case, "-o", "direct.h5", timeout=240)
    jobs.wait_for_end(job)
    assert re.search(r"start 1: .*stopped by SIGUSR1.*start 2: .* 2 ranks, .*resuming at t = ",
                     jobs.log(job), re.DOTALL)
    assert describe(job).items() >= {"Account": "geo", "Restarts": "1"}.items()
    assert_same_result(talus.open("the result.h5"), talus.open("direct.h5"))


def test_a_map_is_requeued_and_ends_as_a_direct_run(talus, jobs):
    case = talus.write("map.yaml", MAP)
    jobs.use_as_talus(FIRST_START.format(program=PROGRAM, option="--walltime=0.001s"))
    job, = jobs.submit("run", "--ntasks=2", "--", case)
    jobs.restart_when_requeued(job)
    talus("run", case, "-o", "direct.h5")
    jobs.wait_for_end(job)
    assert re.search(r"start 2: .* 2 ranks, .*resuming at t = ", jobs.log(job), re.DOTALL)
    assert_same_result(talus.open("map.h5"), talus.open("direct.h5"))


def test_python_starts_its_ranks_from_within_a_step(talus, jobs):
    talus.write("script.py", f"""\
import os, talus
for ranks, launcher in (1, ""), (2, ""), (2, "srun --mpi=pmix --overlap"):
    os.environ["TALUS_LAUNCHER"] = launcher
    print(talus.run("{talus.collapse}", {{"domain.dx": 0.04}}, ranks=ranks).attrs["ranks"])
""")
    subprocess.run(["sbatch", "--wait", "--partition=grains", "--ntasks=2", "--output=log",
                    "--error=errors", f"--wrap=srun -n 1 --mpi=pmix {sys.executable} script.py"],
                   cwd=talus.folder, env={**os.environ, "PYTHONPATH": str(ROOT / "python"),
                                          "OMPI_MCA_oob_tcp_if_include": "lo"})  # its one network
    log, errors = ((talus.folder / name).read_text() for name in ("log", "errors"))
    assert log.split() == ["1", "2", "2"], errors
    assert talus.files() == ["errors", "log", "script.py"]


def test_a_run_stops_before_its_time_limit_and_stays_cancelled(talus, jobs):
    jobs.env = HABITS
    job, = jobs.submit("run", jobs.stop_after(5), "--", talus.collapse, *talus.sets(ENDLESS))
    jobs.wait_for_steps(job)
    jobs.release_clock()
    jobs.wait_for_log(job, "requeueing")
    assert re.search("time limit is near.*stopped by SIGUSR1", jobs.log(job), re.DOTALL)
    jobs.site = SITE + "MARGIN=0\n"
    talus.write("my site.sh", jobs.site)
    first = talus.open("collapse.h5").attrs["steps"]
    jobs.restart_when_requeued(job)
    jobs.wait_for_log(job, "resuming at")
    slurm("scancel", job)
    jobs.wait_for_end(job, "CANCELLED")
    assert "stopped by SIGTERM" in jobs.log(job) and jobs.log(job).count("requeueing") == 1
    assert talus.open("collapse.h5").attrs["steps"] > first


def test_empty_and_failed_replies_turn_off_neither_the_limit_nor_the_requeue(talus, jobs):
    limit = jobs.stop_after(8)
    jobs.put_before_squeue("fickle", FICKLE)
    job, = jobs.submit("run", limit, "--", talus.collapse, *talus.sets(ENDLESS))
    jobs.wait_for_steps(job)
    jobs.release_clock()
    jobs.wait_for_log(job, "requeueing")
    jobs.wait_for_restarts(job, 1)
    assert re.search("has not given the time limit.*time limit is near", jobs.log(job), re.DOTALL)


def test_a_job_that_may_not_be_requeued_says_so(talus, jobs):
    job, = jobs.submit("run", "--no-requeue", "--", talus.collapse, *talus.sets(ENDLESS))
    jobs.wait_for_log(job, "talus: running")
    slurm("scancel", "--signal=USR1", job)
    jobs.wait_for_end(job, "FAILED")
    assert "cannot requeue; submit the job again" in jobs.log(job)
    assert "does not answer" not in jobs.log(job)


@pytest.mark.parametrize("output", [[], ["-o", "a b.h5"], ["--output=c.h5"]])
def test_a_run_that_gets_no_further_is_not_requeued(talus, jobs, output):
    case = [talus.collapse, *talus.sets(ENDLESS), *output]
    talus("run", *case, "--walltime=2s", status=75)
    job, = jobs.submit("run", "--", *case, "--walltime=0.001s")
    wait_until(lambda: "requeue" in jobs.log(job))
    assert re.search("got no further.*not requeued.*longer --time", jobs.log(job))
    jobs.wait_for_end(job, "FAILED")
    assert describe(job).items() >= {"ExitCode": "1:0", "Restarts": "0"}.items()


def test_a_job_whose_time_ends_before_talus_starts_is_not_requeued(talus, jobs):
    jobs.use_as_talus("#!/bin/sh\nexec tail -f /dev/null\n")
    jobs.site += "MARGIN=55\n"
    talus.write("s.yaml", SWEEP)
    array, _ = jobs.submit("sweep", "--shards=1", "--time=1", "--", "s.yaml", "out")
    jobs.wait_for_end(f"{array}_0", "FAILED")
    assert "no member finished within the time limit" in jobs.log(f"{array}_0")


def test_a_job_that_is_always_signalled_too_soon_is_not_requeued_for_ever(talus, jobs):
    talus.write("s.yaml", SWEEP)
    jobs.use_as_talus("#!/bin/sh\nkill -USR1 $$\n")
    array, _ = jobs.submit("sweep", "--shards=1", "--", "s.yaml", "out")
    job = f"{array}_0"
    for restarts in 1, 2:
        jobs.wait_for_restarts(job, restarts)
        jobs.restart_when_requeued(job)
    jobs.wait_for_end(job, "FAILED")
    assert "no member finished before a signal stopped start 3" in jobs.log(job)


def test_a_run_with_a_bad_case_fails_once(talus, jobs):
    job, = jobs.submit("run", "--", talus.collapse, "--set", "time.cfl=7")
    jobs.wait_for_end(job, "FAILED")
    assert "time.cfl" in jobs.log(job)
    assert describe(job).items() >= {"ExitCode": "2:0", "Restarts": "0"}.items()


def test_an_array_and_its_collect_give_the_members_of_a_direct_sweep(talus, jobs):
    sweep = talus.write("sweep.yaml", SWEEP)
    jobs.use_as_talus(HURRY)
    array, collect = jobs.submit("sweep", "--shards=3", "--at-once=2", "--ntasks=2", "--hold",
                                 "--", sweep, "out")
    assert describe(array)["ArrayTaskThrottle"] == "2"
    assert describe(collect)["Dependency"].startswith(f"afterany:{array}")
    slurm("scontrol", "release", array)
    talus("sweep", sweep, "-o", "direct")
    jobs.restart_when_requeued(f"{array}_2")
    jobs.wait_for_end(collect)
    for shard in range(3):
        log = jobs.log(f"{array}_{shard}")
        assert '"status": "complete"' in log and ("start 2" in log) == (shard == 2)
    members = (talus.folder / "out/members.csv").read_text()
    assert members == (talus.folder / "direct/members.csv").read_text()
    assert len(members.splitlines()) == 49


def test_a_long_member_of_a_map_goes_on_in_the_next_job(talus, jobs):
    talus.write("map.yaml", BASIN + "material: {friction: none}\n")
    talus.write("s.yaml", "case: map.yaml\nmethod: grid\nvary: {time.end: [0.1, 1e9]}\n"
                          "set: {output.every: 1e9, time.stop_at_rest: false}\n")
    array, _ = jobs.submit("sweep", "--shards=1", jobs.stop_after(5), "--", "s.yaml", "out")
    job, checkpoint = f"{array}_0", "out/shard-0-of-1.checkpoints/member-1.h5"

    def stop_in_the_long_member(progress):
        jobs.wait_for_steps(job, progress)
        time.sleep(0.3)  # a member is saved only if it has run for 0.25 s
        jobs.release_clock()

    stop_in_the_long_member(" 1 of 2 members, ")
    jobs.wait_for_log(job, "requeueing")
    first = talus.open(checkpoint).attrs["steps"]
    jobs.restart_when_requeued(job)
    stop_in_the_long_member(" 0 of 1 members, ")
    jobs.wait_for_restarts(job, 2)
    # A requeue ends the job at any moment, so each reply must be in the log before it.
    one, two, _ = jobs.log(job).split("requeueing")
    assert re.search('"ran": 1,\\s*"saved": 1', one) and "1 of 2 members finished" in one
    assert re.search('start 2.*"ran": 0,\\s*"saved": 1', two, re.DOTALL)
    assert talus.open(checkpoint).attrs["steps"] != first


def test_the_scaling_study_uses_the_tasks_of_its_job(talus, jobs):
    job, = jobs.submit("scaling", "--ntasks=2", "--", "study", "SCALING_SIZE=0.004",
                       "SCALING_SOLVERS=cyclic", f"BUILD={os.environ['BUILD']}")
    jobs.wait_for_end(job)
    with open(talus.folder / "study/scaling.csv") as table:
        assert {row["ranks"] for row in csv.DictReader(table)} == {"1", "2"}


@pytest.mark.parametrize("words, message", [
    ("walk", "name a job"),
    ("run case.yaml", "must follow --"),
    ("run -- absent.yaml", "cannot read absent.yaml"),
    ("sweep -- case.yaml -o out", "a folder for the results"),
    ("sweep --shards=0 -- case.yaml out", "whole numbers"),
    ("sweep --partition=absent -- case.yaml out", "invalid partition"),
])
def test_a_bad_submission_queues_nothing(talus, jobs, words, message):
    talus.write("case.yaml", "")
    done = jobs.call(*words.split())
    assert done.returncode != 0 and message in done.stderr
    assert done.stdout == slurm("squeue", "--noheader") == ""


# Last, since its job stays in the queue for a minute after it is cancelled.
def test_a_run_saves_without_the_controller_and_requeues_when_it_is_back(talus, jobs):
    limit = jobs.stop_after(5, minutes=2)  # SLURM's commands take half a minute to give up
    job, = jobs.submit("run", limit, "--", talus.collapse, *talus.sets(ENDLESS))
    jobs.wait_for_steps(job)
    controller = int(Path(os.environ["SLURM_CONF"]).with_name("slurmctld.pid").read_text())
    os.kill(controller, signal.SIGSTOP)
    try:
        jobs.release_clock()
        wait_until(lambda: "SLURM does not answer" in jobs.log(job))
        assert talus.open("collapse.h5").attrs["status"] == "interrupted"
    finally:
        os.kill(controller, signal.SIGCONT)
    jobs.wait_for_log(job, "requeueing")
    jobs.wait_for_restarts(job, 1)
