"""Shows the program's progress: one line drawn over itself in a terminal or a notebook, and the
program's ever rarer lines in a log."""

from __future__ import annotations

import os
import re
import shutil
import sys
import time

FIRST_SECONDS, BAR_CELLS = 1, 20


class Progress:
    def __init__(self) -> None:
        in_notebook = hasattr(sys.stdout, "set_parent")  # as a Jupyter kernel's streams have
        self.stream = sys.stdout if in_notebook else sys.stderr  # it shows the latter as an error
        self.is_live = in_notebook or (self.stream is not None and self.stream.isatty()
                                       and os.environ.get("TERM") != "dumb")
        self.columns = 100 if in_notebook else shutil.get_terminal_size().columns - 1
        self.began, self.latest, self.drawn = time.monotonic(), "", ""

    def note(self, text: str) -> None:
        self.latest = text
        if not self.is_live and time.monotonic() - self.began >= FIRST_SECONDS:
            print(f"talus: {text}", file=self.stream, flush=True)

    def refresh(self) -> None:
        seconds = time.monotonic() - self.began
        if not self.is_live or seconds < FIRST_SECONDS:
            return
        if share := re.match(r" *(\d+)% ", self.latest):
            self.draw(f"[{'#' * (int(share[1]) * BAR_CELLS // 100):{BAR_CELLS}}] {self.latest}")
        else:
            self.draw(f"[{seconds:.0f} s] {self.latest}")

    def draw(self, line: str) -> None:
        """A notebook heeds a carriage return, but no code that erases."""
        line = line[:self.columns]
        if line != self.drawn:
            print(f"\r{line:{len(self.drawn)}}", end="" if line else "\r", file=self.stream,
                  flush=True)
        self.drawn = line
