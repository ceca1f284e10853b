"""The commands of docs/tutorial.md, and what it says that they print."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from conftest import PROGRAM, needs_gdal


def blocks(page, kind):
    return re.findall(f"```{kind}\n(.*?)```", page, re.DOTALL)


def follow(talus, name, after=""):
    """Runs the commands of a page of the manual, and returns its text and the finished shell."""
    page = (talus.root / "docs" / name).read_text()
    page = page[page.index(after):]
    path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
    done = subprocess.run(["sh", "-ec", "".join(blocks(page, "sh"))], cwd=talus.folder, text=True,
                          env={**os.environ, "PATH": path}, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return page, done


@needs_gdal
@pytest.mark.long
def test_the_tutorial_works_as_written(talus):
    page, done = follow(talus, "tutorial.md")
    outputs = blocks(page, "text")
    assert "warning" not in done.stderr, done.stderr
    assert outputs and all(output in done.stdout for output in outputs), done.stdout

    on_map = talus.open("map.h5").attrs
    hectares, metres = map(float, re.search(r"on (\d+) ha, up to (\d+) m", page).groups())
    assert on_map["status"] == "at_rest"
    assert on_map["area"] / 1e4 == pytest.approx(hectares, abs=0.5)
    assert on_map["runout"] == pytest.approx(metres, abs=1)
    for name in ("maps/peak_h.tif", "maps/outline.gpkg", "map.html"):
        assert (talus.folder / name).is_file()

    result = talus.open("avalanche.h5").attrs
    runout = float(re.search(r"about (\d+) m along", page)[1])
    assert result["status"] == "at_rest"
    assert result["runout"] == pytest.approx(runout, abs=5)
    assert talus.open("slippery.h5").attrs["runout"] > result["runout"]
    assert "μ = 0.25" in (talus.folder / "avalanche.html").read_text()
