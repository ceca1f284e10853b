"""Usage: python3 -m paper TALUS FOLDER"""

import sys
from pathlib import Path

from . import column, deposits, figures, meshes, wedge
from .program import Failure, Program


def main() -> None:
    talus = Program(*map(Path, sys.argv[1:]))
    print("H is hydrostatic, and NH is non-hydrostatic. docs/paper.md explains the tables.")
    runs = wedge.report(talus), deposits.report(talus), column.report(talus)
    meshes.report(talus)
    figures.report(talus, *runs)


try:
    main()
except Failure as failure:
    sys.exit(f"make paper: {failure}")
