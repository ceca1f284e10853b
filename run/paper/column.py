"""The column collapse on five slopes: hydrostatic, non-hydrostatic, and with the gate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .program import HYDROSTATIC, Array, Program, Result, Settings
from .tables import Claim, listed, print_claims, print_table, statement

HEIGHT, GRAVITY = 0.14, 9.81
SLOPES = (0, 9.78, 16, 19, 22)
SHORT_TIMES = (0.24, 0.24, 0.36, 0.32, 0.32)  # at which the paper compares profiles
MODELS: dict[str, tuple[str, Settings]] = {
    "H": ("collapse", HYDROSTATIC),
    "NH": ("collapse", {}),
    "gate": ("collapse-gate", {}),
}
FRAME_SECONDS = 0.02
# The front crosses cells in jerks, so its speed is a mean over this share of the time scale.
WINDOW = 0.25
NEAR = 0.9  # a front that starts at this share of its largest speed starts at its fastest


@dataclass
class Collapse:
    """A run in the paper's scales: h₀, τ = √(h₀/(g cos θ)) and v₀ = h₀/τ."""

    result: Result
    slope: float

    @property
    def tau(self) -> float:
        return float(np.sqrt(HEIGHT / (GRAVITY * np.cos(np.radians(self.slope)))))

    def front(self, times: Array) -> Array:
        return self.result.series_at("front", times * self.tau) / HEIGHT

    def speed(self) -> tuple[Array, Array]:
        """Times, and the speed of the front at each."""
        marks = np.arange(0, self.result.summary["time"] / self.tau + WINDOW, WINDOW)
        return marks[1:] - WINDOW / 2, np.diff(self.front(marks)) / WINDOW

    def fastest(self) -> tuple[float, float]:
        times, speed = self.speed()
        return times[speed.argmax()], speed.max()

    def start(self) -> float:
        """The first speed of the front, as a share of its largest."""
        return self.first_speed() / self.fastest()[1]

    def early_front(self) -> float:
        return float(self.front(np.array([SHORT_TIMES[SLOPES.index(self.slope)] / self.tau]))[0])

    def first_speed(self) -> float:
        return float(self.speed()[1][0])

    def max_w(self) -> float:
        return float(self.result["max_w"].max() * self.tau / HEIGHT)

    def squared_speeds(self) -> Array:
        """The largest u² and u² + w² at any time and place, then the largest means over x."""
        wet = self.result["h"] > 0.001
        u2, w2 = (wet * self.result[name] ** 2 for name in "uw")
        both = np.array([u2, u2 + w2])
        return np.array([*both.max(axis=(1, 2)), *both.mean(axis=2).max(axis=1)])


Runs = dict[str, list[Collapse]]


def run_one(talus: Program, model: str, slope: float) -> Collapse:
    case, settings = MODELS[model]
    settings = {**settings, "terrain.slope": slope, "output.every": FRAME_SECONDS}
    return Collapse(talus.run(case, f"column {slope:g}°, {model}", settings), slope)


def energy_differences(runs: Runs) -> Array:
    """By slope, H against NH: the largest g h at the time when it differs most, and each V²."""
    times = np.arange(0, 3, FRAME_SECONDS)
    rows = []
    for h, nh in zip(runs["H"], runs["NH"]):
        top_h, top_nh = (c.result.frames_at("h", times).max(axis=1) for c in (h, nh))
        rows.append([abs(top_h / top_nh - 1).max(),
                     *abs(h.squared_speeds() / nh.squared_speeds() - 1)])
    return np.array(rows)


