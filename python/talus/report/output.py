"""Writes the page and the figures. A file takes its name only when it is complete."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import Error, InputError

Writer = Callable[[Path], object]


def check_free(path: Path, force: bool, inputs: Sequence[Path]) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path} is not an ordinary file; give a name such as report.html")
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is one of the inputs; give the report another name")
    if not force:
        raise InputError(f"{path} exists; give another name, or --force to replace it")


def check_places(page: Path, figures: Path | None) -> None:
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is a web page, so {page} would mislead; end its name in "
                         ".html")
    if figures and figures.exists() and not figures.is_dir():
        raise InputError(f"--figures needs a folder, and {figures} is a file; give another name")
    if not page.parent.is_dir() and not (figures and page.parent.resolve() == figures.resolve()):
        raise InputError(f"cannot create {page}: its folder does not exist; make it first")


def write_all(writers: dict[Path, Writer]) -> None:
    """No earlier file is replaced until every new one is written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, write in writers.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".talus-{os.getpid()}-{len(drafts)}.part")
            write(drafts[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror or error}; make room, or choose "
                    "another place") from error
    finally:
        for draft in drafts.values():
            if os.path.exists(draft):
                draft.unlink()
