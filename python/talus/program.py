"""Runs one command of the talus program, and turns what it says into progress, warnings and errors.

Being another process, it has its own HDF5 and starts MPI afresh each time."""

from __future__ import annotations

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from . import launch, messages
from .errors import Error, InputError, Interrupted, warn
from .progress import Progress

POLL_SECONDS, REPEAT_SECONDS, KILL_SECONDS = 0.1, 0.5, 5
# Outlives this process, and does what it would have done unless it is given a line.
GUARD = """read -r _ && exit
for _ in $(seq 600); do kill -USR1 "$0" || break; sleep 1; done; [ -z "$1" ] || rm -rf -- "$1" """


@contextmanager
def scratch_folder(ranks: int) -> Iterator[Path]:
    """Ranks on other nodes see the working folder, but not this node's /tmp."""
    shared = os.getcwd() if launch.may_span_nodes(ranks) else None
    try:
        folder = tempfile.TemporaryDirectory(prefix=messages.SCRATCH_PREFIX, dir=shared)
    except OSError as error:
        raise Error(f"cannot make a scratch folder: {error}; work in a folder that all ranks can "
                    "write to") from error
    try:
        yield Path(folder.name).absolute()
    finally:
        with suppress(OSError):  # NFS keeps a file that is open
            folder.cleanup()


def spell(options: Mapping[str, Any]) -> list[str]:
    """ranks_per_member=2 is --ranks-per-member=2. A list repeats its option."""
    words = []
    for name, given in options.items():
        option = "--" + name.replace("_", "-")
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if getattr(value, "ndim", None) == 0:
                value = value.item()
            if value is not None and value is not False:
                words.append(option if value is True else f"{option}={value}")
    return words


class Log:
    """The program's standard error, sorted as it comes."""

    def __init__(self, file: IO[bytes], scratch: Path | None, progress: Progress | None) -> None:
        self.file, self.scratch, self.progress, self.position = file, scratch, progress, 0
        self.warnings: list[str] = []
        self.foreign: list[str] = []  # from mpirun or PETSc
        self.error = self.stop = ""

    def tidy(self, text: str) -> str:
        return messages.of_work(text, self.scratch) if text and self.scratch else text

    def unread(self) -> bytes:
        size = os.fstat(self.file.fileno()).st_size
        return os.pread(self.file.fileno(), size - self.position, self.position)

    def follow(self) -> None:
        new = self.unread()
        new = new[:new.rfind(b"\n") + 1]
        self.position += len(new)
        for line in self.tidy(new.decode(errors="replace")).splitlines():
            said = re.match(r"talus: (warning: |error: )?(.*)", line)
            if not said:
                self.foreign.append(line)
            elif said[1] == "warning: ":
                self.warnings.append(said[2])
            elif said[1]:
                self.error = said[2]
            elif said[2].startswith("stopped by "):
                self.stop = said[2]
            elif self.progress and not said[2].startswith(("running ", "sweeping ")):
                self.progress.note(said[2])
        if self.progress:
            self.progress.refresh()


def has_ended(process: subprocess.Popen[bytes], within: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(within)
    return process.returncode is not None


def stop(process: subprocess.Popen[bytes], log: Log) -> None:
    """Lets the program save its work, unless Ctrl-C comes again. Every launcher passes SIGUSR1 on,
    but may lose one that comes before its ranks have started. One that comes while mpirun is
    clearing up kills it, so none follows the program's last word."""
    try:
        process.send_signal(signal.SIGUSR1)
        while not has_ended(process, REPEAT_SECONDS):
            if b"talus: stopped by " not in log.unread():
                process.send_signal(signal.SIGUSR1)
    finally:
        process.terminate()
        try:
            has_ended(process, KILL_SECONDS)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def attend(line: Sequence[str], environment: Mapping[str, str], out: IO[bytes], log: Log) -> int:
    """The program has a session of its own, since mpirun answers Ctrl-C by killing its ranks."""
    process = subprocess.Popen(line, env=environment, stdin=subprocess.DEVNULL, stdout=out,
                               stderr=log.file, start_new_session=True)
    guard = None
    try:
        guard = subprocess.Popen(["/bin/sh", "-c", GUARD, str(process.pid), log.scratch or ""],
                                 stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                 stderr=subprocess.DEVNULL, start_new_session=True)
        while not has_ended(process, POLL_SECONDS):
            log.follow()
    except BaseException:
        stop(process, log)
        raise
    finally:
        if guard:
            guard.communicate(b"\n")
        log.follow()
        if log.progress:
            log.progress.draw("")
    return process.returncode


def call(words: Sequence[str], options: Mapping[str, Any], ranks: int,
         scratch: Path | None = None) -> dict[str, Any]:
    """Returns the command's JSON. The option `petsc` has the words that follow `--`."""
    options = dict(options)
    progress = None if options.pop("quiet", False) else Progress()
    petsc = options.pop("petsc", [])
    petsc = petsc.split() if isinstance(petsc, str) else list(map(str, petsc))
    line = [*launch.command_line(ranks), *words, "--json", *spell(options), *["--"] * bool(petsc),
            *petsc]
    environment = launch.environment()
    if progress and progress.is_live:
        environment["TALUS_PROGRESS"] = "1"
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        log = Log(errors, scratch, progress)
        try:
            status = attend(line, environment, out, log)
        except OSError as error:
            raise Error(f"cannot run {line[0]}: {error.strerror}") from error
        out.seek(0)
        replies = [text for text in out.read().splitlines() if text.startswith(b"{")]
    for message in dict.fromkeys(log.warnings):
        warn(message)
    if status == 0 and replies:
        if log.foreign:
            print(*log.foreign, sep="\n", file=sys.stderr)
        reply: dict[str, Any] = json.loads(replies[-1])
        if isinstance(reply.get("warnings"), list):
            reply["warnings"] = [*map(log.tidy, reply["warnings"])]
        return reply
    if log.error:
        raise (InputError if status == InputError.status else Error)(log.error)
    if log.stop:
        raise Interrupted(log.stop.replace("add --resume", "add resume=True"))
    ending = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
    raise Error("\n".join([f"{line[0]} {ending}", *log.foreign[-40:]]))
