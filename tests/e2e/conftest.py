"""Fixtures that run the real program, alone or under mpirun, and open what it writes."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import netCDF4  # noqa: F401 (inside a test, pytest would show a warning that numpy hides)
import pytest
import xarray

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))
PROGRAM = os.environ.get("TALUS", str(ROOT / "build/talus"))
DATA = Path(os.environ.get("DATA", ROOT.parent / "shared/data"))
needs_gdal = pytest.mark.skipif(not (Path(PROGRAM).parent / "libexec/talus/profile").exists(),
                                reason="built without GDAL")
# Hours of work, with no frame after the first.
ENDLESS = {"material.friction": "none", "material.mu_s": "null", "domain.right": "wall",
           "time.stop_at_rest": "false", "time.end": 1e7}
# A shell starts a background job with SIGINT ignored, which every child would inherit. A handler
# is not inherited, so children start with the default action, as in a terminal.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to `make test-long`")


def assert_same_result(result, wanted):
    """Every bit of every variable and attribute, but for those that tell how it was run."""
    assert list(result.variables) == list(wanted.variables)
    for name in wanted.variables:
        assert result[name].values.tobytes() == wanted[name].values.tobytes(), name
    for name in wanted.attrs.keys() - {"ranks", "loop_seconds"}:
        assert repr(result.attrs[name]) == repr(wanted.attrs[name]), name


class Talus:
    """Runs the program in one folder. With `ranks` it runs under mpirun."""

    root = ROOT
    collapse = ROOT / "run/collapse.yaml"

    def __init__(self, folder):
        self.folder = folder

    def command(self, *args, ranks=None):
        launcher = ["mpirun", "-n", str(ranks)] if ranks else []
        return [*launcher, PROGRAM, *map(str, args)]

    def __call__(self, *args, ranks=None, status=0, env=None, timeout=40, **options):
        """Asserts the exit status, and returns the finished process."""
        # timeout sends TERM first, which lets mpirun end its ranks.
        command = ["timeout", "--kill-after=5", str(timeout), *self.command(*args, ranks=ranks)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run(command, cwd=self.folder, env={**os.environ, **(env or {})},
                              stdin=subprocess.DEVNULL, encoding="utf-8", errors="replace",
                              **options)
        assert done.returncode == status, f"{done.stdout}\n{done.stderr}"
        return done

    def json(self, command, *args, **options):
        return json.loads(self(command, "--json", *args, **options).stdout)

    def run(self, case, settings=None, output="out.h5", **options):
        """Runs a case with a dictionary of keys overridden, and returns the summary."""
        return self.json("run", case, "-o", output, *self.sets(settings or {}), **options)

    def error(self, *args, status=2, **options):
        """Returns the one message of a call that must fail. Bad input must leave no new file."""
        before = self.files()
        done = self(*args, status=status, **options)
        messages = [line for line in done.stderr.splitlines() if line.startswith("talus: error: ")]
        assert len(messages) == 1, done.stderr
        assert "PETSC ERROR" not in done.stderr and "HDF5-DIAG" not in done.stderr
        assert status != 2 or self.files() == before
        return messages[0]

    def open(self, name="out.h5"):
        return xarray.load_dataset(self.folder / name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    @staticmethod
    def sets(settings):
        return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


@pytest.fixture
def talus(tmp_path):
    return Talus(tmp_path)


@pytest.fixture
def traced(talus):
    """Runs the program under strace, with these of its options, and returns it with its `trace`."""
    if subprocess.run(["strace", "-o", os.devnull, "true"]).returncode != 0:
        pytest.skip("no process can be traced here")

    def run(options, *words, status=0):
        # LeakSanitizer cannot work in a process that is traced.
        done = subprocess.run(["strace", "-f", "-o", "trace", *options, *talus.command(*words)],
                              env={**os.environ, "LSAN_OPTIONS": "detect_leaks=0"},
                              cwd=talus.folder, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, timeout=120)
        assert done.returncode == status, done.stderr
        done.trace = (talus.folder / "trace").read_text()
        return done
    return run


@pytest.fixture(scope="session")
def collapse(tmp_path_factory):
    """A folder whose out.h5 is the collapse on two ranks, with its `summary`. Only read it."""
    talus = Talus(tmp_path_factory.mktemp("collapse"))
    talus.summary = talus.run(talus.collapse, ranks=2)
    return talus


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip(f"no measured data at {DATA}; give its folder as DATA")
    return DATA
