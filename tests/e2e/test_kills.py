"""Real signals, which strace sends as a process enters a chosen call on the files of its run.

KILL_POINTS sets how many are drawn for each situation.
"""

import os
import random
import re
import shutil
import subprocess
from collections import Counter

import pytest
from conftest import Talus, assert_same_result

POINTS = int(os.environ.get("KILL_POINTS", 6))
CALLS = "openat,pwrite64,pwritev,write,fallocate,ftruncate,fsync,/^rename,/^unlink"
ENDINGS = ["", ".lock", ".part", ".part2", ".checkpoint", ".checkpoint.part"]
SETTINGS = {"domain.cells": 200, "time.end": 0.5, "output.every": 0.05, "output.gauges": "[0.1]"}


class Traced(Talus):
    case = [Talus.collapse, *Talus.sets(SETTINGS), "--checkpoint-steps=30"]
    watched = CALLS

    def words(self, *more):
        return ["run", *self.case, "-o", self.folder / "out.h5", *more]

    def traced(self, *more, signal=None, at=None, rank=0, ranks=1):
        """Runs with --resume, and signals one rank at a call such as ("fsync", 3)."""
        program = self.command(*self.words("--resume", *more))
        paths = [f"--trace-path={self.folder}/out.h5{ending}" for ending in ENDINGS]
        inject = [f"--inject={at[0]}:signal={signal}:when={at[1]}"] if signal else []
        command = ["strace", "-o", self.trace, f"--trace={self.watched}", *paths, *inject,
                   *program]
        if ranks > 1:
            parts = [[":", "-n", "1", *(command if k == rank else program)] for k in range(ranks)]
            command = ["mpirun", *sum(parts, [])[1:]]
        # LeakSanitizer cannot work in a process that is traced.
        return subprocess.run(["timeout", "--kill-after=5", "120", *command], text=True,
                              env={**os.environ, "LSAN_OPTIONS": "detect_leaks=0"},
                              stdin=subprocess.DEVNULL, capture_output=True)

    @property
    def trace(self):
        return self.folder.with_suffix(".trace")

    def calls(self):
        """Those of the last traced run, in order."""
        seen = Counter()
        names = re.findall(r"^(\w+)\(", self.trace.read_text(), re.MULTILINE)
        return [seen.update([name]) or (name, seen[name]) for name in names]

    def copy(self, name):
        return type(self)(shutil.copytree(self.folder, self.folder.with_name(name)))

    def kill(self, at, *more, **ranks):
        done = self.traced(*more, signal="KILL", at=at, **ranks)
        assert "killed by SIGKILL" in self.trace.read_text(), done.stderr

    def check_resumes_to(self, wanted, *more):
        self(*self.words("--resume", *more))
        assert_same_result(self.open(), wanted)
        assert self.files() == ["out.h5"]

    def run_whole(self):
        if subprocess.run(["strace", "-o", os.devnull, "true"]).returncode != 0:
            pytest.skip("no process can be traced here")
        assert self.traced().returncode == 0
        self.rename = next(name for name, _ in self.calls() if name.startswith("rename"))
        return self

    def check_kills(self, whole, *more, seed, draws=POINTS):
        unbroken = self.copy("unbroken")
        assert unbroken.traced(*more).returncode == 0
        wanted, calls = unbroken.open() if more else whole.open(), unbroken.calls()

        # Most calls are writes, so those just after a rename are always among the points.
        renames = [k for k, (name, _) in enumerate(calls) if name == whole.rename]
        assert len(renames) >= 2
        points = {*(calls[renames[k] + 1] for k in (0, 1, -1)),
                  *random.Random(seed).sample(calls, min(draws, len(calls)))}
        for name, count in sorted(points):
            victim = self.copy(f"{name}-{count}")
            victim.kill((name, count), *more)
            victim.check_resumes_to(wanted, *more)
            shutil.rmtree(victim.folder)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return Traced(tmp_path_factory.mktemp("whole")).run_whole()


@pytest.fixture
def talus(tmp_path):
    (tmp_path / "start").mkdir()
    return Traced(tmp_path / "start")


@pytest.mark.parametrize("situation", ["starting", "resuming", "extending"])
def test_a_kill_at_any_call_is_survived(whole, talus, situation):
    more = ["--set", "time.end=0.8"] if situation == "extending" else []
    if situation == "resuming":
        talus.kill((whole.rename, 2))
    if situation == "extending":
        shutil.copy(whole.folder / "out.h5", talus.folder)
    talus.check_kills(whole, *more, seed=situation)


def test_each_signal_and_a_kill_at_any_one_rank(whole, talus):
    steps = 0
    for rank, signal in enumerate(["USR1", "TERM", "INT"]):
        done = talus.traced(signal=signal, at=("openat", 1), rank=rank, ranks=3)
        assert done.returncode == 75 and f"stopped by SIG{signal} at" in done.stderr, done.stderr
        stopped = talus.open().attrs
        assert stopped["status"] == "interrupted" and stopped["steps"] > steps
        steps = stopped["steps"]
    talus.kill(("fsync", 4), rank=1, ranks=2)
    assert "out.h5.checkpoint" in talus.files()
    talus.check_resumes_to(whole.open())


def test_a_checkpoint_is_neither_overwritten_nor_trusted_blindly(whole, talus):
    talus.kill((whole.rename, 2))
    assert "out.h5.checkpoint exists" in talus(*talus.words(), status=2).stderr
    os.truncate(talus.folder / "out.h5.part", 100_000)
    assert "missing or damaged" in talus.error(*talus.words("--resume"))
    os.remove(talus.folder / "out.h5.part")
    assert "missing or damaged" in talus.error(*talus.words("--resume"))
    talus(*talus.words("--force"))
    assert talus.files() == ["out.h5"]
