"""The report of maps: a slide towards the north-east on a terrain model, and a laboratory pile."""

import re
import subprocess
import time

import h5py
import numpy as np
import pytest
from conftest import Talus, needs_gdal
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from talus.report import inputs, map_run, mapped, raster

pytest_plugins = ["report_pages"]
pytestmark = needs_gdal

EAST, NORTH = 600000, 5200000
SIDES = "left", "right", "south", "north"
HILL = f"""
terrain: {{bed: {{file: hill.asc, crs: "EPSG:32632"}}}}
initial: {{h: "2*((x-{EAST + 100})^2+(y-{NORTH + 120})^2<1600)", measured: normal}}
material: {{friction: voellmy, mu_s: 0.3, xi: 2000, density: 300}}
time: {{end: 100}}
output:
  every: 5
  pressure_levels: [1000, 30000, 5e6]
  path: [[{EAST + 50}, {NORTH + 70}], [{EAST + 600}, {NORTH + 620}]]
  gauges: [[{EAST + 250}, {NORTH + 270}]]
"""
PILE = """
model: {pressure: hydrostatic}
domain: {x_min: -0.2, x_max: 0.2, y_min: -0.2, y_max: 0.2, dx: 0.01}
initial: {h: "0.04*(x^2+y^2<0.0025)"}
time: {end: 0.06}
output: {every: 0.03}
"""
REPORTS = {"hill": "hill.h5", "both": "hill.h5 rough.h5 -o both.html",
           "pile": "pile.h5 --figures figures"}


@pytest.fixture(scope="module")
def site(tmp_path_factory, make_reports):
    talus = Talus(tmp_path_factory.mktemp("maps") / "Another client")
    talus.folder.mkdir()
    y, x = np.mgrid[695:0:-10, 5:800:10]
    bed = np.where(y - x > 250, -9999, 1000 + 0.5 * np.maximum(600 - x - y, 0))
    np.savetxt(talus.folder / "hill.asc", bed, "%g", comments="", header=(
        f"ncols 80\nnrows 70\nxllcorner {EAST}\nyllcorner {NORTH}\ncellsize 10\n"
        "nodata_value -9999"))
    talus.summary = talus.run(talus.write("hill.yaml", HILL), output="hill.h5")
    talus.rough = talus.run("hill.yaml", {"material.mu_s": 0.45}, "rough.h5")
    talus.pile = talus.run(talus.write("pile.yaml", PILE), output="pile.h5")
    make_reports(talus, REPORTS)
    return talus


def test_the_figures_are_the_runs(site, page):
    page.open("hill")
    summary, result, shown = site.summary, site.open("hill.h5"), page.headlines()
    assert shown["Runout"] == f"{summary['runout']:.0f} m"
    assert shown["Footprint"] == f"{summary['area'] / 1e4:.2f} ha"
    assert shown["Released volume"] == f"{summary['volume_initial']:.0f} m³"
    assert shown["Peak speed"] == f"{summary['max_speed']:.1f} m/s"
    fastest = result.isel(result.peak_speed.argmax(...))
    place = f"at {float(fastest.x):.0f}\xa0E, {float(fastest.y):.0f}\xa0N"
    assert place in page.texts(".headlines dd")
    table, zone = page.table("#map"), int((result.peak_impact_pressure > 1000).sum()) / 100
    assert table["Impact pressure over 1 kPa"] == [f"{summary['pressure_reach'][0]:.0f}",
                                                   f"{zone:.2f} ha"]
    assert table["Impact pressure over 5000 kPa"] == ["not reached", "–"]


def test_a_map_says_where_it_is(site, page):
    page.open("hill")
    assert {"N", "no terrain data", "release", "path", "G0", "1100"} <= {*page.texts("#map text")}
    assert "WGS 84 / UTM zone 32N (EPSG:32632)" in page("#map p").text
    assert "normal to the ground" in page("#peaks p").text
    assert f"Runout: {site.summary['runout']:.0f} m" in page.texts("#section text")
    assert site.open("hill.h5").attrs["case"].count("Another client")
    assert "Another client" not in (site.folder / "hill.html").read_text()
    assert {*page.texts(".inputs code")} - {""} <= inputs.WORDS.keys()


