"""A case in words and units. A key that has no words here is listed under its own name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .files import Array, is_along_slope, largest
from .map_run import MapRun
from .mapped import Mapped
from .run import Run
from .wording import NONE, area_text, figure

GROUPS = {"material": "Friction and material", "initial": "Release", "inflow": "Inflow",
          "terrain": "Terrain", "domain": "Mesh", "model": "Model",
          "output": "Thresholds and output", "time": "Time", "numerics": "Numerical method",
          "parameters": "Parameters"}
WORDS = {
    "model.pressure": ("Pressure in the flow", ""),
    "model.coordinates": ("Coordinates", ""),
    "model.damping": ("Damping", ""),
    "model.gravity": ("Gravity g", "m/s²"),
    "domain.x_min": ("Start of the profile", "m"),
    "domain.x_max": ("End of the profile", "m"),
    "domain.y_min": ("South edge", "m"),
    "domain.y_max": ("North edge", "m"),
    "domain.cells": ("Number of cells", ""),
    "domain.dx": ("Cell size", "m"),
    "domain.left": ("Boundary at the start", ""),
    "domain.right": ("Boundary at the end", ""),
    "domain.south": ("Boundary in the south", ""),
    "domain.north": ("Boundary in the north", ""),
    "terrain.frame": ("Axes of the input", ""),
    "terrain.slope": ("Slope of the reference plane", "°"),
    "terrain.survey_spacing": ("Curvature is smoothed for a survey spacing of", "m"),
    "terrain.bed": ("Height of the ground", "m"),
    "terrain.earthworks": ("Height added by earthworks", "m"),
    "terrain.erodible": ("Erodible thickness normal to the ground", "m"),
    "terrain.forest": ("Forest's stems per m² times their diameter", "1/m"),
    "material.friction": ("Friction law", ""),
    "material.mu_s": ("Friction coefficient μ", ""),
    "material.mu_2": ("Friction coefficient of fast flow μ₂", ""),
    "material.mu_3": ("Friction coefficient at the start μ₃", ""),
    "material.i0": ("Inertial number I₀", ""),
    "material.grain_diameter": ("Grain diameter", "m"),
    "material.solid_fraction": ("Solid fraction", ""),
    "material.shear_factor": ("Basal shear rate over u/h", ""),
    "material.xi": ("Turbulent coefficient ξ", "m/s²"),
    "material.beta": ("Froude number of the slowest flow β", ""),
    "material.length": ("Friction length L", "m"),
    "material.wall_mu": ("Friction coefficient of the side walls", ""),
    "material.width": ("Distance between the side walls", "m"),
    "material.density": ("Density ρ", "kg/m³"),
    "material.damping_linear": ("Linear damping constant", ""),
    "material.damping_quadratic": ("Quadratic damping constant", ""),
    "material.entrainment": ("Law of entrainment", ""),
    "material.erosion_energy": ("Erosion energy", "J/kg"),
    "material.bed_strength": ("Shear strength of the erodible layer", "Pa"),
    "inflow": ("Sources", ""),
    "initial.delay": ("Start of the release", "s"),
    "initial.h": ("Release thickness", "m"),
    "initial.surface": ("Height of the release's surface", "m"),
    "initial.measured": ("Thickness is measured", ""),
    "initial.scale": ("Factor on the release thickness", ""),
    "initial.u": ("Initial velocity u", "m/s"),
    "initial.v": ("Initial velocity v, to the north", "m/s"),
    "initial.w": ("Initial velocity w, normal to u", "m/s"),
    "time.end": ("Latest end of the run", "s"),
    "time.cfl": ("Courant number", ""),
    "time.stop_at_rest": ("Ends when the flow is at rest", ""),
    "time.rest_fraction": ("At rest below this share of peak kinetic energy", ""),
    "numerics.order": ("Order of accuracy", ""),
    "numerics.stages": ("Stages in a time step", ""),
    "numerics.reconstruction": ("Shape within a cell", ""),
    "numerics.solver": ("Pressure solver", ""),
    "numerics.precision": ("Precision", ""),
    "numerics.dry_thickness": ("Thickness that counts as dry", "m"),
    "output.every": ("Time between frames", "s"),
    "output.front_thickness": ("Thickness that marks the runout and the front", "m"),
    "output.speed_thickness": ("Thickness above which speed and impact count", "m"),
    "output.pressure_levels": ("Levels of impact pressure", "kPa"),
    "output.gauges": ("Gauges at", "m"),
    "output.path": ("Path along which the runout is measured", ""),
}
ON_A_MAP = {
    "domain.x_min": "West edge", "domain.x_max": "East edge",
    "domain.left": "Boundary in the west", "domain.right": "Boundary in the east",
    "initial.u": "Initial velocity u, to the east", "initial.w": "Initial velocity w, upwards",
    "output.front_thickness": "Thickness that marks the footprint and the runout",
}
NONHYDROSTATIC = ("model.damping", "material.damping_linear", "material.damping_quadratic",
                  "initial.w", "numerics.solver")
MOST_LISTED = 12
CHOICES: dict[str, dict[object, str]] = {
    "model.pressure": {"nonhydrostatic": "non-hydrostatic"},
    "model.coordinates": {"local": "local", "cartesian": "Cartesian",
                          "terrain": "terrain-following"},
    "model.damping": {True: "on", False: "off"},
    "terrain.frame": {"world": "horizontal and vertical", "model": "those of the model"},
    "material.friction": {"mu_i": "μ(I)", "coulomb": "Coulomb", "voellmy": "Voellmy",
                          "pouliquen": "Pouliquen–Forterre"},
    "material.entrainment": {"erosion_energy": "erosion energy",
                             "tangential_jump": "tangential jump"},
    "initial.measured": {"normal": "normal to the ground", "vertical": "vertically"},
    "numerics.solver": {"cyclic": "cyclic reduction", "petsc": "PETSc"},
}

# A sweep may vary the options of a field that comes from polygons.
WORDS |= {f"{key}.{option}": (f"{title} {where}", unit) for key, (title, unit) in WORDS.items()
          for option, where in (("value", "inside its polygons"), ("elsewhere", "elsewhere"))}
WORDS["initial.h.feature"] = ("Release area", "")


@dataclass(frozen=True)
class Row:
    group: str
    title: str
    value: str
    key: str = ""


def name(key: str) -> str:
    return WORDS[key][0] if key in WORDS else key.removeprefix("parameters.")


def symbol(key: str) -> str:
    """For a legend: the Greek letter that ends its name, or else the key without its section."""
    last = name(key).rpartition(" ")[2]
    return key.split(".", 1)[-1] if last.isascii() else last


def listed(keys: Sequence[str]) -> str:
    """The first few, for the middle of a sentence."""
    names = (name(k)[0].lower() + name(k)[1:] if k in WORDS else name(k) for k in keys[:4])
    return ", ".join(names) + " …" * (len(keys) > 4)


def axis_title(key: str, unit: str = "") -> str:
    unit = WORDS[key][1] if key in WORDS else unit
    return f"{name(key)} ({unit})" if unit not in ("", "1") else name(key)


def with_unit(key: str, numbers: str) -> str:
    unit = WORDS.get(key, ("", ""))[1]
    return numbers + (f"\N{NO-BREAK SPACE}{unit}" if unit not in ("", "°") else unit)


def file_option(key: str, option: str, value: object) -> str:
    text = bare_value("", value)
    return {"file": text, "digest": f"checksum {text}",
            "value": f"{with_unit(key, text)} inside its polygons",
            "elsewhere": f"{with_unit(key, text)} elsewhere"}.get(option, f"{option} {text}")


def bare_value(key: str, value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(file_option(key, *item) for item in value.items())
    if isinstance(value, list):
        items = [f"({bare_value(key, item)})" if isinstance(item, list) else bare_value(key, item)
                 for item in value[:MOST_LISTED]]
        rest = f" … ({len(value)} in all)" if len(value) > MOST_LISTED else ""
        return (", ".join(items) or "none") + rest
    if isinstance(value, bool):
        return CHOICES.get(key, {}).get(value, "yes" if value else "no")
    if isinstance(value, (int, float)):
        number = value / 1000 if key == "output.pressure_levels" else value
        return f"{number:.{6 if abs(number) < 1e4 else 10}g}".replace("-", "−")
    return NONE if value is None else CHOICES.get(key, {}).get(str(value), str(value))


def source_words(source: Mapping[str, Any]) -> str:
    """A map's source has a `v`, and a profile's has none."""
    at, discharge, on_map = source["at"], source["discharge"], "v" in source
    place = ("{}" if isinstance(at, dict) else "({}) m" if on_map and np.ndim(at) == 1
             else "{} m").format(bare_value("", at))
    unit, per = ("m³/s", "") if on_map else ("m²/s", " per metre of width")
    if isinstance(discharge, dict):
        flow = bare_value("", discharge)
    else:
        t, q = np.array(discharge, float).T
        flow = (f"up to {q.max():g} {unit} from {t[0]:g} to {t[-1]:g} s, "
                f"{figure(float(np.diff(t) @ (q[1:] + q[:-1]) / 2))} m³{per} in all")
    return f"at {place}: {flow}" + "".join(f", {name} = {bare_value('', source[name])} m/s"
                                           for name in "uv" if source.get(name))


def value_words(key: str, value: object) -> str:
    if key == "inflow" and isinstance(value, list):
        return "; ".join(map(source_words, value))
    text = bare_value(key, value)
    if isinstance(value, str) and with_unit(key, ""):
        return f"{text}, in {WORDS[key][1]}"
    return text if isinstance(value, dict) or value in (None, []) else with_unit(key, text)


def row(key: str, value: str) -> Row:
    section = key.partition(".")[0]
    return Row(GROUPS.get(section, section), name(key), value, key)


def rows(case: Mapping[str, Any]) -> list[Row]:
    """Without the keys that the run did not read, whose defaults would mislead."""
    has_plane = case["model.coordinates"] == "local" or case["terrain.frame"] == "model"
    unread = {"initial.measured": is_along_slope(case), "terrain.slope": not has_plane}
    return [row(key, value_words(key, value)) for key, value in case.items() if not unread.get(key)]


def describe(case: Mapping[str, Any], cells: float = 0) -> list[str]:
    """The model, in a few words."""
    def choice(key: str) -> str:
        return bare_value(key, case[key])

    damped = case.get("model.damping") and case["model.pressure"] != "hydrostatic"
    faces = ", quartic" if case.get("numerics.reconstruction") == "quartic" else ""
    return [("damped " * bool(damped) + choice("model.pressure")).capitalize(),
            f"{choice('model.coordinates')} coordinates",
            f"{choice('material.friction').replace('none', 'no')} friction",
            f"{cells or case['domain.cells']:,.0f} cells at order {case['numerics.order']}{faces}"]


def is_delayed(case: Mapping[str, Any]) -> bool:
    """If so, the first frame may lack some of the release."""
    return case.get("initial.delay", 0) not in (0, "0")


def release_name(case: Mapping[str, Any]) -> str:
    """Of what the first frame holds."""
    return "release" + " at t = 0" * is_delayed(case)


def release(case: Mapping[str, Any], x: Array, bed: tuple[Array, Array], top: tuple[Array, Array],
            volume: float | None = None) -> list[Row]:
    """What the table or formula came to on the mesh, with the thickness measured as the case means
    it. `x` is in the terrain's frame, and `bed` and `top` are true coordinates."""
    across, up = top[0] - bed[0], top[1] - bed[1]
    wet = np.hypot(across, up) > largest(np.hypot(across, up)) / 100
    if len(x) < 2 or not wet.any() or is_delayed(case):
        return [released(volume)] if volume else []
    dx, dz = np.gradient(bed[0]), np.gradient(bed[1])
    areas = up * dx - across * dz
    if case.get("initial.measured") == "normal":
        h, way = areas / np.hypot(dx, dz), "normal to the ground"
    elif is_along_slope(case):
        h, way = np.hypot(across, up), "normal to the reference plane"
    else:
        h, way = areas / dx, "vertically"
    half = np.gradient(x) / 2
    start, end = float((x - half)[wet][0]), float((x + half)[wet][-1])
    group = GROUPS["initial"]
    return [Row(group, "Median thickness as released",
                f"{figure(float(np.median(h[wet])))} m, {way}"),
            Row(group, "Release lies between",
                f"{figure(start, end - start)} and {figure(end, end - start)} m"),
            released(volume or float(areas.sum()))]


