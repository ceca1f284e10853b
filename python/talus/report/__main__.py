"""The command line, which the talus program has checked. Measurements come on standard input."""

from __future__ import annotations

import argparse
import json
import logging
import math
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .. import files
from ..errors import Error, InputError
from . import output
from .map_run import MapRun
from .map_sweep import MapSweep
from .measured import Measured
from .reading import read
from .result import Result
from .sweep import ProfileSweep, Sweep

MOST_RUNS, MOST_TIMES = 40, 24


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="talus report")
    parser.add_argument("results", nargs="+")
    for name in ("--output", "--figures", "--times", "--title", "--runout", "--outline"):
        parser.add_argument(name)
    for name in ("--label", "--front", "--deposit"):
        parser.add_argument(name, action="append", default=[])
    for name in ("--force", "--json"):
        parser.add_argument(name, action="store_true")
    return parser.parse_args()


def parse_times(text: str | None) -> list[float]:
    try:
        times = [] if text is None else [
            math.inf if word.strip() == "end" else float(word) for word in text.split(",")]
    except ValueError:
        times = [math.nan]
    if not all(time >= 0 for time in times) or len(times) > MOST_TIMES:
        raise InputError(f"--times needs up to {MOST_TIMES} times in seconds, such as 0.2,0.5,end, "
                         f"not '{text}'")
    return times


def read_results(paths: Sequence[Path],
                 times: Sequence[float]) -> MapSweep | ProfileSweep | list[Result]:
    if len(paths) > MOST_RUNS:
        raise InputError(f"{len(paths)} results are past the limit of {MOST_RUNS} in one report; "
                         "use `talus sweep` for an ensemble")
    runs: list[Result] = []
    for path in paths:
        with files.opened(path) as file:
            result = read(path, file, times)
        if isinstance(result, Sweep):
            if len(paths) > 1:
                raise InputError(f"{path} is a sweep, which has a report to itself; give it alone")
            return result
        if runs and result.is_map != runs[0].is_map:
            a_map, profile = (path, paths[0]) if result.is_map else (paths[0], path)
            raise InputError(f"{a_map} is a map and {profile} is a profile, which cannot be laid "
                             "over each other; make a report of each kind")
        runs.append(result)
    return runs


def check_runs(runs: Sequence[Result], labels: Sequence[str], times: Sequence[float]) -> None:
    if labels and len(labels) != len(runs):
        raise InputError("--label must be given once for each result, in their order: "
                         f"{len(runs)} times, not {len(labels)}")
    for run in runs:
        if run.is_empty and len(runs) > 1:
            raise InputError(f"{run.path} has no frames to compare ({run.message}); leave it out")
    for time in times:
        if not runs[0].is_empty and all(run.frame_at(time) is None for run in runs):
            end = max(run.times[-1] for run in runs)
            raise InputError(f"no run has a frame at {time:g} s; give --times from 0 to {end:g}")


def refuse(options: argparse.Namespace, names: str, scope: str) -> None:
    for name in names.split():
        if getattr(options, name):
            raise InputError(f"--{name} applies to {scope}; leave it out")


def check_maps(runs: Sequence[MapRun], options: argparse.Namespace) -> None:
    refuse(options, "front deposit", f"profiles, and {runs[0].path} is a map")
    if len(runs) > 1:
        refuse(options, "times", "profiles and to a single map")
    placed = [run for run in runs if run.system]
    for run in placed:
        if not run.shares_system(placed[0]):
            raise InputError(f"{placed[0].path} is in {placed[0].system} and {run.path} in "
                             f"{run.system}; run both in one coordinate system, or report each "
                             "alone")


def make_report(options: argparse.Namespace) -> dict[str, object]:
    paths = [files.locate(name) for name in options.results]
    inputs = [*paths,
              *map(Path, filter(None, [*options.front, *options.deposit, options.outline]))]
    page = Path(f"{Path(os.path.abspath(options.results[0])).stem}.html" if options.output is None
                else options.output)
    folder = None if options.figures is None else Path(options.figures)
    output.check_places(page, folder)
    output.check_free(page, options.force, inputs)
    measured, times = Measured.receive(sys.stdin), parse_times(options.times)
    results = read_results(paths, times)
    if isinstance(results, Sweep):
        refuse(options, "times label front deposit outline", f"runs, and {results.path} is a sweep")
        if not results.is_map:
            measured.check(results.case)
    else:
        check_runs(results, options.label, times)
        if maps := [run for run in results if isinstance(run, MapRun)]:
            check_maps(maps, options)
        else:
            refuse(options, "outline", f"maps, and {results[0].path} is a profile")
            measured.check(results[0].case)
        if options.outline is not None and len(measured.agreements) < len(results):
            raise InputError("--outline needs results that `talus compare` can read; leave it out")

    os.environ["MPLBACKEND"] = "agg"  # a notebook may have named one that this Python lacks
    from . import assemble  # after the checks, since matplotlib is slow to load
    assemble.take_style()
    report = assemble.report(results, options.label, measured, times)
    report.title = options.title or report.title
    writers = assemble.writers_of(report, page, folder)
    *figures, _ = writers
    for path in figures:
        output.check_free(path, options.force, inputs)
    output.write_all(writers)
    return {"report": str(page), "bytes": page.stat().st_size, "figures": list(map(str, figures)),
            "warnings": [notice.text for notice in report.notices if notice.kind != "note"]}


def main() -> int:
    options = parse_arguments()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # leaves no drafts
    # Ratios are NaN where there is no flow, and plots leave those out.
    np.seterr(all="ignore")
    warnings.filterwarnings("ignore", "Glyph .* missing")
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        reply = make_report(options)
    except (Error, OSError, MemoryError) as error:
        message = str(error) or "out of memory"
        if options.json:
            print(json.dumps({"error": message}))
        print(f"talus: error: {message}", file=sys.stderr)
        return error.status if isinstance(error, Error) else 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    line = json.dumps(reply) if options.json else reply["report"]
    sys.stdout.buffer.write(os.fsencode(f"{line}\n"))  # a file's name need not be UTF-8
    return 0


if __name__ == "__main__":
    sys.exit(main())
