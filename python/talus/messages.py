"""Puts the program's messages into the caller's terms, who gave arrays and knows of no files."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

SCRATCH_PREFIX = ".talus-"
# What the program says of a table on a map, and of a raster on a profile.
WRONG_KINDS = {"has no map coordinates": "has one dimension, and a map needs x and y",
               "not a text file": "has two dimensions, and a profile needs one"}


def place(table: Path, line: int) -> str:
    """Of a row. What is wrong with a whole table is said of its header or its first row."""
    rows = table.read_text(encoding="utf-8").splitlines() if line > 2 and table.exists() else []
    if not 2 < line <= len(rows):
        return ""
    return f" at {rows[0][0]} = {float(rows[line - 1].partition(',')[0]):.10g}"


def name_arrays(text: str, files: Iterable[Path]) -> str:
    """A file of arrays.write has the name of its key. A warning gives it without its folder."""
    for file in files:
        key = re.sub(r"(\.\d+)?\.(csv|tif|wkt\.prj)$", "", file.name)

        def words(found: re.Match[str]) -> str:
            is_named = key in found.string[:found.start()].rpartition("\n")[2]
            return ("the array" + f" given as {key}" * (not is_named)
                    + "'s system" * (file.suffix == ".prj") + place(file, int(found["line"] or 0)))

        text = re.sub(rf"(?<![\w./'])(')?({re.escape(str(file.parent))}/)?{re.escape(file.name)}"
                      r"(?(1)')(:(?P<line>\d+))?(?!\.?\w)", words, text)
    for said, meant in WRONG_KINDS.items():
        text = re.sub(rf"(the array(?: given as \S+)?): {said}.*", rf"\1 {meant}", text)
    return text


def of_work(text: str, scratch: Path) -> str:
    """While the scratch folder still has its files."""
    files = list(scratch.iterdir())
    for file in (file for file in files if file.suffix == ".yaml"):
        text = re.sub(rf"(?<![\w./])({re.escape(str(scratch))}/)?{file.name}(:\d+)?: ", "", text)
    text = name_arrays(text, (file for file in files if file.suffix in (".csv", ".tif", ".prj")))
    return re.sub(r"--set (?=.*the array)", "", text).replace(f"{scratch}/", "")


def of_result(text: str, case: str) -> str:
    """Its case has the paths that the files had."""
    return name_arrays(text, map(Path, re.findall(
        rf'"([^"\n]*/{re.escape(SCRATCH_PREFIX)}\w+/[\w.]+)"', case)))
