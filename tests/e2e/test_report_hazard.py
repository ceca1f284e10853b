"""What a client reads, on screen and on paper, of a flow that climbs a slope and slides back."""

import gzip
import io
import math
import re

import numpy as np
import pytest
from conftest import ROOT, Talus
from PIL import Image

pytest_plugins = ["report_pages"]

STORED = ROOT / "tests/stored/112cb9c"
FALL = 0.7  # of the first slope
PLACE = 820  # which the flow passes, and where it does not stay
VALLEY = """
domain: {dx: 5}
terrain: {bed: {file: valley.csv}}
initial: {h: {file: valley.csv}, measured: normal}
material: {friction: voellmy, mu_s: 0.16, xi: 3000, density: 300}
time: {end: 300, rest_fraction: 1e-3}
output: {front_thickness: 0.1, pressure_levels: [1000, 3000, 30000, 5e6]}
"""
SWEEP = "{case: valley.yaml, method: lhs, members: 12, vary: {material.mu_s: {uniform: [.1, .3]}}}"
REPORTS = {"run": "valley.h5", "runs": "valley.h5 rough.h5 old.h5 -o runs.html",
           "sweep": f"ensemble --runout {PLACE}", "old run": "old.h5",
           "old sweep": "old-sweep.h5"}


@pytest.fixture(scope="module")
def site(tmp_path_factory, make_reports):
    talus = Talus(tmp_path_factory.mktemp("report") / "Another client, 2")
    talus.folder.mkdir()
    x = np.arange(0, 1201, 5)
    z = np.interp(x, [0, 600, 660, 720, 1200], [20 + 600 * FALL, 20, 0, 5, 220])
    rows = np.column_stack([x, z, 2 * ((x >= 50) & (x <= 200)), 11 + x / 1e5, 47 - x / 2e5])
    np.savetxt(talus.folder / "valley.csv", rows, "%.10g", ",", header="x,z,h,map_x,map_y",
               comments="")
    talus.summary = talus.run(talus.write("valley.yaml", VALLEY), output="valley.h5")
    talus.rough = talus.run("valley.yaml", {"material.mu_s": 0.3}, "rough.h5")
    talus("sweep", talus.write("sweep.yaml", SWEEP), "-o", "ensemble")
    for name, packed in ("old.h5", "slope.h5.gz"), ("old-sweep.h5", "finished/sweep.h5.gz"):
        (talus.folder / name).write_bytes(gzip.decompress((STORED / packed).read_bytes()))
    make_reports(talus, REPORTS)
    return talus


def metres(places):
    return ["not reached" if x is None else f"{x:.0f}" for x in places]


def test_the_runout_is_the_furthest_reach_and_the_final_front_stands_apart(site, page):
    page.open("run")
    summary, shown = site.summary, page.headlines()
    assert summary["front_world"] < PLACE < summary["runout"]
    assert shown["Runout"] == f"{summary['runout']:.0f} m"
    assert shown["Final front"] == f"{summary['front_world']:.0f} m"
    assert shown["Peak impact pressure"] == f"{0.3 * summary['max_speed'] ** 2:.0f} kPa"


def test_each_pressure_has_its_reach_and_its_place_on_the_map(site, page):
    page.open("run")
    table, reach = page.table("#reach"), site.summary["pressure_reach"]
    assert [table[f"Impact pressure of {p} kPa"][0] for p in (1, 3, 30, 5000)] == metres(reach)
    assert reach[0] > reach[1] > reach[2] and reach[3] is None
    east, north = map(float, table["Impact pressure of 30 kPa"][2:])
    assert [(east - 11) * 1e5, (47 - north) * 2e5] == pytest.approx([reach[2]] * 2, abs=1.1)
    assert f"30 kPa: {reach[2]:.0f} m" in page.texts("#reach text")
    assert "Impact pressure (kPa)" in page.texts("#impact text")


def test_compared_runs_keep_the_two_apart(site, page):
    page.open("runs")
    head, *rows = page.table("#overview").values()
    runout, front = ([row[head.index(title)] for row in rows]
                     for title in ("Runout (m)", "Final front (m)"))
    both, old = (site.summary, site.rough), site.open("old.h5").attrs
    assert runout == [*metres(s["runout"] for s in both), "–"]
    assert front == metres(s["front_world"] for s in (*both, old))
    assert rows[2][head.index("Peak speed (m/s)")] == f"{old['max_speed']:.1f} along x"
    assert list(page.table("#reach").values())[1:] == [
        metres([s["runout"], *s["pressure_reach"]]) for s in both]


