"""The pages of a map's sweep and of a run against an outline, and their plots in Python."""

import json
import re

import h5py
import matplotlib
import numpy as np
import pytest
from conftest import Talus, needs_gdal
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import rgb_to_hsv
from matplotlib.figure import Figure
from test_map_sweep import write_site

import talus as package
from talus import commands
from talus.report import map_plots, shades
from talus.report.differences import Differences, setting
from talus.report.map_run import MapRun
from talus.report.page import Headline, Report, render
from talus.report.relief import Relief

pytest_plugins = ["report_pages"]
pytestmark = needs_gdal

# A third of the members are no valid case.
SWEEP = ("{case: case.yaml, method: grid, set: {output.pressure_levels: [1000]}, "
         "vary: {initial.h.feature: each, material.mu_s: [0.25, 0.4, -1]}}")
SEEN = 1012, 1212, 2063, 2118
PATH = {"material.mu_s": "0.3+0.1*(x>1150)", "terrain.erodible": 0.2, "terrain.forest": 0.001,
        "terrain.earthworks": "2*(x>1300)", "initial.delay": "3*(y>2120)", "output.every": 60,
        "inflow": "[{at: [1060, 2100], discharge: [[0, 0], [4, 50], [10, 0]], u: 2}]"}


@pytest.fixture(scope="module")
def site(tmp_path_factory, make_reports):
    talus = Talus(tmp_path_factory.mktemp("studies") / "Another client")
    talus.folder.mkdir()
    write_site(talus)
    talus("sweep", talus.write("s.yaml", SWEEP), "-o", "ensemble")
    talus.summary = talus.run("case.yaml", PATH)
    talus.write("seen.csv", 'WKT,name\n"POLYGON(({0} {2},{1} {2},{1} {3},{0} {3},{0} {2}))",a\n'
                .format(*SEEN))
    make_reports(talus, {"sweep": "ensemble", "run": "out.h5 --outline seen.csv"})
    return talus


def square_metres(text):
    value, unit = text.split()
    return float(value) * {"ha": 1e4, "m²": 1}[unit]


def test_a_sweeps_figures_are_the_files(site, page):
    page.open("sweep")
    sweep, table = site.open("ensemble/sweep.h5"), page.table("#reach")
    median = float(sweep.runout_percentile.sel(percentile=50))
    assert page.headlines()["Median runout"].lstrip("≥ ") == f"{median:.1f} m"
    for name, share in (("The flow, over 0.1 m thick", sweep.reach_probability),
                        ("Impact pressure over 1 kPa", sweep.pressure_probability)):
        areas = [25 * int((share >= least).sum()) for least in (0.95, 0.5, 0.05, 1e-9)]
        assert [*map(square_metres, table[name])] == pytest.approx(areas, rel=0.005)
        assert areas[0] < areas[1]
    runouts = sweep.feature_runout_percentile.sel(percentile=[5, 50, 95]).values
    assert list(page.table("#features").values())[1:] == [[f"{x:.1f}" for x in r] for r in runouts]
    assert median == runouts[:, 1].max() > runouts[:, 1].min()
    assert "half go further, from the worst release area" in page(".headlines").text
    assert "95% of its members" in page("#reach").text
    bars = package.plot.runout(sweep, ax=Figure().add_subplot()).containers[0]
    assert sorted(bar.get_height() for bar in bars)[-3:] == [0, 50, 50]
    assert {"1", "2", "3", "reach of 2130 (3)"} <= {*page.texts("#features text")}


def test_a_sweep_says_what_it_leaves_out(site, page):
    page.open("sweep")
    assert "3 failed" in page(".headlines").text
    assert re.search("given a release.*no yearly probability or return period. Powder clouds and "
                     "water are not modelled", page(".note").text)
    for plot in "reach", "impact", "features", "zones", "envelope", "peaks":
        assert {"N", "release"} <= {*page.texts(f"#{plot} text")}
    assert "Another client" not in (site.folder / "ensemble.html").read_text()


