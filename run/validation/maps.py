"""Each flow on a map, with its parameters and its table."""

from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import NDArray
from PIL import Image  # which matplotlib depends on

from paper.program import CASES, Array, Result, Settings
from paper.tables import print_table

from .flows import LUBE_LENGTH, RUNOUT_THICKNESS, column, read_rows, snow_friction, span
from .study import Study, field_of

# Each ISeeSnow case: the one whose terrain it uses, its release, the runout of an independent
# serial implementation of our scheme, and the least overlap with the models' median.
AVALANCHES = {"IdealizedTopo": ("IdealizedTopo", "release1HS.shp", 2310, 0.95),
              "RealTopo": ("RealTopo", "relWog.shp", 2115, 0.87),
              "CoulombOnly": ("IdealizedTopo", "release1HS.shp", 3140, 0.87)}
POINTS_ACROSS = 281  # of each of ISeeSnow's cross-sections
FRANK_ANGLES = (10, 15, 20, 25)
FRANK_PATH_ORIGIN = (980, 1980)  # the rasters' origin, in the frame of the path
FRONT_THICKNESS = 0.1
CYLINDER_ASPECTS = (0.5, 1, 2, 3, 6)
# Each event: its folder, its release and how that is measured, the bounds of μ and ξ, the least
# overlap of their best fit, and any pair of them that was given without a fit.
EVENTS: dict[str, tuple[str, str, str, str, str, float, list[tuple[float, float]]]] = {
    "Ryggfonn": ("ryggfonn-2021", "release.tif", "normal", "0.05:0.45", "1000:15000", 0.78,
                 [(0.4, 9810)]),
    "Cascades": ("cascades-2021", "release_vertical.tif", "vertical", "0.05:0.35", "100:2000", 0.4,
                 [])}


def raster(path: Path) -> Array:
    """A GeoTIFF that has the cells of the result, with its rows from south to north."""
    with Image.open(path) as image:
        return np.array(image, dtype=float)[::-1]


def overlap(ours: NDArray[np.bool_], theirs: NDArray[np.bool_]) -> float:
    return float((ours & theirs).sum() / (ours | theirs).sum())


def sample(result: Result, field: Array, x: Array, y: Array) -> Array:
    """Bilinearly between the cells' centres, and 0 beyond them."""
    places = [(at - centres[0]) / (centres[1] - centres[0])
              for at, centres in ((y, result["y"]), (x, result["x"]))]
    j, i = (np.clip(place.astype(int), 0, size - 2) for place, size in zip(places, field.shape))
    north, east = places[0] - j, places[1] - i
    below, above = ((1 - east) * field[row, i] + east * field[row, i + 1] for row in (j, j + 1))
    inside = (abs(north - 0.5) <= 0.5) & (abs(east - 0.5) <= 0.5)
    return np.where(inside, (1 - north) * below + north * above, 0)


def runout(result: Result, peak: Array, sections: Path) -> float:
    """As ISeeSnow has it: the last cross-section on which the peak thickness passes 0.5 m."""
    rows = read_rows(sections)
    x, y = (np.linspace(column(rows, f"{axis}_left"), column(rows, f"{axis}_right"), POINTS_ACROSS)
            for axis in "xy")
    reached = sample(result, peak, x, y).max(axis=0) > RUNOUT_THICKNESS
    return float(np.array(column(rows, "s"))[reached].max())


def avalanche(study: Study, name: str) -> list[str]:
    ground, release, serial, least_overlap = AVALANCHES[name]
    folder, consensus = study.data / "iseesnow", study.data / "iseesnow-2d" / name
    result = study.run_map("iseesnow-map", f"{name} map", {
        "terrain.bed": field_of(folder / ground / f"DEM_{ground}.asc"),
        "initial.h": field_of(folder / ground / release, value=1.5), **snow_friction(folder, name)})
    others = [row for row in read_rows(consensus.parent / "scores.csv")
              if row["case"] == name and row["in_median"] == "1"]
    reaches, speeds = column(others, "runout_table_m"), column(others, "max_speed_mps")
    reach = runout(result, result["peak_h"], consensus / "cross_sections.csv")
    speed = result.summary["max_speed"]
    shared = overlap(result["peak_h"] > RUNOUT_THICKNESS,
                     raster(consensus / "median_peak_thickness.tif") > RUNOUT_THICKNESS)
    study.expect(f"{name}'s runout", "map", reach / serial - 1, 0.01)
    study.expect_between(f"{name}'s peak speed", "map", speed, min(speeds), max(speeds))
    study.expect_between(f"{name}'s overlap", "map", shared, least_overlap, 1)
    return [name, f"{reach:.0f}", span(reaches), f"{speed:.1f}", span(speeds),
            f"{result.summary['max_thickness']:.1f}", span(column(others, "max_thickness_m")),
            f"{shared:.3f}", f"{median(column(others, 'iou_0p5_others')):.3f}"]


def iseesnow(study: Study) -> None:
    print_table("Snow avalanches on a map",
                ["Case", "Runout (m)", "Models", "Peak speed (m/s)", "Models",
                 "Peak thickness (m)", "Models", "Overlap", "Models"],
                [avalanche(study, name) for name in AVALANCHES])


