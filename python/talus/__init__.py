"""Talus from Python: run, sweep and calibrate cases, and open their results as xarray.

commands    the functions below
cases       turns dicts and overrides into the program's input, and arrays into its files
program     finds and starts the talus program and follows it, and messages rewords what it says
files       reads a result or a sweep, and dataset shows that as xarray
plot        draws the report's plots, and report is `talus report`

xarray, h5py and matplotlib are slow to import, so each is loaded when it is first needed.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from .commands import calibrate, command, open, run, sweep
from .errors import Error, InputError, Interrupted, TalusWarning

__version__ = "0.2.0"
__all__ = ["Error", "InputError", "Interrupted", "TalusWarning", "calibrate", "command", "open",
           "plot", "run", "sweep"]

if TYPE_CHECKING:
    import talus.plot as plot
else:
    def __getattr__(name: str) -> ModuleType:
        if name != "plot":
            raise AttributeError(f"module 'talus' has no attribute '{name}'")
        return importlib.import_module(".plot", __name__)
