"""What tells several runs apart: the keys of their cases, and their thickness."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .files import Array, finite
from .inputs import bare_value, symbol
from .result import Result
from .run import Run
from .wording import shorten

# Keys that users choose come before those that tend to follow from them.
SECTIONS = ["parameters", "model", "terrain", "material", "numerics", "initial", "domain"]


def precedence(key: str) -> int:
    section = key.partition(".")[0]
    return SECTIONS.index(section) if section in SECTIONS else len(SECTIONS)


def setting(key: str, value: object) -> str:
    if key in ("model.pressure", "model.coordinates", "material.friction"):
        return bare_value(key, value)
    if key == "model.damping":
        return "damped" if value else "undamped"
    if key == "terrain.slope":
        return f"slope {bare_value(key, value)}°"
    if isinstance(value, dict) and "file" in value:
        part = value.get("column", value.get("value"))
        value = bare_value("", value["file"]) + f": {part}" * (part is not None)
    return f"{symbol(key)} = {'none' if value is None else shorten(bare_value(key, value), 24)}"


def kinds(runs: Sequence[Result], keys: Sequence[str]) -> int:
    """That an older file lacks a newer key says nothing of what its author chose."""
    return len({tuple(repr(run.case.get(key)) for key in keys) for run in runs
                if not run.is_old or all(key in run.case for key in keys)})


class Differences:
    """`keys` all differ. `abscissa` is the number with most values, against which runs are plotted,
    and runs of one `group` differ in nothing else that tells them apart."""

    def __init__(self, runs: Sequence[Result], labels: Sequence[str]) -> None:
        every = dict.fromkeys(key for run in runs for key in run.case)
        self.keys = sorted((key for key in every if kinds(runs, [key]) > 1), key=precedence)
        telling: list[str] = []
        for key in self.keys:
            if kinds(runs, [*telling, key]) > kinds(runs, telling):
                telling.append(key)
        numeric = [key for key in telling
                   if all(type(run.case.get(key)) in (int, float) for run in runs)]
        self.abscissa = max(numeric, key=lambda key: kinds(runs, [key]), default=None)

        def settings(keys: Sequence[str]) -> list[str]:
            return [", ".join(setting(key, run.case.get(key)) for key in keys) for run in runs]

        self.groups = settings([key for key in telling if key != self.abscissa])
        candidates = [list(labels), [run.name for run in runs], settings(telling),
                      [run.path.name for run in runs],
                      [f"{run.path.parent.name}/{run.path.name}".lstrip("/") for run in runs]]
        if self.abscissa and labels and len(set(labels)) < len(runs):
            self.groups = list(labels)
            candidates.insert(1, [f"{a}, {b}" for a, b in zip(labels, settings([self.abscissa]))])
        self.labels = next((names for names in candidates if len(set(names)) == len(runs)),
                           [f"{run.name} ({k + 1})" for k, run in enumerate(runs)])


def thickness_like(reference: Run, run: Run, h: Array) -> Array:
    """A run's thickness as the reference would store it, with its volume kept. Where the axes are
    turned against each other, each of several layers is moved on its own."""
    same_axes = run.along_slope and reference.along_slope
    layers = 1 if same_axes or run.tilt == reference.tilt else 16
    below = np.append(0, np.cumsum(h * run.lengths)) / layers
    volume = np.zeros(len(reference.faces))
    for layer in range(layers):
        along, _ = reference.to_model(*run.surface(h * (layer + 0.5) / layers))
        faces = run.faces + (0 if same_axes else np.interp(run.faces, run.x, along - run.x))
        volume += np.interp(reference.faces, np.maximum.accumulate(faces), below)
    return finite(np.diff(volume) / reference.lengths)


def thickness_error(reference: Run, run: Run, time: float) -> float:
    """∫|h − h_ref| dx / ∫h_ref dx, with each run interpolated between its frames."""
    if reference.frame_at(time) is None or run.frame_at(time) is None:
        return math.nan

    def between_frames(r: Run) -> Array:
        place = float(np.interp(min(time, r.times[-1]), r.times, np.arange(len(r.times))))
        return np.asarray(r.h[math.floor(place)] * (1 - place % 1)
                          + r.h[math.ceil(place)] * (place % 1))

    h, wanted, widths = between_frames(run), between_frames(reference), reference.lengths
    moved = thickness_like(reference, run, h)
    outside = max(float(h @ run.lengths - moved @ widths), 0)
    return float((np.abs(moved - wanted) @ widths + outside) / (wanted @ widths))
