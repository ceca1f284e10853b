"""Reports of real results, opened as files in a headless Chromium that has no network."""

import math
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import Talus
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait
from talus.report.differences import thickness_error
from talus.report.run import Run

pytest_plugins = ["report_pages"]

NAME = "_a </script><b>$x^$ & ü"
HILL = f"""
name: '{NAME}'
domain: {{x_min: 0, x_max: 1500, cells: 300}}
terrain: {{frame: world, bed: 600*exp(-x/400)}}
material: {{friction: coulomb, mu_s: 0.5}}
initial: {{h: "x > 50 && x < 150 ? 2 : 0"}}
time: {{end: 60}}
output: {{every: 2, gauges: [500]}}
"""
SWEEP = """
case: hill.yaml
method: saltelli
members: 32
vary: {material.density: {uniform: [300, 900]}, material.mu_s: {uniform: [0.45, 0.7]}}
"""
REPORTS = {
    "hill": "hill.h5 --figures figures --force",
    "cartesian": "cartesian.h5 hill.h5 failed.h5 --times end --front front.csv "
                 "--deposit deposit.csv",
    "ensemble": "ensemble --runout 900",
    "failed": "failed.h5",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory, make_reports):
    """A folder of results and their reports, with each one's `summaries` and `replies`."""
    talus = Talus(tmp_path_factory.mktemp("report"))
    talus.write("hill.yaml", HILL)
    talus.write("hill.html", "an earlier report")
    talus.write("front.csv", "Time (s);Runout (km)\r\n10;0,25\r\n20;0,5\r\n30;0,8\r\n")
    talus.write("deposit.csv", "x,h (cm)\n700,0\n800,150\n900,0\n")
    talus.summaries = {
        "hill": talus.run("hill.yaml", output="hill.h5"),
        "cartesian": talus.run("hill.yaml", {"model.coordinates": "cartesian", "name": "plain"},
                               "cartesian.h5"),
        "failed": talus.run("hill.yaml", {"initial.u": 1e12, "time.end": 1e4, "name": "wild",
                                          "numerics.reconstruction": "quartic"},
                            "failed.h5", status=1)}
    talus("sweep", talus.write("sweep.yaml", SWEEP), "-o", "ensemble")
    make_reports(talus, REPORTS)
    return talus


def read(path):
    with h5py.File(path) as file:
        return Run(Path(path), file, [])


def test_the_headlines_and_the_plots_are_the_runs(site, page):
    page.open("hill")
    summary, result, shown = site.summaries["hill"], site.open("hill.h5"), page.headlines()
    assert list(shown.values())[0] == f"{summary['runout']:.0f} m"
    assert shown["Peak speed"] == f"{summary['max_speed']:.1f} m/s"
    assert shown["Peak thickness"] == f"{float(result.peak_h.max()):.2f} m"
    # A mass with Coulomb friction stops near the line that falls from its start at that slope.
    assert float(shown["Travel angle"][:-1]) == pytest.approx(math.degrees(math.atan(0.5)), abs=4)
    for name in "reach impact deposit front peaks gauges space-time pressure budget".split():
        assert page(f"#{name} figure svg").size["height"] > 200
    assert page.texts("#case pre") == [result.attrs["case"]]


def test_the_slider_moves_the_flow_down_the_hill(site, page):
    page.open("hill")
    page("#time").send_keys(Keys.HOME)
    assert page("#clock").text == "t = 0.0 s"
    release = page.flow()
    page("#time").send_keys(Keys.RIGHT * 5)
    assert page("#clock").text == "t = 10.0 s"
    under_way = page.flow()
    ActionChains(page.browser).drag_and_drop_by_offset(page("#time"), 480, 0).perform()
    assert page("#state").text == f"front at {site.summaries['hill']['front_world']:.0f} m"
    deposit = page.flow()
    assert release.mean() + 50 < under_way.mean() < deposit.mean() - 50

    ActionChains(page.browser).move_to_element(page("#view")).perform()
    assert re.fullmatch(r"(bare|\S+ m thick, \S+ m/s) at [\d.]+ m", page("#state").text)
    assert "Thickness exaggerated ×" in page("#stretch").text
    page("#stretch input").click()
    assert len(page.flow()) < len(deposit) / 3


def test_play_runs_to_the_end_and_stops(page):
    page.open("hill")
    page("#time").send_keys(Keys.END, Keys.LEFT)
    page("#play").click()
    WebDriverWait(page.browser, 20, 0.05).until(lambda _: page("#play").text == "Play")
    assert page("#time").get_property("value") == page("#time").get_property("max")


