"""Takes the folders out of absolute paths. A page is sent to other people, and a folder's name
tells of the author's machine and of other clients."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path

# In YAML a path is a whole value, with or without quotes. No formula begins with a slash.
QUOTED = re.compile(r'(?<![^\s\[{,])"(/(?:[^"\\\n]|\\.)*)"')
PLAIN = re.compile(r"(?:(?<=: )|(?<=- )|^)/(?:[^\n,}\]]*/)?", re.MULTILINE)

# In a sentence only a file's extension shows where a path with spaces ends.
START = r"(?<![^\s\"'`(\[{=,:])"
FOLDER = r"(?:(?![:;,]\s|\.\w+\s|\s/)[^/\n])+/+"
IN_SENTENCE = re.compile(rf"{START}/+(?:(?:{FOLDER})*(?=[^\s/]+\.[A-Za-z])|(?:[^\s/]+/+)+)")


def from_yaml(text: str) -> str:
    return PLAIN.sub("", QUOTED.sub(lambda path: f'"{path[1].rpartition("/")[2]}"', text))


def known_folders(case: str, result: Path) -> list[str]:
    """Those of a case's files and of its result, which messages are likely to name."""
    paths = [json.loads(f'"{path}"', strict=False) for path in QUOTED.findall(case)
             if not re.search(r'\\[^"\\]', path)]
    return [os.path.dirname(path) for path in (*paths, os.path.abspath(result))]


def from_message(text: str, folders: Iterable[str]) -> str:
    for folder in sorted(set(folders) - {"/"}, key=len, reverse=True):
        text = re.sub(START + re.escape(folder) + "/+", "", text)
    return IN_SENTENCE.sub("", text)
