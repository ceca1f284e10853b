"""Redraws each kind of figure in the paper with `talus report`."""

from collections.abc import Iterable

from . import column, deposits, wedge
from .program import Program, Result
from .tables import print_table


def draw(talus: Program, name: str, runs: Iterable[tuple[str, Result]],
         times: Iterable[float]) -> list[str]:
    """The first run is the reference for the errors."""
    labels, results = zip(*runs)
    folder = talus.folder / "figures" / name
    page = talus("report", *(result.path for result in results), "--title", name, "--force",
                 "-o", talus.folder / f"{name}.html", "--figures", folder,
                 "--times", ",".join([*map(str, times), "end"]),
                 *(f"--label={label}" for label in labels))
    return [page["report"], f"{folder}/"]


def report(talus: Program, wedges: wedge.Runs, flows: dict[str, Result],
           columns: column.Runs) -> None:
    pages = [draw(talus, "wedge", wedges.items(), (0, 0.06, 0.24, 0.48, 0.96)),
             draw(talus, "three-deposits", flows.items(), deposits.TIMES)]
    for k, slope in enumerate(column.SLOPES):
        runs = [(model, columns[model][k].result) for model in ("NH", "H", "gate")]
        pages.append(draw(talus, f"column-{slope:g}", runs, (0.06, column.SHORT_TIMES[k], 0.48)))
    every = [(model, c.result) for model, collapses in columns.items() for c in collapses]
    pages.append(draw(talus, "column-slopes", every, ()))
    print_table("Figures", ["Page", "PNG and PDF"], pages)
