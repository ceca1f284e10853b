"""How far the paper's mesh is from the limit, beside two cases that are smooth."""

from .program import CASES, HYDROSTATIC, Program, Settings
from .tables import listed, print_table

LEVEL: Settings = {"terrain.slope": 0}
STUDIES: dict[str, tuple[str, Settings]] = {
    "wedge, NH local": ("wedge", {"time.end": 6}),
    "column at 0°, H": ("collapse", {**LEVEL, **HYDROSTATIC}),
    "column at 0°, NH": ("collapse", LEVEL),
    "column at 0°, gate": ("collapse-gate", {}),
    "smoothed column at 0°, NH, order 2": ("collapse-smooth", {}),
    "solitary wave, order 2": ("solitary-wave", {}),
}


def report(talus: Program) -> None:
    rows = []
    for name, (case, settings) in STUDIES.items():
        study = talus("converge", CASES / f"{case}.yaml", settings=settings)
        rows.append([name, listed("{:.3f}", (level["front"] for level in study["levels"])),
                     "yes" if study["converged"] else "no"])
    print_table("The front on finer meshes", ["Case", "At Δx, Δx/2, Δx/4, Δx/8 (m)", "Converged"],
                rows)
