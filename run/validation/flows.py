"""Each flow, with its published parameters and its table."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median

from paper.program import Result, Settings
from paper.tables import print_table

from .study import Study, peak_normal_thickness, terrain

ON_A_BEND = ("H local", "H Cartesian", "H terrain", "NH local", "NH Cartesian", "NH terrain",
             "damped local", "damped Cartesian", "damped terrain")
ON_A_FLOOR = ("H local", "NH local", "damped local")  # where all coordinates are the same
IN_THE_FIELD = ("H local", "H terrain", "NH local", "damped local", "damped terrain")
LUBE_ASPECTS = (1, 3, 6, 10)
LUBE_LENGTH = 0.05
FRANK_ANGLES = (15, 20, 25)
# Each ISeeSnow case: the one whose profile it uses, its models, and the halvings of its mesh.
AVALANCHES = {"IdealizedTopo": ("IdealizedTopo", IN_THE_FIELD, 2),
              "RealTopo": ("RealTopo", (*IN_THE_FIELD, "H Cartesian", "NH Cartesian"), 3),
              "CoulombOnly": ("IdealizedTopo", ON_A_BEND, 2)}
RUNOUT_THICKNESS = 0.5


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows: Iterable[dict[str, str]], name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def finest(form: str, values: Sequence[float]) -> str:
    """The value on the finest mesh, and what the last halving changed."""
    return f"{form.format(values[-1])} ({round(values[-1] / values[-2] - 1, 3) + 0:+.1%})"


def span(values: Sequence[float]) -> str:
    return f"{median(values):.0f} ({min(values):.0f} to {max(values):.0f})"


def front(form: str, results: list[Result], unit: float = 1) -> str:
    """A front that has left the domain is only a lower bound."""
    bound = ">" if results[-1]["h"][-1, -1] > 0 else ""
    return bound + finest(form, [r.summary["front_world"] / unit for r in results])


def poulain(study: Study) -> None:
    folder = study.data / "poulain-2023"
    end = max(column(read_rows(folder / "deposit.csv"), "x"))
    rows = [["measured", f"{end:.3f}", "", "", ""]]
    for model in ON_A_BEND:
        results = study.run("poulain", "Poulain", model, terrain(folder / "profile.csv"))
        miss = results[-1].summary["front_world"] / end - 1
        deposit, history = (study.talus.compare(results[-1], folder / name)
                            for name in ("deposit.csv", "front.csv"))
        rows.append([model, front("{:.3f}", results), f"{miss:+.1%}",
                     f"{deposit['thickness_error']:.0%}", f"{history['front_rms']:.3f}"])
        if model == "damped local":
            study.expect("Poulain's front", model, miss, 0.03)
    print_table("Slope to floor", ["Model", "Final front (m)", "Against measured", "Deposit error",
                                   "Front history, RMS error (m)"], rows)


def bui(study: Study) -> None:
    deposit = study.data / "bui-2008/deposit.csv"
    end = max(column(read_rows(deposit), "x"))
    rows = [["measured", f"{end:.3f}", "", ""]]
    for model in ON_A_FLOOR:
        results = study.run("bui", "Bui", model, {})
        error = study.talus.compare(results[-1], deposit)["thickness_error"]
        rows.append([model, front("{:.3f}", results), f"{results[-1].front / end - 1:+.1%}",
                     f"{error:.0%}"])
        if model == "damped local":
            study.expect("Bui's deposit", model, error, 0.06)
    print_table("Collapse of rods",
                ["Model", "Final front (m)", "Against measured", "Deposit error"], rows)


def lube_law(aspect: float) -> str:
    """The travel over the column's length, between the least and the greatest factor quoted."""
    factors, power = ((1.2, 1.6), 1) if aspect < 2 else ((1.9, 2.2), 2 / 3)
    return " to ".join(f"{factor * aspect**power:.1f}" for factor in factors)


def lube(study: Study) -> None:
    rows = [["Lube's laws", *map(lube_law, LUBE_ASPECTS)]]
    for model in ON_A_FLOOR:
        runs = (study.run("lube", f"Lube {a}", model, {"parameters.aspect": a})
                for a in LUBE_ASPECTS)
        rows.append([model, *(front("{:.2f}", results, LUBE_LENGTH) for results in runs)])
    print_table("Planar columns: the front's travel over their length",
                ["Model", *(f"a = {a}" for a in LUBE_ASPECTS)], rows)


def runout(result: Result) -> float:
    """As ISeeSnow has it: the furthest x where the peak thickness normal to the bed is 0.5 m."""
    return float(result["bed_world_x"][peak_normal_thickness(result) > RUNOUT_THICKNESS].max())


def snow_friction(folder: Path, name: str) -> Settings:
    given = read_rows(folder / name / f"simulationParameterValues_{name}.csv")[0]
    drag = {"material.friction": "voellmy", "material.xi": given["xi"]} if given["xi"] else {}
    return {"material.friction": "coulomb", "material.mu_s": given["mu"], **drag}


def iseesnow(study: Study) -> None:
    folder = study.data / "iseesnow"
    published = read_rows(folder / "iseesnow_table_c1_core.csv")
    rows = []
    for name, (profile, models, halvings) in AVALANCHES.items():
        others = [row for row in published if row["case"] == name]
        reaches, speeds = (column(others, key) for key in ("runout_length_m", "pfv_peak_mps"))
        rows.append([name, f"{len(others)} models", span(reaches), "", span(speeds)])
        settings = {**terrain(folder / profile / "profile.csv"), **snow_friction(folder, name)}
        for model in sorted(models, key=ON_A_BEND.index):
            results = study.run("iseesnow", name, model, settings, halvings)
            miss = runout(results[-1]) / median(reaches) - 1
            rows.append(["", model, finest("{:.0f}", list(map(runout, results))), f"{miss:+.1%}",
                         finest("{:.0f}", [r.summary["max_speed"] for r in results])])
            if name == "CoulombOnly" and ("damped" in model or "terrain" in model):
                study.expect("CoulombOnly's runout", model, miss, 0.02)
    print_table("Snow avalanches",
                ["Case", "Model", "Runout (m)", "Against the median", "Peak speed (m/s)"], rows)


def frank(study: Study) -> None:
    folder = study.data / "frank-slide"
    histories = (read_rows(folder / f"shaltop_front_{angle}deg.csv") for angle in FRANK_ANGLES)
    rows = [["SHALTOP", *(f"{column(history, 'x_front')[-1]:.0f}" for history in histories)]]
    for model in IN_THE_FIELD:
        runs = (study.run("frank", f"Frank {angle}°", model,
                          {**terrain(folder / "profile.csv"), "parameters.delta": angle})
                for angle in FRANK_ANGLES)
        rows.append([model, *(front("{:.0f}", results) for results in runs)])
    print_table("Frank slide: the front at 100 s, in m",
                ["Model", *(f"{angle}°" for angle in FRANK_ANGLES)], rows)