@pytest.mark.parametrize("name, scheme", [("hill", "order 2"), ("failed", "order 2, quartic")])
def test_the_header_names_the_scheme(page, name, scheme):
    page.open(name)
    assert f"300 cells at {scheme}" in page("header p").text.split(" · ")


def test_a_name_stays_text(page):
    page.open("hill")
    assert page("h1").text == NAME and page.browser.title.startswith(NAME)
    page.open("cartesian")
    assert page.texts("#overview tbody th") == ["plain", NAME, "wild"]
    assert NAME in page.texts("#front .legend text") and NAME in page("#state").text
    assert page.texts("b") == []


def test_runs_are_overlaid_with_measurements_in_their_units(site, page):
    page.open("cartesian")
    assert page.texts("#overview td:nth-child(2)") == [
        f"{site.summaries[name]['runout']:.0f}" for name in ("cartesian", "hill")] + ["–"]
    for name in ("profiles", "profiles-world", "front", "front-scaled"):
        assert "measured" in page.texts(f"#{name} .legend text")
    # Each measured front, read off the plot between the first two of its labelled grid lines.
    heights, labels, points = page.evaluate("""(() => {
        const svg = document.querySelector("#front svg"), all = s => [...svg.querySelectorAll(s)];
        const labels = all("text").filter(t => /text-anchor: end/.test(t.getAttribute("style")));
        return [labels.map(t => +t.getAttribute("y")), labels.map(t => +t.textContent),
                all("use[style*='fill: #ffffff']").map(u => +u.getAttribute("y"))];
    })()""")
    metres = np.diff(points) * (labels[1] - labels[0]) / (heights[1] - heights[0])
    np.testing.assert_allclose(metres, [250, 300], rtol=1e-3)


def test_a_sweep_shows_its_statistics(site, page):
    page.open("ensemble")
    sweep, shown = site.open("ensemble/sweep.h5"), page.headlines()
    assert shown["Median runout"] == f"{np.median(sweep.runout):.0f} m"
    assert shown["Long runout"] == f"{np.percentile(sweep.runout, 95):.0f} m"
    assert f"{100 * float(np.mean(sweep.runout >= 900)):.3g}% go as far" in page(".headlines").text
    assert "Probability of reach (%)" in page.texts("#reach text")
    for name, size in ("sensitivity", "−1.00"), ("sobol", ""):
        first = next(text for text in page.texts(f"#{name} text") if ": " in text)
        assert first.startswith(f"Friction coefficient μ: {size}")
    assert "give it alone" in site.error("report", "hill.h5", "ensemble", "-o", "both.html")


def test_a_failed_run_says_so_first_and_claims_no_runout(site, page):
    page.open("failed")
    assert site.summaries["failed"]["message"] in page("header + .failure").text
    assert "Runout" not in page.headlines()


def test_a_narrow_window_needs_no_scrolling_across(page):
    metrics = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    page.open("cartesian")
    width, panel = page.evaluate("document.documentElement.scrollWidth"), page("figure").size
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width <= 360 and panel["width"] > 290


def test_figures_are_written_for_print_and_as_a_film(site):
    reply, folder = site.replies["hill"], site.folder / "figures"
    assert sorted(site.folder / name for name in reply["figures"]) == sorted(folder.iterdir())
    assert reply["bytes"] == (site.folder / "hill.html").stat().st_size
    assert len(list(folder.glob("*.png"))) == 10
    for path in folder.glob("*.png"):
        with Image.open(path) as image:
            assert image.width > 2000 and np.ptp(np.asarray(image.convert("HSV"))[..., 1]) > 150
        pdf = path.with_suffix(".pdf").read_bytes()
        assert pdf.startswith(b"%PDF") and b"/FontFile2" in pdf and b"/Type3" not in pdf
    with Image.open(folder / "flow.gif") as film:
        assert film.n_frames == site.open("hill.h5").time.size


def test_the_difference_in_thickness_is_that_of_compare(site):
    reference, run = read(site.folder / "cartesian.h5"), read(site.folder / "hill.h5")
    expected = site.json("compare", "hill.h5", "cartesian.h5", "--time", 10)["thickness_error"]
    assert thickness_error(reference, run, 10) == pytest.approx(expected, rel=0.02)
    assert thickness_error(run, run, 10) == pytest.approx(0, abs=1e-12)