def released(volume: float, per: str = " per metre of width") -> Row:
    return Row(GROUPS["initial"], "Released volume", f"{figure(volume)} m³{per}")


def cell_size(size: float) -> Row:
    return row("domain.dx", f"{figure(size)} m")


def of_run(run: Run) -> list[Row]:
    first = release(
        run.case, run.x if run.along_slope else run.world_x, (run.world_x, run.world_z),
        run.surface(run.h[0]), run.summary["volume_initial"]) if len(run.times) else []
    size = (run.faces[-1] - run.faces[0]) / run.case["domain.cells"]
    return [*first, cell_size(size), *rows(run.case)]


def on_map(run: Mapped) -> list[Row]:
    raster = run.raster
    return [Row(GROUPS["terrain"], "Coordinate system", run.system or "none given"),
            Row(GROUPS["domain"], "Columns and rows", f"{raster.columns:,} × {raster.rows:,}"),
            cell_size(raster.dx),
            *(replace(row, title=ON_A_MAP.get(row.key, row.title)) for row in rows(run.case)
              if row.key != "domain.dx" and not (run.hydrostatic and row.key in NONHYDROSTATIC))]


def of_map(run: MapRun) -> list[Row]:
    area = Row(GROUPS["initial"], f"Area of the {release_name(run.case)}, on the map",
               " ".join(area_text(run.release_area)))
    return [released(run.summary["volume_initial"], ""), *[area] * (run.release_area > 0),
            *on_map(run)]