def test_a_sweeps_words_agree_with_its_plot(site, page):
    page.open("sweep")
    sweep = site.open("ensemble/sweep.h5")
    share = float(re.search(r"([\d.]+)% go as far", page(".headlines").text)[1]) / 100
    assert (sweep.front_world < PLACE).all() and 0.25 < share < 1
    assert share == pytest.approx(float(sweep.reach_probability.interp(x=PLACE)), abs=1 / 12)

    table = page.table("#reach")
    assert table["The flow (runout)"] == metres(np.sort(sweep.runout)[[-6, -1, -1]])
    probability = sweep.pressure_probability.sel(pressure_level=30000).values
    assert table["Impact pressure of 30 kPa"] == metres(
        sweep.x.values[probability >= least][-1] for least in (0.5, 0.05, 1 / 12))
    assert table["Impact pressure of 5000 kPa"] == ["not reached"] * 3
    reaches = np.array(list(table.values())[1:5], float)
    assert (np.diff(reaches, axis=0) <= 0).all() and (np.diff(reaches, axis=1) >= 0).all()


@pytest.mark.parametrize("name, friction", [("run", "0.16"), ("sweep", "varied; reference 0.2")])
def test_the_inputs_are_in_words_and_units(page, name, friction):
    page.open(name)
    shown = {title.strip(): cells[0] for title, cells in page.table(".inputs").items()}
    assert shown["Friction law material.friction"] == "Voellmy"
    assert shown["Friction coefficient μ material.mu_s"] == friction
    assert shown["Turbulent coefficient ξ material.xi"] == "3000 m/s²"
    assert shown["Density ρ material.density"] == "300 kg/m³"
    assert shown["Median thickness as released"] == "2.00 m, normal to the ground"
    assert shown["Released volume"] == f"{2 * 155 * math.hypot(1, FALL):.0f} m³ per metre of width"
    assert float(shown["Cell size domain.dx"][:-2]) == pytest.approx(5, abs=0.02)
    assert shown["Height of the ground terrain.bed"].startswith("valley.csv, column z")


@pytest.mark.parametrize("name", ["run", "runs", "sweep"])
def test_no_folder_is_named(site, name):
    assert str(site.folder) in site.open("valley.h5").attrs["case"]
    html = (site.folder / site.replies[name]["report"]).read_text()
    assert "Another client" not in html and str(site.folder.parent) not in html


@pytest.mark.parametrize("name", ["run", "runs", "old run"])
def test_basal_pressure_comes_with_its_caveat(page, name):
    page.open(name)
    sections = [text for text in page.texts("section, .headlines") if "basal pressure" in text]
    assert sections and all("at a sharp bend does not converge" in text for text in sections)


def test_the_first_format_is_shown_for_what_it_is(site, page):
    page.open("old run")
    old, shown = site.open("old.h5").attrs, page.headlines()
    assert shown["Final front"] == f"{old['runout']:.0f} m" and "Runout" not in shown
    assert shown["Peak speed along x"] == f"{old['max_speed']:.1f} m/s"
    assert "run the case again" in page(".warning").text
    page.open("old sweep")
    median = np.median(site.open("old-sweep.h5").runout)
    assert page.headlines()["Median final front"] == f"{median:.0f} m"
    assert "run the sweep again" in page(".warning").text
    assert not any("Runout" in text for text in page.texts("h2, th, text"))


@pytest.mark.parametrize("name", ["run", "runs", "sweep"])
def test_paper_leaves_nothing_out_and_breaks_no_number(page, name):
    page.open(name)
    paper = page.printed("pdftotext", "-raw", "-", "-").decode()
    unspaced = re.sub(r"\s", "", paper)
    for text in page.texts("h1, h2, p, dt, dd, caption, th, td, svg text"):
        assert re.sub(r"\s", "", text) in unspaced
    assert {cell for cell in page.texts("td") if re.fullmatch(r"[\d.]+", cell)} <= {*paper.split()}


@pytest.mark.parametrize("name", ["run", "runs"])
def test_paper_keeps_true_slopes(page, name):
    page.open(name)
    sheet = np.asarray(Image.open(io.BytesIO(page.printed("pdftoppm", "-r", "200", "-l", "1"))))
    ground = (sheet[:, :sheet.shape[1] // 2] == (0xe6, 0xe1, 0xd8)).all(axis=2)
    columns = np.flatnonzero(ground.sum(axis=0) > 10)
    columns = columns[len(columns) // 20:len(columns) // 2]  # on the first slope
    assert len(columns) > 100
    assert np.polyfit(columns, -ground[:, columns].sum(axis=0), 1)[0] == pytest.approx(FALL, 0.02)
