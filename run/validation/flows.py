"""Each flow, with its published parameters and its table."""

import csv
from collections.abc import Iterable
from pathlib import Path
from statistics import median

import numpy as np

from paper.program import Result, Settings
from paper.tables import listed, print_table

from .study import MODELS, Study, terrain

MESHES = "at Δx, Δx/2, Δx/4, Δx/8"
FRANK_ANGLES = (10, 15, 20, 25)
# Each ISeeSnow case, and the one whose profile it uses.
AVALANCHES = {"IdealizedTopo": "IdealizedTopo", "RealTopo": "RealTopo",
              "CoulombOnly": "IdealizedTopo"}
RUNOUT_THICKNESS = 0.5


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows: Iterable[dict[str, str]], name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def fronts(form: str, results: list[Result]) -> str:
    """A front that has left the domain is only a lower bound."""
    return ", ".join((">" if r["h"][-1, -1] > 0 else "") + form.format(r.summary["front_world"])
                     for r in results)


def deposit_cells(study: Study, results: list[Result], deposit: Path) -> list[str]:
    errors = [study.talus.compare(result, deposit)["thickness_error"] for result in results]
    return [fronts("{:.3f}", results), listed("{:.0%}", errors)]


def poulain(study: Study) -> None:
    folder = study.data / "poulain-2023"
    end = max(column(read_rows(folder / "deposit.csv"), "x"))
    rows, finest = [["measured", f"{end:.3f}", "", ""]], []
    for model in MODELS:
        results = study.run("poulain", "Poulain", model, terrain(folder / "profile.csv"))
        finest.append(results[-1])
        history = [study.talus.compare(r, folder / "front.csv")["front_rms"] for r in results]
        rows.append([model, *deposit_cells(study, results, folder / "deposit.csv"),
                     listed("{:.3f}", history)])
    print_table(f"Slope to floor, {MESHES}",
                ["Model", "Final front (m)", "Deposit error", "Front history, RMS error (m)"], rows)
    rows = []
    for time in (0.1, 0.2, 0.3, 0.4, 0.5, 0.7):
        found = [study.talus.compare(result, folder / "front.csv", time) for result in finest]
        rows.append([f"{time}", f"{found[0]['front_reference']:.3f}",
                     *(f"{each['front']:.3f}" for each in found)])
    print_table("Slope to floor: the front in m, at Δx/8", ["t (s)", "measured", *MODELS], rows)


def bui(study: Study) -> None:
    deposit = study.data / "bui-2008/deposit.csv"
    rows = [["measured", f"{max(column(read_rows(deposit), 'x')):.3f}", ""]]
    for model in ("H", "NH"):  # on a level floor the coordinates are the same
        results = study.run("bui", "Bui", f"{model} local", {})
        rows.append([model, *deposit_cells(study, results, deposit)])
    print_table(f"Collapse of rods, {MESHES}", ["Model", "Final front (m)", "Deposit error"], rows)


def runout(result: Result) -> float:
    """As ISeeSnow has it: the furthest x where the peak thickness normal to the bed is 0.5 m."""
    normal = result["peak_h"] / np.hypot(1, np.gradient(result["bed"], result["x"]))
    return float(result["bed_world_x"][normal > RUNOUT_THICKNESS].max())


def snow_friction(folder: Path, name: str) -> Settings:
    given = read_rows(folder / name / f"simulationParameterValues_{name}.csv")[0]
    drag = {"material.friction": "voellmy", "material.xi": given["xi"]} if given["xi"] else {}
    return {"material.friction": "coulomb", "material.mu_s": given["mu"], **drag}


def iseesnow(study: Study) -> None:
    folder = study.data / "iseesnow"
    published = read_rows(folder / "iseesnow_table_c1_core.csv")
    rows = []
    for name, profile in AVALANCHES.items():
        others = [row for row in published if row["case"] == name]
        spans = (column(others, key) for key in ("runout_length_m", "pfv_peak_mps"))
        rows.append([name, f"{len(others)} models",
                     *(f"{median(v):.0f} ({min(v):.0f} to {max(v):.0f})" for v in spans)])
        settings = {**terrain(folder / profile / "profile.csv"), **snow_friction(folder, name)}
        for model in MODELS:
            results = study.run("iseesnow", name, model, settings)
            rows.append(["", model, listed("{:.0f}", map(runout, results)),
                         listed("{:.0f}", (r.summary["max_speed"] for r in results))])
    print_table(f"Snow avalanches, {MESHES}", ["Case", "Model", "Runout (m)", "Peak speed (m/s)"],
                rows)


def frank(study: Study) -> None:
    folder = study.data / "frank-slide"
    rows = []
    for angle in FRANK_ANGLES:
        history = folder / f"shaltop_front_{angle}deg.csv"
        last = column(read_rows(history), "x_front")[-1]
        rows.append([f"{angle}°", "SHALTOP", f"{last:.0f}", ""])
        settings: Settings = {**terrain(folder / "profile.csv"), "parameters.delta": angle}
        for model in MODELS:
            results = study.run("frank", f"Frank {angle}°", model, settings)
            errors = [study.talus.compare(result, history)["front_rms"] for result in results]
            rows.append(["", model, fronts("{:.0f}", results), listed("{:.0f}", errors)])
    print_table(f"Frank slide, {MESHES}",
                ["Friction", "Model", "Front at 100 s (m)", "Front history, RMS error (m)"], rows)