def front_on_path(result: Result, folder: Path) -> float:
    """As SHALTOP's was read: the last point of the profile at which the last frame passes 0.1 m."""
    vertices = read_rows(folder / "path_xy.csv")
    x, y = (np.array(column(vertices, axis)) - at for axis, at in zip("xy", FRANK_PATH_ORIGIN))
    along = np.r_[0, np.hypot(np.diff(x), np.diff(y)).cumsum()]
    points = np.array(column(read_rows(folder / "profile.csv"), "x"))
    h = sample(result, result["h"][-1], np.interp(points, along, x), np.interp(points, along, y))
    return float(points[h > FRONT_THICKNESS].max())


def frank(study: Study) -> None:
    folder, rows = study.data / "frank-slide", []
    for angle in FRANK_ANGLES:
        result = study.run_map("frank-map", f"Frank {angle}° map", {
            "terrain.bed": field_of(folder / "Frankslide_topography.asc"),
            "initial.h": field_of(folder / "Frankslide_pile.asc"), "parameters.delta": angle})
        ours = front_on_path(result, folder)
        theirs = column(read_rows(folder / f"shaltop_front_{angle}deg.csv"), "x_front")[-1]
        deposit = raster(study.data / f"frank-slide-2d/deposit_{angle}deg.tif")
        study.expect(f"Frank's front at {angle}°", "map", ours / theirs - 1, 0.02)
        rows.append([f"{angle}°", f"{ours:.0f}", f"{theirs:.0f}", f"{ours / theirs - 1:+.1%}",
                     f"{overlap(result['h'][-1] > 1, deposit > 1):.2f}"])
    print_table("Frank slide on a map, at 100 s",
                ["Angle", "Front (m)", "SHALTOP", "Against it", "Overlap of the deposits"], rows)


def cylinder_law(aspect: float) -> float:
    """The front's travel over the cylinder's radius."""
    return 1.24 * aspect if aspect < 1.7 else 1.6 * float(np.sqrt(aspect))


def cylinder(study: Study, model: str, aspect: float) -> str:
    result = study.run_map("lube-map", f"Cylinder {aspect}, {model}",
                           {"parameters.aspect": aspect}, model)
    radius = np.hypot(*np.meshgrid(result["x"], result["y"]))[result["h"][-1] > 0.001].max()
    travel = radius / LUBE_LENGTH - 1
    return f"{travel:.2f} ({travel / cylinder_law(aspect) - 1:+.0%})"


def lube(study: Study) -> None:
    rows = [["Lube's laws", *(f"{cylinder_law(a):.2f}" for a in CYLINDER_ASPECTS)]]
    rows += [[model, *(cylinder(study, model, a) for a in CYLINDER_ASPECTS)]
             for model in ("H", "NH", "damped")]
    print_table("Cylinders: the front's travel over their radius, and its miss",
                ["Model", *(f"a = {a}" for a in CYLINDER_ASPECTS)], rows)


def reach_of(result: Result, footprint: NDArray[np.bool_], release: NDArray[np.bool_]) -> float:
    """The farthest cell from the highest released one, on the map."""
    x, y = np.meshgrid(result["x"], result["y"])
    top = np.where(release, result["bed"], -np.inf).argmax()
    return float(np.hypot(x - x.flat[top], y - y.flat[top])[footprint].max())


def events(study: Study) -> None:
    rows, ranges = [], []
    for name, (place, release, measured, mus, xis, least_overlap, given) in EVENTS.items():
        folder = study.data / place
        outline, released = (raster(folder / file) > 0 for file in ("outline.tif", release))
        site: Settings = {"terrain.bed": field_of(folder / "bed.tif"),
                          "initial.h": field_of(folder / release), "initial.measured": measured}
        fit = study.talus("calibrate", CASES / "validation/event-map.yaml",
                          "--fit", f"material.mu_s={mus}", "--fit", f"material.xi={xis}",
                          "--outline", folder / "outline.tif", settings=site)
        ranges.append([name, str(fit["runs"]), str(len(fit["good_fits"])), f"{fit['within']:.2f}",
                       "{:.2f} to {:.2f}".format(*fit["ranges"]["material.mu_s"]),
                       "{:.0f} to {:.0f}".format(*fit["ranges"]["material.xi"])])
        best = fit["best"]["material.mu_s"], fit["best"]["material.xi"]
        for mu, xi in (*given, best):
            kind = "fitted" if (mu, xi) == best else "given"
            result = study.run_map("event-map", f"{name} {kind}",
                                   {**site, "material.mu_s": mu, "material.xi": xi})
            footprint = result["peak_h"] > FRONT_THICKNESS
            ours, seen = (reach_of(result, cells, released) for cells in (footprint, outline))
            shared = overlap(footprint, outline)
            rows.append([name, kind, f"{mu:.3f}", f"{xi:.0f}", f"{ours:.0f}", f"{seen:.0f}",
                         f"{ours / seen - 1:+.1%}", f"{shared:.3f}"])
        study.expect_between(f"{name}'s fitted overlap", "map", shared, least_overlap, 1)
    print_table("Observed events", ["Event", "Friction", "μ", "ξ (m/s²)", "Reach (m)", "Observed",
                                    "Against it", "Overlap"], rows)
    print_table("What fits them about as well",
                ["Event", "Runs", "Good fits", "Within", "μ", "ξ (m/s²)"], ranges)
