"""Warnings that compare a flow with its release, given delays, inflows or a friction field."""

import re

import pytest

# A slope of 31° on which grains run, and a floor from x = 300 on which they stay.
SLOPE = """\
model: {pressure: hydrostatic, coordinates: cartesian}
domain: {x_min: 0, x_max: 900, dx: 2}
terrain: {frame: world, bed: "0.6*max(300 - x, 0)"}
initial: {h: "max(1 - abs(x - 50)/30, 0)"}
material: {friction: coulomb, mu_s: 0.4, density: 300}
time: {end: 200}
output: {front_thickness: 0.05}
"""
STAYED, BACKWARDS, OPEN_END = "never moved", "ran towards -x", "release reaches an open"
TWO = "max(1 - abs(x - 50)/30, 0) + max(1 - abs(x - 800)/30, 0)"
MIRRORED = {"terrain.bed": "0.6*max(x - 600, 0)", "initial.h": "max(1 - abs(x - 850)/30, 0)"}
MAP = {"domain.y_min": 0, "domain.y_max": 40, "domain.dx": 5,
       "initial.h": "abs(y - 20) < 10 ? max(1 - abs(x - 50)/30, 0) : 0"}


def inflow(at):
    return f"[{{at: {at}, discharge: [[0, 2], [10, 2]]}}]"


CASES = {
    "a late release holds below one that ran":
        ({"initial.h": TWO, "initial.delay": "x > 400 ? 100 : 0"}, []),
    "a late release runs, and another holds still later":
        ({"initial.h": TWO, "initial.delay": "x > 400 ? 100 : 1"}, []),
    "a late release stops above the first":
        ({"initial.h": TWO, "initial.delay": "x < 400 ? 5 : 0"}, []),
    "an inflow stops above the release":
        ({"initial.h": "max(1 - abs(x - 800)/30, 0)", "inflow": inflow(200)}, []),
    "both releases hold": ({"initial.h": TWO, "initial.delay": "x > 400 ? 5 : 0",
                            "material.mu_s": 1.28}, [STAYED]),
    "a map's late release holds": ({**MAP, "initial.delay": 5, "material.mu_s": 1.28}, [STAYED]),
    "a late release runs backwards": ({**MIRRORED, "initial.delay": 5}, [BACKWARDS]),
    "an inflow runs backwards": ({**MIRRORED, "initial.h": 0, "inflow": inflow(850)}, [BACKWARDS]),
    "a late release lies at an open end":
        ({"initial.h": "x > 850 ? 0.5 : max(1 - abs(x - 50)/30, 0)", "domain.right": "open",
          "initial.delay": 5}, [OPEN_END]),
}


@pytest.mark.parametrize("name", CASES)
def test_the_flow_is_compared_with_all_of_its_sources(talus, name):
    settings, wanted = CASES[name]
    said = "\n".join(talus.run(talus.write("slope.yaml", SLOPE), settings)["warnings"])
    assert [text for text in (STAYED, BACKWARDS, OPEN_END) if text in said] == wanted, said


def test_a_release_that_still_waits_gets_only_that_warning(talus):
    [line] = talus.run(talus.write("slope.yaml", SLOPE), {"initial.delay": 300})["warnings"]
    assert "release never starts" in line


def test_the_mean_friction_is_not_said_to_hold_the_release(talus):
    summary = talus.run(talus.write("slope.yaml", SLOPE), {"material.mu_s": "x < 100 ? 1.28 : 0.2"})
    [line] = [line for line in summary["warnings"] if STAYED in line]
    assert "friction holds it, so" in line


def wedge(height, along="x"):
    """A dam at the foot of the slope, with faces of 45°."""
    return f"max({height} - abs({along} - 340), 0)"


WALLED = {**MAP, "domain.x_max": 600, "domain.y_min": -60, "domain.y_max": 100,
          "initial.scale": 2, "time.end": 40}
DAMS = {
    "a low dam": ({"terrain.earthworks": wedge(4)}, True),
    "a face that is only climbed": ({"terrain.earthworks": wedge(60), "domain.dx": 0.5}, False),
    "a basin": ({"terrain.earthworks": f"-{wedge(4)}"}, False),
    "a map's low dam": ({**WALLED, "terrain.earthworks": wedge(8)}, True),
    "a map's oblique face": ({**WALLED, "terrain.earthworks": wedge(70, "x + y/5")}, False),
    "the low wing of a map's dam":
        ({**WALLED, "terrain.earthworks": wedge("max(y/4, 0)")}, True),
}


@pytest.mark.parametrize("name", DAMS)
def test_only_an_overtopped_dam_is_warned_of(talus, name):
    settings, overtopped = DAMS[name]
    summary = talus.run(talus.write("slope.yaml", SLOPE), settings,
                        ranks=2 if "map" in name else None)
    assert summary["runout"] > 280
    assert any("reaches the top" in line for line in summary["warnings"]) == overtopped
    if overtopped and "map" in name:
        h, x, y = map(float, re.search(r"up to (\S+) m thick at x = (\S+), y = (\S+);",
                                       str(summary["warnings"])).groups())
        assert abs(x - 340) <= 10
        assert talus.open().peak_h.sel(x=x, y=y) == pytest.approx(h, rel=0.05)
