"""A sweep's inputs in words: what is varied and how, and the case that its members share."""

from __future__ import annotations

import json
import math
import re
from dataclasses import replace

from . import inputs
from .inputs import Row, bare_value, with_unit
from .mapped import Mapped
from .page import Inputs
from .sweep import Input, Sweep

METHODS = {"lhs": "Latin hypercube", "sobol": "Sobol sequence", "saltelli": "Saltelli design"}
VARIED, MOST_LISTED = "Varied", 12


def method(sweep: Sweep) -> str:
    return METHODS.get(sweep.method, sweep.method.capitalize())


def variation(varied: Input, definition: str) -> str:
    key = varied.key

    def amount(value: float) -> str:
        return with_unit(key, bare_value(key, value))

    if drawn := re.fullmatch(r"(uniform|normal|lognormal) \[(\S+), (\S+)\](.*)", definition):
        a, b = float(drawn[2]), float(drawn[3])
        if drawn[1] == "uniform":
            return f"uniform from {bare_value(key, a)} to {amount(b)}{drawn[4]}"
        if drawn[1] == "normal":
            return f"normal, with mean {amount(a)} and standard deviation {amount(b)}{drawn[4]}"
        return (f"log-normal, with median {amount(math.exp(min(a, 700)))} and standard deviation "
                f"{b:g} of its logarithm{drawn[4]}")
    if varied.labels:
        return "; ".join(bare_value(key, label) for label in varied.labels)
    values = varied.distinct.tolist()
    if len(values) > MOST_LISTED:
        return f"{len(values):,} values from {bare_value(key, values[0])} to {amount(values[-1])}"
    return inputs.value_words(key, values)


def on_profile(sweep: Sweep) -> list[Row]:
    """The file has the centres of the cells, or of equal groups of them."""
    v, case = sweep.values, sweep.case
    x = v["bed_world_x"] * math.cos(sweep.tilt) - v["bed_world_z"] * math.sin(sweep.tilt)
    size = (x[-1] - x[0]) * len(x) / max(len(x) - 1, 1) / case["domain.cells"]
    return [*inputs.release(case, v["x"], (v["bed_world_x"], v["bed_world_z"]),
                            (v["release_world_x"], v["release_world_z"])),
            *[inputs.cell_size(size)] * (len(x) > 1), *inputs.rows(case)]


def section(sweep: Sweep) -> Inputs:
    definition = sweep.definition
    moving = [varied.key for varied in sweep.inputs]

    def shared(row: Row) -> Row:
        """A formula in a varied parameter has another value in each member."""
        formula = definition.get(row.key, "").strip('"')
        if row.key not in moving and any(f"parameters.{word}" in moving
                                         for word in re.findall(r"\w+", formula)):
            moving.append(row.key)
            return replace(row, value=f"varies, as {inputs.value_words(row.key, formula)}")
        varies = any(row.key in (key, key.rpartition(".")[0]) for key in moving)
        return replace(row, value=f"varied; reference {row.value}") if varies else row

    rows = [*(Row(VARIED, inputs.name(i.key), variation(i, definition.get(i.key, "")), i.key)
              for i in sweep.inputs),
            Row(VARIED, "Sampling", f"{method(sweep)}, {sweep.members:,} members, "
                f"seed {definition.get('seed')}"),
            *map(shared, inputs.on_map(sweep) if isinstance(sweep, Mapped) else on_profile(sweep))]
    return Inputs("The reference case has each varied input at a middle value, or as in a table's "
                  "first row." + (" The terrain, and the inflows and the path marked on it, are"
                                  if sweep.is_map else " The size of the release is")
                  + " that case's.", rows,
                  [("The sweep as JSON", json.dumps(definition, indent=2, ensure_ascii=False)),
                   ("The reference case as YAML", sweep.case_text)])
