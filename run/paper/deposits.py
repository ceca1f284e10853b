"""The flow that leaves three deposits, with three models."""

from collections.abc import Iterator

import numpy as np

from .program import HYDROSTATIC, Program, Result, Settings
from .tables import Claim, listed, print_claims, print_table, statement

MODELS: dict[str, Settings] = {
    "H local": {**HYDROSTATIC, "model.coordinates": "local"},
    "NH Cartesian": {},
    "H Cartesian": HYDROSTATIC,
}
TIMES = (0.5, 1.5, 2.5)
THINNEST = 0.001


def run(talus: Program) -> dict[str, Result]:
    return {model: talus.run("three-deposits", f"deposits, {model}", settings)
            for model, settings in MODELS.items()}


def areas(result: Result) -> list[float]:
    """Of each unbroken stretch of the last frame that is thicker than THINNEST, in m²."""
    h, dx = result["h"][-1], np.diff(result["x_face"])[0]
    ends = np.flatnonzero(np.diff(h > THINNEST, prepend=False, append=False))
    return [float(dx * h[first:end].sum()) for first, end in ends.reshape(-1, 2)]


def claims(talus: Program, runs: dict[str, Result]) -> Iterator[Claim]:
    counts = [len(areas(result)) for result in runs.values()]
    yield statement("Each model leaves three deposits", listed("{}", counts), set(counts) == {3})
    fronts = [talus.compare(result, result.path, TIMES[0])["front"] for result in runs.values()]
    yield statement("H Cartesian is the fastest",
                    f"x = {listed('{:.2f}', fronts)} m at {TIMES[0]} s", np.argmax(fronts) == 2)
    for what, time in (("at 2.5 s", TIMES[-1]), ("at the end", None)):
        near, far = (talus.compare(runs[model], runs["H local"].path, time)["thickness_error"]
                     for model in ("NH Cartesian", "H Cartesian"))
        yield statement(f"NH Cartesian is close to H local {what}, and H Cartesian far (twice)",
                        f"thickness errors {near:.0%}, {far:.0%}", 2 * near < far)


def report(talus: Program) -> dict[str, Result]:
    runs = run(talus)
    print_claims("Three deposits: claims", claims(talus, runs))
    print_table("Three deposits: results", ["Model", "Areas, from the top (m²)", "Front x (m)"],
                ([model, listed("{:.3f}", areas(result)), f"{result.summary['front_world']:.3f}"]
                 for model, result in runs.items()))
    return runs
