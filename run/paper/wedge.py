"""The wedge on a 22° plane, with four models."""

from collections.abc import Iterator

import numpy as np

from .column import NEAR
from .program import HYDROSTATIC, Array, Program, Result, Settings
from .tables import Claim, listed, percentage, print_claims, print_table, statement

SLOPE = np.radians(22)
REFERENCE = "NH local"
MODELS: dict[str, tuple[str, Settings]] = {
    REFERENCE: ("wedge", {}),
    "H local": ("wedge", HYDROSTATIC),
    "NH Cartesian": ("wedge-cartesian", {}),
    "H Cartesian": ("wedge-cartesian", HYDROSTATIC),
}
OTHERS = list(MODELS)[1:]
# The paper's largest error of each front, in per cent, with its time; and of each deposit.
EARLY = {"H local": (46, 0.06), "NH Cartesian": (120, 0.03), "H Cartesian": (320, 0.03)}
THICKNESS = {"H local": 12, "NH Cartesian": 15, "H Cartesian": 23}
RUNOUT = {"H local": 12.7, "H Cartesian": 30}

VARIATIONS: dict[str, Settings] = {
    "none": {},
    **{f"shear factor {k}": {"material.shear_factor": k} for k in (0.25, 0.5, 2.5)},
    **{f"front at {mm} mm": {"output.front_thickness": mm / 1000} for mm in (0.1, 2.5, 5, 10)},
    "factor 0.5, front at 5 mm": {"material.shear_factor": 0.5, "output.front_thickness": 0.005},
    "cells of 2.5 mm": {"domain.dx": 0.0025},
    "order 2": {"numerics.order": 2},
}

Runs = dict[str, Result]


def run(talus: Program, variation: str = "none") -> Runs:
    title = "wedge" if variation == "none" else "varied wedge"
    return {model: talus.run(case, f"{title}, {model}", {**settings, **VARIATIONS[variation]})
            for model, (case, settings) in MODELS.items()}


def along_plane(runs: Runs, model: str, times: Array) -> Array:
    stretch = 1 / np.cos(SLOPE) if "Cartesian" in model else 1
    return np.array(stretch * runs[model].series_at("front", times))


def errors(talus: Program, runs: Runs, model: str, time: float | None = None,
           reference: str = REFERENCE) -> tuple[float, float]:
    """Relative errors of the front and of the thickness."""
    found = talus.compare(runs[model], runs[reference].path, time)
    return found["front_relative_error"], found["thickness_error"]


def numbers(talus: Program, runs: Runs) -> Iterator[Claim]:
    for model, paper in RUNOUT.items():
        yield percentage(f"Runout of {model} beyond NH local", paper, errors(talus, runs, model)[0])
    for model, paper in THICKNESS.items():
        yield percentage(f"Final thickness error of {model}", paper, errors(talus, runs, model)[1])
    for model, (paper, time) in EARLY.items():
        yield percentage(f"Front error of {model} at {time} s", paper,
                         errors(talus, runs, model, time)[0])


def statements(talus: Program, runs: Runs) -> Iterator[Claim]:
    times = np.arange(0.03, 2.4, 0.003)
    front = {model: along_plane(runs, model, times) for model in MODELS}
    passes = times[front["NH Cartesian"] <= front["H local"]].max(initial=0)
    yield Claim("NH Cartesian overtakes H local at", "0.22 s", f"{passes:.2f} s",
                f"{passes - 0.22:+.2f} s")
    lead = (front["H local"] - front[REFERENCE]).min()
    yield statement("The H local front is always ahead of the NH local one",
                    f"least lead {1000 * lead:+.0f} mm", lead > 0)
    first = {model: front[model][0] for model in MODELS}
    yield statement("Each H model starts faster than its NH model",
                    listed("{:.3f}", first.values()) + " m at 0.03 s",
                    all(first[f"H {x}"] > first[f"NH {x}"] for x in ("local", "Cartesian")))
    last = [front[model][-1] for model in MODELS]
    yield statement("Both Cartesian models go further than both local ones",
                    listed("{:.3f}", last) + " m", min(last[2:]) > max(last[:2]))
    apart = errors(talus, runs, "NH Cartesian", reference="H local")[0]
    yield statement("NH Cartesian and H local runouts are similar (within 5%)",
                    f"{apart:.1%} apart", abs(apart) < 0.05)
    tops = [runs[model]["h"][-1].max() for model in ("H local", REFERENCE)]
    yield statement("The H local deposit is lower than the NH local one",
                    listed("{:.4f}", tops) + " m", tops[0] < tops[1])
    shifts = [errors(talus, runs, f"{p} Cartesian", reference=f"{p} local")[0] for p in ("H", "NH")]
    yield statement("The H runout depends more on the coordinates than the NH one",
                    listed("{:.1%}", shifts), shifts[0] > shifts[1])
    speed = np.diff(along_plane(runs, REFERENCE, np.arange(0, 1, 0.04))) / 0.04
    yield statement("The NH local front speeds up at first",
                    f"from {speed[0]:.2f} to {speed.max():.2f} m/s", speed[0] < NEAR * speed.max())


def print_history(talus: Program, runs: Runs) -> None:
    times = np.array([0.03, 0.06, 0.12, 0.24, 0.48, 0.96, 3])
    fronts = np.transpose([along_plane(runs, model, times) for model in MODELS])
    print_table("Wedge: the front along the plane in m, with its error and the thickness error",
                ["t (s)", *MODELS],
                ([f"{time:g}" if time < times[-1] else "at rest", f"{row[0]:.3f}",
                  *("{:.3f} ({:+.0%}, {:.0%})".format(x, *errors(talus, runs, model, time))
                    for model, x in zip(OTHERS, row[1:]))] for time, row in zip(times, fronts)))


def variation_row(talus: Program, variation: str) -> list[str]:
    runs = run(talus, variation)
    final = [errors(talus, runs, model) for model in OTHERS]
    early = [errors(talus, runs, model, EARLY[model][1])[0] for model in OTHERS]
    return [variation, f"{runs[REFERENCE].front:.3f}", listed("{:.1%}", (e[0] for e in final)),
            listed("{:.1%}", (e[1] for e in final)), listed("{:.0%}", early)]


def report(talus: Program) -> Runs:
    runs = run(talus)
    print_claims("Wedge: claims", [*numbers(talus, runs), *statements(talus, runs)])
    print_history(talus, runs)
    paper = ["the paper", "", "{:g}%, not given, {:g}%".format(*RUNOUT.values()),
             listed("{}%", THICKNESS.values()), listed("{}%", (e[0] for e in EARLY.values()))]
    print_table(f"Wedge: what moves the errors of {', '.join(OTHERS)}",
                ["Change", "NH local runout (m)", "Runout", "Final thickness", "Early front"],
                [paper, *(variation_row(talus, variation) for variation in VARIATIONS)])
    return runs
