"""Runs every benchmark in turn, and prints and writes each table as soon as it is complete."""

from __future__ import annotations

import argparse
import csv
import math
import tempfile
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from . import model
from .measure import MAPS, PROFILES, Bench, Ensemble
from .study import Study, run_studies

MOST_COUNTED = 64
MODEL_CELLS = 4096  # a rank: costs are taken near the sizes that the model arrives at


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number above 0")
    return float(text)


def rank_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'{text} is not a number of ranks; write RANKS="1 2 4"')
    return int(text)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scaling", usage="make scaling; see docs/scaling.md")
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--launch", required=True)
    parser.add_argument("--local", action="store_true")
    parser.add_argument("--ranks", type=rank_count, nargs="+", required=True)
    parser.add_argument("--solvers", choices=PROFILES + MAPS, nargs="+", required=True)
    parser.add_argument("--size", type=positive, required=True)
    options = parser.parse_args()
    try:
        options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make {options.out}: {error.strerror}; set SCALING_OUT to a folder")
    return options


def show(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return str(value)


def publish(title: str, rows: Iterable[dict[str, object]], path: Path) -> None:
    records = list(rows)
    table = [list(records[0]), *([show(value) for value in row.values()] for row in records)]
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table)
    widths = [max(map(len, column)) for column in zip(*table)]
    print(f"\n{title} ({path})")
    for line in table:
        print("  ".join(cell.rjust(width) for cell, width in zip(line, widths)), flush=True)


def run_ensembles(bench: Bench, study: Study, out: Path) -> list[Ensemble]:
    ensembles = [bench.ensemble(point.ranks, point.oversubscribed) for point in study.points]
    ideal = ensembles[0].rate / ensembles[0].ranks
    publish("Ensembles, from launch to exit",
            ({**asdict(e), "members_per_second": e.rate, "efficiency": e.rate / e.ranks / ideal}
             for e in ensembles), out / "ensemble.csv")
    return ensembles


def run_model(bench: Bench, most_ranks: int, maps: list[str], out: Path) -> None:
    counted = min(most_ranks, MOST_COUNTED)
    if bench.local:
        counted = MOST_COUNTED if bench.size >= 1 else 2 * model.FEWEST_COUNTED
    if counted < 2 * model.FEWEST_COUNTED:
        print(f"\nNo counts and no model: they need {2 * model.FEWEST_COUNTED} ranks in RANKS.")
        return
    counts = bench.traffic(counted, PROFILES + maps)
    publish("Messages of one step", map(asdict, counts), out / "traffic.csv")
    rows: list[dict[str, object]] = []
    for solver in ("cyclic", *maps):
        one, two = (bench.step(solver, ranks, ranks * MODEL_CELLS) for ranks in (1, 2))
        rows += model.predict([row for row in counts if row.solver == solver], one, two)
    publish("A MODEL, not a measurement: a step on assumed networks", rows, out / "model.csv")
    print("cells_for_50 is the fewest cells a rank worth using: with fewer, a rank mostly waits.")


def draw(studies: list[Study], ensembles: list[Ensemble], path: Path) -> None:
    try:
        from . import plot
    except ModuleNotFoundError as error:
        print(f"\nNo plot: {error.name} is missing; set PYTHON to an interpreter that has it.")
        return
    plot.save(studies, ensembles, path)
    print(f"\nThe plot is {path}")


def main() -> None:
    options = parse()
    out, ranks = options.out, sorted(set(options.ranks))
    for name in ("scaling.csv", "ensemble.csv", "scaling.png", "traffic.csv", "model.csv"):
        (out / name).unlink(missing_ok=True)  # so that the folder never mixes two runs
    with tempfile.TemporaryDirectory(dir=out, prefix="scratch-") as scratch:
        bench = Bench(options.build.resolve(), options.launch, options.local, options.size,
                      Path(scratch).resolve())
        studies: list[Study] = []
        for solver in options.solvers:
            print(f"Timing {solver} on {', '.join(map(str, ranks))} ranks", flush=True)
            studies += run_studies(bench, solver, ranks)
        publish("One step at order 2, with a frame in every 100",
                (row for study in studies for row in study.rows()), out / "scaling.csv")
        draw(studies, run_ensembles(bench, studies[0], out), out / "scaling.png")
        run_model(bench, ranks[-1], [name for name in options.solvers if name in MAPS], out)


main()