def claims(runs: Runs) -> Iterator[Claim]:
    def each(model: str, figure: Callable[[Collapse], float]) -> Array:
        return np.array([figure(collapse) for collapse in runs[model]])

    def ratio(model: str, figure: Callable[[Collapse], float]) -> Array:
        return each(model, figure) / each("NH", figure)

    def shares(claim: str, values: Array, holds: object, of: str = "") -> Claim:
        return statement(claim, listed("{:.2f}", values) + of, holds)

    start = each("NH", Collapse.start)
    yield shares("The NH front speeds up, then slows: first over largest speed", start,
                 all(start < NEAR))
    start = each("H", Collapse.start)
    yield shares("The H front starts at its fastest: the same ratio", start, all(start >= NEAR))
    early = ratio("H", Collapse.early_front)
    yield shares("NH is slower at short times: H over NH front", early, all(early > 1))
    runout = ratio("H", lambda c: c.result.front)[[1, 3]]
    yield shares("H runs further at 9.78° and 19°: H over NH runout", runout, all(runout > 1))
    w = ratio("H", Collapse.max_w)[[0, -1]]
    yield shares("H has the larger vertical velocity at 0° and 22°: H over NH", w, all(w > 1))
    first = ratio("gate", Collapse.first_speed)
    yield shares("The gate slows the start: first speed over NH", first, all(first < 1))
    peak = ratio("gate", lambda c: c.fastest()[1])
    yield shares("The gate raises the largest speed: over NH", peak, all(peak > 1))
    delay = each("gate", lambda c: c.fastest()[0]) - each("NH", lambda c: c.fastest()[0])
    yield shares("It comes at a similar time (within τ): delay", delay, all(abs(delay) <= 1), " τ")
    runout = ratio("gate", lambda c: c.result.front)
    yield shares("The gate matters more at 0° and 9.78°: runout over NH", runout,
                 runout[:2].min() > runout[2:].max())
    yield shares("It leaves the runout almost the same from 16° (within 5%)", runout[2:],
                 all(abs(runout[2:] - 1) < 0.05))
    energy = energy_differences(runs)
    yield statement("At 0°, H and NH differ more in kinetic than in potential energy",
                    f"{energy[0, 1:].min():.0%} or more, against {energy[0, 0]:.0%}",
                    energy[0, 1:].min() > energy[0, 0])
    yield statement("They differ more in kinetic energy at 0° than at 22°: largest u² + w²",
                    listed("{:.0%}", energy[[0, -1], 2]), energy[0, 2] > energy[-1, 2])


def result_row(model: str, c: Collapse) -> list[str]:
    time, speed = c.fastest()
    potential, unit = c.result["potential_energy"], GRAVITY * HEIGHT * c.result["volume"][0]
    return [f"{c.slope:g}°", model, f"{c.result.front:.3f}", f"{c.result.front / HEIGHT:.2f}",
            listed("{:.2f}", c.front(np.array([1.0, 2, 4]))), f"{c.first_speed():.2f}",
            f"{speed:.2f} at {time:.1f}", f"{c.max_w():.2f}",
            f"{c.result['kinetic_energy'].max() / unit:.3f}",
            f"{(potential[0] - potential[-1]) / unit:.3f}"]


def report(talus: Program) -> Runs:
    runs = {model: [run_one(talus, model, slope) for slope in SLOPES] for model in MODELS}
    laboratory = [Claim(f"Thickness error of {model} against the laboratory: to 16°, at 22°", paper,
                        "no data", "not checked")
                  for model, paper in (("H", "15%, 27%"), ("NH", "7%, 17%"))]
    print_claims("Column: claims, slope by slope", [*claims(runs), *laboratory])
    print_table("Column: results, in h₀, τ, v₀, and g h₀ times the volume",
                ["Slope", "Model", "Runout (m)", "Runout", "Front at 1, 2, 4 τ", "First speed",
                 "Largest speed", "Largest w", "Peak kinetic", "Potential lost"],
                (result_row(model, runs[model][k]) for k in range(len(SLOPES)) for model in MODELS))
    print_table("Column: differences in energy, H against NH",
                ["Slope", "Largest g h", "Largest u²", "Largest u² + w²", "Mean u²",
                 "Mean u² + w²"],
                ([f"{slope:g}°", *map("{:.0%}".format, row)]
                 for slope, row in zip(SLOPES, energy_differences(runs))))
    return runs