def test_delayed_releases_and_the_path_are_outlined(site):
    site.write("path.yaml", json.dumps({"case": "case.yaml", "method": "grid", "set": {
        **PATH, "inflow": [{"at": [1060, 2100], "discharge": [[0, 0], [4, 50], [10, 0]]}],
        "time.end": 5}, "vary": {"initial.scale": [1]}}))
    site("sweep", "path.yaml", "-o", "path", "--ranks-per-member=2", ranks=2)
    run, sweep = site.open(), site.open("path/sweep.h5")
    bits = run.site.values.astype(int)
    assert np.array_equal(sweep.site, bits) and np.array_equal(sweep.release, bits & 1)
    assert np.array_equal(bits & 4 > 0, (run.x > 1300).values & run.bed.notnull().values)
    assert not run.h[0].sel(y=slice(2120, None)).any()
    for result in run, sweep:
        axes = package.plot.reach(result, ax=Figure().add_subplot())
        lines = {line.get_label(): line.get_xydata() for line in axes.lines}
        assert np.nanmax(lines["release"][:, 1]) == 2155
        assert {"forest", "erodible layer"} <= {*lines}
        assert np.nanmean(lines["inflow"], axis=0) == pytest.approx((1060, 2100), abs=5)


def test_no_northing_touches_another(page):
    page.open("sweep")
    boxes = page.evaluate("""Array.from(document.querySelectorAll("#peaks figure:first-child text"))
        .filter(text => /^2\\d\\d\\d$/.test(text.textContent))
        .map(text => text.getBoundingClientRect()).map(box => [box.top, box.bottom, box.width])""")
    tops, bottoms, _ = np.array(sorted(boxes)).T
    assert len(boxes) > 1 and (tops[1:] - bottoms[:-1] > bottoms[0] - tops[0]).all()


def test_no_easting_meets_a_northing_at_the_corner(site):
    run = commands.read(site.folder / "out.h5")
    figure = Figure((4.5, 3.5))
    renderer = FigureCanvasAgg(figure).get_renderer()
    west, _, south, _ = package.plot.arrival(run, ax=figure.add_subplot()).images[0].get_extent()
    figure.clear()
    moved = run.assign_coords(x=run.x - west + 2780000 - 1, y=run.y - south + 1185000 - 1)
    axes = package.plot.arrival(moved, ax=figure.add_subplot())
    figure.draw(renderer)
    eastings, northings = ([label.get_window_extent(renderer) for label in labels]
                           for labels in (axes.get_xticklabels(), axes.get_yticklabels()))
    assert axes.get_yticks()[0] == 1185000 and not northings[0].count_overlaps(eastings)
    assert len(eastings) > 1


@pytest.mark.parametrize("count, width, rows", [
    (6, 1200, [6]), (7, 1200, [4, 3]), (9, 1200, [5, 4]), (7, 900, [4, 3]), (9, 900, [3, 3, 3]),
    (7, 500, [1, 2, 2, 2])])
def test_no_headline_is_left_over(site, page, count, width, rows):
    tiles = [Headline("Runout", "1402", "m", "a note")] * count
    path = site.folder / site.write("tiles.html", render(Report("", "", "", tiles)))
    page.browser.get(path.as_uri())
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False})
    tops = page.evaluate("Array.from(document.querySelectorAll('dl div'), tile => tile.offsetTop)")
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert list(np.unique(tops, return_counts=True)[1]) == rows


def test_a_comparison_outlines_and_names_what_only_a_later_run_has(site):
    short = {"time.end": 2, "material.mu_s": "tan(20*deg)"}
    site.run("case.yaml", short, "bare.h5")
    site.run("case.yaml", {**short, "terrain.earthworks": "{file: seen.csv, value: 2}"}, "dam.h5")
    runs = []
    for name in "bare.h5", "dam.h5", "out.h5":
        with h5py.File(site.folder / name) as file:
            runs.append(MapRun(site.folder / name, file))
    relief, axes = Relief(runs[:2]), Figure().add_subplot()
    map_plots.draw_setting(relief, axes)
    dam, = (line.get_xydata() for line in axes.lines if line.get_label() == "earthworks")
    assert [np.nanmin(dam[:, 1]), np.nanmax(dam[:, 1])] == pytest.approx(SEEN[2:], abs=5)
    assert Differences(runs[:2], []).labels == ["earthworks = none", "earthworks = seen.csv: 2"]
    assert setting("terrain.forest", {"file": "wood.shp"}) == "forest = wood.shp"
    assert "Friction varies" not in map_plots.ground_caption(relief)
    assert "Friction varies" in map_plots.ground_caption(Relief(runs[2:]))


