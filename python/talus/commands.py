"""The functions of the package. Keyword options are the command's own, with _ for -."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from . import messages
from .cases import Case, Inputs, Keys, PathLike, flatten, operand
from .errors import InputError, warn
from .program import call, scratch_folder

if TYPE_CHECKING:
    import xarray


def open(path: PathLike) -> xarray.Dataset:
    """A result, a checkpoint, or a sweep's folder or its sweep.h5, with the summary in `attrs`.

    A large one is read as it is used."""
    dataset = read(path)
    if dataset.attrs["format_version"] < 2:
        warn(f"{path} has format version 1, whose runout is the final front and whose speeds are "
             "components along x; both may be too low, so run the case again")
    if dataset.attrs.get("status", "at_rest") not in ("at_rest", "end_time"):
        warn(f"{path} has the status {dataset.attrs['status']}, so its runout and peaks are only "
             "those so far")
    for line in str(dataset.attrs.get("warnings", "")).splitlines():
        warn(line)
    return dataset


def read(path: PathLike) -> xarray.Dataset:
    from . import dataset, files
    result = dataset.open_dataset(files.locate(path))
    if "warnings" in result.attrs:
        result.attrs["warnings"] = messages.of_result(result.warnings, result.attrs.get("case", ""))
    return result


def destination(output: PathLike | None, scratch: Path, options: Keys) -> PathLike:
    for name in "resume", "walltime", "shard":
        if output is None and options.get(name):
            raise InputError(f"{name} needs work that is kept; give output=")
    return scratch if output is None else operand(output)


def run(case: Case, overrides: Keys | None = None, output: PathLike | None = None, *,
        ranks: int = 1, **options: Any) -> xarray.Dataset:
    """Runs a case, which is a file or a nested dict, and returns its result as `open` does.

    `overrides` are as `--set` takes them: {"terrain.slope": 22}. There and in a dict, a field may
    be an xarray.DataArray. Without `output` no file is left. Among the options are force, resume,
    walltime, member and quiet.

    On a profile's terrain, an array for `initial.h` is a vertical thickness. For one normal to the
    ground, as depths of snow mostly are, add {"initial.measured": "normal"}. A map's array has no
    default, and needs that key."""
    with scratch_folder(ranks) as scratch:
        inputs, path = Inputs(scratch), destination(output, scratch / "result.h5", options)
        call(["run", inputs.case(case)],
             {**options, "output": path, "set": inputs.settings(overrides)}, ranks, scratch)
        return (open if options.get("resume") else read)(path)


@overload
def sweep(sweep: Case, output: PathLike | None = None, *, ranks: int = 1, shard: None = None,
          **options: Any) -> xarray.Dataset: ...


@overload
def sweep(sweep: Case, output: PathLike, *, ranks: int = 1, shard: str,
          **options: Any) -> None: ...


def sweep(sweep: Case, output: PathLike | None = None, *, ranks: int = 1, shard: str | None = None,
          **options: Any) -> xarray.Dataset | None:
    """Runs an ensemble, and returns its sweep.h5 as `open` does. One shard has none.

    `sweep` is a file, or a dict of its keys, in which `case` may be a dict too. Without the folder
    `output` no file is left. Among the options are force, resume, walltime and ranks_per_member."""
    options["shard"] = shard
    with scratch_folder(ranks) as scratch:
        folder = destination(output, scratch / "sweep", options)
        call(["sweep", Inputs(scratch).sweep(sweep)], {**options, "output": folder}, ranks, scratch)
        return None if shard else read(folder)


def calibrate(case: Case, fit: Keys | Sequence[str], overrides: Keys | None = None, *,
              ranks: int = 1, **options: Any) -> dict[str, Any]:
    """Fits keys within their bounds, {"material.mu_s": (0.1, 0.5)}, to one observation.

    That is the option runout, front, deposit or outline; the last three are files or DataArrays.
    Returns `best`, which `run` takes as overrides, with `misfit`, `runs` and `warnings`."""
    if isinstance(fit, Mapping):
        try:
            fit = [f"{key}={low}:{high}" for key, (low, high) in flatten(fit).items()]
        except (TypeError, ValueError):
            raise InputError("fit needs two bounds for each key, as in "
                             "{'material.mu_s': (0.1, 0.5)}") from None
    with scratch_folder(ranks) as scratch:
        inputs = Inputs(scratch)
        options = {name: inputs.observation(name, value) for name, value in options.items()}
        return call(["calibrate", inputs.case(case)],
                    {**options, "fit": fit, "set": inputs.settings(overrides)}, ranks, scratch)


def command(name: str, *operands: PathLike, ranks: int = 1, **options: Any) -> dict[str, Any]:
    """Any command, and its JSON: command("export", "out.h5", rasters="maps")."""
    return call([name, *map(operand, operands)], options, ranks)
