"""Usage: python3 -m validation TALUS FOLDER DATA"""

import sys
from pathlib import Path

from paper.program import Failure, Program

from . import flows, maps
from .study import Study

SETS = ("poulain-2023", "bui-2008", "iseesnow", "frank-slide", "iseesnow-2d", "frank-slide-2d",
        "ryggfonn-2021", "cascades-2021")


def main() -> None:
    program, folder, data = map(Path, sys.argv[1:])
    missing = [name for name in SETS if not (data / name).is_dir()]
    if missing:
        raise Failure(f"{data} lacks {', '.join(missing)}. The data are not part of Talus: give "
                      "their folder as DATA=FOLDER. docs/validation.md lists the files and sources")
    study = Study(Program(program, folder), data)
    print("H is hydrostatic, and NH the paper's non-hydrostatic model. A profile's figures are "
          "from the finest\nmesh, with the last halving's change in brackets. "
          "docs/validation.md explains them.")
    for flow in (maps.iseesnow, maps.frank, maps.events, maps.lube,
                 flows.poulain, flows.bui, flows.lube, flows.iseesnow, flows.frank):
        flow(study)
    study.conclude()


try:
    main()
except (Failure, OSError) as failure:
    sys.exit(f"make validate: {failure}")
