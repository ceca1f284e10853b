"""Progress on a terminal and in a log."""

import contextlib
import fcntl
import os
import pty
import re
import struct
import subprocess
import termios

import pytest

SHORT = ("--set", "time.end=0.1")


def on_terminal(talus, ranks, width=80, **streams):
    """What a run shows on a terminal that has every stream but those given."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    shown = b""
    with subprocess.Popen(talus.command("run", talus.collapse, *SHORT, ranks=ranks),
                          cwd=talus.folder, env={**os.environ, "TERM": "xterm"},
                          **{"stdin": terminal, "stdout": terminal, "stderr": terminal,
                             **streams}) as process:
        os.close(terminal)
        with open(screen, "rb", buffering=0) as reader, contextlib.suppress(OSError):
            while block := reader.read(4096):
                shown += block
    assert process.returncode == 0, shown
    return shown.decode()


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_terminal_shows_a_bar(talus, ranks):
    assert re.search(r"\r\[[# ]{20}\] +\d+%  t = \S+ of 0.1 s, .* left", on_terminal(talus, ranks))


def test_the_bar_fits_a_narrow_terminal(talus):
    drawn = re.findall(r"\r([^\r\n]+)\033\[K", on_terminal(talus, 2, width=30))
    assert drawn and all(len(line) < 30 for line in drawn)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_log_beside_a_terminal_has_no_bar(talus, ranks):
    with open(talus.folder / "log", "w") as log:
        shown = on_terminal(talus, ranks, stderr=log)
    logged = (talus.folder / "log").read_bytes()
    assert "runout" in shown and "\033" not in shown
    assert logged.startswith(b"talus: running") and b"\r" not in logged