def test_the_agreement_is_that_of_compare(site, page):
    page.open("run")
    compared = site.json("compare", "out.h5", "seen.csv")
    head, row = page.table("#agreement").values()
    assert page.headlines()["Overlap"] == row[0] == f"{compared['overlap']:.3f}"
    areas = [compared[f"area_{kind}"] for kind in ("hit", "miss", "false_alarm")]
    assert head[1] == "Hit (ha)" and min(areas) > 300
    assert [1e4 * float(cell) for cell in row[1:]] == pytest.approx(areas, abs=6)
    picture = np.asarray(page.picture("#agreement image")) / 255
    hue, saturation, _ = rgb_to_hsv(picture).reshape(-1, 3).T
    pixels = np.array([((abs(hue - own) < 0.05) & (saturation > 0.2)).sum()
                       for own in (0.44, 0.04, 0.61)])
    assert pixels / pixels.sum() == pytest.approx(np.array(areas) / sum(areas), abs=0.03)
    assert "--outline applies to runs" in site.error("report", "ensemble", "-o", "no.html",
                                                     "--outline", "seen.csv")


def test_the_path_is_shown_and_balanced(site, page):
    page.open("run")
    shown = {title.split()[-1]: cells[0] for title, cells in page.table(".inputs").items()}
    assert [shown[key] for key in PATH] == [
        "0.3+0.1*(x>1150)", "0.2 m", "0.001 1/m", "2*(x>1300), in m", "3*(y>2120), in s", "60 s",
        "at (1060, 2100) m: up to 50 m³/s from 0 to 10 s, 250 m³ in all, u = 2 m/s"]
    assert page.headlines()["Volume entrained"] == f"{site.summary['volume_entrained']:.0f} m³"
    assert page.headlines()["Volume from inflow"] == "250 m³"
    assert float(re.search(r"balance is (\S+)\.\s", page("#budget p").text)[1]
                 .replace("−", "-")) < 1e-12
    assert {"Entrained, normal to the ground", "release", "inflow"} <= {
        *page.texts("#deposit text")}


def test_a_map_is_drawn_on_a_callers_axes(site):
    sweep, before = commands.read(site.folder / "ensemble/sweep.h5"), dict.copy(matplotlib.rcParams)
    axes = Figure().add_subplot()
    assert package.plot.probability(sweep, 1000, ax=axes) is axes
    assert dict.copy(matplotlib.rcParams) == before and axes.get_aspect() == 1
    picture, (west, east, south, north) = axes.images[0].get_array(), axes.images[0].get_extent()
    share, colours = sweep.pressure_probability[0], shades.PROBABILITY.colours
    for value, colour in (0.5, colours[4]), (1, colours[6]):
        rows, columns = np.nonzero(share.values == value)
        down = (north - sweep.y.values[rows]) / (north - south) * picture.shape[0]
        across = (sweep.x.values[columns] - west) / (east - west) * picture.shape[1]
        drawn = rgb_to_hsv(picture[down.astype(int), across.astype(int)] / 255)
        assert len(rows) > 20 and abs(drawn - rgb_to_hsv(colour))[:, :2].max() < 0.03


def test_each_plot_takes_what_it_can_draw_and_refuses_the_rest(site, collapse):
    profile, run, sweep = map(commands.read, (collapse.folder / "out.h5", site.folder / "out.h5",
                                              site.folder / "ensemble/sweep.h5"))

    def plot(name, data, *options):
        return getattr(package.plot, name)(data, *options, ax=Figure().add_subplot())

    assert plot("peak", profile, "speed").lines[0].get_ydata().max() == profile.attrs["max_speed"]
    assert plot("thickness", run, 0).get_title() == "t = 0 s"
    assert "a flow over" in plot("probability", sweep).get_title()
    for stopped in False, True:
        ended = run.assign_attrs(status="interrupted" if stopped else "at_rest", ran_off=0,
                                 warnings="")
        assert any("May reach" in t.get_text() for t in plot("reach", ended).texts) == stopped
    inputs = sweep.inputs.transpose("member", "input").values
    for column, tangled in (inputs[:, 0], True), ((inputs[:, 0] - inputs[:, 0].mean())**2, False):
        other = sweep.copy(deep=True).load()
        other.inputs.values[:, 1:] = column[:, None]
        assert ("inputs correlate" in plot("sensitivity", other).get_xlabel()) == tangled
    assert [bar.get_width() for bar in plot("sensitivity", sweep, "area").patches][0] == float(
        sweep.rank_correlation.sel(output="area", input="material.mu_s"))
    for words, *call in (("is a sweep", "arrival", sweep), ("is one run", "runout", run),
                         ("pressure must be one of", "probability", sweep, 30),
                         ("no frame at -1 s", "thickness", profile, -1),
                         ("whole Dataset", "reach", run.isel(x=slice(0, None, 2)))):
        with pytest.raises(package.InputError, match=words):
            plot(*call)
