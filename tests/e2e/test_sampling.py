"""A map whose formulas take minutes to sample can be stopped."""

import json
import signal
import subprocess
import time
from pathlib import Path

import pytest

CASE = """\
domain: {x_min: 0, x_max: 1000, y_min: 0, y_max: 1000, dx: 1}
initial: {h: "x < 50"}
time: {end: 0.1}
"""


def catches_sigterm(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    status = dict(line.split(":", 1) for line in lines)
    return status["Name"].strip() == "talus" and int(status["SigCgt"], 16) >> signal.SIGTERM - 1 & 1


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_sigterm_stops_the_sampling_of_a_rough_formula(talus, command):
    rough = {"terrain.bed": "sin(1000*x)*sin(1300*y)"}
    talus.write("case.yaml", CASE)
    talus.write("sweep.yaml", json.dumps({"case": "case.yaml", "set": rough, "method": "grid",
                                          "vary": {"initial.scale": [1, 2]}}))
    given = ["case.yaml", *talus.sets(rough)] if command == "run" else ["sweep.yaml"]
    with subprocess.Popen(talus.command(command, *given, "-o", "out", "--json"), cwd=talus.folder,
                          stdout=subprocess.PIPE) as process:
        try:
            while not catches_sigterm(process.pid):
                assert process.poll() is None
                time.sleep(0.001)
            process.terminate()
            reply = json.loads(process.communicate(timeout=30)[0])
        finally:
            process.kill()
    assert process.returncode == 75 and "SIGTERM while sampling" in reply["error"]
    assert talus.files() == ["case.yaml", "sweep.yaml"]