def test_the_film_shows_the_flow_where_the_result_has_it(site, page):
    page.open("hill")
    result, canvas = site.open("hill.h5"), page("#player canvas")
    for key, frame in (Keys.HOME, 0), (Keys.END, -1):
        page("#time").send_keys(key)
        across, down = page.evaluate("""(() => {
            const view = document.querySelector("#player canvas"), {width, height} = view;
            const copy = new OffscreenCanvas(width, height).getContext("2d");
            copy.drawImage(view, 0, 0);
            const {data} = copy.getImageData(0, 0, width, height);
            let x = 0, y = 0, wet = 0;
            for (let k = 0; k < width * height; k++)
                if (data[4 * k + 3]) { x += k % width; y += k / width; wet++; }
            return [x / wet - width / 2, y / wet - height / 2].map(Math.round);
        })()""")
        ActionChains(page.browser).move_to_element_with_offset(canvas, across, down).perform()
        h, x, y = map(float, re.fullmatch(r"about (\S+) m thick, .+ at \((\d+), (\d+)\)",
                                          page("#state").text).groups())
        thickness = result.h[frame]
        wet = thickness > 0.01
        assert [x, y] == pytest.approx([float(result[c].where(wet).mean()) for c in "xy"], abs=4)
        near = thickness.sel(x=slice(x - 6, x + 6), y=slice(y - 6, y + 6))  # x and y are rounded
        assert float(abs(near / h - 1).min()) < 0.07  # two digits, of a byte


def test_paper_leaves_nothing_out(page):
    page.open("hill")
    paper = re.sub(r"\s", "", page.printed("pdftotext", "-raw", "-", "-").decode())
    for text in page.texts("h1, h2, p, dt, dd, caption, th, td"):
        assert re.sub(r"\s", "", text) in paper
    assert "Zonesofpeakimpactpressure" in paper


def test_maps_are_compared_by_figures_and_outlines(site, page):
    page.open("both")
    table = page.table("#overview")
    assert [table[label][0] for label in ("μ = 0.3", "μ = 0.45")] == [
        f"{summary['runout']:.0f}" for summary in (site.summary, site.rough)]
    first, second = (page(f'#map .panels path[style*="{colour}"]').rect
                     for colour in ("#1769aa", "#d9541e"))
    assert first["width"] > second["width"] > 50 and first["y"] < second["y"]


def test_a_laboratory_map_has_centimetres_and_no_north(site, page):
    page.open("pile")
    texts = page.texts("#map text")
    assert "x (m)" in texts and "N" not in texts and any(text.endswith(" cm") for text in texts)
    assert "The bed is level." in page("#map p").text
    assert page.headlines()["Runout"] == f"≥ {site.pile['runout']:.4f} m"
    with Image.open(site.folder / "figures/map.png") as image:
        assert image.width > 2000 and np.ptp(np.asarray(image.convert("HSV"))[..., 1]) > 50
    with Image.open(site.folder / "figures/flow.gif") as film:
        first = np.asarray(film.convert("RGB"))
        film.seek(2)
        assert film.n_frames == 3 and 0.01 < (np.asarray(film.convert("RGB")) != first).mean() < 0.5


def test_a_checkpoint_shows_its_maps_and_has_no_film(talus):
    settings = talus.sets({"material.friction": "none", "time.end": 1e7, "output.every": 1e7,
                           "time.stop_at_rest": "false"})
    command = talus.command("run", talus.write("pile.yaml", PILE), "-o", "out.h5", "--quiet",
                            "--checkpoint-steps", 5, "--walltime", "30s", *settings,
                            *talus.sets({f"domain.{side}": "wall" for side in SIDES}))
    checkpoint = talus.folder / "out.h5.checkpoint"
    with subprocess.Popen(command, cwd=talus.folder) as process:
        while process.poll() is None and not checkpoint.exists():
            time.sleep(0.01)
        process.kill()
    assert "no figure is final" in talus.json("report", checkpoint, "-o", "out.html")["warnings"][0]
    html = (talus.folder / "out.html").read_text()
    assert 'id="peaks"' in html and "Last state, at" in html and 'id="player"' not in html


def test_merged_cells_keep_the_peaks_and_the_volume(site, monkeypatch):
    monkeypatch.setattr(mapped, "MOST_CELLS", 12)
    monkeypatch.setattr(raster, "BAND", 8)
    with h5py.File(site.folder / "hill.h5") as file:
        run = map_run.MapRun(site.folder / "hill.h5", file)
        grid, wet = run.window.grid, file["peak_h"][:] > run.thin
        x, y = (v[wet] for v in np.meshgrid(file["x"], file["y"]))
        assert run.window.merged > 2 and grid.columns * grid.dx < 700
        assert (grid.nearest(run.peak_h.values, x, y) >= file["peak_h"][:][wet]).all()
        assert np.nanmax(run.peak_h.values) == site.summary["max_thickness"]
        (h, _), = run.frames([2], run.window)
        assert h.sum() * grid.dx ** 2 == pytest.approx(100 * file["h"][2].sum(), rel=0.01)


def test_what_cannot_be_laid_over_a_map_is_refused(site, collapse):
    assert "hill.h5 is a map and" in site.error("report", collapse.folder / "out.h5", "hill.h5")
    site.write("front.csv", "t,front\n0,1\n1,2\n")
    assert "--front applies to profiles" in site.error("report", "rough.h5", "--front", "front.csv")
