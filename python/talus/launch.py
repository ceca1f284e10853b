"""Where the talus program is, and how to start it on some ranks."""

from __future__ import annotations

import json
import numbers
import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from .errors import Error, InputError

# If this process is itself a task of srun or mpirun, these would make the program pose as it.
TASK_MARKS = "OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", "SLURM_STEP_ID"
OF_A_TASK = re.compile(r"PMI_|PMIX_(?!MCA_)|OMPI_(?!MCA_|ALLOW_)|OMPI_MCA_(ess|orte_|pmix$)|"
                       r"SLURM_(STEP|PROCID|PMI|CPU_BIND)")
# Open MPI 4 and 5 then start as many ranks as asked, and two notebooks do not share two cores.
MPIRUN_DEFAULTS = {"OMPI_MCA_rmaps_base_oversubscribe": "1",
                   "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
                   "OMPI_MCA_hwloc_base_binding_policy": "none",
                   "PRTE_MCA_hwloc_default_binding_policy": "none",
                   "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def likely_programs() -> Iterator[Path]:
    home = Path(__file__).resolve().parent.parent.parent  # a checkout, or PREFIX/share/talus
    yield home / ("../../bin/talus" if home.parent.name == "share" else "build/talus")
    for record in Path(__file__).parent.parent.glob("talus-*.dist-info/direct_url.json"):
        from urllib.parse import unquote
        url = json.loads(record.read_text(encoding="utf-8"))["url"]
        if url.startswith("file:///"):  # the checkout that pip was given
            yield Path(unquote(url.removeprefix("file://")), "build/talus")
    yield Path(sys.prefix, "bin/talus")


def find_program() -> Path:
    chosen = os.environ.get("TALUS")
    for name in [chosen] if chosen else [*map(str, likely_programs()), "talus"]:
        if found := shutil.which(name):
            return Path(found).resolve()
    raise Error(f"TALUS={chosen} is not a program; correct it or unset it" if chosen else
                "the talus program was not found; build it with `make`, put it on PATH, or set "
                "TALUS to its path")


def command_line(ranks: int) -> list[str]:
    """Up to the program's own arguments."""
    if isinstance(ranks, bool) or not isinstance(ranks, numbers.Integral) or ranks < 1:
        raise InputError(f"ranks must be a whole number from 1, not {ranks!r}")
    program = find_program()
    if ranks == 1:
        return [str(program)]
    # An mpirun in the program's own folder is that of its MPI.
    launcher = shlex.split(os.environ.get("TALUS_LAUNCHER", "")) or [
        shutil.which("mpirun", path=program.parent) or "mpirun"]
    if not shutil.which(launcher[0]):
        raise Error(f"{ranks} ranks need {launcher[0]}, which was not found; load the MPI that "
                    "Talus was built with, or set TALUS_LAUNCHER")
    return [*launcher, "-n", str(ranks), str(program)]


def environment() -> dict[str, str]:
    is_task = any(mark in os.environ for mark in TASK_MARKS)
    return {**MPIRUN_DEFAULTS, **{name: value for name, value in os.environ.items()
                                  if not (is_task and OF_A_TASK.match(name))}}


def may_span_nodes(ranks: int) -> bool:
    return ranks != 1 and any(map(os.environ.get, ("TALUS_LAUNCHER", "SLURM_JOB_ID", "PBS_JOBID")))
